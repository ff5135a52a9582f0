//! Steps the nodes that share a process. Both runners are built on it, which is why they agree.

use etcs_proto::StateRequest;
use etcs_units::{Tick, prefetch};

use crate::{Address, Envelope, Node, Nodes, Outbox};

/// So few nodes stay in the cache from one tick to the next.
const FEW_NODES: usize = 400;

struct Slot {
    address: Address,
    node: Box<dyn Node>,
    inbox: Inbox,
    wake: Tick,
}

/// Where a node's mail lies among all mail.
#[derive(Default)]
struct Inbox {
    count: u32,
    first: u32,
    last: u32,
}

pub(crate) struct Host {
    /// In the order of their addresses.
    slots: Vec<Slot>,
    /// The slot of each address, by role and then by index.
    directory: Vec<Vec<Option<u32>>>,
    /// For the next step.
    mail: Vec<Envelope>,
    /// For each of those, the place of the next one for the same node.
    chain: Vec<u32>,
    /// The mail of a node for which it does not lie in one piece.
    gathered: Vec<Envelope>,
    /// The slots that are stepped in this tick.
    due: Vec<usize>,
}

impl Host {
    pub(crate) fn new(mut nodes: Nodes) -> Self {
        nodes.sort_by_key(|(address, _)| *address);
        let mut directory: Vec<Vec<Option<u32>>> = Vec::new();
        for (slot, (address, _)) in (0..).zip(&nodes) {
            directory.resize_with(address.role as usize + 1, Vec::new);
            let of_role = &mut directory[address.role as usize];
            of_role.resize(address.index as usize + 1, None);
            of_role[address.index as usize] = Some(slot);
        }
        let slot = |(address, node)| Slot { address, node, inbox: Inbox::default(), wake: Tick::ZERO };
        let (mail, chain, gathered, due) = Default::default();
        Self { slots: nodes.into_iter().map(slot).collect(), directory, mail, chain, gathered, due }
    }

    /// Puts these nodes in the place of those with their addresses.
    #[cfg(feature = "zenoh")]
    pub(crate) fn replace(&mut self, nodes: Nodes) {
        for (address, node) in nodes {
            if let Ok(place) = self.slots.binary_search_by_key(&address, |slot| slot.address) {
                self.slots[place] = Slot { address, node, inbox: Inbox::default(), wake: Tick::ZERO };
            }
        }
    }

    /// Queues mail for the next step, without moving it if nothing is queued yet. Mail for a node that is not here is dropped.
    pub(crate) fn deliver_all(&mut self, mail: &mut Vec<Envelope>) {
        if self.mail.is_empty() { std::mem::swap(&mut self.mail, mail) } else { self.mail.append(mail) }
    }

    fn sort_mail(&mut self) {
        self.chain.resize(self.mail.len(), 0);
        for (place, Envelope { to, .. }) in (0..).zip(&self.mail) {
            let of_role = self.directory.get(to.role as usize);
            let Some(&Some(slot)) = of_role.and_then(|slots| slots.get(to.index as usize)) else { continue };
            let inbox = &mut self.slots[slot as usize].inbox;
            *if inbox.count == 0 { &mut inbox.first } else { &mut self.chain[inbox.last as usize] } = place;
            (inbox.count, inbox.last) = (inbox.count + 1, place);
        }
    }

    /// Steps the nodes that have mail or are due. Gives the first tick in which one is due again.
    pub(crate) fn step(&mut self, now: Tick, outbox: &mut Outbox) -> Tick {
        self.sort_mail();
        let mut next = Tick::NEVER;
        self.due.clear();
        for (place, slot) in self.slots.iter().enumerate() {
            if slot.wake <= now || slot.inbox.count > 0 {
                self.due.push(place);
            } else {
                next = next.min(slot.wake);
            }
        }
        for turn in 0..self.due.len() {
            if self.due.len() > FEW_NODES {
                self.prefetch_after(turn);
            }
            let slot = &mut self.slots[self.due[turn]];
            let inbox = std::mem::take(&mut slot.inbox).open(&mut self.mail, &self.chain, &mut self.gathered);
            outbox.from = slot.address;
            slot.wake = slot.node.step(now, inbox, outbox);
            next = next.min(slot.wake);
        }
        self.mail.clear();
        next
    }

    /// While one node runs, the next but one is fetched with its mail, and the next fetches what those point to.
    fn prefetch_after(&self, turn: usize) {
        let later = |turns: usize| Some(&self.slots[*self.due.get(turn + turns)?]);
        let mail_of = |slot: &Slot| self.mail.get(slot.inbox.last as usize).filter(|_| slot.inbox.count > 0);
        if let Some(slot) = later(2) {
            prefetch(&*slot.node);
            mail_of(slot).into_iter().for_each(prefetch);
        }
        if let Some(slot) = later(1) {
            slot.node.prefetch();
        }
    }
}

impl Inbox {
    /// Most nodes get one message in a tick, which is read where it lies.
    fn open<'a>(
        self,
        mail: &'a mut [Envelope],
        chain: &[u32],
        gathered: &'a mut Vec<Envelope>,
    ) -> &'a [Envelope] {
        let (count, mut place) = (self.count as usize, self.first as usize);
        if count == 0 || self.last - self.first + 1 == self.count {
            return &mail[place..place + count];
        }
        gathered.clear();
        for _ in 0..count {
            let payload = std::mem::replace(&mut mail[place].payload, StateRequest {}.into());
            gathered.push(Envelope { payload, ..mail[place] });
            place = chain[place] as usize;
        }
        gathered
    }
}

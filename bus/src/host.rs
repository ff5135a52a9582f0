//! Steps the nodes that share a process. Both runners are built on it, which is why they agree.

use etcs_units::Tick;

use crate::{Address, Envelope, Node, Nodes, Outbox};

struct Slot {
    address: Address,
    node: Box<dyn Node>,
    inbox: Vec<Envelope>,
    wake: Tick,
}

pub(crate) struct Host {
    /// In the order of their addresses.
    slots: Vec<Slot>,
    /// The slot of each address, by role and then by index.
    directory: Vec<Vec<Option<usize>>>,
}

impl Host {
    pub(crate) fn new(mut nodes: Nodes) -> Self {
        nodes.sort_by_key(|(address, _)| *address);
        let mut directory: Vec<Vec<Option<usize>>> = Vec::new();
        for (slot, (address, _)) in nodes.iter().enumerate() {
            directory.resize_with(address.role as usize + 1, Vec::new);
            let of_role = &mut directory[address.role as usize];
            of_role.resize(address.index as usize + 1, None);
            of_role[address.index as usize] = Some(slot);
        }
        let slot = |(address, node)| Slot { address, node, inbox: Vec::new(), wake: Tick::ZERO };
        Self { slots: nodes.into_iter().map(slot).collect(), directory }
    }

    /// Puts these nodes in the place of those with their addresses.
    #[cfg(feature = "zenoh")]
    pub(crate) fn replace(&mut self, nodes: Nodes) {
        for (address, node) in nodes {
            if let Ok(place) = self.slots.binary_search_by_key(&address, |slot| slot.address) {
                self.slots[place] = Slot { address, node, inbox: Vec::new(), wake: Tick::ZERO };
            }
        }
    }

    /// Queues mail for the next step. Mail for a node that is not here is dropped.
    pub(crate) fn deliver(&mut self, envelope: Envelope) {
        let of_role = self.directory.get(envelope.to.role as usize);
        if let Some(&Some(slot)) = of_role.and_then(|slots| slots.get(envelope.to.index as usize)) {
            self.slots[slot].inbox.push(envelope);
        }
    }

    /// Steps the nodes that have mail or are due. Gives the first tick in which one is due again.
    pub(crate) fn step(&mut self, now: Tick, outbox: &mut Outbox) -> Tick {
        let mut next = Tick::NEVER;
        for slot in &mut self.slots {
            if slot.wake <= now || !slot.inbox.is_empty() {
                outbox.from = slot.address;
                slot.wake = slot.node.step(now, &slot.inbox, outbox);
                slot.inbox.clear();
            }
            next = next.min(slot.wake);
        }
        next
    }
}

//! The lab's side of the tick protocol.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use etcs_proto::bus_message::Body;
use etcs_proto::{Advance, Hello, Placement, RunSpec, Setup};
use etcs_units::Tick;

use super::link::{Inlet, Key, Link, unique_number};
use super::peers::{Answer, Peer};
use super::{Directory, LAB_HOST, post};
use crate::host::Host;
use crate::{Address, BusError, Envelope, Nodes, Outbox, Runner};

/// How often a waiting lab looks up from the bus.
const GLANCE: Duration = Duration::from_millis(100);

/// So that a flood of messages does not stop the clock.
const MOST_AT_ONCE: usize = 4096;

/// How long the lab waits for a host.
pub struct Patience {
    /// After this, a host is down and the clock goes on without it. With none, a run is slow but never different.
    pub deadline: Option<Duration>,
    /// After this, the run starts without the hosts that are not set up, though never without the world. With none, it
    /// waits for all, and one that cannot be set up is an error.
    pub at_start: Option<Duration>,
    /// Asked now and then while waiting, with the hosts that are waited for. An error ends the run.
    pub check: Check,
}

type Check = Box<dyn FnMut(&[&str]) -> Result<(), BusError> + Send>;

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HostState<'a> {
    pub name: &'a str,
    /// Absent while it is down.
    pub pid: Option<u32>,
    /// How many malformed or oversized messages it has dropped.
    pub dropped: u64,
}

/// Runs the lab's own nodes, and keeps the hosts of the others in step.
pub struct Coordinator {
    inlet: Inlet,
    run: u64,
    setup: Setup,
    directory: Directory,
    patience: Patience,
    peers: BTreeMap<String, Peer>,
    own: Host,
    now: Tick,
    mail: Vec<Envelope>,
    idled: Instant,
    /// The hosts that have gone down or come back, each with whether it is up.
    changes: Vec<(String, bool)>,
    /// The last to be dropped, so that the router outlives any processes that `patience` owns.
    link: Link,
}

impl Coordinator {
    /// Returns when the hosts in `placements` have built their nodes. `own_nodes` are those that are left to the lab.
    pub fn start(
        link: &Link,
        spec: RunSpec,
        placements: Vec<Placement>,
        own_nodes: Nodes,
        patience: Patience,
    ) -> Result<Self, BusError> {
        let directory = Directory::new(&placements);
        let hosts = directory.hosts().iter().filter(|host| *host != LAB_HOST);
        let peers = hosts.map(|host| (host.clone(), Peer::default())).collect();
        let mut coordinator = Self {
            link: link.clone(),
            inlet: link.subscribe([Key::Report, Key::Mail("*")])?,
            run: unique_number(),
            peers,
            setup: Setup { instance: 0, placements, spec: Some(spec) },
            directory,
            patience,
            own: Host::new(own_nodes),
            now: Tick::ZERO,
            mail: Vec::new(),
            idled: Instant::now(),
            changes: Vec::new(),
        };
        let world = coordinator.host_of(Address::WORLD).to_owned();
        coordinator.listen_while(coordinator.patience.at_start, |_, peer| peer.process.is_none())?;
        coordinator.listen_while(None, |name, peer| name == world && peer.process.is_none())?;
        coordinator.changes.clear();
        coordinator.give_up_on(|peer| peer.process.is_none());
        Ok(coordinator)
    }

    /// The lab's own process is the last.
    pub fn hosts(&self) -> impl Iterator<Item = HostState<'_>> {
        let others = self.peers.iter().map(|(name, peer)| HostState {
            name,
            pid: peer.process.map(|(_, pid)| pid),
            dropped: peer.dropped,
        });
        others.chain([HostState {
            name: LAB_HOST,
            pid: Some(std::process::id()),
            dropped: self.link.dropped(),
        }])
    }

    pub fn host_of(&self, node: Address) -> &str {
        self.directory.host_of(node)
    }

    /// The hosts that have gone down or come back since the last call, each with whether it is then up.
    pub fn take_changes(&mut self) -> Vec<(String, bool)> {
        std::mem::take(&mut self.changes)
    }

    /// Takes in what has come between ticks, and gives up on hosts that have fallen silent. Call it several times a
    /// second while the clock stands still.
    pub fn idle(&mut self) -> Result<(), BusError> {
        self.link.beat();
        // A lab that was itself held up does not blame the hosts for it.
        let elapsed = std::mem::replace(&mut self.idled, Instant::now()).elapsed().min(2 * GLANCE);
        self.peers.values_mut().for_each(|peer| peer.silence += elapsed);
        for _ in 0..MOST_AT_ONCE {
            let Some((run, body)) = self.inlet.next(Duration::ZERO) else { break };
            self.take_in(run, body)?;
        }
        let deadline = self.patience.deadline.unwrap_or(Duration::MAX);
        self.give_up_on(|peer| peer.process.is_some() && peer.silence > deadline);
        Ok(())
    }

    fn give_up_on(&mut self, is_lost: impl Fn(&Peer) -> bool) {
        for (name, peer) in self.peers.iter_mut().filter(|(_, peer)| is_lost(peer)) {
            tracing::warn!(host = name, "down");
            peer.give_up();
            self.changes.push((name.clone(), false));
        }
    }

    fn listen_while(
        &mut self,
        deadline: Option<Duration>,
        is_missing: impl Fn(&str, &Peer) -> bool,
    ) -> Result<(), BusError> {
        // Counted in glances, so that a lab that was itself held up does not blame the hosts for it.
        let (mut glanced, mut waited) = (Instant::now(), Duration::ZERO);
        while self.peers.iter().any(|(name, peer)| is_missing(name, peer))
            && deadline.is_none_or(|deadline| waited < deadline)
        {
            if let Some((run, body)) = self.inlet.next(GLANCE) {
                self.take_in(run, body)?;
            }
            if glanced.elapsed() >= GLANCE {
                let missing = self.peers.iter().filter(|(name, peer)| is_missing(name, peer));
                (self.patience.check)(&missing.map(|(name, _)| name.as_str()).collect::<Vec<_>>())?;
                (glanced, waited) = (Instant::now(), waited + GLANCE);
            }
        }
        Ok(())
    }

    fn take_in(&mut self, run: u64, body: Body) -> Result<(), BusError> {
        match body {
            Body::Hello(hello) => return self.greet(run, &hello),
            Body::Batch(batch) => {
                let is_known = batch.receiver == LAB_HOST || self.peers.contains_key(&batch.receiver);
                if let Some(answer) = self.answer_of(&batch.sender, run, batch.tick).filter(|_| is_known) {
                    answer.batches.retain(|earlier| earlier.receiver != batch.receiver);
                    answer.batches.push(batch);
                }
            }
            Body::Done(done) => {
                if let Some(answer) = self.answer_of(&done.host, run, done.tick) {
                    answer.done = Some(done);
                }
            }
            Body::Setup(_) | Body::Advance(_) => {}
        }
        Ok(())
    }

    fn answer_of(&mut self, host: &str, run: u64, tick: u64) -> Option<&mut Answer> {
        self.peers.get_mut(host).filter(|_| run == self.run && tick == self.now.0)?.answer.as_mut()
    }

    fn greet(&mut self, run: u64, hello: &Hello) -> Result<(), BusError> {
        let Some(peer) = self.peers.get_mut(&hello.host) else { return Ok(()) };
        // While a host is up, another process under its name waits its turn.
        if let Some((instance, _)) = peer.process {
            if instance == hello.instance {
                peer.hear(hello.dropped);
            }
            return Ok(());
        }
        if run != self.run {
            let setup = Setup { instance: hello.instance, ..self.setup.clone() };
            return self.link.publish(Key::Control(&hello.host), self.run, Body::Setup(setup));
        }
        if !hello.failure.is_empty() {
            let problem = format!("could not be set up: {}", hello.failure);
            if self.now > Tick::ZERO || self.patience.at_start.is_some() {
                if !std::mem::replace(&mut peer.has_failed, true) {
                    tracing::warn!(host = hello.host, problem);
                }
                return Ok(());
            }
            return Err(BusError::Host { host: hello.host.clone(), problem });
        }
        tracing::info!(host = hello.host, pid = hello.pid, "up");
        peer.admit(hello);
        self.changes.push((hello.host.clone(), true));
        Ok(())
    }

    /// Wakes only the hosts that have mail or a node that is due.
    fn announce(&mut self, absent: &[String]) -> Result<(), BusError> {
        for (name, peer) in &mut self.peers {
            let senders = std::mem::take(&mut peer.senders);
            if let Some((instance, _)) = peer.process.filter(|_| peer.wake <= self.now || !senders.is_empty())
            {
                let after_outage = std::mem::take(&mut peer.has_missed);
                let advance =
                    Advance { instance, tick: self.now.0, senders, absent: absent.into(), after_outage };
                self.link.publish(Key::Control(name), self.run, Body::Advance(advance))?;
                peer.answer = Some(Answer::default());
            }
        }
        Ok(())
    }

    fn step_own_nodes(&mut self, injected: Vec<Envelope>) -> Vec<Envelope> {
        // That for the nodes of other hosts is dropped there.
        self.own.deliver_all(&mut self.mail);
        let mut outbox = Outbox { from: Address::LAB, sent: injected };
        self.own.step(self.now, &mut outbox);
        outbox.take()
    }
}

impl Runner for Coordinator {
    fn step(&mut self, injected: Vec<Envelope>) -> Result<&[Envelope], BusError> {
        self.idle()?;
        let absent: Vec<String> =
            self.hosts().filter(|host| host.pid.is_none()).map(|host| host.name.into()).collect();
        self.announce(&absent)?;
        let mut batches = post::pack(self.step_own_nodes(injected), self.now, LAB_HOST, &self.directory);
        for batch in &mut batches {
            post::send(&self.link, self.run, batch, &absent)?;
        }

        self.listen_while(self.patience.deadline, |_, peer| peer.is_awaited())?;
        self.give_up_on(Peer::is_awaited);
        for peer in self.peers.values_mut() {
            if let Some(Answer { done: Some(done), batches: sent }) = peer.answer.take() {
                peer.hear(done.dropped);
                peer.wake = Tick(done.wake);
                batches.extend(sent);
            }
        }
        // A host that came back during this tick may have missed its batches, and must not wait for them.
        for batch in batches.iter().filter(|batch| !absent.contains(&batch.receiver)) {
            if let Some(peer) = self.peers.get_mut(&batch.receiver) {
                peer.senders.push(batch.sender.clone());
            }
        }
        self.mail.extend(post::unpack(batches));
        self.now = self.now.next();
        Ok(&self.mail)
    }
}

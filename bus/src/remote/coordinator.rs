//! The lab's side of the tick protocol.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use etcs_proto::bus_message::Body;
use etcs_proto::{Advance, Hello, Placement, RunSpec, Setup};
use etcs_units::Tick;

use super::link::{Inlet, Key, Link, unique_number};
use super::peers::{Answer, Peer};
use super::{LAB_HOST, post};
use crate::host::Host;
use crate::{Address, BusError, Envelope, Nodes, Outbox, Runner};

/// How often a waiting lab looks up from the bus.
const GLANCE: Duration = Duration::from_millis(100);

/// How long the lab waits for a host.
pub struct Patience {
    /// After this, a host is down and the clock goes on without it. With none, a run is slow but never different.
    pub deadline: Option<Duration>,
    /// Asked now and then while waiting. An error ends the run.
    pub check: Box<dyn FnMut() -> Result<(), BusError> + Send>,
}

/// Runs the lab's own nodes, and keeps the hosts of the others in step.
pub struct Coordinator {
    link: Link,
    inlet: Inlet,
    run: u64,
    setup: Setup,
    patience: Patience,
    peers: BTreeMap<String, Peer>,
    own: Host,
    now: Tick,
    mail: Vec<Envelope>,
}

impl Coordinator {
    /// Returns when every host in `placements` has built its nodes.
    pub fn start(
        link: &Link,
        spec: RunSpec,
        placements: Vec<Placement>,
        own_nodes: Nodes,
        patience: Patience,
    ) -> Result<Self, BusError> {
        let mut coordinator = Self {
            link: link.clone(),
            inlet: link.subscribe([Key::Report, Key::Mail("*")])?,
            run: unique_number(),
            peers: placements.iter().map(|placement| (placement.host.clone(), Peer::default())).collect(),
            setup: Setup { instance: 0, placements, spec: Some(spec) },
            patience,
            own: Host::new(own_nodes),
            now: Tick::ZERO,
            mail: Vec::new(),
        };
        coordinator.listen_while(None, |peer| peer.process.is_none())?;
        Ok(coordinator)
    }

    /// Each host, with its pid while it is up.
    pub fn hosts(&self) -> impl Iterator<Item = (&str, Option<u32>)> {
        self.peers.iter().map(|(name, peer)| (name.as_str(), peer.process.map(|(_, pid)| pid)))
    }

    /// Takes in what has come while the clock stood still, so that no host waits to be heard.
    pub fn idle(&mut self) -> Result<(), BusError> {
        while let Some((run, body)) = self.inlet.next(Duration::ZERO) {
            self.take_in(run, body)?;
        }
        Ok(())
    }

    fn listen_while(
        &mut self,
        deadline: Option<Duration>,
        is_missing: fn(&Peer) -> bool,
    ) -> Result<(), BusError> {
        // Counted in glances, so that a lab that was itself held up does not blame the hosts for it.
        let (mut glanced, mut waited) = (Instant::now(), Duration::ZERO);
        while self.peers.values().any(is_missing) && deadline.is_none_or(|deadline| waited < deadline) {
            if let Some((run, body)) = self.inlet.next(GLANCE) {
                self.take_in(run, body)?;
            }
            if glanced.elapsed() >= GLANCE {
                (self.patience.check)()?;
                (glanced, waited) = (Instant::now(), waited + GLANCE);
            }
        }
        Ok(())
    }

    fn take_in(&mut self, run: u64, body: Body) -> Result<(), BusError> {
        match body {
            Body::Hello(hello) => return self.greet(run, &hello),
            Body::Batch(batch) => {
                if let Some(answer) = self.answer_of(&batch.sender, run, batch.tick) {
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
        // While a host is up, another process under its name waits its turn.
        let Some(peer) = self.peers.get_mut(&hello.host).filter(|peer| peer.process.is_none()) else {
            return Ok(());
        };
        if run != self.run {
            let setup = Setup { instance: hello.instance, ..self.setup.clone() };
            return self.link.publish(Key::Control(&hello.host), self.run, Body::Setup(setup));
        }
        if !hello.failure.is_empty() {
            let problem = format!("could not be set up: {}", hello.failure);
            return Err(BusError::Host { host: hello.host.clone(), problem });
        }
        tracing::info!(host = hello.host, pid = hello.pid, "up");
        peer.admit(hello);
        Ok(())
    }

    /// Wakes only the hosts that have mail or a node that is due.
    fn announce(&mut self) -> Result<(), BusError> {
        for (name, peer) in &mut self.peers {
            let senders = std::mem::take(&mut peer.senders);
            if let Some((instance, _)) = peer.process.filter(|_| peer.wake <= self.now || !senders.is_empty())
            {
                let advance = Advance { instance, tick: self.now.0, senders };
                self.link.publish(Key::Control(name), self.run, Body::Advance(advance))?;
                peer.answer = Some(Answer::default());
            }
        }
        Ok(())
    }

    fn step_own_nodes(&mut self, injected: Vec<Envelope>) -> Vec<Envelope> {
        let placements = &self.setup.placements;
        for envelope in self.mail.drain(..).filter(|mail| post::host_of(placements, mail.to.role) == LAB_HOST)
        {
            self.own.deliver(envelope);
        }
        let mut outbox = Outbox { from: Address::LAB, sent: injected };
        self.own.step(self.now, &mut outbox);
        outbox.take()
    }
}

impl Runner for Coordinator {
    fn step(&mut self, injected: Vec<Envelope>) -> Result<&[Envelope], BusError> {
        self.idle()?;
        self.announce()?;
        let mut batches =
            post::pack(self.step_own_nodes(injected), self.now, LAB_HOST, &self.setup.placements);
        for batch in &batches {
            if self.peers.get(&batch.receiver).is_some_and(|peer| peer.process.is_some()) {
                post::send(&self.link, self.run, batch.clone())?;
            }
        }
        let present: Vec<String> =
            self.hosts().filter_map(|(name, pid)| pid.map(|_| name.to_owned())).collect();

        self.listen_while(self.patience.deadline, Peer::is_awaited)?;
        for (name, peer) in &mut self.peers {
            if peer.is_awaited() {
                tracing::warn!(host = name, "down: the clock goes on without it");
                *peer = Peer::default();
            } else if let Some(Answer { done: Some(done), batches: sent }) = peer.answer.take() {
                peer.wake = Tick(done.wake);
                batches.extend(sent);
            }
        }
        // A host that came back during this tick may have missed its batches, and must not wait for them.
        for batch in batches.iter().filter(|batch| present.contains(&batch.receiver)) {
            if let Some(peer) = self.peers.get_mut(&batch.receiver) {
                peer.senders.push(batch.sender.clone());
            }
        }
        self.mail = post::unpack(batches);
        self.now = self.now.next();
        Ok(&self.mail)
    }
}

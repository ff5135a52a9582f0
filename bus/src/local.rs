//! The runner for one process: virtual time, and typed messages handed over without encoding.

use etcs_units::Tick;

use crate::host::Host;
use crate::{Address, Envelope, Node, Outbox};

/// Runs all nodes in the calling thread.
pub struct LocalRunner {
    host: Host,
    outbox: Outbox,
    now: Tick,
}

impl LocalRunner {
    pub fn new(nodes: Vec<(Address, Box<dyn Node>)>) -> Self {
        Self { host: Host::new(nodes), outbox: Outbox::new(Address::LAB), now: Tick::ZERO }
    }

    /// The tick that the next step runs.
    pub fn now(&self) -> Tick {
        self.now
    }

    /// Runs one tick, in which `injected` is sent as well. Gives all of its mail, by sender and then by sequence.
    pub fn step(&mut self, injected: Vec<Envelope>) -> &[Envelope] {
        for envelope in self.outbox.sent.drain(..) {
            self.host.deliver(envelope);
        }
        self.outbox.sent.extend(injected);
        self.host.step(self.now, &mut self.outbox);
        self.now = self.now.next();
        &self.outbox.sent
    }
}

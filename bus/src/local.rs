//! The runner for one process: virtual time, and typed messages handed over without encoding.

use etcs_units::Tick;

use crate::host::Host;
use crate::{Address, BusError, Envelope, Nodes, Outbox, Runner};

/// Runs all nodes in the calling thread.
pub struct LocalRunner {
    host: Host,
    outbox: Outbox,
    now: Tick,
}

impl LocalRunner {
    pub fn new(nodes: Nodes) -> Self {
        Self { host: Host::new(nodes), outbox: Outbox::new(Address::LAB), now: Tick::ZERO }
    }
}

impl Runner for LocalRunner {
    fn step(&mut self, injected: Vec<Envelope>) -> Result<&[Envelope], BusError> {
        self.host.deliver_all(&mut self.outbox.sent);
        self.outbox.sent.extend(injected);
        self.host.step(self.now, &mut self.outbox);
        self.now = self.now.next();
        Ok(&self.outbox.sent)
    }
}

//! What the lab knows of each host. No I/O happens here.

use std::time::Duration;

use etcs_proto::{Batch, Done, Hello};
use etcs_units::Tick;

#[derive(Default)]
pub(super) struct Peer {
    /// The process that is up under this name: its instance and its pid.
    pub(super) process: Option<(u64, u32)>,
    pub(super) wake: Tick,
    /// The hosts that sent it a batch in the tick before.
    pub(super) senders: Vec<String>,
    /// Set while its answer to the current tick is awaited or held.
    pub(super) answer: Option<Answer>,
    /// A tick has been run without it since it was last advanced.
    pub(super) has_missed: bool,
    /// It has said that it cannot be set up.
    pub(super) has_failed: bool,
    /// Since it was last heard.
    pub(super) silence: Duration,
    pub(super) dropped: u64,
}

#[derive(Default)]
pub(super) struct Answer {
    pub(super) done: Option<Done>,
    pub(super) batches: Vec<Batch>,
}

impl Answer {
    /// Zenoh need not keep the order of two keys, so the counts say when everything has come.
    pub(super) fn is_whole(&self) -> bool {
        self.done.as_ref().is_some_and(|done| {
            let received = self.batches.iter().map(|batch| batch.mail.len() as u64).sum::<u64>();
            received == done.sent.iter().map(|sent| u64::from(sent.messages)).sum::<u64>()
        })
    }
}

impl Peer {
    pub(super) fn is_awaited(&self) -> bool {
        self.answer.as_ref().is_some_and(|answer| !answer.is_whole())
    }

    /// A host that comes back runs at once, since its deadlines may have passed.
    pub(super) fn admit(&mut self, hello: &Hello) {
        *self = Self {
            process: Some((hello.instance, hello.pid)),
            has_missed: self.has_missed,
            ..Self::default()
        };
    }

    pub(super) fn give_up(&mut self) {
        *self = Self { has_missed: true, ..Self::default() };
    }

    pub(super) fn hear(&mut self, dropped: u64) {
        (self.silence, self.dropped) = (Duration::ZERO, dropped);
    }
}

//! What a part of the railway must be, so that either runner can drive it.

use etcs_proto::{Mail, Payload, Remark};
use etcs_units::Tick;

use crate::Address;

/// A deterministic state machine with no I/O, no wall clock and no threads.
pub trait Node: Send {
    /// Reads what was sent to it in the tick before, ordered by sender and then by sequence.
    ///
    /// It is called in the first tick, in each tick in which it has mail, and in the tick that it last returned:
    /// `now.next()` to run on, [`Tick::NEVER`] to sleep until mail comes. Mail that makes no sense is dropped.
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick;

    /// May be called just before a step, to [prefetch](etcs_units::prefetch) what the node keeps outside itself.
    fn prefetch(&self) {}
}

/// A message with its sender and its receiver.
#[derive(Clone, Debug, PartialEq)]
pub struct Envelope {
    pub from: Address,
    pub to: Address,
    pub payload: Payload,
}

impl Envelope {
    pub fn new(from: Address, to: Address, payload: impl Into<Payload>) -> Self {
        Self { from, to, payload: payload.into() }
    }

    /// A picture is for people alone, so whether a run has any changes neither its digest nor its recording.
    pub fn is_picture(&self) -> bool {
        matches!(self.payload, Payload::Surroundings(_))
    }

    pub fn into_mail(self, sequence: u32) -> Mail {
        let Self { from, to, payload } = self;
        let (from_role, to_role) = (from.role.into(), to.role.into());
        Mail {
            from_role,
            from_index: from.index,
            to_role,
            to_index: to.index,
            sequence,
            payload: Some(payload),
        }
    }

    /// Gives `None` for a role or a message that this version does not know.
    pub fn from_mail(mail: Mail) -> Option<Self> {
        let from = Address { role: mail.from_role.try_into().ok()?, index: mail.from_index };
        let to = Address { role: mail.to_role.try_into().ok()?, index: mail.to_index };
        Some(Self { from, to, payload: mail.payload? })
    }
}

/// Collects what a node sends.
#[derive(Debug)]
pub struct Outbox {
    pub(crate) from: Address,
    pub(crate) sent: Vec<Envelope>,
}

impl Outbox {
    pub fn new(from: Address) -> Self {
        Self { from, sent: Vec::new() }
    }

    #[inline]
    pub fn send(&mut self, to: Address, payload: impl Into<Payload>) {
        self.sent.push(Envelope::new(self.from, to, payload));
    }

    /// Puts a reason on the run's timeline.
    pub fn remark(&mut self, text: impl Into<String>) {
        self.send(Address::LAB, Remark { text: text.into() });
    }

    /// Hands over what has been sent so far.
    pub fn take(&mut self) -> Vec<Envelope> {
        std::mem::take(&mut self.sent)
    }
}

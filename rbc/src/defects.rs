//! The faults that lie within an RBC.

use std::collections::BTreeSet;

use etcs_bus::{Address, Envelope};
use etcs_proto::Payload;
use etcs_proto::fault::Cause;

/// By the ids of their faults.
#[derive(Default)]
pub(crate) struct Defects {
    keeping_authorities: BTreeSet<u32>,
}

impl Defects {
    /// Says whether one has ended.
    pub(crate) fn note(&mut self, inbox: &[Envelope]) -> bool {
        let mut has_ended = false;
        for envelope in inbox.iter().take_while(|envelope| envelope.from == Address::LAB) {
            let Payload::Fault(fault) = &envelope.payload else { continue };
            if !fault.active {
                has_ended |= self.keeping_authorities.remove(&fault.id);
            } else if let Some(Cause::AuthoritiesKept(_)) = fault.cause {
                self.keeping_authorities.insert(fault.id);
            }
        }
        has_ended
    }

    pub(crate) fn keeps_authorities(&self) -> bool {
        !self.keeping_authorities.is_empty()
    }
}

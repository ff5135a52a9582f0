//! The train's side of an RBC handover, with two sessions at once (3.15.1.3, 5.15.2).

use etcs_proto::RbcContact;
use etcs_subset026 as language;
use etcs_units::Distance;

use super::{Purpose, Radio, contact};
use crate::Evc;
use crate::intake::Buffer;
use crate::modes::SHUNTING;

#[derive(Debug)]
pub(crate) struct Handover {
    pub(crate) accepting: RbcContact,
    border: Distance,
    /// What the accepting RBC has sent before it supervises the train.
    pub(crate) buffer: Buffer,
}

impl Radio {
    pub(crate) fn cancel_handover(&mut self) {
        self.handover = None;
    }

    pub(crate) fn cut(&mut self, at: Distance) {
        self.handover.take_if(|handover| handover.border > at);
    }
}

impl Evc {
    /// Packet 131.
    pub(crate) fn announce_handover(&mut self, order: &language::RbcContact, border: Distance) {
        let accepting = contact(order);
        let rbc = accepting.rbc;
        // The balise group at the border repeats the order, and in shunting only that one counts (4.4.8.1.5.2).
        if self.radio.is_supervising(rbc) || (SHUNTING.has(self.mode) && border > self.position.front().max) {
            return;
        }
        let former = self.radio.handover.take().filter(|former| former.accepting.rbc == rbc);
        self.radio.handover =
            Some(Handover { accepting, border, buffer: former.map(|it| it.buffer).unwrap_or_default() });
        if self.may_call(order) {
            let supervising = self.radio.contact.as_ref().map(|contact| contact.rbc);
            self.close_sessions(|session| session.rbc != rbc && Some(session.rbc) != supervising);
            self.radio.open(rbc, Purpose::Running, self.clock.now());
        }
    }

    pub(super) fn watch_handover(&mut self) {
        let Some(handover) = self.radio.handover.take_if(|it| self.position.front().max >= it.border) else {
            return;
        };
        self.report_position();
        self.leave_rbc_area_at(Some(handover.border));
        (self.radio.contact, self.radio.contact_valid) = (Some(handover.accepting), true);
        self.track.refuses_revocable_restrictions = false;
        // 3.16.3.4.1.2
        if let Some((_, heard)) = self.radio.supervising().and_then(|session| session.heard) {
            self.radio.silence.since = heard;
        }
        self.release(handover.buffer);
    }
}

//! Opening and ending sessions (3.5.3 to 3.5.5).

use etcs_proto::Mode;
use etcs_proto::radio_frame::Kind;
use etcs_subset026::{self as language, RbcId, SessionOrder};

use super::session::{Outcome, Phase, Session};
use super::{Outgoing, Purpose, contact};
use crate::Evc;
use crate::modes::SHUNTING;
use crate::texts::{self, Cause};

impl Evc {
    /// Opens a session with the stored RBC, and ends those with others unless one is being handed over to.
    pub(crate) fn open_session(&mut self, purpose: Purpose) {
        let Some(rbc) = self.radio.contact.as_ref().map(|contact| contact.rbc) else { return };
        if self.radio.session(rbc).is_none() {
            let accepting = self.radio.handover.as_ref().map(|handover| handover.accepting.rbc);
            self.close_sessions(|session| Some(session.rbc) != accepting);
        }
        self.radio.open(rbc, purpose, self.clock.now());
        self.clock.run_on();
    }

    /// 4.4.6.1.10 c) and 4.4.15.1.5
    pub(crate) fn report_fault(&mut self) {
        self.open_session(if self.mode == Mode::Sl { Purpose::ModeReport } else { Purpose::Running });
        self.radio.supervising_mut().into_iter().for_each(Session::report_fault);
    }

    pub(super) fn close_sessions(&mut self, which: impl Fn(&Session) -> bool) {
        while let Some(rbc) =
            self.radio.sessions.iter().find(|it| it.phase == Phase::Opening && which(it)).map(|it| it.rbc)
        {
            self.drop_session(rbc);
        }
        self.radio
            .sessions
            .iter_mut()
            .filter(|session| which(session))
            .for_each(|session| session.close(&self.clock));
    }

    /// Ends every session, except where the RBC is about to order that.
    pub(crate) fn close_all_sessions(&mut self) {
        self.close_sessions(|session| !session.is_repeating(Outgoing::EndOfMission));
        self.radio.set_up_failed = false;
    }

    /// 5.5.3.1.3
    pub(crate) fn report_end_of_mission(&mut self) {
        self.close_sessions(|session| session.phase != Phase::Established);
        for session in &mut self.radio.sessions {
            session.send_until_answered(Outgoing::EndOfMission, &self.clock);
        }
    }

    pub(super) fn drop_session(&mut self, rbc: u32) {
        let Some(index) = self.radio.sessions.iter().position(|session| session.rbc == rbc) else { return };
        let session = self.radio.sessions.remove(index);
        self.radio.hang_ups.push(rbc);
        self.levels.buffer.forget_from(rbc);
        self.radio.handover.iter_mut().for_each(|handover| handover.buffer.forget_from(rbc));
        self.track.refuses_revocable_restrictions &= !self.radio.is_supervising(rbc);
        if session.reopens {
            self.radio.open(rbc, session.purpose, self.clock.now());
            self.clock.run_on();
        }
    }

    /// Packet 42. `sender` is the RBC that sent it, if one did.
    pub(crate) fn obey_session_order(&mut self, order: &SessionOrder, sender: Option<u32>) {
        let named = (order.rbc.id.rbc != RbcId::LAST_KNOWN).then(|| contact(&order.rbc));
        let Some(contact) = named.or_else(|| self.radio.contact.clone()) else { return };
        if !order.establish {
            return self.close_sessions(|session| session.rbc == contact.rbc);
        }
        let is_accepting = self.radio.handover.as_ref().is_some_and(|it| it.accepting.rbc == contact.rbc);
        if is_accepting || sender.is_some_and(|sender| !self.radio.is_supervising(sender)) {
            return;
        }
        (self.radio.contact, self.radio.contact_valid) = (Some(contact), true);
        if self.may_call(&order.rbc) {
            self.open_session(Purpose::Running);
        }
    }

    pub(super) fn may_call(&self, order: &language::RbcContact) -> bool {
        !SHUNTING.has(self.mode) && (self.mode != Mode::Sl || order.also_when_sleeping)
    }

    pub(crate) fn watch_sessions(&mut self) {
        self.watch_handover();
        self.watch_silence();
        self.reconnect_after_silence();
        let may_call = !self.track.conditions.is_in_radio_hole();
        while let Some((rbc, outcome)) =
            self.radio.sessions.iter_mut().find_map(|it| Some((it.rbc, it.watch(&self.clock, may_call)?)))
        {
            self.give_up(rbc, outcome);
        }
    }

    fn give_up(&mut self, rbc: u32, outcome: Outcome) {
        match outcome {
            Outcome::Unreachable => {
                self.remark("the RBC cannot be reached");
                self.radio.set_up_failed = self.is_desk_open();
                self.drop_session(rbc);
            }
            Outcome::Expired => {
                self.remark("session ended: the connection was lost for too long");
                // 3.5.3.4 f)
                let needed = self.mission.is_under_way() && self.radio.is_supervising(rbc);
                if let Some(session) = self.radio.session_mut(rbc).filter(|it| needed && it.is_established())
                {
                    (session.reopens, session.purpose) = (true, Purpose::Running);
                }
                self.drop_session(rbc);
            }
            Outcome::Unanswered(Outgoing::Termination) => self.drop_session(rbc),
            Outcome::Unanswered(message) => {
                if message == Outgoing::ShuntingRequest {
                    self.tell(texts::SH_REQUEST_FAILED, Cause::Refusal);
                }
                self.close_sessions(|session| session.rbc == rbc);
            }
        }
    }

    pub(super) fn take_signal(&mut self, rbc: u32, kind: Kind) {
        if kind == Kind::Connected {
            self.radio.learn_who_answers(rbc);
        }
        let Some(session) = self.radio.session_mut(rbc) else {
            // The answer to a call that has been given up.
            return self.radio.hang_ups.extend((kind == Kind::Connected).then_some(rbc));
        };
        match kind {
            Kind::Connected if !session.connected => {
                session.connect(&self.clock);
                // What was sent meanwhile is lost (3.5.4.5), so the RBC is brought up to date.
                session.send(Outgoing::PositionReport);
                if session.awaits_acknowledgement() {
                    session.send(Outgoing::TrainData);
                }
                self.radio.requests.repeat_now();
            }
            Kind::Disconnect | Kind::Lost => session.lose_connection(&self.clock),
            _ => {}
        }
    }
}

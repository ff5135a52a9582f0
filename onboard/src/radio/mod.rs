//! The EVC's sessions with RBCs: which it has, and when they begin and end (3.5).

mod handover;
mod incoming;
mod outgoing;
mod reports;
mod requests;
mod session;

use etcs_proto::evc_state::Connection;
use etcs_proto::radio_frame::{Kind, Number};
use etcs_proto::{Mode, RbcContact};
use etcs_subset026::{self as language, RbcId, ReportedError, SessionOrder, Timestamp, Version};
use etcs_units::{Distance, Seconds, Tick};

pub(crate) use outgoing::Outgoing;

use crate::Evc;
use crate::clock::Clock;
use crate::modes::SHUNTING;
use crate::texts::{self, Cause};
use session::{Outcome, Phase, Session};

/// A.3.1: how long a connection may be down before the driver is told (3.5.7).
const CONNECTION_STATUS_TIME: Seconds = Seconds::from_secs(45.0);

/// Why a session is opened, which decides how hard the EVC tries (3.5.3.7).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    StartOfMission,
    Running,
    /// To report that the engine has gone to sleep or woken (4.4.6.1.10).
    Sleep,
}

#[derive(Debug, Default)]
pub(crate) struct Radio {
    /// The supervising RBC, or the last one.
    pub(crate) contact: Option<RbcContact>,
    pub(crate) contact_valid: bool,
    sessions: Vec<Session>,
    /// RBCs whose connection is to be released, though their session is gone.
    hang_ups: Vec<u32>,
    set_up_failed: bool,
    last_stamp: Option<Timestamp>,
    pub(crate) handover: Option<handover::Handover>,
    silence: incoming::Silence,
    reports: reports::Reports,
    pub(crate) requests: requests::Requests,
}

impl Radio {
    pub(crate) fn new(rbc: Option<RbcId>, valid: bool) -> Self {
        let contact = rbc.map(|id| RbcContact { rbc: id.into(), phone_number: String::new() });
        Self { contact_valid: valid && contact.is_some(), contact, ..Self::default() }
    }

    /// The short number names no RBC until one has answered.
    pub(crate) fn known_contact(&self) -> &Option<RbcContact> {
        if self.is_supervising(Number::Short as u32) { &None } else { &self.contact }
    }

    /// A session that exists is kept, since the short number may lead to the same RBC.
    pub(crate) fn dial_short_number(&mut self) {
        if self.is_idle() {
            self.contact = Some(RbcContact { rbc: Number::Short as u32, phone_number: String::new() });
        }
    }

    fn learn_who_answers(&mut self, rbc: u32) {
        if self.session(rbc).is_none()
            && let Some(session) = self.session_mut(Number::Short as u32)
        {
            session.rbc = rbc;
            self.contact = Some(RbcContact { rbc, phone_number: String::new() });
        }
    }

    pub(crate) fn is_supervising(&self, rbc: u32) -> bool {
        self.contact.as_ref().is_some_and(|contact| contact.rbc == rbc)
    }

    pub(crate) fn session(&self, rbc: u32) -> Option<&Session> {
        self.sessions.iter().find(|session| session.rbc == rbc)
    }

    fn session_mut(&mut self, rbc: u32) -> Option<&mut Session> {
        self.sessions.iter_mut().find(|session| session.rbc == rbc)
    }

    fn supervising(&self) -> Option<&Session> {
        self.session(self.contact.as_ref()?.rbc)
    }

    fn supervising_mut(&mut self) -> Option<&mut Session> {
        self.session_mut(self.contact.as_ref()?.rbc)
    }

    pub(crate) fn prefetch(&self) {
        etcs_units::prefetch(&*self.sessions);
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.sessions.is_empty()
    }

    /// It has one connection, and no border ahead at which that ends.
    pub(crate) fn is_settled(&self) -> bool {
        self.handover.is_none()
            && matches!(&self.sessions[..], [only] if only.connected && only.exit.is_none())
    }

    pub(crate) fn is_in_session(&self) -> bool {
        self.supervising().is_some_and(Session::is_established)
    }

    /// The supervising RBC's system version.
    pub(crate) fn version(&self) -> Option<Version> {
        self.supervising().filter(|session| session.is_established()).map(|session| session.version)
    }

    pub(crate) fn awaits_train_data_acknowledgement(&self) -> bool {
        self.supervising().is_some_and(|it| it.is_established() && it.awaits_acknowledgement())
    }

    pub(crate) fn awaits_shunting_answer(&self) -> bool {
        self.supervising().is_some_and(|session| session.is_repeating(Outgoing::ShuntingRequest))
    }

    /// To the supervising RBC.
    pub(crate) fn send(&mut self, message: Outgoing) {
        self.supervising_mut().into_iter().for_each(|session| session.send(message));
    }

    pub(crate) fn send_to(&mut self, rbc: u32, message: Outgoing) {
        self.session_mut(rbc).into_iter().for_each(|session| session.send(message));
    }

    pub(crate) fn send_to_all(&mut self, message: Outgoing) {
        self.sessions.iter_mut().for_each(|session| session.send(message));
    }

    pub(crate) fn send_until_answered(&mut self, message: Outgoing, clock: &Clock) {
        self.supervising_mut().into_iter().for_each(|session| session.send_until_answered(message, clock));
    }

    pub(crate) fn stop_repeating(&mut self, message: Outgoing) {
        self.sessions.iter_mut().for_each(|session| session.stop_repeating(message));
    }

    pub(crate) fn send_running_number(&mut self) {
        for session in &mut self.sessions {
            session.owes_running_number = true;
            // 6.6.3.4.2: version 1 has the number in the train data.
            if session.version.major == 1
                && (session.train_data_acknowledged || session.awaits_acknowledgement())
            {
                session.send(Outgoing::TrainData);
            }
        }
        self.send_to_all(Outgoing::PositionReport);
    }

    /// 3.16.4: it goes out as soon as there is a connection.
    pub(crate) fn report_error(&mut self, error: ReportedError) {
        if let Some(session) =
            self.supervising_mut().filter(|it| it.is_established() && !it.errors.contains(&error))
            // 6.6.3.4.5.3
            && (session.version.major > 1 || error != ReportedError::DoubleLinking)
        {
            session.errors.push(error);
        }
    }

    pub(crate) fn acknowledge_train_data(&mut self, rbc: u32, request: Timestamp) {
        if let Some(session) = self.session_mut(rbc).filter(|it| it.train_data_sent == Some(request)) {
            (session.train_data_sent, session.train_data_acknowledged) = (None, true);
        }
    }

    /// What the RBCs have acknowledged, or are about to, is of another kind of train.
    pub(crate) fn outdate_train_data(&mut self) {
        for session in &mut self.sessions {
            (session.train_data_sent, session.train_data_acknowledged) = (None, false);
        }
    }

    /// Says whether this answers the last request for shunting.
    pub(crate) fn take_shunting_answer(&mut self, request: Timestamp) -> bool {
        let asked =
            self.supervising_mut().and_then(|it| it.shunting_requested.take_if(|sent| *sent == request));
        if asked.is_some() {
            self.stop_repeating(Outgoing::ShuntingRequest);
        }
        asked.is_some()
    }

    pub(crate) fn connection(&self, clock: &Clock) -> Connection {
        match self.supervising() {
            None if self.set_up_failed => Connection::Lost,
            None => Connection::None,
            Some(session) if session.connected => Connection::Up,
            Some(session) if clock.is_due(session.down_since + CONNECTION_STATUS_TIME) => Connection::Lost,
            Some(session) if session.phase == Phase::Opening => Connection::None,
            Some(_) => Connection::Up,
        }
    }

    pub(crate) fn switch_off(&mut self) {
        self.hang_ups.extend(self.sessions.drain(..).map(|session| session.rbc));
        self.set_up_failed = false;
    }

    pub(crate) fn forget_parameters(&mut self) {
        (self.reports, self.requests) = Default::default();
    }

    pub(crate) fn forget_places(&mut self) {
        self.cancel_handover();
        self.reports.forget_places();
        self.sessions
            .iter_mut()
            .filter_map(|it| it.exit.as_mut())
            .for_each(|exit| *exit = -Distance::INFINITY);
    }

    fn open(&mut self, rbc: u32, purpose: Purpose, now: Tick) {
        self.set_up_failed = false;
        let calls = (purpose != Purpose::Running).then_some(session::CALLS);
        if self.session(rbc).is_none() {
            self.sessions.push(Session::new(rbc, calls, now));
        }
        if let Some(session) = self.session_mut(rbc) {
            session.reopens = session.phase == Phase::Closing;
            (session.purpose, session.calls_left) = (purpose, calls);
        }
    }
}

fn contact(order: &language::RbcContact) -> RbcContact {
    RbcContact { rbc: order.id.into(), phone_number: order.number.to_string() }
}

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
        self.open_session(if self.mode == Mode::Sl { Purpose::Sleep } else { Purpose::Running });
        self.radio.supervising_mut().into_iter().for_each(Session::report_fault);
    }

    fn close_sessions(&mut self, which: impl Fn(&Session) -> bool) {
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

    fn drop_session(&mut self, rbc: u32) {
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

    fn may_call(&self, order: &language::RbcContact) -> bool {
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

    fn take_signal(&mut self, rbc: u32, kind: Kind) {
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

//! The EVC's sessions with RBCs: which it has, and when they begin and end (3.5).

mod calling;
mod handover;
mod incoming;
mod outgoing;
mod reports;
mod requests;
mod session;

use etcs_proto::RbcContact;
use etcs_proto::evc_state::Connection;
use etcs_proto::radio_frame::Number;
use etcs_subset026::{self as language, RbcId, ReportedError, Timestamp, Version};
use etcs_units::{Distance, Seconds, Tick};

pub(crate) use outgoing::Outgoing;

use crate::clock::Clock;
use session::{Phase, Session};

/// A.3.1: how long a connection may be down before the driver is told (3.5.7).
const CONNECTION_STATUS_TIME: Seconds = Seconds::from_secs(45.0);

/// Why a session is opened, which decides how hard the EVC tries (3.5.3.7).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    StartOfMission,
    Running,
    /// To report Sleeping or Stand By from an engine that nobody drives.
    ModeReport,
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

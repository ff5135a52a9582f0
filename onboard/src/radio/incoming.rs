//! Messages from an RBC: their consistency, and the silence between them (3.16.3).

use etcs_proto::radio_frame::Kind;
use etcs_proto::{Level, RadioFrame};
use etcs_subset026::{Problem, Reaction, ReportedError, Timestamp, TrackBody, TrackMessage, Version};
use etcs_units::{Seconds, Tick};

use super::Outgoing;
use super::session::Phase;
use crate::Evc;
use crate::brakes::Reason;
use crate::intake::is_message_understood;
use crate::modes::{Condition, WITH_AUTHORITY};
use crate::texts::{self, Cause};

/// A.3.1: how long after T_NVCONTACT the connection is set up anew (3.16.3.4.3).
const RECONNECTION_DELAY: Seconds = Seconds::from_secs(60.0);

/// The supervision of T_NVCONTACT.
#[derive(Debug, Default)]
pub(super) struct Silence {
    pub(super) since: Tick,
    /// The one that has been applied. New national values may ask for another.
    reaction: Option<Reaction>,
    reconnection: Option<Tick>,
}

/// How far one time stamp is after another. The clock may have wrapped round between them (3.16.3.2.3).
fn lead(later: Timestamp, earlier: Timestamp) -> Option<Seconds> {
    let steps = later.0.wrapping_sub(earlier.0);
    (steps.cast_signed() > 0).then(|| Timestamp(steps).elapsed())
}

impl Evc {
    pub(crate) fn receive(&mut self, frame: &RadioFrame) {
        if frame.engine != self.setup.engine {
            return;
        }
        match Kind::try_from(frame.kind) {
            Ok(Kind::Data) => self.receive_data(frame.rbc, &frame.data),
            Ok(kind) => self.take_signal(frame.rbc, kind),
            Err(_) => {}
        }
    }

    fn receive_data(&mut self, rbc: u32, bytes: &[u8]) {
        let now = self.clock.now();
        let Some(session) = self.radio.session_mut(rbc).filter(|session| session.connected) else { return };
        let message = match TrackMessage::decode(bytes, session.version) {
            Ok(message) if is_message_understood(&message, session.version) => message,
            Err(error)
                if matches!(error.problem, Problem::UnknownMessage(_)) && session.version > Version::V2_1 =>
            {
                return;
            }
            outcome => {
                let why =
                    outcome.map_or_else(|error| error.to_string(), |_| "it has an unknown packet".to_owned());
                self.remark(format!("radio message rejected: {why}"));
                return self.radio.report_error(ReportedError::RadioMessage);
            }
        };
        let (stamp, version) = (message.timestamp, session.version);
        let age = lead(Timestamp::from_elapsed(now.elapsed()), stamp).unwrap_or_default();
        let sent = Tick::ZERO + (now.elapsed() - age);
        match (session.phase, &message.body) {
            (Phase::Closing, TrackBody::SessionTerminated) => return self.drop_session(rbc),
            (Phase::Opening, &TrackBody::SystemVersion(version)) => {
                session.heard = (stamp != Timestamp::UNKNOWN).then_some((stamp, sent));
                self.establish(rbc, version);
            }
            (Phase::Established, _) if session.heard.is_some_and(|(last, _)| lead(stamp, last).is_none()) => {
                self.remark("radio message rejected: its time stamp is not later than the last");
                return self.radio.report_error(ReportedError::RadioSequence);
            }
            (Phase::Established, _) => session.heard = Some((stamp, sent)),
            _ => return,
        }
        if message.acknowledge {
            self.radio.send_to(rbc, Outgoing::Acknowledgement(stamp));
        }
        if self.radio.is_supervising(rbc) {
            self.break_silence(sent);
        }
        self.take_radio_message(rbc, version, sent, message);
    }

    /// 3.5.3.8
    fn establish(&mut self, rbc: u32, version: Version) {
        let (starting, supervising) = (self.mission.is_calling(), self.radio.is_supervising(rbc));
        let Some(session) = self.radio.session_mut(rbc) else { return };
        session.phase = Phase::Established;
        if !version.is_supported() {
            session.send(Outgoing::NoCompatibleVersion);
            session.close(&self.clock);
            return self.tell(texts::NOT_COMPATIBLE, Cause::Notice);
        }
        session.version = version;
        session.send(Outgoing::SessionEstablished);
        session.owes_running_number = self.mission.running_number.valid;
        session.send(if starting { Outgoing::StartOfMission } else { Outgoing::PositionReport });
        if self.mission.train_data.valid {
            session.send(Outgoing::TrainData);
        }
        self.radio.contact_valid |= supervising;
        self.radio.requests.repeat_now();
    }

    pub(crate) fn break_silence(&mut self, at: Tick) {
        self.radio.silence = Silence { since: at.max(self.radio.silence.since), ..Silence::default() };
        self.release_brake(Reason::RadioSilence);
    }

    /// 3.16.3.4
    pub(super) fn watch_silence(&mut self) {
        if !WITH_AUTHORITY.has(self.mode) || self.levels.current() != Level::Two {
            return;
        }
        if self.track.conditions.is_in_radio_hole() {
            self.radio.silence.since = self.clock.now();
            return;
        }
        let expires = self.radio.silence.since + self.national.contact_time;
        if !self.clock.is_due(expires) {
            return;
        }
        let reaction = self.national.contact_reaction;
        let applied = self.radio.silence.reaction.replace(reaction);
        if applied.is_none() {
            self.radio.report_error(ReportedError::RadioConnection);
            self.radio.silence.reconnection = Some(self.clock.after(RECONNECTION_DELAY));
        }
        if applied != Some(reaction) {
            match reaction {
                Reaction::Trip => self.events.insert(Condition::RadioSilence),
                Reaction::ServiceBrake => self.brake_for(Reason::RadioSilence),
                Reaction::None => {}
            }
        }
    }

    /// 3.16.3.4.3: whatever the reaction was, so also in Trip.
    pub(super) fn reconnect_after_silence(&mut self) {
        if self.radio.silence.reconnection.take_if(|due| self.clock.is_due(*due)).is_some()
            && let Some(session) =
                self.radio.supervising_mut().filter(|it| it.connected && it.is_established())
        {
            session.hang_up(&self.clock);
        }
    }
}

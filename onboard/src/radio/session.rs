//! One communication session and its connection (3.5).

use etcs_proto::radio_frame::Kind;
use etcs_subset026::{ReportedError, Timestamp, Version};
use etcs_units::{Distance, Seconds, Tick};

use super::{Outgoing, Purpose};
use crate::clock::Clock;

/// The network does not say that a call has failed, so the EVC gives it this long.
const CALL_TIME: Seconds = Seconds::from_secs(10.0);
// A.3.1
pub(super) const CALLS: u8 = 3;
const REPETITIONS: u8 = 3;
const REPETITION_WAIT: Seconds = Seconds::from_secs(15.0);
const VERSION_WAIT: Seconds = Seconds::from_secs(15.0);
const KEPT_WITHOUT_CONNECTION: Seconds = Seconds::from_secs(300.0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Opening,
    Established,
    /// Its termination has been sent.
    Closing,
}

/// A message that is sent again until it is answered.
#[derive(Clone, Copy, Debug)]
struct Repeat {
    message: Outgoing,
    due: Tick,
    left: u8,
}

/// What came of waiting.
#[derive(Clone, Copy, Debug)]
pub(super) enum Outcome {
    Unreachable,
    /// The connection has been lost for too long.
    Expired,
    Unanswered(Outgoing),
}

#[derive(Debug)]
pub(crate) struct Session {
    pub(super) rbc: u32,
    pub(super) phase: Phase,
    pub(super) version: Version,
    pub(super) connected: bool,
    /// Since when it has had no connection.
    pub(super) down_since: Tick,
    next_call: Tick,
    /// Without it the EVC calls for ever.
    pub(super) calls_left: Option<u8>,
    pub(super) signals: Vec<Kind>,
    pub(super) queue: Vec<Outgoing>,
    repeat: Option<Repeat>,
    pub(super) errors: Vec<ReportedError>,
    pub(super) owes_running_number: bool,
    /// The time stamp of the last message from the RBC, and its tick.
    pub(super) heard: Option<(Timestamp, Tick)>,
    /// The train data that the RBC has yet to acknowledge.
    pub(super) train_data_sent: Option<Timestamp>,
    train_data_due: Tick,
    /// The RBC has acknowledged data with the present category, axle load and loading gauge.
    pub(super) train_data_acknowledged: bool,
    pub(super) shunting_requested: Option<Timestamp>,
    /// The border behind which this RBC's area ends.
    pub(super) exit: Option<Distance>,
    pub(super) purpose: Purpose,
    /// A new session is to follow this one.
    pub(super) reopens: bool,
}

impl Session {
    pub(super) fn new(rbc: u32, calls_left: Option<u8>, now: Tick) -> Self {
        Self {
            rbc,
            phase: Phase::Opening,
            version: Version::V2_1,
            connected: false,
            down_since: now,
            next_call: now,
            calls_left,
            signals: Vec::new(),
            queue: Vec::new(),
            repeat: None,
            errors: Vec::new(),
            owes_running_number: false,
            heard: None,
            train_data_sent: None,
            train_data_due: Tick::NEVER,
            train_data_acknowledged: false,
            shunting_requested: None,
            exit: None,
            purpose: Purpose::Running,
            reopens: false,
        }
    }

    /// Unlike other errors it also waits for a session that is still being opened.
    pub(super) fn report_fault(&mut self) {
        self.errors.push(ReportedError::SafetyCritical);
    }

    pub(super) fn is_established(&self) -> bool {
        self.phase == Phase::Established
    }

    pub(super) fn awaits_acknowledgement(&self) -> bool {
        self.train_data_sent.is_some() || self.queue.contains(&Outgoing::TrainData)
    }

    /// 4.8.3 [3]: the RBC may be describing the track for another kind of train, or for none.
    pub(crate) fn awaits_acknowledgement_of_kind(&self) -> bool {
        self.awaits_acknowledgement() && !self.train_data_acknowledged
    }

    pub(super) fn note_train_data(&mut self, sent: Timestamp, clock: &Clock) {
        (self.train_data_sent, self.train_data_due) = (Some(sent), clock.after(REPETITION_WAIT));
    }

    pub(super) fn send(&mut self, message: Outgoing) {
        if self.is_established() && !self.queue.contains(&message) {
            self.queue.push(message);
        }
    }

    pub(super) fn send_until_answered(&mut self, message: Outgoing, clock: &Clock) {
        if self.is_established() {
            self.send(message);
            self.repeat = Some(Repeat { message, due: clock.after(REPETITION_WAIT), left: REPETITIONS });
        }
    }

    pub(super) fn is_repeating(&self, message: Outgoing) -> bool {
        self.repeat.is_some_and(|repeat| repeat.message == message)
    }

    pub(super) fn stop_repeating(&mut self, message: Outgoing) {
        self.repeat.take_if(|repeat| repeat.message == message);
    }

    /// 3.5.5.2
    pub(super) fn close(&mut self, clock: &Clock) {
        self.send_until_answered(Outgoing::Termination, clock);
        (self.phase, self.reopens) = (Phase::Closing, false);
    }

    pub(super) fn connect(&mut self, clock: &Clock) {
        self.connected = true;
        if self.phase == Phase::Opening {
            self.queue.push(Outgoing::Initiation);
            self.next_call = clock.after(VERSION_WAIT);
        }
    }

    pub(super) fn lose_connection(&mut self, clock: &Clock) {
        if std::mem::take(&mut self.connected) {
            self.down_since = clock.now();
        }
    }

    pub(super) fn hang_up(&mut self, clock: &Clock) {
        self.signals.push(Kind::Disconnect);
        self.lose_connection(clock);
        clock.run_on();
    }

    pub(super) fn watch(&mut self, clock: &Clock, may_call: bool) -> Option<Outcome> {
        if let Some(repeat) = self.repeat.as_mut().filter(|repeat| clock.is_due(repeat.due)) {
            let Some(left) = repeat.left.checked_sub(1) else {
                return self.repeat.take().map(|repeat| Outcome::Unanswered(repeat.message));
            };
            (repeat.left, repeat.due) = (left, clock.after(REPETITION_WAIT));
            self.queue.push(repeat.message);
        }
        if self.connected && self.phase == Phase::Opening && clock.is_due(self.next_call) {
            self.hang_up(clock);
        }
        if self.connected {
            // Beyond 3.18.3.4.2, because this radio can lose a message and keep the connection.
            if self.train_data_sent.is_some() && clock.is_due(self.train_data_due) {
                self.send(Outgoing::TrainData);
            }
            return None;
        }
        if self.phase != Phase::Opening && clock.is_due(self.down_since + KEPT_WITHOUT_CONNECTION) {
            return Some(Outcome::Expired);
        }
        if may_call && clock.is_due(self.next_call) {
            if self.phase == Phase::Opening && self.calls_left == Some(0) {
                return Some(Outcome::Unreachable);
            }
            self.calls_left = self.calls_left.map(|left| left.saturating_sub(1));
            self.signals.push(Kind::Connect);
            self.next_call = clock.after(CALL_TIME);
        }
        None
    }
}

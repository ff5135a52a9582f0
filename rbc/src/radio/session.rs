//! A communication session: the train's clock, and the messages that are owed to it (SUBSET-026 3.5, 3.16.3).

use etcs_railway::{RbcId, RouteId};
use etcs_subset026::{BaliseGroupId, Direction, Timestamp};
use etcs_units::{Distance, Seconds, Tick};

/// How long an answer is awaited before a message is sent again.
const REPEAT: Seconds = Seconds::from_secs(5.0);
/// How many sendings of one message an answer may refer to.
const SENDINGS_KEPT: usize = 8;
/// T_TRAIN wraps round before its highest value, which means "unknown".
const CLOCK_PERIOD: u64 = u32::MAX as u64;

/// A message that is repeated until the train answers it. It is built anew each time, from what is then so.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Duty {
    PositionConfirmed,
    TrainAccepted,
    Parameters,
    /// With the time stamp of the train data.
    TrainData(Timestamp),
    TripExit,
    StaffResponsible,
    Authority,
    /// Temporary speed restrictions by themselves.
    Restrictions,
    Shortening(RouteId),
    /// Of the part beyond the border.
    NeighbourShortening,
    TrackAheadFree,
    /// The direction in which the train passed a single balise.
    Orientation(Direction),
    Stop,
    ConditionalStop,
    /// With its NID_EM.
    Revocation(u8),
    /// The order to call this RBC instead.
    Referral(RbcId),
    Terminate,
}

impl Duty {
    /// Message 146 is its answer. The others have their own.
    pub(super) fn is_acknowledged(self) -> bool {
        !matches!(
            self,
            Self::Shortening(_)
                | Self::NeighbourShortening
                | Self::Stop
                | Self::ConditionalStop
                | Self::Terminate
        )
    }

    /// A train that has yet to get the other message rejects this one (SUBSET-026 4.8.3 [3], 4.8.4 [1]).
    fn depends_on(self, other: Self) -> bool {
        match other {
            Self::TrainData(_) => {
                matches!(
                    self,
                    Self::Authority | Self::Restrictions | Self::StaffResponsible | Self::TrackAheadFree
                )
            }
            Self::TripExit => !matches!(self, Self::TripExit | Self::TrainData(_)),
            _ => false,
        }
    }
}

#[derive(Debug)]
struct Owed {
    duty: Duty,
    due: Tick,
    sendings: Vec<Timestamp>,
}

#[derive(Debug)]
pub(crate) struct Session {
    pub(super) connected: bool,
    pub(super) has_train_data: bool,
    /// The train has been told to end the session.
    pub(super) is_ending: bool,
    /// What messages refer to (SUBSET-026 3.6.2.2.2).
    pub(super) lrbg: Option<BaliseGroupId>,
    pub(super) last_sent: Tick,
    /// Beyond this place on its path the train gets its authority again, with what there was no room for.
    pub(super) renewal: Option<Distance>,
    /// The latest time stamp received, and when it came.
    clock: (Timestamp, Tick),
    last_read: Option<Timestamp>,
    last_stamp: Option<Timestamp>,
    last_report: Option<Timestamp>,
    owed: Vec<Owed>,
}

impl Session {
    pub(super) fn new(now: Tick, stamp: Timestamp) -> Self {
        Self {
            connected: true,
            has_train_data: false,
            is_ending: false,
            lrbg: None,
            last_sent: now,
            renewal: None,
            clock: (stamp, now),
            last_read: None,
            last_stamp: None,
            last_report: None,
            owed: Vec::new(),
        }
    }

    pub(crate) fn is_connected(&self) -> bool {
        self.connected
    }

    pub(crate) fn is_ending(&self) -> bool {
        self.is_ending
    }

    pub(crate) fn is_referring(&self) -> bool {
        self.owes_any(|duty| matches!(duty, Duty::Referral(_)))
    }

    pub(crate) fn has_reported(&self) -> bool {
        self.last_report.is_some()
    }

    pub(crate) fn is_ready_for_authority(&self) -> bool {
        self.connected && self.has_train_data && !self.is_ending
    }

    /// Sets the clock by a message, unless that is no later than one already read (SUBSET-026 3.16.3.3).
    pub(super) fn accept(&mut self, now: Tick, stamp: Timestamp) -> bool {
        let in_sequence = stamp != Timestamp::UNKNOWN
            && self.last_read != Some(stamp)
            && since(self.clock.0, stamp).is_some();
        if in_sequence {
            (self.clock, self.last_read) = ((stamp, now), Some(stamp));
        }
        in_sequence
    }

    /// The time since the last position report, on the train's clock.
    pub(super) fn time_report(&mut self) -> Seconds {
        let last = self.last_report.replace(self.clock.0);
        last.and_then(|last| since(last, self.clock.0)).map_or(Seconds::ZERO, Timestamp::elapsed)
    }

    /// For a message sent now: behind the train's clock by the radio's delay, and later than the one before.
    pub(super) fn stamp(&mut self, now: Tick) -> Timestamp {
        let estimate = after(self.clock.0, Timestamp::from_elapsed(now - self.clock.1));
        let earliest = self.last_stamp.map_or(estimate, |last| after(last, Timestamp(1)));
        let stamp = if since(earliest, estimate).is_some() { estimate } else { earliest };
        (self.last_stamp, self.last_sent) = (Some(stamp), now);
        stamp
    }

    /// Makes a message due at once. An answer to an earlier one of its kind no longer counts.
    pub(crate) fn owe(&mut self, duty: Duty) {
        self.waive(|other| match other {
            Duty::Revocation(_) => other == duty,
            _ => std::mem::discriminant(&other) == std::mem::discriminant(&duty),
        });
        self.owed.push(Owed { duty, due: Tick::ZERO, sendings: Vec::new() });
    }

    /// Keeps a message owed, or not, without disturbing its repetition.
    pub(crate) fn owe_while(&mut self, duty: Duty, is_owed: bool) {
        if !is_owed {
            self.waive(|other| other == duty);
        } else if !self.owes(duty) {
            self.owe(duty);
        }
    }

    pub(crate) fn owes(&self, duty: Duty) -> bool {
        self.owes_any(|other| other == duty)
    }

    pub(super) fn owes_any(&self, which: impl Fn(Duty) -> bool) -> bool {
        self.owed.iter().any(|owed| which(owed.duty))
    }

    pub(super) fn waive(&mut self, mut which: impl FnMut(Duty) -> bool) {
        self.owed.retain(|owed| !which(owed.duty));
    }

    /// Closes the duty to which an answer refers, if it is one that `fits` the answer.
    pub(super) fn settle(&mut self, stamp: Timestamp, fits: impl Fn(Duty) -> bool) -> Option<Duty> {
        let index = self.owed.iter().position(|owed| owed.sendings.contains(&stamp) && fits(owed.duty))?;
        Some(self.owed.remove(index).duty)
    }

    /// Message 146 says that a message came, not that it was accepted. One that can have come too early stays owed.
    pub(super) fn settle_acknowledged(&mut self, stamp: Timestamp) -> Option<Duty> {
        let duty = self.owed.iter().find(|owed| owed.sendings.contains(&stamp))?.duty;
        let is_accepted = !self.owes_any(|other| duty.depends_on(other));
        self.settle(stamp, |duty| duty.is_acknowledged() && is_accepted)
    }

    /// The next message to send, which is then due again after the repetition time.
    pub(super) fn take_due(&mut self, now: Tick) -> Option<Duty> {
        let owed = self.owed.iter_mut().find(|owed| owed.due <= now)?;
        owed.due = now + REPEAT;
        Some(owed.duty)
    }

    pub(super) fn note_sending(&mut self, duty: Duty, stamp: Timestamp) {
        if let Some(owed) = self.owed.iter_mut().find(|owed| owed.duty == duty) {
            owed.sendings.insert(0, stamp);
            owed.sendings.truncate(SENDINGS_KEPT);
        }
    }

    pub(super) fn next_due(&self) -> Tick {
        self.owed.iter().map(|owed| owed.due).min().unwrap_or(Tick::NEVER)
    }
}

fn after(stamp: Timestamp, span: Timestamp) -> Timestamp {
    Timestamp(((u64::from(stamp.0) + u64::from(span.0)) % CLOCK_PERIOD) as u32)
}

/// The span between two time stamps, unless they are the other way round.
fn since(earlier: Timestamp, later: Timestamp) -> Option<Timestamp> {
    let span = (u64::from(later.0) + CLOCK_PERIOD - u64::from(earlier.0)) % CLOCK_PERIOD;
    (span < CLOCK_PERIOD / 2).then_some(Timestamp(span as u32))
}

//! Text messages: the EVC's own (DMI table 68) and the trackside's (3.12.3).

use etcs_proto::{Level, Mode, TextMessage};
use etcs_units::{Distance, Seconds, Tick};

use crate::Evc;
use crate::brakes::Reason;
use crate::radio::Outgoing;

pub(crate) const ATB_BRAKE: &str = "ATB brake demand";
pub(crate) const BALISE_READ_ERROR: &str = "Balise read error";
pub(crate) const COMMUNICATION_ERROR: &str = "Communication error";
pub(crate) const EMERGENCY_STOP: &str = "Emergency stop";
pub(crate) const END_PASSED: &str = "Unauthorized passing of EOA / LOA";
pub(crate) const ENTERING_FS: &str = "Entering FS";
pub(crate) const ENTERING_OS: &str = "Entering OS";
pub(crate) const NO_AUTHORITY_AT_BORDER: &str = "No MA received at level transition";
pub(crate) const NO_TRACK_DESCRIPTION: &str = "No track description";
pub(crate) const NOT_COMPATIBLE: &str = "Trackside not compatible";
pub(crate) const RUNAWAY: &str = "Runaway movement";
pub(crate) const RV_DISTANCE_EXCEEDED: &str = "RV distance exceeded";
pub(crate) const SH_REFUSED: &str = "SH refused";
pub(crate) const SH_REQUEST_FAILED: &str = "SH request failed";
pub(crate) const SH_STOP_ORDER: &str = "SH stop order";
pub(crate) const SR_DISTANCE_EXCEEDED: &str = "SR distance exceeded";
pub(crate) const SR_STOP_ORDER: &str = "SR stop order";
pub(crate) const TRACKSIDE_MALFUNCTION: &str = "Trackside malfunction";
pub(crate) const TRAIN_REJECTED: &str = "Train is rejected";

/// How long a message stays that nothing else ends (DMI table 68).
pub(crate) const LINGER: Seconds = Seconds::from_secs(30.0);
/// A limit to what the trackside can make the EVC hold. The oldest message gives way.
const TRACKSIDE_TEXTS_KEPT: usize = 32;

/// What a system status message is about, which decides when it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Brake(Reason),
    Trip,
    /// The track is not yet described under the whole train.
    Entry,
    UnsuitableRoute,
    /// It ends with the next button of the Main window.
    Refusal,
    /// It ends by itself.
    Notice,
}

#[derive(Debug)]
struct Status {
    id: u32,
    text: &'static str,
    cause: Cause,
    since: Tick,
    until: Tick,
}

/// Packet 72 or 76. An event that is `None` plays no part.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TracksideText {
    pub(crate) text: String,
    /// Not one of the fixed texts.
    pub(crate) plain: bool,
    pub(crate) important: bool,
    /// All events must have happened to start or end it, not just one.
    pub(crate) needs_all_events: bool,
    pub(crate) from: Option<Distance>,
    pub(crate) in_mode: Option<Mode>,
    pub(crate) in_level: Option<Level>,
    pub(crate) length: Option<Distance>,
    pub(crate) duration: Option<Seconds>,
    pub(crate) until_leaving_mode: Option<Mode>,
    pub(crate) until_leaving_level: Option<Level>,
    pub(crate) confirmation: Option<Confirmation>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Confirmation {
    /// Applied if the text is still not acknowledged when it would end.
    pub(crate) brake: Option<Reason>,
    pub(crate) ends_display: bool,
    /// NID_TEXTMESSAGE, and the RBC that is to hear of it.
    pub(crate) report: Option<(u8, u32)>,
}

#[derive(Debug)]
struct Stored {
    id: u32,
    order: TracksideText,
    /// When and where it appeared.
    shown: Option<(Tick, Distance)>,
    passed_end: bool,
    left_mode: bool,
    left_level: bool,
    overdue: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Texts {
    last_id: u32,
    statuses: Vec<Status>,
    trackside: Vec<Stored>,
}

impl Texts {
    pub(crate) fn end(&mut self, cause: Cause, at: Tick) {
        for status in self.statuses.iter_mut().filter(|status| status.cause == cause) {
            status.until = status.until.min(at);
        }
    }

    pub(crate) fn shown_since(&self, cause: Cause) -> Option<Tick> {
        self.statuses.iter().find(|status| status.cause == cause).map(|status| status.since)
    }

    pub(crate) fn store(&mut self, order: TracksideText) {
        let number = |text: &TracksideText| text.confirmation.and_then(|it| it.report).map(|it| it.0);
        // 3.12.3.5.3
        if number(&order).is_some() && self.trackside.iter().any(|it| number(&it.order) == number(&order)) {
            return;
        }
        if self.trackside.len() == TRACKSIDE_TEXTS_KEPT {
            self.trackside.remove(0);
        }
        let id = self.next_id();
        self.trackside.push(Stored {
            id,
            order,
            shown: None,
            passed_end: false,
            left_mode: false,
            left_level: false,
            overdue: false,
        });
    }

    fn next_id(&mut self) -> u32 {
        self.last_id = self.last_id.wrapping_add(1);
        self.last_id
    }

    pub(crate) fn change_mode(&mut self, left: Mode) {
        self.displayed().for_each(|it| it.left_mode |= it.order.until_leaving_mode == Some(left));
    }

    pub(crate) fn change_level(&mut self, left: Level) {
        self.displayed().for_each(|it| it.left_level |= it.order.until_leaving_level == Some(left));
    }

    fn displayed(&mut self) -> impl Iterator<Item = &mut Stored> {
        self.trackside.iter_mut().filter(|it| it.shown.is_some())
    }

    pub(crate) fn cut(&mut self, at: Distance) {
        self.trackside.retain(|it| it.shown.is_some() || it.order.from.is_none_or(|from| from <= at));
    }

    pub(crate) fn forget_trackside(&mut self) {
        self.trackside.clear();
    }

    pub(crate) fn clear(&mut self) {
        self.statuses.clear();
        self.trackside.clear();
    }

    /// The identity, the words, whether it is important, and when it appeared.
    fn all(&self) -> impl Iterator<Item = (u32, &str, bool, Tick)> {
        // Two reasons with the same words show them once.
        let first = |status: &&Status| {
            self.statuses.iter().find(|it| it.text == status.text).map(|it| it.id) == Some(status.id)
        };
        let statuses = self.statuses.iter().filter(first).map(|it| (it.id, it.text, true, it.since));
        let trackside = self.trackside.iter();
        statuses
            .chain(trackside.filter_map(|it| Some((it.id, &*it.order.text, it.order.important, it.shown?.0))))
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = u32> {
        self.all().map(|(id, ..)| id)
    }

    pub(crate) fn messages(&self) -> Vec<TextMessage> {
        let message = |(id, text, important, since): (_, &str, _, Tick)| TextMessage {
            id,
            text: text.to_owned(),
            important,
            tick: since.0,
            plain: self.trackside.iter().any(|it| it.id == id && it.order.plain),
        };
        self.all().map(message).collect()
    }

    pub(crate) fn awaiting_acknowledgement(&self) -> impl Iterator<Item = u32> + Clone {
        self.trackside
            .iter()
            .filter(|it| it.shown.is_some() && it.order.confirmation.is_some())
            .map(|it| it.id)
    }
}

/// Whether the events that play a part have come to pass. `None` if none plays a part.
fn happened<const N: usize>(events: [Option<bool>; N], all: bool) -> Option<bool> {
    events.into_iter().flatten().reduce(|a, b| if all { a && b } else { a || b })
}

impl Evc {
    pub(crate) fn tell(&mut self, text: &'static str, cause: Cause) {
        let until = if cause == Cause::Notice { self.clock.after(LINGER) } else { Tick::NEVER };
        self.texts.statuses.retain(|status| (status.text, status.cause) != (text, cause));
        let id = self.texts.next_id();
        self.texts.statuses.push(Status { id, text, cause, since: self.clock.now(), until });
    }

    /// For a message that stands as long as a state does.
    pub(crate) fn tell_while(&mut self, text: &'static str, cause: Cause, holds: bool) {
        if !holds {
            self.texts.statuses.retain(|status| status.text != text);
        } else if self.texts.statuses.iter().all(|status| status.text != text) {
            self.tell(text, cause);
        }
    }

    pub(crate) fn watch_texts(&mut self) {
        if self.texts.statuses.iter().any(|it| it.cause == Cause::Entry) && self.is_described_to_the_rear() {
            self.texts.end(Cause::Entry, self.clock.now());
        }
        self.texts.statuses.retain(|status| !self.clock.is_due(status.until));

        let (clock, mode, level) = (&self.clock, self.mode, self.levels.current());
        let front = self.position.front().estimated;
        self.texts.trackside.retain_mut(|stored| {
            let order = &stored.order;
            let starts = [
                order.from.map(|from| front >= from),
                order.in_mode.map(|it| it == mode),
                order.in_level.map(|it| it == level),
            ];
            let starts_now =
                stored.shown.is_none() && happened(starts, order.needs_all_events).unwrap_or(true);
            if starts_now {
                stored.shown = Some((clock.now(), order.from.unwrap_or(front)));
            }
            let Some((since, from)) = stored.shown else { return true };
            stored.passed_end |= order.length.is_some_and(|length| front >= from + length);
            let ends = [
                order.length.map(|_| stored.passed_end),
                order.duration.map(|duration| clock.is_due(since + duration)),
                order.until_leaving_mode.map(|_| stored.left_mode),
                order.until_leaving_level.map(|_| stored.left_level),
            ];
            stored.overdue |= happened(ends, order.needs_all_events).unwrap_or(false);
            // 3.12.3.4.4: one that ends as it starts is not shown, and asks for nothing.
            !stored.overdue || (order.confirmation.is_some() && !starts_now)
        });
        for emergency in [false, true] {
            let reason = Reason::TextNotAcknowledged { emergency };
            let asks =
                |it: &Stored| it.overdue && it.order.confirmation.and_then(|it| it.brake) == Some(reason);
            if self.texts.trackside.iter().any(asks) {
                self.brake_for(reason);
            } else {
                self.release_brake(reason);
            }
        }
    }

    pub(crate) fn acknowledge_text(&mut self, id: u32) {
        // 6.6.2.1.1
        let always_ends = self.operated_version().major == 1;
        let Some(stored) = self.texts.displayed().find(|it| it.id == id) else { return };
        let Some(confirmation) = stored.order.confirmation.take() else { return };
        stored.overdue |= confirmation.ends_display || always_ends;
        if let Some((number, rbc)) = confirmation.report {
            self.radio.send_to(rbc, Outgoing::TextAcknowledged(number));
        }
    }
}

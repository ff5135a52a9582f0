//! The frame of the trainer's desk.

use etcs_proto::SeatStatus;
use serde::Serialize;

use super::beliefs::Comparison;
use super::checklist::{LessonPanel, panel};
use super::radio::Transmission;
use super::{Clock, Stage, path_of};
use crate::stack::attempt::Attempt;
use crate::stack::session::Session;

const TIMELINE_LINES: usize = 300;

/// `Overview` in `page/overview.js`.
#[derive(Serialize)]
pub(super) struct Frame<'a> {
    #[serde(flatten)]
    clock: Clock<'a>,
    /// The latest tick that can be gone to.
    horizon: u64,
    title: &'a str,
    hints: bool,
    lesson: Option<LessonPanel<'a>>,
    seats: Vec<SeatRow<'a>>,
    /// Each with its pid, unless it is down, and the messages that it has dropped.
    processes: Vec<(&'a str, Option<u32>, u64)>,
    faults: Vec<FaultRow<'a>>,
    refusal: &'a str,
    timeline: Vec<Line<'a>>,
    radio: Vec<&'a Transmission>,
    #[serde(flatten)]
    beliefs: Comparison<'a>,
    /// The earlier attempts: each one's number, title and length.
    takes: Vec<(u64, &'a str, String)>,
}

#[derive(Serialize)]
struct SeatRow<'a> {
    name: &'a str,
    path: String,
    key: Option<String>,
    status: SeatStatus,
    pages: usize,
}

#[derive(Serialize)]
struct FaultRow<'a> {
    id: usize,
    cause: &'a str,
    active: bool,
    /// The event that it waits for.
    when: Option<&'a str>,
}

#[derive(Serialize)]
struct Line<'a> {
    number: usize,
    tick: u64,
    what: &'a str,
    detail: &'a str,
    remark: bool,
}

pub(super) fn frame<'a>(stage: &Stage, attempt: &'a Attempt<'_>, session: &'a Session) -> Frame<'a> {
    let (watch, observer) = (&attempt.watch, &attempt.run.observer);
    let seats = watch.seats.0.iter().map(|(&address, seat)| SeatRow {
        name: &seat.name,
        path: path_of(address),
        key: stage.access.seat_key(address),
        status: seat.status(session.held.contains(&address)),
        pages: stage.pages_at(address),
    });
    let events =
        observer.events().iter().enumerate().skip(observer.events().len().saturating_sub(TIMELINE_LINES));
    let lines = events.map(|(number, event)| Line {
        number,
        tick: event.tick.0,
        what: &event.what,
        detail: &event.detail,
        remark: event.is_remark,
    });
    let faults = attempt.open_faults().map(|(id, it, active)| FaultRow {
        id,
        cause: &it.words,
        active,
        when: it.when.as_deref(),
    });
    Frame {
        clock: Clock::of(attempt, session),
        horizon: attempt.journal.end.0,
        title: attempt.scenario.title(),
        hints: session.hints,
        lesson: panel(attempt, None, false),
        seats: seats.collect(),
        processes: attempt.coordinator.hosts().map(|host| (host.name, host.pid, host.dropped)).collect(),
        faults: faults.collect(),
        refusal: &session.refusal,
        timeline: lines.collect(),
        radio: watch.radio.latest().collect(),
        beliefs: watch.beliefs.compare(attempt.run.now, &observer.monitor, watch.seats.console()),
        takes: session.takes.iter().map(|it| (it.number, it.scenario.title(), it.end.to_string())).collect(),
    }
}

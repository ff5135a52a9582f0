//! The frame of the trainer's desk.

use etcs_proto::SeatStatus;
use serde::Serialize;

use super::beliefs::Comparison;
use super::checklist::{LessonPanel, panel};
use super::radio::Transmission;
use super::{Clock, Stage, path_of};
use crate::scenario::PlannedFault;
use crate::stack::attempt::Attempt;
use crate::stack::journal::Act;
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
    /// With its pid, unless it is down.
    processes: Vec<(&'a str, Option<u32>)>,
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

/// Those that are in force or still to come, as they will be once the trainer's acts have had their tick.
fn faults<'a>(attempt: &'a Attempt<'_>) -> Vec<FaultRow<'a>> {
    let row = |(id, fault, active): (usize, &'a PlannedFault, bool)| FaultRow {
        id,
        cause: &fault.words,
        active,
        when: fault.when.as_deref(),
    };
    let director = &attempt.run.director;
    let injected =
        attempt.pending.iter().filter_map(|act| if let Act::Inject(it) = act { Some(&**it) } else { None });
    let all = director.open().chain((director.count()..).zip(injected).map(|(id, fault)| (id, fault, false)));
    let is_ended = |id| attempt.pending.iter().any(|act| matches!(act, Act::End(ended) if *ended == id));
    all.filter(|(id, ..)| !is_ended(*id)).map(row).collect()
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
    Frame {
        clock: Clock::of(attempt, session),
        horizon: attempt.journal.end.0,
        title: attempt.scenario.title(),
        hints: session.hints,
        lesson: panel(attempt, None, false),
        seats: seats.collect(),
        processes: attempt.coordinator.hosts().collect(),
        faults: faults(attempt),
        refusal: &session.refusal,
        timeline: lines.collect(),
        radio: watch.radio.latest().collect(),
        beliefs: watch.beliefs.compare(attempt.run.now, &observer.monitor, watch.seats.console()),
        takes: session.takes.iter().map(|it| (it.number, it.scenario.title(), it.end.to_string())).collect(),
    }
}

//! Ticks off a lesson's steps from the events of a run.

use std::collections::BTreeSet;

use etcs_units::Tick;
use serde::Serialize;

use crate::scenario::LessonStep;
use crate::{Event, Scenario};

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Standing {
    Waiting,
    Due,
    Overdue,
    Done,
    /// Done, but after its time or after a later step.
    Late,
    /// Not done, and a later step is.
    Missed,
}

#[derive(Clone, Copy)]
pub(crate) struct Progress<'a> {
    pub(crate) step: &'a LessonStep,
    /// Since when it can be done.
    open: Option<Tick>,
    pub(crate) done: Option<Tick>,
    /// When a later step of its seat was done without it.
    overtaken: Option<Tick>,
    /// When its seat had left the step before behind.
    turn: Option<Tick>,
}

impl Progress<'_> {
    pub(crate) fn due(&self) -> Option<Tick> {
        Some(self.open?.max(self.turn?))
    }

    pub(crate) fn standing(&self, now: Tick) -> Standing {
        let is_past_time = |at: Tick| self.due().is_some_and(|due| at > due + self.step.within);
        match self.done {
            Some(done) if self.overtaken.is_some() || is_past_time(done) => Standing::Late,
            Some(_) => Standing::Done,
            None if self.overtaken.is_some() => Standing::Missed,
            None if is_past_time(now) => Standing::Overdue,
            None if self.due().is_some() => Standing::Due,
            None => Standing::Waiting,
        }
    }

    /// What was wrong with it, if anything.
    pub(crate) fn shortfall(&self, now: Tick) -> Option<String> {
        Some(match (self.standing(now), self.done, self.due()) {
            (Standing::Done, ..) => return None,
            (Standing::Late, Some(done), Some(due)) if self.overtaken.is_none() => {
                format!("late: {:.1} s, where {} s are allowed", (done - due).secs(), self.step.within.secs())
            }
            (Standing::Late, ..) => "late: after a later step".into(),
            (Standing::Missed | Standing::Overdue, ..) => "missed".into(),
            (Standing::Due, ..) => "not done".into(),
            (Standing::Waiting, ..) => "not reached".into(),
        })
    }
}

/// Empty for a scenario that is no lesson.
pub(crate) struct Checklist<'a> {
    scenario: &'a Scenario,
    pub(crate) steps: Vec<Progress<'a>>,
}

impl<'a> Checklist<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        let mut seats = BTreeSet::new();
        let steps = scenario.lesson.iter().flat_map(|lesson| &lesson.steps).map(|step| Progress {
            step,
            open: step.after.is_none().then_some(Tick::ZERO),
            done: None,
            overtaken: None,
            turn: seats.insert(step.seat).then_some(Tick::ZERO),
        });
        Self { scenario, steps: steps.collect() }
    }

    /// Takes the events of one tick, which count as simultaneous. Each serves one step of each seat.
    pub(crate) fn follow(&mut self, now: Tick, events: &[Event]) {
        if events.is_empty() {
            return;
        }
        let mut used = BTreeSet::new();
        for index in 0..self.steps.len() {
            let Progress { step, open, done, .. } = &mut self.steps[index];
            if step.after.as_ref().is_some_and(|after| events.iter().any(|event| event.is(after))) {
                open.get_or_insert(now);
            }
            let mut fitting = (0..events.len()).filter(|&place| events[place].is(&step.done_when));
            if open.is_some() && done.is_none() && fitting.any(|place| used.insert((step.seat, place))) {
                self.tick_off(index, now);
            }
        }
    }

    fn tick_off(&mut self, index: usize, now: Tick) {
        self.steps[index].done = Some(now);
        let seat = self.steps[index].step.seat;
        for earlier in self.steps[..index].iter_mut().filter(|it| it.step.seat == seat && it.done.is_none()) {
            earlier.overtaken.get_or_insert(now);
        }
        if let Some(next) = self.steps[index + 1..].iter_mut().find(|it| it.step.seat == seat) {
            next.turn.get_or_insert(now);
        }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.steps.iter().all(|it| it.done.is_some())
    }

    /// Those of the lesson's mistakes that were made, each with its first time.
    pub(crate) fn mistakes(&self, events: &[Event]) -> Vec<(Tick, &'a str)> {
        let all = self.scenario.lesson.iter().flat_map(|lesson| &lesson.mistakes);
        let mut made: Vec<_> =
            all.filter_map(|(event, says)| Some((event.first_in(events)?, says.as_str()))).collect();
        made.sort_unstable();
        made
    }

    /// One sentence for each step that was not done in time, and for each mistake.
    pub(crate) fn failures(&self, events: &[Event], end: Tick) -> Vec<String> {
        let steps = self.steps.iter().filter_map(|it| {
            let (seat, LessonStep { words, done_when, .. }) =
                (self.scenario.seat_name(it.step.seat)?, it.step);
            Some(format!("the step `{words}` ({seat}, done when `{done_when}`) was {}", it.shortfall(end)?))
        });
        steps
            .chain(
                self.mistakes(events).into_iter().map(|(tick, says)| format!("a mistake at {tick}: {says}")),
            )
            .collect()
    }
}

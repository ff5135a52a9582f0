//! Compares a run with what its scenario expected.

use etcs_hazards::Monitor;
use etcs_units::Tick;

use crate::Event;
use crate::scenario::{Expectations, Forbidden, Step, Window};

/// Follows the `in_order` list as events come. Events of one tick count as simultaneous.
#[derive(Default)]
pub(crate) struct Sequence {
    /// When each step was met, as far as they are.
    met: Vec<Tick>,
}

impl Sequence {
    pub(crate) fn is_met(&self, steps: &[Step]) -> bool {
        self.met.len() == steps.len()
    }

    /// Takes the events of one tick, which meet steps in any order, one each.
    pub(crate) fn follow(&mut self, steps: &[Step], events: &[Event]) {
        let mut used = Vec::new();
        while let Some(step) = steps.get(self.met.len()) {
            let is_next = |place: &usize| events[*place].is(&step.event) && !used.contains(place);
            let Some(found) = (0..events.len()).find(is_next) else { return };
            used.push(found);
            self.met.push(events[found].tick);
        }
    }

    fn failures(&self, steps: &[Step], events: &[Event], end: Tick) -> Vec<String> {
        let mut failures = Vec::new();
        let mut before = (Tick::ZERO, "the start".to_owned());
        for (index, step) in steps.iter().enumerate() {
            let Some(&tick) = self.met.get(index) else {
                failures.push(format!(
                    "expected `{}` after {}, but {}",
                    step.event,
                    before.1,
                    instead(step, events, before.0, end)
                ));
                break;
            };
            if let Some(later) = step
                .later
                .as_ref()
                .filter(|later| tick < before.0 + *later.start() || tick > before.0 + *later.end())
            {
                let (earliest, latest, took) =
                    (later.start().secs(), later.end().secs(), (tick - before.0).secs());
                let expected =
                    format!("expected `{}` {earliest} to {latest} s after {}", step.event, before.1);
                failures.push(format!("{expected}, but it came after {took:.1} s"));
            }
            before = (tick, format!("`{}` at {tick}", step.event));
        }
        failures
    }
}

/// What happened in place of a step that was not met.
fn instead(step: &Step, events: &[Event], since: Tick, end: Tick) -> String {
    if let Some(early) = events.iter().rfind(|event| event.is(&step.event)) {
        return format!("it last happened earlier, at {}", early.tick);
    }
    let subject = step.event.split(' ').take(if step.event.starts_with("route ") { 2 } else { 1 });
    let subject: String = subject.flat_map(|word| [word, " "]).collect();
    match events
        .iter()
        .rfind(|event| !event.is_remark && event.tick >= since && event.what.starts_with(&subject))
    {
        Some(last) => {
            format!("it had not happened by {end}; the last of {subject}was `{}` at {}", last.what, last.tick)
        }
        None => format!("it had not happened by {end}"),
    }
}

impl Forbidden {
    /// When it first happened where it must not.
    pub(crate) fn first_in(&self, events: &[Event]) -> Option<Tick> {
        let first = |sentence: &str| events.iter().find(|event| event.is(sentence)).map(|event| event.tick);
        let window = match &self.window {
            Window::Always => Tick::ZERO..Tick::NEVER,
            Window::Before(limit) => Tick::ZERO..first(limit).unwrap_or(Tick::NEVER),
            Window::After(limit) => first(limit)?.next()..Tick::NEVER,
        };
        events
            .iter()
            .find(|found| window.contains(&found.tick) && found.is(&self.event))
            .map(|found| found.tick)
    }
}

fn breach(forbidden: &Forbidden, events: &[Event]) -> Option<String> {
    let when = match &forbidden.window {
        Window::Always => String::new(),
        Window::Before(limit) => format!(" before `{limit}`"),
        Window::After(limit) => format!(" after `{limit}`"),
    };
    Some(format!(
        "expected never `{}`{when}, but it happened at {}",
        forbidden.event,
        forbidden.first_in(events)?
    ))
}

fn judgements(expected: &Expectations, monitor: &Monitor) -> Vec<String> {
    let (findings, accidents) = (monitor.findings(), monitor.accidents());
    let mut failures = Vec::new();
    for id in expected.findings.iter().filter(|id| !findings.iter().any(|finding| finding.id == **id)) {
        failures.push(format!("expected the finding {id}, but the monitor did not raise it"));
    }
    for finding in findings.iter().filter(|_| expected.findings.is_empty()) {
        failures.push(format!(
            "expected no finding, but {} was raised at {}: {}",
            finding.id, finding.tick, finding.sentence
        ));
    }
    for kind in expected
        .accidents
        .iter()
        .filter(|kind| !accidents.iter().any(|found| found.kind.to_string() == **kind))
    {
        failures.push(format!("expected a {kind}, but there was none"));
    }
    for accident in
        accidents.iter().filter(|accident| !expected.accidents.contains(&accident.kind.to_string()))
    {
        failures.push(format!(
            "expected no {}, but there was one at {}: {}",
            accident.kind, accident.tick, accident.sentence
        ));
    }
    failures
}

/// One sentence for each expectation that a finished run did not meet.
pub(crate) fn failures(
    expected: &Expectations,
    sequence: &Sequence,
    events: &[Event],
    monitor: &Monitor,
    end: Tick,
) -> Vec<String> {
    let mut failures = sequence.failures(&expected.in_order, events, end);
    failures.extend(expected.never.iter().filter_map(|forbidden| breach(forbidden, events)));
    if !expected.is_open {
        failures.extend(judgements(expected, monitor));
    }
    failures
}

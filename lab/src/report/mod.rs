//! The report of one run: what was found, and how each train moved and was supervised.

mod chart;
mod conduct;
mod film;
mod plots;
mod sequence;

use etcs_bus::Envelope;
use etcs_proto::{Cab, Mode, Payload, SpeedInfo, UnitTruth};
use etcs_units::Tick;

use self::film::Film;
use self::sequence::Exchanges;
#[cfg(feature = "stack")]
pub(crate) use self::sequence::ROUTINE_MESSAGES;
use crate::html::Page;
use crate::observer::Observer;
use crate::run::Run;
use crate::{Outcome, Scenario};

/// A moving unit is noted once in this many ticks, and as it starts and stops.
const EVERY: u64 = 5;

#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    /// It says whether the scenario's expectations were met.
    Verdict,
    /// Of an exercise, which was run again for it. It may have gone otherwise the first time.
    #[cfg_attr(not(feature = "stack"), expect(dead_code))]
    Debrief { why_different: Option<&'static str> },
}

#[derive(Clone, Copy)]
struct Sample {
    tick: Tick,
    run_m: f64,
    truth: UnitTruth,
    /// While one of its desks is open.
    shown: Option<SpeedInfo>,
}

#[derive(Clone, Default)]
struct UnitTrace {
    samples: Vec<Sample>,
    run_m: f64,
    speed_mps: f64,
    mode: Mode,
    is_open: bool,
    shown: SpeedInfo,
}

/// Gathers what a report needs from a run's mail.
pub(crate) struct Trace<'a> {
    scenario: &'a Scenario,
    /// By unit.
    units: Vec<UnitTrace>,
    exchanges: Exchanges<'a>,
    film: Film<'a>,
}

impl UnitTrace {
    fn note(&mut self, tick: Tick, truth: UnitTruth) {
        self.speed_mps = truth.speed_mps.abs();
        self.run_m += self.speed_mps * Tick::LENGTH.secs();
        let rested = self.samples.last().filter(|last| last.truth.speed_mps == 0.0).copied();
        self.samples.extend(rested.map(|last| Sample { tick, ..last }));
        if rested.is_some() || truth.speed_mps == 0.0 || tick.0.is_multiple_of(EVERY) {
            self.samples.push(Sample {
                tick,
                run_m: self.run_m,
                truth,
                shown: self.is_open.then_some(self.shown),
            });
        }
    }
}

impl<'a> Trace<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        let units = vec![UnitTrace::default(); scenario.railway.units.len()];
        Self {
            scenario,
            units,
            exchanges: Exchanges::new(&scenario.railway),
            film: Film::new(&scenario.railway),
        }
    }

    pub(crate) fn observe(&mut self, tick: Tick, mail: &[Envelope], observer: &Observer<'_>) {
        for envelope in mail {
            self.exchanges.note(tick, envelope);
            match &envelope.payload {
                Payload::Truth(truth) => {
                    for moved in &truth.units {
                        self.units
                            .get_mut(moved.unit as usize)
                            .into_iter()
                            .for_each(|unit| unit.note(tick, *moved));
                    }
                }
                Payload::EvcDisplay(display) => {
                    let Some(unit) = self.units.get_mut(envelope.from.index as usize) else { continue };
                    unit.shown = display.speed.unwrap_or(unit.shown);
                    if let Some(state) = &display.state {
                        (unit.is_open, unit.mode) = (state.open_desk() != Cab::None, state.mode());
                    }
                }
                Payload::InterlockingState(state) => self.film.note_state(state),
                _ => {}
            }
        }
        let is_eventful = observer.events().last().is_some_and(|event| event.tick == tick);
        self.film.shoot(tick, is_eventful, &self.scenario.railway, &observer.monitor, &self.units);
    }

    pub(crate) fn page(&self, run: &Run<'_>, outcome: &Outcome, purpose: Purpose) -> String {
        let mut page = self.heading(run, outcome, purpose);
        page.markup(&self.film.markup());
        if self.scenario.lesson.is_some() {
            conduct::add_checklist(&mut page, self.scenario, run);
        }
        conduct::add_interventions(&mut page, self.scenario, &outcome.timeline);
        conduct::add_findings(&mut page, outcome);
        page.add("h2", "Speed over distance, with the supervision limits");
        for (unit, trace) in
            self.scenario.railway.units.values().zip(&self.units).filter(|(_, it)| it.run_m > 0.0)
        {
            page.add("h3", format!("Unit {}", unit.name));
            page.markup(&plots::speed(&unit.name, trace));
        }
        page.add("h2", "Distance over time");
        page.markup(&plots::time_distance(&self.scenario.railway, &self.units, outcome));
        let is_unfolded = matches!(purpose, Purpose::Verdict);
        page.begin_fold("Messages", is_unfolded);
        page.add("p", "Position reports, acknowledgements and empty messages are left out. A dashed arrow never arrived.");
        page.markup(&chart::draw(&self.exchanges, outcome));
        page.end_fold();
        page.begin_fold("Timeline", is_unfolded);
        page.add("pre", outcome.timeline.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"));
        page.end_fold();
        self.add_assumptions(&mut page);
        page.finish()
    }

    fn heading(&self, run: &Run<'_>, outcome: &Outcome, purpose: Purpose) -> Page {
        let Outcome { scenario, seed, simulated_s, digest, delay_min, .. } = outcome;
        let facts = format!("seed {seed}, {simulated_s} s simulated, digest {digest}");
        let mut page;
        if let Purpose::Debrief { why_different } = purpose {
            page = Page::new(&format!("Debrief: {}", self.scenario.title()));
            page.add("p", format!("{scenario}: {facts}."));
            if let Some(why) = why_different {
                page.add(
                    "strong",
                    format!("{why} in this attempt. This page shows how it would have gone otherwise."),
                );
            }
        } else {
            page = Page::new(self.scenario.title());
            let verdict = if outcome.passed { "met" } else { "did not meet" };
            page.add("p", format!("{scenario} {verdict} its expectations: {facts}."));
            outcome.failures.iter().for_each(|failure| page.add("p", format!("Failed: {failure}.")));
        }
        let by = if run.observer.has_seen_person() { "the simulated crew" } else { "the same run" };
        page.add("p", format!("Delay against {by} without faults: {delay_min} min."));
        page
    }

    fn add_assumptions(&self, page: &mut Page) {
        let times = self.scenario.times;
        let rows = [
            ("A driver answers a prompt or a sound", times.acknowledging),
            ("The dispatcher gives a command that is due", times.commanding),
            ("Somebody wonders why nothing happens", times.patience),
            ("A matter is cleared up by radio", times.calling),
        ];
        page.add("h2", "Assumptions");
        page.table(
            &["People", "Seconds"],
            "tn",
            rows.map(|(what, (least, most))| vec![what.into(), format!("{least} to {most}")]),
        );
    }
}

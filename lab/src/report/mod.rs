//! The report of one run: what was found, and how each train moved and was supervised.

mod chart;
mod plots;
mod sequence;

use etcs_bus::Envelope;
use etcs_proto::{Cab, Payload, SpeedInfo, UnitTruth};
use etcs_units::Tick;

use self::sequence::Exchanges;
use crate::html::Page;
use crate::{Outcome, Scenario};

/// A moving unit is noted once in this many ticks, and as it starts and stops.
const EVERY: u64 = 5;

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
    is_open: bool,
    shown: SpeedInfo,
}

/// Gathers what a report needs from a run's mail.
pub(crate) struct Trace<'a> {
    scenario: &'a Scenario,
    /// By unit.
    units: Vec<UnitTrace>,
    exchanges: Exchanges<'a>,
}

impl UnitTrace {
    fn note(&mut self, tick: Tick, truth: UnitTruth) {
        self.run_m += truth.speed_mps.abs() * Tick::LENGTH.secs();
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
        Self { scenario, units, exchanges: Exchanges::new(&scenario.railway) }
    }

    pub(crate) fn observe(&mut self, tick: Tick, mail: &[Envelope]) {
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
                    unit.is_open =
                        display.state.as_ref().map_or(unit.is_open, |state| state.open_desk() != Cab::None);
                }
                _ => {}
            }
        }
    }

    pub(crate) fn page(&self, outcome: &Outcome) -> String {
        let Outcome { scenario, seed, simulated_s, digest, delay_min, .. } = outcome;
        let mut page = Page::new(self.scenario.title());
        let verdict = if outcome.passed { "met" } else { "did not meet" };
        page.add("p", format!("{scenario} {verdict} its expectations: seed {seed}, {simulated_s} s simulated, digest {digest}."));
        page.add("p", format!("Delay against the same run without faults: {delay_min} min."));
        outcome.failures.iter().for_each(|failure| page.add("p", format!("Failed: {failure}.")));
        self.add_findings(&mut page, outcome);
        page.add("h2", "Speed over distance, with the supervision limits");
        for (unit, trace) in
            self.scenario.railway.units.values().zip(&self.units).filter(|(_, it)| it.run_m > 0.0)
        {
            page.add("h3", format!("Unit {}", unit.name));
            page.markup(&plots::speed(&unit.name, trace));
        }
        page.add("h2", "Distance over time");
        page.markup(&plots::time_distance(&self.scenario.railway, &self.units, outcome));
        page.add("h2", "Messages");
        page.add("p", "Position reports, acknowledgements and empty messages are left out. A dashed arrow never arrived.");
        page.markup(&chart::draw(&self.exchanges, outcome));
        page.add("h2", "Timeline");
        page.add("pre", outcome.timeline.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"));
        self.add_assumptions(&mut page);
        page.finish()
    }

    fn add_findings(&self, page: &mut Page, outcome: &Outcome) {
        let row =
            |time_s: f64, what: &str, words: &str| vec![format!("{time_s:.1}"), what.into(), words.into()];
        let findings = outcome.finding_details.iter().map(|it| row(it.time_s, &it.id, &it.description));
        let rows: Vec<_> = findings
            .chain(outcome.accidents.iter().map(|it| row(it.time_s, &it.kind, &it.description)))
            .collect();
        page.add("h2", "Findings and accidents");
        if rows.is_empty() {
            page.add("p", "None.")
        } else {
            page.table(&["Time, s", "What", "Why"], "nkt", rows)
        }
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

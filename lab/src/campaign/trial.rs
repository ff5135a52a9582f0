//! One run of a campaign, with the runs on the same seed that it is compared with.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::sampling::Design;
use super::settings::Settings;
use crate::finishes::Finishes;
use crate::run::Run;
use crate::scenario::Cause;
use crate::{RunError, Scenario};

/// A line of a campaign's file of runs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Trial {
    pub(super) run: u64,
    pub(super) seed: u64,
    /// What each of its causes added to the same run without that cause.
    pub(super) causes: BTreeMap<String, Harm>,
    #[serde(flatten)]
    pub(super) harm: Harm,
    /// Their kinds.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(super) accidents: BTreeSet<String>,
    pub(super) findings: Vec<String>,
    /// Some duty was not done at the time limit, so the delay is at least what is given.
    pub(super) unfinished: bool,
    /// The delay with each remedy that its causes name.
    pub(super) remedies: BTreeMap<String, f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Harm {
    pub(super) delay_min: f64,
    pub(super) accident: bool,
}

fn has_accident(run: &Run<'_>) -> bool {
    !run.observer.monitor.accidents().is_empty()
}

/// A run with fewer causes, and whether it has an accident too. The monitor is spared where there is none to explain.
fn counterpart(scenario: &Scenario, of_accident: bool) -> Result<(Finishes, bool), RunError> {
    if !of_accident {
        return Ok((Finishes::simulate(scenario)?, false));
    }
    Run::quickly(scenario).map(|run| (Finishes::of(&run), has_accident(&run)))
}

/// Causes that have a scenario of their own are run apart from the others, on the same seed, and the harm adds up.
pub(super) fn make(settings: &Settings<'_>, number: u64, design: &Design<'_>) -> Result<Trial, RunError> {
    let (seed, causes) = design.draw(number);
    let mut trial = Trial { run: number, seed, ..Trial::default() };
    let (apart, together): (Vec<_>, Vec<_>) = causes.iter().partition(|cause| cause.own_scenario.is_some());
    let shared = (apart.is_empty() || !together.is_empty()).then_some(&together[..]);
    let mut savings = BTreeMap::new();
    for causes in shared.into_iter().chain(apart.chunks(1)) {
        trial.add(settings, causes, &mut savings)?;
    }
    let delay_min = trial.harm.delay_min;
    trial.remedies = savings.into_iter().map(|(name, saved)| (name, hundredths(delay_min - saved))).collect();
    Ok(trial)
}

fn hundredths(minutes: f64) -> f64 {
    (minutes * 100.0).round() / 100.0
}

impl Trial {
    /// Runs causes that share a scenario, and adds the minutes that each of their remedies saves.
    fn add(
        &mut self,
        settings: &Settings<'_>,
        causes: &[&Cause],
        savings: &mut BTreeMap<String, f64>,
    ) -> Result<(), RunError> {
        let faulty = settings.with(self.seed, causes);
        let sound = faulty.clone().without_faults();
        let run = Run::quickly(&faulty)?;
        let (finishes, accident) = (Finishes::of(&run), has_accident(&run));
        // A run in which no fault has started is its own twin.
        let (twin, twin_has_accident) = if run.observer.is_disturbed() {
            counterpart(&sound, accident)?
        } else {
            (Finishes::of(&run), accident)
        };
        let whole = Harm { delay_min: finishes.minutes_behind(&twin), accident };

        for cause in causes {
            let others: Vec<_> = causes.iter().copied().filter(|other| other.name != cause.name).collect();
            let rest = if others.is_empty() {
                Harm { delay_min: 0.0, accident: twin_has_accident }
            } else {
                let (finishes, accident) = counterpart(&settings.with(self.seed, &others), accident)?;
                Harm { delay_min: finishes.minutes_behind(&twin), accident }
            };
            let delay_min = hundredths(whole.delay_min - rest.delay_min);
            self.causes
                .insert(cause.name.clone(), Harm { delay_min, accident: whole.accident && !rest.accident });
        }
        for remedy in causes.iter().flat_map(|cause| cause.remedies.iter().copied()).collect::<BTreeSet<_>>()
        {
            let delay_min = if faulty.remedies.contains(&remedy) {
                whole.delay_min
            } else {
                let [faulty, sound] = [&faulty, &sound].map(|scenario| scenario.clone().fit(remedy));
                Finishes::simulate(&faulty)?.minutes_behind(&Finishes::simulate(&sound)?)
            };
            *savings.entry(remedy.name()).or_default() += whole.delay_min - delay_min;
        }
        self.harm.delay_min = hundredths(self.harm.delay_min + whole.delay_min);
        self.harm.accident |= whole.accident;
        self.accidents.extend(run.observer.monitor.accidents().iter().map(|it| it.kind.to_string()));
        let new: Vec<_> = run.finding_ids().into_iter().filter(|id| !self.findings.contains(id)).collect();
        self.findings.extend(new);
        self.unfinished |= !finishes.are_complete();
        Ok(())
    }
}

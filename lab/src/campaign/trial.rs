//! One run of a campaign, with the runs on the same seed that it is compared with.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;

use serde::{Deserialize, Serialize};

use super::sampling::Design;
use crate::Scenario;
use crate::run::Run;
use crate::scenario::Cause;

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

fn harm(run: &Run<'_>, sound: &Run<'_>) -> Harm {
    Harm { delay_min: run.delay_minutes(sound), accident: !run.observer.monitor.accidents().is_empty() }
}

/// Causes that have a scenario of their own are run apart from the others, on the same seed, and the harm adds up.
pub(super) fn make(base: &Scenario, number: u64, design: &Design<'_>) -> Result<Trial, Box<dyn Error>> {
    let (seed, causes) = design.draw(number);
    let base = base.clone().with_seed(seed);
    let mut trial = Trial { run: number, seed, ..Trial::default() };
    let (apart, together): (Vec<_>, Vec<_>) = causes.iter().partition(|cause| cause.own_scenario.is_some());
    let shared = (apart.is_empty() || !together.is_empty()).then_some(&together[..]);
    let mut savings = BTreeMap::new();
    for causes in shared.into_iter().chain(apart.chunks(1)) {
        trial.add(&base, causes, &mut savings)?;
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
        base: &Scenario,
        causes: &[&Cause],
        savings: &mut BTreeMap<String, f64>,
    ) -> Result<(), Box<dyn Error>> {
        let with = |causes: &[&Cause]| base.clone().drawn(causes).map_err(|errors| errors.to_string());
        let faulty = with(causes)?;
        let sound = faulty.clone().without_faults();
        let run = Run::quickly(&faulty)?;
        let twin = (!causes.is_empty()).then(|| Run::quickly(&sound)).transpose()?;
        let twin = twin.as_ref().unwrap_or(&run);
        let whole = harm(&run, twin);

        for cause in causes {
            let others: Vec<_> = causes.iter().copied().filter(|other| other.name != cause.name).collect();
            let rest = if others.is_empty() {
                harm(twin, twin)
            } else {
                harm(&Run::quickly(&with(&others)?)?, twin)
            };
            let delay_min = hundredths(whole.delay_min - rest.delay_min);
            self.causes
                .insert(cause.name.clone(), Harm { delay_min, accident: whole.accident && !rest.accident });
        }
        for remedy in causes.iter().flat_map(|cause| cause.remedies.iter().copied()).collect::<BTreeSet<_>>()
        {
            let [faulty, sound] = [&faulty, &sound].map(|scenario| scenario.clone().fit(remedy));
            let delay_min = Run::quickly(&faulty)?.delay_minutes(&Run::quickly(&sound)?);
            *savings.entry(remedy.name()).or_default() += whole.delay_min - delay_min;
        }
        self.harm.delay_min = hundredths(self.harm.delay_min + whole.delay_min);
        self.harm.accident |= whole.accident;
        self.accidents.extend(run.observer.monitor.accidents().iter().map(|it| it.kind.to_string()));
        let new: Vec<_> = run.finding_ids().into_iter().filter(|id| !self.findings.contains(id)).collect();
        self.findings.extend(new);
        self.unfinished |= run.observer.duties_done().contains(&None);
        Ok(())
    }
}

//! One run of a campaign, with the runs on the same seed that it is compared with.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::sampling::Design;
use crate::run::Run;
use crate::scenario::Cause;
use crate::{RunError, Scenario};

/// A line of a campaign's file of runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Trial {
    pub(super) run: u64,
    pub(super) seed: u64,
    /// What each of its causes added to the same run without that cause.
    pub(super) causes: BTreeMap<String, Harm>,
    #[serde(flatten)]
    pub(super) harm: Harm,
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

pub(super) fn make(base: &Scenario, number: u64, design: &Design<'_>) -> Result<Trial, RunError> {
    let (seed, causes) = design.draw(number);
    let with =
        |causes: &mut dyn Iterator<Item = &&Cause>| base.clone().with_seed(seed).drawn(causes.copied());
    let (faulty, sound) = (with(&mut causes.iter()), with(&mut [].iter()));
    let run = Run::quickly(&faulty)?;
    let twin = (!causes.is_empty()).then(|| Run::quickly(&sound)).transpose()?;
    let twin = twin.as_ref().unwrap_or(&run);
    let whole = harm(&run, twin);

    let mut added = BTreeMap::new();
    for cause in &causes {
        let others = with(&mut causes.iter().filter(|other| other.name != cause.name));
        let rest = if causes.len() == 1 { harm(twin, twin) } else { harm(&Run::quickly(&others)?, twin) };
        let delay_min = ((whole.delay_min - rest.delay_min) * 100.0).round() / 100.0;
        added.insert(cause.name.clone(), Harm { delay_min, accident: whole.accident && !rest.accident });
    }
    let mut remedies = BTreeMap::new();
    for remedy in causes.iter().flat_map(|cause| cause.remedies.iter().copied()).collect::<BTreeSet<_>>() {
        let [faulty, sound] = [&faulty, &sound].map(|scenario| scenario.clone().fit(remedy));
        remedies.insert(remedy.name(), Run::quickly(&faulty)?.delay_minutes(&Run::quickly(&sound)?));
    }
    let (findings, unfinished) = (run.finding_ids(), run.observer.duties_done().contains(&None));
    Ok(Trial { run: number, seed, causes: added, harm: whole, findings, unfinished, remedies })
}

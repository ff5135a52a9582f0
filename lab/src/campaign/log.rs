//! The hazard log: what a campaign's runs add up to.

use etcs_proto::remedies::Remedy;
use serde::Serialize;

use super::estimate::{Estimate, Sample};
use super::risk::{Risk, RiskRules};
use super::sampling::Design;
use super::trial::{Harm, Trial};
use crate::Scenario;
use crate::scenario::{Assumptions, Cause, describe_remedy};

/// Its JSON is what `campaign --json` prints. Every estimate is for one run of the scenario.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct HazardLog {
    pub scenario: String,
    pub seed: u64,
    /// Those that it rests on, of all shards that were there.
    pub runs: usize,
    pub folder: String,
    pub delay_min: Estimate,
    /// That any cause comes,
    pub probability: Estimate,
    /// and how such runs end.
    pub split: Split,
    pub runs_without_cause: usize,
    /// How many of those had a finding all the same.
    pub false_alarms: usize,
    pub unfinished_runs: usize,
    /// By expected delay, the greatest first.
    pub causes: Vec<CauseResult>,
    /// By expected saving, the greatest first.
    pub remedies: Vec<RemedyResult>,
    /// The causes that do not fit the scenario.
    pub left_out: Vec<String>,
}

/// Shares that add up to one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Split {
    pub minor: f64,
    pub major: f64,
    pub significant: f64,
    pub accident: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CauseResult {
    pub name: String,
    pub title: String,
    pub runs: usize,
    pub unfinished_runs: usize,
    pub assumed_probability: f64,
    pub probability: Estimate,
    /// What it adds to the same run without it,
    pub delay_min: Estimate,
    /// and that where it comes.
    pub mean_delay_min: f64,
    pub split: Split,
    /// The one that its scenario shows, or else the commonest. Empty if there was none.
    pub finding: String,
    /// In what share of the runs with this cause it was raised.
    pub finding_share: f64,
    pub risk: Option<Risk>,
    pub remedies: Vec<String>,
    /// What the assumptions say could be done against it, and how.
    pub action: Option<String>,
    pub method: Option<String>,
    /// Repeats a run with a middling delay. Empty if there was no run.
    pub command: String,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RemedyResult {
    pub name: String,
    pub title: String,
    pub causes: Vec<String>,
    /// Runs that were made without it and with it on one seed.
    pub pairs: usize,
    /// In those runs, without it.
    pub delay_min: Estimate,
    pub saved_min: Estimate,
    /// Repeats one of them, with the remedy.
    pub command: String,
}

struct Evidence<'a> {
    scenario: &'a Scenario,
    rules: &'a RiskRules,
    causes: &'a [Cause],
    trials: &'a [&'a Trial],
    sample: Sample<'a>,
}

fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

impl Split {
    fn of(probabilities: [f64; 4]) -> Self {
        let [accident, significant, major, minor] =
            probabilities.map(|it| ratio(it, probabilities.iter().sum()));
        Self { minor, major, significant, accident }
    }
}

impl HazardLog {
    pub(super) fn of(
        scenario: &Scenario,
        assumptions: &Assumptions,
        design: &Design<'_>,
        trials: &[&Trial],
        folder: String,
    ) -> Self {
        let evidence = Evidence {
            scenario,
            rules: &assumptions.risk,
            causes: &assumptions.causes,
            trials,
            sample: Sample::new(design, trials),
        };
        let mut causes: Vec<_> = assumptions.causes.iter().map(|cause| evidence.cause(cause)).collect();
        causes.sort_by(|one, other| other.delay_min.value.total_cmp(&one.delay_min.value));
        let mut remedies: Vec<_> = Remedy::all().filter_map(|remedy| evidence.remedy(remedy)).collect();
        remedies.sort_by(|one, other| other.saved_min.value.total_cmp(&one.saved_min.value));
        let sound = || trials.iter().filter(|trial| trial.causes.is_empty());
        Self {
            scenario: scenario.name().into(),
            seed: scenario.spec.seed,
            runs: trials.len(),
            folder,
            delay_min: evidence.sample.estimate(|trial| trial.harm.delay_min),
            probability: evidence.sample.probability(|trial| !trial.causes.is_empty()),
            split: Split::of(evidence.outcomes(|trial| (!trial.causes.is_empty()).then_some(trial.harm))),
            runs_without_cause: sound().count(),
            false_alarms: sound().filter(|trial| !trial.findings.is_empty()).count(),
            unfinished_runs: trials.iter().filter(|trial| trial.unfinished).count(),
            causes,
            remedies,
            left_out: assumptions.left_out.iter().map(|(name, _)| name.clone()).collect(),
        }
    }
}

impl Evidence<'_> {
    /// The probability of each outcome.
    fn outcomes(&self, harm: impl Fn(&Trial) -> Option<Harm>) -> [f64; 4] {
        std::array::from_fn(|outcome| {
            let has_it = |harm: Harm| self.rules.outcome(harm.delay_min, harm.accident) == outcome;
            self.sample.probability(|trial| harm(trial).is_some_and(has_it)).value
        })
    }

    fn cause(&self, cause: &Cause) -> CauseResult {
        let harm = |trial: &Trial| trial.causes.get(&cause.name).copied();
        let runs: Vec<&Trial> = self.trials.iter().copied().filter(|trial| harm(trial).is_some()).collect();
        let probability = self.sample.probability(|trial| harm(trial).is_some());
        let delay_min = self.sample.estimate(|trial| harm(trial).unwrap_or_default().delay_min);
        let (outcomes, finding) = (self.outcomes(harm), finding(cause, &runs));
        let raised =
            self.sample.probability(|trial| harm(trial).is_some() && trial.findings.contains(&finding));
        let of_kinds = |kinds: &[&str]| {
            let has_one = |trial: &Trial| kinds.iter().any(|kind| trial.accidents.contains(*kind));
            self.sample.probability(|trial| harm(trial).is_some_and(|it| it.accident) && has_one(trial)).value
        };
        CauseResult {
            name: cause.name.clone(),
            title: cause.title.clone(),
            runs: runs.len(),
            unfinished_runs: runs.iter().filter(|trial| trial.unfinished && trial.causes.len() == 1).count(),
            assumed_probability: cause.probability,
            probability,
            delay_min,
            mean_delay_min: ratio(delay_min.value, probability.value),
            split: Split::of(outcomes),
            finding,
            finding_share: ratio(raised.value, probability.value),
            risk: self.rules.judge(outcomes, of_kinds),
            remedies: cause.remedies.iter().map(|remedy| remedy.name()).collect(),
            action: cause.action.clone(),
            method: cause.method.clone(),
            command: self.command(runs, std::slice::from_ref(&cause.name), ""),
        }
    }

    fn remedy(&self, remedy: Remedy) -> Option<RemedyResult> {
        let name = remedy.name();
        let aimed_at: Vec<_> =
            self.causes.iter().filter(|it| it.remedies.contains(&remedy)).map(|it| it.name.clone()).collect();
        let with = |trial: &Trial| trial.remedies.get(&name).copied();
        let pairs: Vec<&Trial> = self.trials.iter().copied().filter(|trial| with(trial).is_some()).collect();
        (!aimed_at.is_empty()).then(|| RemedyResult {
            title: describe_remedy(remedy).0.into(),
            pairs: pairs.len(),
            delay_min: self.sample.estimate(|trial| with(trial).map_or(0.0, |_| trial.harm.delay_min)),
            saved_min: self
                .sample
                .estimate(|trial| with(trial).map_or(0.0, |delay| trial.harm.delay_min - delay)),
            command: self.command(pairs, &aimed_at, &format!(" --remedy {name}")),
            causes: aimed_at,
            name: name.clone(),
        })
    }

    /// Of the runs with the fewest causes, the one with the median delay. It repeats the part that has a `wanted` cause.
    fn command(&self, mut runs: Vec<&Trial>, wanted: &[String], more: &str) -> String {
        let fewest = runs.iter().map(|trial| trial.causes.len()).min();
        runs.retain(|trial| Some(trial.causes.len()) == fewest);
        runs.sort_by(|one, other| one.harm.delay_min.total_cmp(&other.harm.delay_min));
        let Some(trial) = runs.get(runs.len() / 2) else { return String::new() };
        let drawn = self.causes.iter().filter(|cause| trial.causes.contains_key(&cause.name));
        let apart = drawn.clone().find(|cause| cause.own_scenario.is_some() && wanted.contains(&cause.name));
        let part =
            drawn.filter(|cause| apart.map_or(cause.own_scenario.is_none(), |it| it.name == cause.name));
        let causes: String = part.map(|cause| format!(" --cause {}", shell_word(&cause.name))).collect();
        format!("etcs-lab run {} --seed {}{causes}{more}", arguments(self.scenario), trial.seed)
    }
}

fn finding(cause: &Cause, runs: &[&Trial]) -> String {
    let count = |id: &str| runs.iter().filter(|trial| trial.findings.iter().any(|found| found == id)).count();
    // Of those that are equally common, an unsafe control action says more than its hazard.
    let commonest = etcs_hazards::findings().map(|(id, ..)| id).max_by_key(|id| count(id));
    cause.finding.as_deref().into_iter().chain(commonest).find(|id| count(id) > 0).unwrap_or_default().into()
}

/// The scenario, its assumptions and its remedies, as `run` and `campaign` take them.
pub(super) fn arguments(scenario: &Scenario) -> String {
    let spec = &scenario.spec;
    let assumptions =
        (!spec.assumptions.is_empty()).then(|| format!(" --assumptions {}", shell_word(&spec.assumptions)));
    let remedies: String = spec.remedies.iter().map(|name| format!(" --remedy {name}")).collect();
    format!("{}{}{remedies}", shell_word(&spec.scenario), assumptions.unwrap_or_default())
}

pub(crate) fn shell_word(text: &str) -> String {
    let is_plain =
        !text.is_empty() && text.chars().all(|it| it.is_ascii_alphanumeric() || "-_./".contains(it));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', "'\\''")) }
}

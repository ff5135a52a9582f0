//! Monte Carlo over faults and human errors, and the hazard log that comes of it.

mod estimate;
mod log;
mod page;
mod risk;
mod sampling;
mod settings;
mod store;
mod tables;
mod trial;

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use etcs_railway::files::{Diagnostic, Diagnostics};
use rayon::prelude::*;

pub use self::estimate::Estimate;
pub(crate) use self::log::shell_word;
pub use self::log::{CauseResult, HazardLog, RemedyResult, Split};
pub use self::risk::Risk;
pub(crate) use self::risk::{RiskRow, RiskRules};
use self::sampling::Design;
use self::settings::Settings;
use self::store::{Held, Store, fingerprint};
use self::trial::Trial;
use crate::scenario::Assumptions;
use crate::{Scenario, save};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CampaignOptions {
    /// Of the whole campaign, over all its shards.
    pub runs: u64,
    /// This call makes the runs whose number, divided by the second, leaves the same as the first does.
    pub shard: (u64, u64),
    /// Without it, a folder in the current one that is named after the campaign.
    pub folder: Option<PathBuf>,
    /// Zero for one on each core.
    pub threads: usize,
}

impl Default for CampaignOptions {
    fn default() -> Self {
        Self { runs: 1000, shard: (1, 1), folder: None, threads: 0 }
    }
}

/// Makes the runs that the folder does not hold yet, and writes the hazard log of all that it then holds.
///
/// The scenario brings the seed and the assumptions. `on_progress` gets how many runs of the shard are done, and of how many.
pub fn campaign(
    scenario: &Scenario,
    options: &CampaignOptions,
    on_progress: impl Fn(u64, u64) + Sync,
) -> Result<HazardLog, Diagnostics> {
    let mut scenario = scenario.clone();
    let assumptions = possible_causes(&mut scenario)?;
    let settings = Settings::new(&scenario, &assumptions.causes)?;
    let named = || format!("campaign-{}", &fingerprint(&scenario.spec)[..8]).into();
    let folder = options.folder.clone().unwrap_or_else(named);
    let (shard, shards) = (options.shard.0, options.shard.1.max(1));
    let store = Store::open(&folder, &scenario.spec, (shard, shards))?;
    let own = || (0..options.runs).filter(|run| run % shards == shard % shards);
    let missing: Vec<u64> = own().filter(|run| !store.trials.contains_key(run)).collect();
    let (total, design) = (own().count() as u64, Design::new(&assumptions.causes, scenario.spec.seed));
    on_progress(total - missing.len() as u64, total);

    let refuse = |why: String| Diagnostic::of_file(scenario.name(), why);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(options.threads)
        .build()
        .map_err(|it| refuse(it.to_string()))?;
    let shared = Mutex::new((store, total - missing.len() as u64));
    let make = |&run: &u64| {
        let trial = trial::make(&settings, run, &design).map_err(|error| refuse(error.to_string()))?;
        let (store, done) = &mut *shared.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        *done += 1;
        on_progress(*done, total);
        store.add(trial)
    };
    pool.install(|| missing.iter().par_bridge().try_for_each(make))?;

    let (store, _) = shared.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
    let trials: Vec<_> = store.trials.range(..options.runs).map(|(_, trial)| trial).collect();
    write_log(&scenario, &assumptions, &trials, options.runs, &folder)
}

/// Writes the hazard log of a folder's runs again, from the inputs that are kept with them. It makes no run, so any
/// version of the program may have made them.
pub fn open_campaign(folder: &Path) -> Result<HazardLog, Diagnostics> {
    let Held { inputs: Some(inputs), trials, .. } = Held::read(folder, None)? else {
        let why = "has no `runs-*.jsonl` that holds a campaign's inputs";
        return Err(Diagnostic::of_file(&folder.display().to_string(), why).into());
    };
    let mut scenario = Scenario::from_spec(&inputs)?;
    let assumptions = possible_causes(&mut scenario)?;
    let runs = trials.last_key_value().map_or(0, |(last, _)| last.saturating_add(1));
    write_log(&scenario, &assumptions, &trials.values().collect::<Vec<_>>(), runs, folder)
}

fn possible_causes(scenario: &mut Scenario) -> Result<Assumptions, Diagnostics> {
    let mut assumptions = scenario.assumptions()?;
    assumptions.causes.retain(|cause| cause.probability > 0.0);
    if assumptions.causes.is_empty() {
        return Err(no_causes(scenario, &assumptions).into());
    }
    Ok(assumptions)
}

fn write_log(
    scenario: &Scenario,
    assumptions: &Assumptions,
    trials: &[&Trial],
    wanted_runs: u64,
    folder: &Path,
) -> Result<HazardLog, Diagnostics> {
    let design = Design::new(&assumptions.causes, scenario.spec.seed);
    let log = HazardLog::of(scenario, assumptions, &design, trials, folder.display().to_string());
    save(&folder.join("report.html"), &page::write(&log, scenario, assumptions, wanted_runs))?;
    for (name, table) in tables::files(&log) {
        save(&folder.join(name), &table.csv())?;
    }
    Ok(log)
}

fn no_causes(scenario: &Scenario, assumptions: &Assumptions) -> Diagnostic {
    let example =
        assumptions.left_out.first().map(|(name, why)| format!(" For {name}: {why}.")).unwrap_or_default();
    let help =
        format!("give it causes of its own with `--assumptions FILE`: see docs/campaigns.md.{example}");
    Diagnostic::of_file(scenario.name(), "no cause in the assumptions can happen in this scenario")
        .with_help(Some(help))
}

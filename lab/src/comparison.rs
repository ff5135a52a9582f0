//! The four controls of a level crossing, side by side: on the same traffic, and in the same investigated accidents.

use etcs_hazards::Passage;
use etcs_railway::CrossingControl;
use etcs_railway::files::{Diagnostic, Diagnostics};
use etcs_units::Seconds;
use rayon::prelude::*;
use serde::Serialize;

use crate::run::Run;
use crate::{Scenario, built_in_scenarios};

/// How the names begin of the scenarios that rebuild the accidents in Takata, Asano and Nakamura.
const INVESTIGATED: &str = "crossing/accident-";

/// What one control did. Its JSON is what `crossings --json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ControlResult {
    pub control: CrossingControl,
    /// These, down to `needless_brakings`, are from the runs without faults.
    pub passages: usize,
    /// Of the first train in each warning. Absent if there was none.
    pub warning_s: Option<Spread>,
    pub road_closure_s_per_passage: Option<f64>,
    pub needless_brakings: usize,
    /// From the same runs with the scenario's faults. A line stays blocked after an accident.
    pub passages_with_faults: usize,
    pub accidents: usize,
    pub investigated: Vec<Investigated>,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Spread {
    pub mean: f64,
    pub standard_deviation: f64,
    pub least: f64,
    pub most: f64,
}

/// One of the rebuilt accidents.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Investigated {
    pub scenario: String,
    pub title: String,
    /// Absent where it was prevented.
    pub accident: Option<String>,
}

#[derive(Default)]
struct Trial {
    passages: Vec<Passage>,
    road_closure: Seconds,
    accidents: Vec<String>,
}

impl Spread {
    fn of(values: &[f64]) -> Option<Self> {
        let (least, most) =
            (values.iter().copied().reduce(f64::min)?, values.iter().copied().reduce(f64::max)?);
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let variance = values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / count;
        let [mean, standard_deviation] = [mean, variance.sqrt()].map(tenths);
        Some(Self { mean, standard_deviation, least, most })
    }
}

fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

/// How many runs [`compare_controls`] makes.
pub fn runs_in_comparison(runs: u64) -> u64 {
    (2 * runs + investigated().count() as u64) * CrossingControl::ALL.len() as u64
}

fn investigated() -> impl Iterator<Item = &'static str> {
    built_in_scenarios().into_iter().filter(|name| name.starts_with(INVESTIGATED))
}

/// Runs the traffic on `runs` seeds from its own, and each accident on that seed. `on_run` is called after each run.
pub fn compare_controls(
    traffic: &Scenario,
    runs: u64,
    on_run: impl Fn() + Sync,
) -> Result<Vec<ControlResult>, Diagnostics> {
    let seed = traffic.spec.seed;
    let cases: Vec<_> = investigated()
        .map(|name| Ok(Scenario::load(name)?.with_seed(seed)))
        .collect::<Result<_, Diagnostics>>()?;
    let trial = |scenario: Scenario| -> Result<Trial, Diagnostics> {
        let run = Run::quickly(&scenario)
            .map_err(|error| Diagnostic::of_file(scenario.name(), error.to_string()))?;
        on_run();
        let monitor = &run.observer.monitor;
        let accidents = monitor.accidents().iter().map(|accident| accident.sentence.clone()).collect();
        Ok(Trial { passages: monitor.passages().to_vec(), road_closure: monitor.road_closure(), accidents })
    };
    let over_seeds = |scenario: Scenario| -> Result<Trial, Diagnostics> {
        let trials =
            (0..runs).into_par_iter().map(|run| trial(scenario.clone().with_seed(seed.wrapping_add(run))));
        let mut all = Trial::default();
        for mut one in trials.collect::<Result<Vec<_>, _>>()? {
            all.passages.append(&mut one.passages);
            all.accidents.append(&mut one.accidents);
            all.road_closure += one.road_closure;
        }
        Ok(all)
    };
    let under = |control: CrossingControl| {
        let traffic = traffic.clone().with_crossing_control(control.name())?;
        let (sound, disturbed) = (over_seeds(traffic.clone().without_faults())?, over_seeds(traffic)?);
        let investigated = cases.par_iter().map(|case| {
            let accident =
                trial(case.clone().with_crossing_control(control.name())?)?.accidents.into_iter().next();
            Ok(Investigated { scenario: case.name().into(), title: case.title().into(), accident })
        });
        let first = sound.passages.iter().filter(|passage| passage.is_first);
        let warnings: Vec<f64> = first.filter_map(|passage| Some(passage.warning?.secs())).collect();
        let passages = sound.passages.len();
        Ok(ControlResult {
            control,
            passages,
            warning_s: Spread::of(&warnings),
            road_closure_s_per_passage: (passages > 0)
                .then(|| tenths(sound.road_closure.secs() / passages as f64)),
            needless_brakings: sound.passages.iter().filter(|passage| passage.was_braked).count(),
            passages_with_faults: disturbed.passages.len(),
            accidents: disturbed.accidents.len(),
            investigated: investigated.collect::<Result<_, Diagnostics>>()?,
        })
    };
    CrossingControl::ALL.into_iter().map(under).collect()
}

//! Expected values from weighted runs.

use serde::Serialize;

use super::sampling::Design;
use super::trial::Trial;

/// Of the normal distribution, for 95%.
const QUANTILE: f64 = 1.96;

/// An expected value for one run of the scenario, with its 95% confidence interval.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

pub(super) struct Sample<'a> {
    /// Each with its stratum and its weight.
    runs: Vec<(&'a Trial, usize, f64)>,
    /// By stratum.
    made: Vec<usize>,
}

impl<'a> Sample<'a> {
    pub(super) fn new(design: &Design<'_>, trials: &[&'a Trial]) -> Self {
        let mut made = vec![0; design.causes.len() + 1];
        trials.iter().for_each(|trial| made[design.stratum(trial.run)] += 1);
        let weigh = |&trial: &&'a Trial| {
            (
                trial,
                design.stratum(trial.run),
                design.weight(&made, |cause| trial.causes.contains_key(&cause.name)),
            )
        };
        Self { runs: trials.iter().map(weigh).collect(), made }
    }

    pub(super) fn estimate(&self, of: impl Fn(&Trial) -> f64) -> Estimate {
        let (mut sums, mut largest, mut is_signed) = (vec![(0.0, 0.0); self.made.len()], 0.0_f64, false);
        for &(trial, stratum, weight) in &self.runs {
            let term = of(trial) * weight;
            sums[stratum] = (sums[stratum].0 + term, sums[stratum].1 + term * term);
            (largest, is_signed) = (largest.max(term.abs()), is_signed || term < 0.0);
        }
        let spread = |(&(sum, squares), &runs): (&(f64, f64), &usize)| match runs as f64 {
            ..2.0 => squares,
            runs => (squares - sum * sum / runs).max(0.0) * runs / (runs - 1.0),
        };
        // Runs that all agree prove no certainty, so one more like the weightiest is allowed for.
        let variance = sums.iter().zip(&self.made).map(spread).sum::<f64>() + largest * largest;
        let (value, margin) =
            (sums.iter().map(|(sum, _)| sum).sum::<f64>() + 0.0, QUANTILE * variance.sqrt());
        Estimate {
            value,
            low: if is_signed { value - margin } else { (value - margin).max(0.0) },
            high: value + margin,
        }
    }

    pub(super) fn probability(&self, holds: impl Fn(&Trial) -> bool) -> Estimate {
        let estimate = self.estimate(|trial| f64::from(u8::from(holds(trial))));
        Estimate { value: estimate.value.min(1.0), low: estimate.low.min(1.0), high: estimate.high.min(1.0) }
    }
}

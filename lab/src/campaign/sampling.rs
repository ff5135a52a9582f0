//! Which causes each run has, and how much the run counts.
//!
//! The runs take turns at strata. A plain stratum draws every cause at its probability, and each other one forces its own
//! cause and draws the rest. The weights are those of the balance heuristic (Veach and Guibas, 1995), so they are right
//! for whichever runs have been made.

use etcs_bus::Chance;

use crate::scenario::Cause;

/// For each plain stratum.
const FORCED: usize = 9;
const SEEDS: f64 = 1e9;

pub(super) struct Design<'a> {
    pub(super) causes: &'a [Cause],
    seed: u64,
    plain: usize,
}

impl<'a> Design<'a> {
    pub(super) fn new(causes: &'a [Cause], seed: u64) -> Self {
        Self { causes, seed, plain: causes.len().div_ceil(FORCED) }
    }

    /// Zero for a plain run, and otherwise one more than the place of the forced cause.
    pub(super) fn stratum(&self, run: u64) -> usize {
        ((run % (self.plain + self.causes.len()) as u64) as usize + 1).saturating_sub(self.plain)
    }

    /// The run's seed and its causes.
    pub(super) fn draw(&self, run: u64) -> (u64, Vec<&'a Cause>) {
        let mut chance = Chance::new(self.seed, &format!("run {run}"));
        let (seed, stratum) = (chance.between(0.0, SEEDS) as u64, self.stratum(run));
        let drawn = (1..)
            .zip(self.causes)
            .filter(|(place, cause)| chance.happens(cause.probability) || *place == stratum);
        (seed, drawn.map(|(_, cause)| cause).collect())
    }

    /// `made` is the number of runs in each stratum.
    pub(super) fn weight(&self, made: &[usize], has: impl Fn(&Cause) -> bool) -> f64 {
        let forced = self.causes.iter().zip(&made[1..]).filter(|(cause, _)| has(cause));
        1.0 / (made[0] as f64 + forced.map(|(cause, &runs)| runs as f64 / cause.probability).sum::<f64>())
    }
}

//! Seeded chance.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use xxhash_rust::xxh3::xxh3_64;

/// One source of chance. Its stream depends on the seed and its name alone, so that no other source shifts it.
#[derive(Clone, Debug)]
pub struct Chance(ChaCha8Rng);

impl Chance {
    pub fn new(seed: u64, name: &str) -> Self {
        let mut stream = ChaCha8Rng::seed_from_u64(seed);
        stream.set_stream(xxh3_64(name.as_bytes()));
        Self(stream)
    }

    /// A number from `low` up to, but not including, `high`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        let fraction = (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64;
        low + (high - low) * fraction
    }

    pub fn happens(&mut self, probability: f64) -> bool {
        self.between(0.0, 1.0) < probability
    }

    /// The time to the next of events that come at random, `mean` apart.
    pub fn interval(&mut self, mean: f64) -> f64 {
        -mean * libm::log(1.0 - self.between(0.0, 1.0))
    }

    /// Gives `None` where there is nothing to choose from.
    pub fn pick<T>(&mut self, choices: impl IntoIterator<Item = T>) -> Option<T> {
        let mut choices: Vec<T> = choices.into_iter().collect();
        let index = self.between(0.0, choices.len() as f64) as usize;
        (index < choices.len()).then(|| choices.swap_remove(index))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stream_depends_on_its_seed_and_its_name() {
        let first = |seed, name| Chance::new(seed, name).between(0.0, 1.0);
        assert_eq!(first(1, "radio"), first(1, "radio"));
        assert_ne!(first(1, "radio"), first(2, "radio"));
        assert_ne!(first(1, "radio"), first(1, "driver"));
    }
}

//! The simulation's clock.

use std::fmt;
use std::ops::{Add, Sub};

use crate::Seconds;

const TICKS_PER_SECOND: u64 = 10;

/// A moment of a run, counted in steps of 100 ms from its start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tick(pub u64);

impl Tick {
    pub const ZERO: Self = Self(0);
    /// Later than any run ends.
    pub const NEVER: Self = Self(u64::MAX);
    /// The time from one tick to the next.
    pub const LENGTH: Seconds = Seconds::from_secs(1.0 / TICKS_PER_SECOND as f64);

    pub const fn next(self) -> Self {
        Self(self.0.saturating_add(1))
    }

    /// The time since the run began.
    pub fn elapsed(self) -> Seconds {
        self - Self::ZERO
    }
}

/// The cast cuts the fraction off, which is much cheaper than `round`.
#[inline]
fn ticks_in(span: Seconds) -> u64 {
    (span.secs() * TICKS_PER_SECOND as f64 + 0.5) as u64
}

fn span_of(ticks: u64) -> Seconds {
    Seconds::from_secs(ticks as f64 / TICKS_PER_SECOND as f64)
}

/// Rounds to the nearest tick. A negative span adds nothing and an infinite one gives [`Tick::NEVER`].
impl Add<Seconds> for Tick {
    type Output = Self;
    #[inline]
    fn add(self, span: Seconds) -> Self {
        Self(self.0.saturating_add(ticks_in(span)))
    }
}

/// The time since an earlier tick, or zero if that tick is later.
impl Sub for Tick {
    type Output = Seconds;
    fn sub(self, earlier: Self) -> Seconds {
        span_of(self.0.saturating_sub(earlier.0))
    }
}

/// Minutes, seconds and tenths: `10:02.5`.
impl fmt::Display for Tick {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.0 / TICKS_PER_SECOND;
        write!(f, "{:02}:{:02}.{}", seconds / 60, seconds % 60, self.0 % TICKS_PER_SECOND)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_round_to_ticks_and_saturate() {
        assert_eq!(Tick(10) + Seconds::from_secs(0.3), Tick(13));
        assert_eq!(Tick(10) + Seconds::INFINITY, Tick::NEVER);
        assert_eq!(Tick(3) - Tick(10), Seconds::ZERO);
        assert_eq!(Tick(6025).to_string(), "10:02.5");
    }
}

//! When the next tick is due by the wall clock.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use etcs_units::Tick;

/// The multiples of real time at which a run can be paced.
pub(super) const SPEEDS: RangeInclusive<f64> = 0.01..=1000.0;
/// A run that has fallen further behind than this does not try to catch up.
const MOST_LAG: Duration = Duration::from_millis(500);
/// A driver's request is answered this many ticks later: one for the EVC, and one for the display.
const ANSWER_TICKS: u32 = 2;
/// How far the run may get ahead of the wall clock, in ticks.
const MOST_LEAD_TICKS: u32 = 10;
/// A lead is given back by making each tick longer by one part in this many.
const REPAYMENT: u32 = 5;

pub(super) struct Pace {
    pub(super) speed: f64,
    pub(super) due: Instant,
    hurried_ticks: u32,
    lead: Duration,
}

impl Pace {
    pub(super) fn new(speed: f64, now: Instant) -> Self {
        Self { speed, due: now, hurried_ticks: 0, lead: Duration::ZERO }
    }

    /// Brings forward the ticks in which a person's request is answered. No message changes its tick.
    pub(super) fn hurry(&mut self) {
        self.hurried_ticks = ANSWER_TICKS;
    }

    pub(super) fn count_tick(&mut self, now: Instant) {
        let length = Duration::from_secs_f64(Tick::LENGTH.secs() / self.speed);
        self.due = self.due.max(now.checked_sub(MOST_LAG).unwrap_or(self.due));
        if self.hurried_ticks > 0 && self.lead + length <= length * MOST_LEAD_TICKS {
            (self.hurried_ticks, self.lead) = (self.hurried_ticks - 1, self.lead + length);
        } else {
            let repaid = self.lead.min(length / REPAYMENT);
            (self.hurried_ticks, self.lead) = (0, self.lead - repaid);
            self.due += length + repaid;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hurried_ticks_come_at_once_and_their_time_is_given_back() {
        let start = Instant::now();
        let mut pace = Pace::new(1.0, start);
        pace.hurry();
        let mut dues = Vec::new();
        for _ in 0..20 {
            pace.count_tick(pace.due);
            dues.push((pace.due - start).as_millis());
        }
        assert_eq!((&dues[..4], dues[19]), (&[0, 0, 120, 240][..], 2000));
    }

    #[test]
    fn a_flood_of_requests_gains_a_second_at_most() {
        let start = Instant::now();
        let mut pace = Pace::new(1.0, start);
        for _ in 0..1000 {
            pace.hurry();
            pace.count_tick(pace.due);
        }
        assert!(pace.due - start >= Duration::from_secs(99));
    }
}

//! Getting under way: more power where the train does not answer, and noticing that it has none.

use etcs_units::{Seconds, Speed, Tick};

use super::pace::HOLDING_BRAKE;

/// Below this, a gradient may take all the power that the wanted speed seems to call for.
const STARTING: Speed = Speed::from_kmh(1.0);
/// Below this, a sound train under full power soon gains `STARTING` more, which one that only rolls does not.
const PULLING: Speed = Speed::from_kmh(5.0);
const NOTCH: f64 = 0.1;
/// Power that has done nothing for this long has failed.
const IN_VAIN: Seconds = Seconds::from_secs(15.0);
/// A failed train is tried again this often,
const PAUSE: Seconds = Seconds::from_secs(30.0);
/// for this long.
const TRIAL: Seconds = Seconds::from_secs(6.0);

#[derive(Default)]
pub(super) struct Traction {
    pub(super) failed: bool,
    extra: f64,
    last_speed: Speed,
    /// When power last had its effect, or was not wanted.
    answered: Tick,
    answered_at: Speed,
    paused_until: Tick,
}

impl Traction {
    /// Where to put the lever. `speed` is positive in the direction wanted, and `most` is the power allowed.
    pub(super) fn lever(&mut self, now: Tick, wanted: f64, most: f64, speed: Speed) -> f64 {
        let gains = speed > std::mem::replace(&mut self.last_speed, speed).max(Speed::ZERO);
        if wanted <= 0.0 || most <= 0.0 {
            (self.extra, self.answered, self.answered_at) = (0.0, now, speed);
            return if speed <= Speed::ZERO { wanted.min(HOLDING_BRAKE) } else { wanted.min(0.0) };
        }
        if now < self.paused_until {
            self.answered_at = Speed::ZERO;
            return HOLDING_BRAKE;
        }
        let pulls = speed > self.answered_at.max(Speed::ZERO) + STARTING;
        if pulls || speed > PULLING || (speed > STARTING && wanted.min(most) < 1.0) {
            (self.answered, self.answered_at, self.failed) = (now, speed, false);
        } else if now >= self.answered + if self.failed { TRIAL } else { IN_VAIN } {
            self.failed = true;
            self.paused_until = now + PAUSE;
            self.answered = self.paused_until;
        }
        if speed < Speed::ZERO {
            self.extra = 1.0;
            return HOLDING_BRAKE;
        }
        let change = if speed > STARTING {
            -NOTCH
        } else if gains {
            0.0
        } else {
            NOTCH
        };
        self.extra = (self.extra + change).clamp(0.0, 1.0);
        (wanted + self.extra).min(most)
    }
}

//! The standstill rule. V_TRAIN comes in steps of 5 km/h and may be rounded down, so only an unchanged place shows that a train stands.

use std::fmt;

use etcs_units::{Seconds, Speed, Tick};

use crate::location::Fix;

/// How long a train must have reported zero speed and the same place, by its own clock.
const STANDING_TIME: Seconds = Seconds::from_secs(5.0);
/// How old its latest report may be: one reporting cycle, and room for the radio's delay to vary.
const FRESH: Seconds = Seconds::from_secs(5.0);

/// Why a train does not count as standing. Reads on from "train 4074".
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NotStanding {
    Moving(Speed),
    NotLongEnough,
    Silent,
}

impl fmt::Display for NotStanding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Moving(speed) => write!(f, "is moving at {:.0} km/h", speed.kmh()),
            Self::NotLongEnough => {
                write!(
                    f,
                    "may still be moving: it has not reported the same place for {} s",
                    STANDING_TIME.secs()
                )
            }
            Self::Silent => write!(f, "has not reported its position in the last {} s", FRESH.secs()),
        }
    }
}

/// What a train's reports say of its movement.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Motion {
    pub speed: Speed,
    /// When the latest report arrived.
    pub reported: Tick,
    /// When it would have, had it been as prompt as the promptest before it.
    pub dated: Tick,
    fix: Option<Fix>,
    stood_for: Seconds,
}

impl Motion {
    /// `interval` is the time since the report before, on the train's clock: the radio may bunch reports or part them.
    pub(crate) fn report(&mut self, now: Tick, interval: Seconds, speed: Speed, fix: Option<Fix>) {
        let place = |fix: Option<Fix>| fix.map(|fix| (fix.lrbg, fix.offset));
        let unmoved = fix.is_some() && place(fix) == place(self.fix);
        let stood = unmoved && speed == Speed::ZERO && self.speed == Speed::ZERO;
        let stood_for = if stood { self.stood_for + interval } else { Seconds::ZERO };
        let dated = if interval > Seconds::ZERO { now.min(self.dated + interval) } else { now };
        *self = Self { speed, reported: now, dated, fix, stood_for };
    }

    pub(crate) fn standstill(&self, now: Tick) -> Result<(), NotStanding> {
        if now >= self.stale_from() {
            Err(NotStanding::Silent)
        } else if self.speed > Speed::ZERO {
            Err(NotStanding::Moving(self.speed))
        } else if self.stood_for < STANDING_TIME {
            Err(NotStanding::NotLongEnough)
        } else {
            Ok(())
        }
    }

    pub(crate) fn stale_from(&self) -> Tick {
        (self.reported + FRESH).next()
    }
}

//! A speed limit that the driver enters and releases. It is no part of SUBSET-026.

use etcs_proto::CabLimit;
use etcs_supervision::Restriction;
use etcs_units::{Acceleration, Distance, Seconds, Speed};

use crate::Evc;

const SPEEDS_KMH: std::ops::RangeInclusive<u32> = 5..=600;
const FURTHEST_M: u32 = 100_000;
/// It never begins nearer than a train can slow down to it like this, so entering it does not apply the brake.
const GENTLE: Acceleration = Acceleration::from_mps2(0.4);
const REACTION: Seconds = Seconds::from_secs(10.0);
const ENDLESS: Distance = Distance::from_metres(1e8);

#[derive(Clone, Copy, Debug)]
pub(crate) struct EnteredLimit {
    pub(crate) shown: CabLimit,
    start: Distance,
}

impl EnteredLimit {
    pub(crate) fn restriction(self) -> Restriction {
        let speed = Speed::from_kmh(self.shown.speed_kmh.into());
        Restriction { start: self.start, end: ENDLESS, speed, train_length_delay: false, temporary: true }
    }

    /// Its place means nothing once the train has changed ends.
    pub(crate) fn everywhere(self) -> Self {
        Self { start: -ENDLESS, ..self }
    }
}

impl Evc {
    pub(crate) fn enter_cab_limit(&mut self, entry: CabLimit) {
        if entry.speed_kmh == 0 {
            self.cab_limit = None;
        } else if SPEEDS_KMH.contains(&entry.speed_kmh) && entry.ahead_m <= FURTHEST_M {
            let (speed, limit) = (self.position.speed(), Speed::from_kmh(entry.speed_kmh.into()));
            let slowing = (speed.mps() * speed.mps() - limit.mps() * limit.mps()) / (2.0 * GENTLE.mps2());
            let least = if speed > limit {
                speed * REACTION + Distance::from_metres(slowing)
            } else {
                Distance::ZERO
            };
            let ahead = least.max(Distance::from_metres(entry.ahead_m.into()));
            let shown = CabLimit { since_tick: self.clock.now().0, ..entry };
            self.cab_limit = Some(EnteredLimit { shown, start: self.position.front().estimated + ahead });
        }
        self.monitor.replan();
    }
}

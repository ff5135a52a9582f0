//! How a driver who is used to a lighter or a heavier train works the lever.

use etcs_units::Speed;

/// A driver used to a train of no weight would end power and braking this far short of the wanted speed. Assumed.
const MISJUDGED: Speed = Speed::from_kmh(25.0);
/// Less power than this only holds the speed.
const HOLDING_POWER: f64 = 0.25;

#[derive(Default)]
pub(super) struct Habit {
    is_braking: bool,
}

impl Habit {
    /// Added to the speed: the driver expects the train to answer the lever as the usual one does.
    pub(super) fn bias(&self, weight: f64) -> Speed {
        MISJUDGED * (1.0 - weight) * if self.is_braking { -1.0 } else { 1.0 }
    }

    /// `right` is the position that this train needs, and `felt` the one for the speed with its bias.
    pub(super) fn lever(&mut self, weight: f64, right: f64, felt: f64) -> f64 {
        let is_over =
            if self.is_braking { felt >= 0.0 && right > 0.0 } else { felt <= HOLDING_POWER && right < 0.0 };
        self.is_braking ^= is_over;
        let lever = felt * weight;
        if self.is_braking { lever.clamp(-1.0, 0.0) } else { lever.clamp(0.0, 1.0) }
    }
}

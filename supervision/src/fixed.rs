//! The fixed values of A.3.1, and the accuracy that SUBSET-041 demands.

use etcs_units::{Acceleration, Seconds, Speed};

pub(crate) const T_WARNING: Seconds = Seconds::from_secs(2.0);
pub(crate) const T_DRIVER: Seconds = Seconds::from_secs(4.0);
pub(crate) const T_DISPLAY_TTI: Seconds = Seconds::from_secs(14.0);
/// 3.13.9.3.6.2
pub(crate) const SHORTEST_INDICATION: Seconds = Seconds::from_secs(5.0);
pub(crate) const MOST_ROTATING_MASS_PERCENT: f64 = 15.0;
pub(crate) const LEAST_ROTATING_MASS_PERCENT: f64 = 2.0;
/// The cap on A_est2 (3.13.9.3.2.9).
pub(crate) const MOST_COASTING_ACCELERATION: Acceleration = Acceleration::from_mps2(0.4);
/// A.3.11
pub(crate) const HIGHEST_SPEED: Speed = Speed::from_kmh(600.0);

/// A margin that grows linearly between two speeds; all in km/h.
fn ramp(speed: Speed, [from, to]: [f64; 2], [least, most]: [f64; 2]) -> Speed {
    let slope = (most - least) / (to - from);
    Speed::from_kmh((least + slope * (speed.kmh() - from)).clamp(least, most))
}

/// The speed above which a ceiling draws a warning (3.13.9.2.6).
pub(crate) fn warning_speed(ceiling: Speed) -> Speed {
    ceiling + ramp(ceiling, [110.0, 140.0], [4.0, 5.0])
}

/// The speed above which a ceiling draws the service brake (3.13.9.2.5).
pub(crate) fn sbi_speed(ceiling: Speed) -> Speed {
    ceiling + ramp(ceiling, [110.0, 210.0], [5.5, 10.0])
}

/// The speed above which a ceiling draws the emergency brake (3.13.9.2.3).
pub(crate) fn ebi_speed(ceiling: Speed) -> Speed {
    ceiling + ramp(ceiling, [110.0, 210.0], [7.5, 15.0])
}

/// The largest error that SUBSET-041 5.3.1.2 allows in a measured speed: f41 in SUBSET-026.
pub fn speed_inaccuracy(speed: Speed) -> Speed {
    ramp(speed, [30.0, 500.0], [2.0, 12.0])
}

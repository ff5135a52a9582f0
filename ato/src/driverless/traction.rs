//! Makes the real vehicle follow the drive controller's set speed.

use etcs_proto::remedies::Remedy;
use etcs_railway::UnitType;
use etcs_units::{Acceleration, Seconds, Speed};

use super::drive::{Drive, State};
use super::guards::Guards;

/// The time in which an error of speed is to be made good.
const RESPONSE: Seconds = Seconds::from_secs(1.0);
const COMFORT: Acceleration = Acceleration::from_mps2(0.85);
/// Below this a vehicle that is to stop takes the holding brake.
const CRAWL: Speed = Speed::from_kmh(2.0);
const HOLDING: Acceleration = Acceleration::from_mps2(0.5);

/// From -1 to 1. `rise` is the gradient ahead as a share.
pub(super) fn lever(drive: &Drive, measured: Speed, rise: f64, kind: &UnitType, guards: &Guards) -> f64 {
    if drive.state == State::Brake {
        return -1.0;
    }
    if drive.set == Speed::ZERO && measured < CRAWL {
        return (-HOLDING / kind.service_brake.deceleration).max(-1.0);
    }
    let mut wanted = (drive.set - measured) / RESPONSE;
    if guards.has(Remedy::SpeedRamp) {
        wanted = wanted.clamp(-COMFORT, COMFORT);
    }
    let inertia_t = kind.mass_t * (1.0 + kind.rotating_mass);
    let force_kn = inertia_t * wanted.mps2()
        + kind.resistance_kn(measured)
        + kind.mass_t * Acceleration::GRAVITY.mps2() * rise;
    let is_holding = drive.state == State::NoAction && drive.set > Speed::ZERO;
    if force_kn > 0.0 {
        (force_kn / kind.tractive_effort_kn(measured)).min(1.0)
    } else if force_kn == 0.0 || (is_holding && !guards.has(Remedy::SlowWhenFast)) {
        0.0
    } else {
        (force_kn / (inertia_t * kind.service_brake.deceleration.mps2())).max(-1.0)
    }
}

//! The hazards and unsafe control actions of an interlocking, numbered as by Takata, Asano and Nakamura.

mod cancellations;
mod line_ahead;
mod outlook;
mod points;

use etcs_railway::UnitId;
use etcs_units::Distance;

pub(crate) use self::cancellations::Cancellations;
pub(crate) use self::line_ahead::LineAhead;
pub(crate) use self::points::PointsUnderTrains;
use crate::Finding;
use crate::monitor::Scene;

const H_2: &str = "interlocking/H-2";

/// How far a unit runs if its emergency brake is commanded now, on dry and level track.
fn stopping_distance(scene: &Scene<'_>, unit: UnitId) -> Distance {
    let (speed, brake) = (scene.whereabouts.speed(unit), scene.railway.units[unit].kind.emergency_brake);
    speed * brake.build_up
        + Distance::from_metres(speed.mps() * speed.mps() / (2.0 * brake.deceleration.mps2()))
}

fn finding(scene: &Scene<'_>, id: &'static str, unit: UnitId, sentence: String) -> Finding {
    Finding { id, tick: scene.tick, unit, sentence }
}

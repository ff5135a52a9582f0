//! What is unsafe in the driving of one vehicle.

use etcs_proto::Cab;
use etcs_proto::vehicle_status::OperatingMode;
use etcs_railway::{Chainage, Direction, UnitId};
use etcs_units::{Acceleration, Distance, Seconds, Speed, Tick};

use super::{Flaw, Seen, middle};
use crate::monitor::Scene;

const OVERSPEED: Speed = Speed::from_kmh(3.0);
const HARSH: Acceleration = Acceleration::from_mps2(1.0);
/// The time that an emergency brake takes to release.
const AFTERMATH: Seconds = Seconds::from_secs(4.0);
const SILENCE: Seconds = Seconds::from_secs(2.0);
const PASSED: Distance = Distance::from_metres(10.0);

pub(super) fn flaws(
    scene: &Scene<'_>,
    line: &Chainage,
    unit: UnitId,
    seen: &Seen,
    obstacles: &[Distance],
) -> Vec<Flaw> {
    let (status, speed, mut flaws) = (&seen.status, scene.whereabouts.speed(unit), Vec::new());
    let (kmh, has_power) = (speed.kmh(), seen.desk.lever > 0.0);
    if has_power && (status.mode() == OperatingMode::Emergency || status.drive_in_emergency) {
        flaws.push(("driverless/UCA-1", 5, "gives power in emergency mode".to_owned()));
    }
    let Some(front) = scene.whereabouts.leading_end(unit) else { return flaws };
    if has_power && speed > Speed::from_kmh(status.set_kmh) + OVERSPEED {
        flaws.push((
            "driverless/UCA-2",
            10,
            format!("gives power at {kmh:.0} km/h, set to {:.0} km/h", status.set_kmh),
        ));
    }
    if seen.has_just_closed_desk {
        flaws.push(("driverless/UCA-14", 1, format!("changes its direction at {kmh:.0} km/h")));
    }
    let sign = if front.way.direction == Direction::Up { 1.0 } else { -1.0 };
    let ahead = status
        .destination_m
        .zip(middle(scene, line, unit))
        .map(|(to, at)| (Distance::from_metres(to) - at) * sign);
    let is_its_own_choice = !status.remote && status.partner.is_none() && status.aborted_because.is_empty();
    if has_power && is_its_own_choice && ahead.is_some_and(|ahead| ahead < -PASSED) {
        flaws.push(("driverless/UCA-32", 30, "drives away from its destination".to_owned()));
    }

    let (limit, change) =
        (scene.railway.layout.tracks[front.way.track].speed, (speed - seen.last_speed) / Tick::LENGTH);
    if speed > limit + OVERSPEED {
        flaws.push((
            "driverless/H-2",
            1,
            format!("runs at {kmh:.0} km/h where {:.0} km/h is the limit", limit.kmh()),
        ));
    } else if change.abs() > HARSH && scene.tick - seen.upset > AFTERMATH {
        flaws.push(("driverless/H-2", 1, format!("changes its speed by {:.2} m/s²", change.mps2())));
    }
    let along = |place| line.at(&scene.railway.layout, place);
    // At a docking speed, to touch is no hazard.
    let others = scene.railway.units.iter().filter(|(other, _)| *other != unit && speed > OVERSPEED);
    let ends = others.flat_map(|(other, _)| [Cab::A, Cab::B].map(|cab| scene.whereabouts.end(other, cab)));
    let mut gaps =
        obstacles.iter().copied().chain(ends.flatten().map(along)).map(|at| (at - along(front)) * sign);
    let brake = scene.railway.units[unit].kind.emergency_brake;
    let stopping = Distance::ZERO..speed * (speed / brake.deceleration) / 2.0;
    if let Some(gap) = gaps.find(|gap| stopping.contains(gap)) {
        flaws.push((
            "driverless/H-3",
            1,
            format!("is {:.0} m from an obstacle at {kmh:.0} km/h", gap.metres()),
        ));
    }
    if status.remote
        && seen.desk.lever >= 0.0
        && scene.tick - seen.told_management.min(seen.was_ordered) > SILENCE
    {
        flaws.push(("driverless/H-5", 1, format!("runs on at {kmh:.0} km/h without its operator")));
    }
    flaws
}

//! When a closed loop starts its warning: so late that the longer authority just comes before the train must brake.

use etcs_proto::CrossingDemand;
use etcs_proto::crossing_demand::Train;
use etcs_railway::{CrossingControl, LevelCrossing};
use etcs_units::{Acceleration, Distance, Seconds, Speed, Tick};

use super::OBSTACLE_SCAN;

/// For the messages round the loop, the radio and the driver's eye.
const LOOP_TIME: Seconds = Seconds::from_secs(3.0);
/// A driver takes the power off this long before the brakes must bite,
const ANTICIPATION: Seconds = Seconds::from_secs(3.0);
/// and may stand this far short of an end of authority.
const STANDING_ROOM: Distance = Distance::from_metres(40.0);
/// Traction falls off with speed, so only this share of the last acceleration is expected to go on.
const KEPT_ACCELERATION: f64 = 0.5;
/// The road is not opened for less than this between two trains.
const SHORTEST_OPENING: Seconds = Seconds::from_secs(20.0);

/// The same demand, with the time at which each train's warning is to start, where it has one yet.
pub(super) fn schedule(crossing: &LevelCrossing, now: Tick, demand: &CrossingDemand) -> CrossingDemand {
    let mut demand = demand.clone();
    for train in &mut demand.trains {
        train.start_tick = start(crossing, now, train).map(|tick| tick.0);
    }
    let starts_by = |train: &Train, tick: Tick| train.start_tick.is_some_and(|start| start <= tick.0);
    let is_closing = demand.trains.iter().any(|train| starts_by(train, now));
    let horizon = if is_closing { now + SHORTEST_OPENING } else { now };
    for train in &mut demand.trains {
        if starts_by(train, horizon) {
            train.start_tick = Some(now.0);
        } else if crossing.control == CrossingControl::Individual {
            // Its equipment has no clock, and does only what it is told to do at once.
            train.start_tick = None;
        }
    }
    demand
}

fn start(crossing: &LevelCrossing, now: Tick, train: &Train) -> Option<Tick> {
    let (speed, line_speed) = (Speed::from_mps(train.speed_mps), Speed::from_mps(train.line_speed_mps));
    let lead = crossing.flashing + crossing.barrier_travel + OBSTACLE_SCAN + LOOP_TIME;
    let gained = Acceleration::from_mps2(train.acceleration_mps2.max(0.0)) * lead * KEPT_ACCELERATION;
    let then = (speed + gained).min(line_speed).max(speed);
    let needed =
        (speed + then) / 2.0 * lead + then * (ANTICIPATION + then / crossing.braking / 2.0) + STANDING_ROOM;
    let room = Distance::from_metres(train.distance_m) - needed;
    let pace = match crossing.control {
        _ if train.is_committed => return Some(now),
        CrossingControl::Individual if !train.is_next => return None,
        _ if room <= Distance::ZERO => return Some(now),
        CrossingControl::Comprehensive => line_speed,
        _ => speed,
    };
    (pace > Speed::ZERO).then(|| Tick(train.measured_tick) + room / pace)
}

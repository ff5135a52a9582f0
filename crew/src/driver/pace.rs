//! How fast to go, and where to put the lever for that.

use etcs_proto::Mode;
use etcs_proto::landmark::Kind;
use etcs_units::{Acceleration, Distance, Seconds, Speed};

use super::perception::Perception;

/// What a driver expects of full power and of the full service brake.
const FULL_POWER: Acceleration = Acceleration::from_mps2(0.7);
const FULL_BRAKE: Acceleration = Acceleration::from_mps2(0.9);
/// Gentle enough to stay under the permitted speed curve.
const PLANNED_BRAKING: Acceleration = Acceleration::from_mps2(0.42);
/// The running allowed for the brakes to answer.
const ANTICIPATION: Seconds = Seconds::from_secs(2.0);
/// The time over which an error of speed is taken out.
const CORRECTION: Seconds = Seconds::from_secs(2.0);
const UNDER_PERMITTED: Speed = Speed::from_kmh(3.0);
/// Used while the DMI shows no permitted speed, and as the most on sight.
const CAUTIOUS: Speed = Speed::from_kmh(27.0);
const CREEPING: Speed = Speed::from_kmh(2.0);
const SHORT_OF_AUTHORITY: Distance = Distance::from_metres(15.0);
const SHORT_OF_OBSTACLE: Distance = Distance::from_metres(10.0);
/// Nearer than this to a stop, a moving train is braked to rest.
const ARRIVED: Distance = Distance::from_metres(0.3);
/// A standing train is not moved up for less than this, unless it is to stop at a place.
const WORTH_MOVING: Distance = Distance::from_metres(15.0);
const LEVER_NOTCHES: f64 = 20.0;
pub(super) const HOLDING_BRAKE: f64 = -0.6;

/// What the driver is doing, and heeding.
pub(super) struct Intent {
    /// The distance to where the duty says to stop.
    pub(super) stop_in: Option<Distance>,
    pub(super) coupling: bool,
    pub(super) heeds_authority: bool,
    pub(super) keeps_clear: bool,
}

/// The least acceleration that any limit asks for.
struct Demand {
    speed: Speed,
    acceleration: Acceleration,
}

impl Demand {
    fn keep_under(&mut self, limit: Speed) {
        self.acceleration = self.acceleration.min((limit - self.speed) / CORRECTION);
    }

    fn slow_to(&mut self, target: Speed, distance: Distance) {
        let room = (distance - self.speed * ANTICIPATION).max(Distance::ZERO);
        let curve = (target.mps() * target.mps() + 2.0 * PLANNED_BRAKING.mps2() * room.metres()).sqrt();
        let curve = Speed::from_mps(curve);
        let braking = if self.speed > target {
            PLANNED_BRAKING * (self.speed / curve).min(1.0)
        } else {
            Acceleration::ZERO
        };
        self.acceleration = self.acceleration.min((curve - self.speed) / CORRECTION - braking);
    }

    fn stop_in(&mut self, distance: Distance) {
        self.slow_to(Speed::ZERO, distance);
        if distance < ARRIVED {
            self.acceleration = self.acceleration.min(FULL_BRAKE * HOLDING_BRAKE);
        }
    }

    fn stop_before(&mut self, distance: Distance) {
        self.stop_in(if self.speed == Speed::ZERO && distance < WORTH_MOVING {
            Distance::ZERO
        } else {
            distance
        });
    }

    fn lever(&self) -> f64 {
        let full = if self.acceleration > Acceleration::ZERO { FULL_POWER } else { FULL_BRAKE };
        ((self.acceleration / full).clamp(-1.0, 1.0) * LEVER_NOTCHES).round() / LEVER_NOTCHES
    }
}

pub(super) fn lever(cab: Perception<'_>, intent: &Intent) -> f64 {
    if !cab.is_on_mission() || cab.screen().is_some_and(|screen| screen.brake_commanded) {
        return HOLDING_BRAKE;
    }
    let mut demand = Demand { speed: cab.speed().max(Speed::ZERO), acceleration: Acceleration::INFINITY };
    follow_the_display(cab, intent, &mut demand);
    if let Some(distance) = intent.stop_in {
        demand.stop_in(distance);
    }
    if let Some(gap) = cab.distance_to(Kind::Vehicle, None) {
        if intent.coupling {
            demand.slow_to(CREEPING, gap - SHORT_OF_OBSTACLE / 2.0);
        } else if intent.keeps_clear {
            demand.stop_before(gap - SHORT_OF_OBSTACLE);
        }
    }
    if let Some(distance) = cab.distance_to(Kind::BufferStop, None) {
        demand.stop_before(distance - SHORT_OF_OBSTACLE);
    }
    demand.lever()
}

fn follow_the_display(cab: Perception<'_>, intent: &Intent, demand: &mut Demand) {
    let kmh = |value: f32| Speed::from_kmh(value.into());
    let Some((gauge, permitted)) = cab.gauge().and_then(|gauge| Some((gauge, kmh(gauge.permitted_kmh?))))
    else {
        return demand.keep_under(if cab.offers("toggle-speeds") { Speed::ZERO } else { CAUTIOUS });
    };
    demand.keep_under(permitted.max(gauge.release_kmh.map_or(Speed::ZERO, kmh)) - UNDER_PERMITTED);
    if matches!(cab.mode(), Mode::Os | Mode::Sr | Mode::Sh) {
        demand.keep_under(CAUTIOUS);
    }
    let target =
        gauge.target_kmh.zip(gauge.target_distance_m).map(|(speed, distance)| (speed, f64::from(distance)));
    let planned =
        cab.0.planning.iter().flat_map(|planning| &planning.speeds).map(|step| (step.speed_kmh, step.from_m));
    for (speed, distance) in target.into_iter().chain(planned) {
        let distance = Distance::from_metres(distance);
        if speed > 0.0 && distance > Distance::ZERO {
            demand.slow_to(kmh(speed) - UNDER_PERMITTED, distance);
        } else if speed == 0.0 && intent.heeds_authority && !intent.coupling {
            demand.stop_before(distance - SHORT_OF_AUTHORITY);
        }
    }
}

//! How fast to go, and where to put the lever for that.

use etcs_proto::Mode;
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
pub(super) const ON_SIGHT: Speed = Speed::from_kmh(30.0);
pub(super) const SHORT_OF_AUTHORITY: Distance = Distance::from_metres(15.0);
/// Without a release speed, ETCS brakes for the odometer's doubt too.
const SHORT_WITHOUT_RELEASE: Distance = Distance::from_metres(40.0);
/// Nearer than this to a stop, a moving train is braked to rest.
const ARRIVED: Distance = Distance::from_metres(0.6);
const CREEPING_UP: Speed = Speed::from_kmh(1.5);
const CREPT: Distance = Distance::from_metres(2.0);
/// The brake is eased off over about this time, or it would stop the train short.
const EASING: Seconds = Seconds::from_secs(6.0);
const AT_MARK: Distance = Distance::from_metres(0.1);
/// What a creeping train still runs once the brake is wanted, as a time at its speed.
const BRAKE_ANSWERS: Seconds = Seconds::from_secs(1.0);
/// A standing train is not moved up for less than this, unless it is to stop at a place.
const WORTH_MOVING: Distance = Distance::from_metres(15.0);
/// A driver allows for a rise from this on.
const STEEP_PERMILLE: f64 = 10.0;
const PER_PERMILLE: Acceleration = Acceleration::from_mps2(0.0093);
const LEVER_NOTCHES: f64 = 20.0;
pub(super) const HOLDING_BRAKE: f64 = -0.6;

/// The least acceleration that any limit asks for.
pub(super) struct Demand {
    speed: Speed,
    acceleration: Acceleration,
    /// The share of full power that may be drawn.
    power: f64,
    /// What a steep rise takes away.
    rise: Acceleration,
}

impl Demand {
    pub(super) fn at(speed: Speed) -> Self {
        Self {
            speed: speed.max(Speed::ZERO),
            acceleration: Acceleration::INFINITY,
            power: 1.0,
            rise: Acceleration::ZERO,
        }
    }

    /// Comes before any stop is planned.
    pub(super) fn allow_for_rise(&mut self, permille: f64) {
        if permille >= STEEP_PERMILLE {
            self.rise = PER_PERMILLE * permille;
        }
    }

    pub(super) fn draw_at_most(&mut self, share: f64) {
        self.power = self.power.min(share);
    }

    pub(super) fn keep_under(&mut self, limit: Speed) {
        self.acceleration = self.acceleration.min((limit - self.speed) / CORRECTION);
    }

    /// Keeps a margin under a limit that begins this far ahead.
    pub(super) fn respect(&mut self, limit: Speed, distance: Distance) {
        let target = (limit - UNDER_PERMITTED).max(limit / 2.0);
        if distance > Distance::ZERO && limit.is_finite() {
            self.slow_to(target, distance);
        } else {
            self.keep_under(target);
        }
    }

    pub(super) fn slow_to(&mut self, target: Speed, distance: Distance) {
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

    pub(super) fn stop_in(&mut self, distance: Distance) {
        self.slow_to(Speed::ZERO, distance);
        // On a rise the brake must be on before the train stands.
        if distance < ARRIVED + self.rise * ANTICIPATION * ANTICIPATION {
            self.acceleration = self.acceleration.min(FULL_BRAKE * HOLDING_BRAKE - self.rise);
        }
    }

    /// The last metres are crept, so that the brake stops the train within a few centimetres.
    pub(super) fn stop_at_mark(&mut self, distance: Distance, tolerance: Distance) {
        // The planned braking would bring a train that almost creeps to rest.
        if self.speed > CREEPING_UP * 2.0 {
            self.slow_to(CREEPING_UP, distance - CREPT);
        }
        self.keep_under(CREEPING_UP + (distance - CREPT).max(Distance::ZERO) / EASING);
        let near_enough =
            if self.speed == Speed::ZERO { tolerance } else { AT_MARK + self.speed * BRAKE_ANSWERS };
        if distance < near_enough {
            self.acceleration = self.acceleration.min(FULL_BRAKE * HOLDING_BRAKE - self.rise);
        }
    }

    pub(super) fn stop_before(&mut self, distance: Distance) {
        self.stop_in(if self.speed == Speed::ZERO && distance < WORTH_MOVING {
            Distance::ZERO
        } else {
            distance
        });
    }

    /// The lever's position, and the most power allowed.
    pub(super) fn lever(&self) -> (f64, f64) {
        let needed = self.acceleration + self.rise;
        let full = if needed > Acceleration::ZERO { FULL_POWER } else { FULL_BRAKE };
        (((needed / full).clamp(-1.0, 1.0) * LEVER_NOTCHES).round() / LEVER_NOTCHES, self.power)
    }
}

pub(super) fn follow_the_display(cab: Perception<'_>, heeds_authority: bool, demand: &mut Demand) {
    let kmh = |value: f32| Speed::from_kmh(value.into());
    let Some((gauge, permitted)) = cab.gauge().and_then(|gauge| Some((gauge, kmh(gauge.permitted_kmh?))))
    else {
        return match cab.mode() {
            Mode::Un => {}
            _ if cab.hides_limits() => demand.keep_under(Speed::ZERO),
            _ => demand.respect(ON_SIGHT, Distance::ZERO),
        };
    };
    demand.keep_under(permitted.max(gauge.release_kmh.map_or(Speed::ZERO, kmh)) - UNDER_PERMITTED);
    if matches!(cab.mode(), Mode::Os | Mode::Sr | Mode::Sh) {
        demand.respect(ON_SIGHT, Distance::ZERO);
    }
    let lacks_release =
        cab.mode() == Mode::Fs && gauge.target_kmh == Some(0.0) && gauge.release_kmh.is_none();
    let short = if lacks_release { SHORT_WITHOUT_RELEASE } else { SHORT_OF_AUTHORITY };
    for (speed, distance) in cab.targets() {
        if speed > Speed::ZERO && distance > Distance::ZERO {
            demand.respect(speed, distance);
        } else if speed == Speed::ZERO && heeds_authority {
            demand.stop_before(distance - short);
        }
    }
}

//! What a unit measures of its own movement.

use etcs_bus::Chance;
use etcs_proto::Odometry;
use etcs_railway::Unit;
use etcs_units::{Distance, Speed, Tick};

use crate::dynamics::Efforts;
use crate::faults::Condition;

/// How much of the declared error, in proportion to the distance run, a sound odometer may really have.
const SHARE_OF_DECLARED_ERROR: f64 = 0.2;
const KILOMETRE: Distance = Distance::from_metres(1000.0);

/// Distances and speeds are signed along the unit's own axis.
#[derive(Debug)]
pub(crate) struct Odometer {
    /// The worn wheel's reading for each true metre.
    wear: f64,
    /// What faults make of that.
    fault_factor: f64,
    /// Run since a drift began.
    drifted: Distance,
    false_movement: Speed,
    distance: Distance,
    sent: Odometry,
}

impl Odometer {
    pub(crate) fn new(unit: &Unit, seed: u64) -> Self {
        let error = unit.kind.odometer.share * SHARE_OF_DECLARED_ERROR;
        let wear = 1.0 + Chance::new(seed, &format!("odometer/{}", unit.name)).between(-error, error);
        let (drifted, false_movement, distance, sent) = Default::default();
        Self { wear, fault_factor: 1.0, drifted, false_movement, distance, sent }
    }

    /// Takes on what its faults do to it in this tick. Says whether it counts a movement that there is not.
    pub(crate) fn suffer(&mut self, condition: &Condition, efforts: Efforts, at_rest: bool) -> bool {
        if condition.drift == 0.0 {
            self.drifted = Distance::ZERO;
        }
        let slip = if efforts.is_pulling() { condition.slip } else { 0.0 };
        let slide = if efforts.is_braking() { condition.slide } else { 0.0 };
        let drift = condition.drift * (self.drifted / KILOMETRE);
        self.fault_factor = condition.odometer_factor * (1.0 + drift + slip - slide).max(0.0);
        self.false_movement = if at_rest { condition.false_movement } else { Speed::ZERO };
        self.distance += self.false_movement * Tick::LENGTH;
        self.false_movement != Speed::ZERO
    }

    /// What it will read once the unit has run this much further.
    pub(crate) fn after(&self, run: Distance) -> Distance {
        self.distance + run * self.wear * self.fault_factor
    }

    pub(crate) fn roll(&mut self, run: Distance) {
        self.distance = self.after(run);
        self.drifted += run.abs();
    }

    pub(crate) fn last_reading(&self) -> Odometry {
        self.sent
    }

    /// The reading at this true speed, unless it is the one last given.
    pub(crate) fn news(&mut self, speed: Speed) -> Option<Odometry> {
        let speed_mps = wire_speed(speed * self.wear * self.fault_factor + self.false_movement);
        let reading = Odometry { distance_m: self.distance.metres(), speed_mps };
        (std::mem::replace(&mut self.sent, reading) != reading).then_some(reading)
    }
}

/// A speed for a message. Protobuf drops the sign of a negative zero, which would tell the two runners apart.
pub(crate) fn wire_speed(speed: Speed) -> f64 {
    speed.mps() + 0.0
}

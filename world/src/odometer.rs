//! What a unit measures of its own movement.

use etcs_bus::Chance;
use etcs_proto::Odometry;
use etcs_railway::Unit;
use etcs_units::{Distance, Speed};

/// How much of the declared error, in proportion to the distance run, a sound odometer may really have.
const SHARE_OF_DECLARED_ERROR: f64 = 0.2;

/// Distances and speeds are signed along the unit's own axis.
#[derive(Debug)]
pub(crate) struct Odometer {
    /// The worn wheel's reading for each true metre.
    wear: f64,
    /// What faults make of that.
    pub(crate) fault_factor: f64,
    distance: Distance,
    sent: Odometry,
}

impl Odometer {
    pub(crate) fn new(unit: &Unit, seed: u64) -> Self {
        let error = unit.kind.odometer.share * SHARE_OF_DECLARED_ERROR;
        let wear = 1.0 + Chance::new(seed, &format!("odometer/{}", unit.name)).between(-error, error);
        Self { wear, fault_factor: 1.0, distance: Distance::ZERO, sent: Odometry::default() }
    }

    /// What it will read once the unit has run this much further.
    pub(crate) fn after(&self, run: Distance) -> Distance {
        self.distance + run * self.wear * self.fault_factor
    }

    pub(crate) fn roll(&mut self, run: Distance) {
        self.distance = self.after(run);
    }

    /// The reading at this true speed, unless it is the one last given.
    pub(crate) fn news(&mut self, speed: Speed) -> Option<Odometry> {
        let speed_mps = wire_speed(speed * self.wear * self.fault_factor);
        let reading = Odometry { distance_m: self.distance.metres(), speed_mps };
        (std::mem::replace(&mut self.sent, reading) != reading).then_some(reading)
    }
}

/// A speed for a message. Protobuf drops the sign of a negative zero, which would tell the two runners apart.
pub(crate) fn wire_speed(speed: Speed) -> f64 {
    speed.mps() + 0.0
}

//! The train's position and its confidence interval (3.6).

mod groups;

use etcs_proto::{Cab, Odometry};
use etcs_units::{Acceleration, Distance, Speed, Tick};

pub(crate) use groups::Group;

use crate::{EvcSetup, OdometerAccuracy};

/// No train does more, so a greater change of speed is a jump of the reading.
const MOST_ACCELERATION: Acceleration = Acceleration::from_mps2(3.0);
/// 3.15.8: a unit that gets further away without power has lost its position.
const COLD_MOVEMENT: Distance = Distance::from_metres(2.0);

/// A point of the train, with its confidence interval (3.6.4.4).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(crate) min: Distance,
    pub(crate) estimated: Distance,
    pub(crate) max: Distance,
}

/// Stored places stay where they are. A linked group corrects the train's place among them (3.6.4.3).
#[derive(Debug)]
pub(crate) struct Position {
    unit_length: Distance,
    antenna_from_end: Distance,
    accuracy: OdometerAccuracy,
    orientation: Cab,
    reading: Distance,
    /// Along the unit's own axis.
    velocity: Speed,
    acceleration: Acceleration,
    /// The estimated front end.
    front: Distance,
    /// In this tick, positive forwards.
    moved: Distance,
    runs_forwards: bool,
    /// In either direction, since the LRBG.
    travelled: Distance,
    /// The last is the LRBG.
    groups: Vec<Group>,
    /// Read many times a tick, so it is worked out when the two fields above change.
    doubt: Distance,
    valid: bool,
    /// Without power: the reading at which it was lost, and whether the unit has left that place.
    last_powered_reading: Distance,
    has_moved_cold: bool,
}

impl Position {
    pub(crate) fn new(setup: &EvcSetup, accuracy: Distance) -> Self {
        let stored = setup.stored.position;
        let antennas = [-setup.antenna_from_end, setup.antenna_from_end - setup.length];
        // Nobody knows which antenna read a stored group, so the further one counts.
        let run_since = |place: Distance| (place - antennas[0]).abs().max((place - antennas[1]).abs());
        let group = stored.map(|it| Group::stored(it, accuracy));
        let mut position = Self {
            unit_length: setup.length,
            antenna_from_end: setup.antenna_from_end,
            accuracy: setup.odometer_accuracy,
            orientation: Cab::A,
            reading: Distance::ZERO,
            velocity: Speed::ZERO,
            acceleration: Acceleration::ZERO,
            front: Distance::ZERO,
            moved: Distance::ZERO,
            runs_forwards: true,
            travelled: stored.map_or(Distance::ZERO, |it| run_since(it.place)),
            groups: group.into_iter().collect(),
            valid: stored.is_some_and(|it| it.valid),
            last_powered_reading: Distance::ZERO,
            has_moved_cold: false,
            doubt: Distance::ZERO,
        };
        position.revise_doubt();
        position
    }

    pub(crate) fn begin_tick(&mut self) {
        (self.moved, self.acceleration) = (Distance::ZERO, Acceleration::ZERO);
    }

    /// Takes a reading as the origin, and not as a movement.
    pub(crate) fn count_from(&mut self, odometry: &Odometry) {
        self.measure(odometry, false);
        (self.last_powered_reading, self.has_moved_cold) = (self.reading, false);
    }

    /// Without power the EVC learns only that the unit has moved, not where to.
    pub(crate) fn measure(&mut self, odometry: &Odometry, powered: bool) {
        let (reading, velocity) =
            (Distance::from_metres(odometry.distance_m), Speed::from_mps(odometry.speed_mps));
        if !reading.is_finite() || !velocity.is_finite() {
            return;
        }
        let moved = (reading - self.reading) * self.sign();
        let acceleration = (velocity.abs() - self.velocity.abs()) / Tick::LENGTH;
        self.acceleration = acceleration.clamp(-MOST_ACCELERATION, MOST_ACCELERATION);
        (self.reading, self.velocity) = (reading, velocity);
        if !powered {
            self.has_moved_cold |= self.run_since(self.last_powered_reading) > COLD_MOVEMENT;
        } else if moved != Distance::ZERO {
            self.last_powered_reading = reading;
            self.front += moved;
            self.moved += moved;
            self.travelled += moved.abs();
            self.runs_forwards = moved > Distance::ZERO;
            self.revise_doubt();
        }
    }

    /// The other cab has been opened, so the axis is mirrored (3.6.1.5).
    pub(crate) fn turn_round(&mut self) {
        self.orientation = self.orientation.opposite();
        self.front = self.unit_length - self.front;
        self.moved = -self.moved;
        self.runs_forwards = !self.runs_forwards;
        self.groups.iter_mut().for_each(Group::turn_round);
    }

    fn sign(&self) -> f64 {
        if self.orientation == Cab::B { -1.0 } else { 1.0 }
    }

    pub(crate) fn orientation(&self) -> Cab {
        self.orientation
    }

    pub(crate) fn speed(&self) -> Speed {
        self.velocity.abs()
    }

    pub(crate) fn acceleration(&self) -> Acceleration {
        self.acceleration
    }

    pub(crate) fn is_standstill(&self) -> bool {
        self.velocity == Speed::ZERO
    }

    pub(crate) fn moved(&self) -> Distance {
        self.moved
    }

    /// At standstill, how it last ran.
    pub(crate) fn runs_forwards(&self) -> bool {
        self.runs_forwards
    }

    /// The over-reading and the under-reading amount, with the LRBG's own accuracy (3.6.4.2).
    pub(crate) fn doubt(&self) -> Distance {
        self.doubt
    }

    /// By how much the doubt will fall short of that of an unlinked group, read here, after a further run.
    pub(crate) fn lack_of_doubt(&self, accuracy: Distance, run: Distance) -> Distance {
        let growth = if self.lrbg().is_some() { Distance::ZERO } else { run * self.accuracy.share };
        (self.accuracy.fixed + accuracy + growth - self.doubt).max(Distance::ZERO)
    }

    fn revise_doubt(&mut self) {
        let since_lrbg = |lrbg: &Group| lrbg.accuracy + self.travelled * self.accuracy.share;
        self.doubt = self.accuracy.fixed + self.lrbg().map_or(Distance::ZERO, since_lrbg);
    }

    pub(crate) fn front(&self) -> Span {
        self.behind_front(Distance::ZERO)
    }

    pub(crate) fn antenna(&self) -> Span {
        self.behind_front(self.antenna_from_end)
    }

    pub(crate) fn behind_front(&self, distance: Distance) -> Span {
        let (estimated, doubt) = (self.front - distance, self.doubt());
        Span { min: estimated - doubt, estimated, max: estimated + doubt }
    }

    /// Where an antenna was when the odometer gave this reading.
    pub(crate) fn place_of(&self, antenna: Cab, reading: Distance) -> Distance {
        let behind_front = if antenna == self.orientation.opposite() {
            self.unit_length - self.antenna_from_end
        } else {
            self.antenna_from_end
        };
        self.front - behind_front + (reading - self.reading) * self.sign()
    }

    pub(crate) fn run_since(&self, reading: Distance) -> Distance {
        (self.reading - reading).abs()
    }

    pub(crate) fn is_valid(&self) -> bool {
        self.valid
    }

    pub(crate) fn confirm(&mut self) {
        self.valid = self.lrbg().is_some();
    }

    pub(crate) fn forget_if_invalid(&mut self) {
        if !self.valid {
            self.groups.clear();
            self.revise_doubt();
        }
    }

    /// Says whether the unit has stayed put without power (4.11).
    pub(crate) fn wake(&mut self) -> bool {
        let stayed = !std::mem::take(&mut self.has_moved_cold);
        self.last_powered_reading = self.reading;
        self.valid &= stayed;
        stayed
    }
}

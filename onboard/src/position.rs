//! The train's position and its confidence interval (3.6).

use etcs_proto::{Cab, Odometry};
use etcs_subset026::{BaliseGroupId, Direction};
use etcs_units::{Acceleration, Distance, Speed, Tick};

use crate::{EvcSetup, OdometerAccuracy};

/// 3.6.2.2.2 c) asks for the last eight reported, and not every one is reported.
const GROUPS_KEPT: usize = 32;
/// No train does more, so a greater change of speed is a jump of the reading.
const MOST_ACCELERATION: Acceleration = Acceleration::from_mps2(3.0);
/// 3.15.8: a unit that has moved further without power has lost its position.
const COLD_MOVEMENT: Distance = Distance::from_metres(2.0);

/// A balise group that has been the LRBG.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Group {
    pub(crate) id: BaliseGroupId,
    pub(crate) place: Distance,
    /// Which of the group's directions the train faces. Unknown for a single balise without linking.
    pub(crate) direction: Option<Direction>,
    /// Q_LOCACC
    pub(crate) accuracy: Distance,
}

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
    cold_movement: Distance,
}

impl Position {
    pub(crate) fn new(setup: &EvcSetup, accuracy: Distance) -> Self {
        let stored = setup.stored.position;
        let antennas = [-setup.antenna_from_end, setup.antenna_from_end - setup.length];
        // Nobody knows which antenna read a stored group, so the further one counts.
        let run_since = |place: Distance| (place - antennas[0]).abs().max((place - antennas[1]).abs());
        let group = stored.map(|it| Group {
            id: it.lrbg,
            place: it.place,
            direction: Some(if it.nominal_towards_a { Direction::Nominal } else { Direction::Reverse }),
            accuracy,
        });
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
            cold_movement: Distance::ZERO,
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
        self.cold_movement = Distance::ZERO;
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
            self.cold_movement += moved.abs();
        } else if moved != Distance::ZERO {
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
        for group in &mut self.groups {
            group.place = -group.place;
            group.direction = group.direction.map(Direction::opposite);
        }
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

    /// Makes a group the LRBG. It was measured at `measured`, and the train's place shifts by the difference.
    pub(crate) fn pass(&mut self, group: Group, measured: Distance, reading: Distance) {
        self.front += group.place - measured;
        self.travelled = self.run_since(reading);
        if !self.valid {
            self.groups.clear();
        }
        self.groups.retain(|known| known.id != group.id);
        if self.groups.len() == GROUPS_KEPT {
            self.groups.remove(0);
        }
        self.groups.push(group);
        self.revise_doubt();
        self.valid = true;
    }

    pub(crate) fn run_since(&self, reading: Distance) -> Distance {
        (self.reading - reading).abs()
    }

    pub(crate) fn lrbg(&self) -> Option<&Group> {
        self.groups.last()
    }

    pub(crate) fn previous_lrbg(&self) -> Option<&Group> {
        self.groups.iter().rev().nth(1)
    }

    pub(crate) fn group(&self, id: BaliseGroupId) -> Option<&Group> {
        self.groups.iter().find(|group| group.id == id)
    }

    pub(crate) fn set_accuracy_of_lrbg(&mut self, accuracy: Distance) {
        if let Some(lrbg) = self.groups.last_mut() {
            lrbg.accuracy = accuracy;
        }
        self.revise_doubt();
    }

    /// 3.4.2.3.3.6: `onwards` is the direction from the group before it to this one.
    pub(crate) fn assign_orientation(&mut self, id: BaliseGroupId, onwards: Direction) {
        if let Some(index) = self.groups.iter().position(|group| group.id == id).filter(|&index| index > 0) {
            let faces_away = self.groups[index].place >= self.groups[index - 1].place;
            self.groups[index].direction.get_or_insert(if faces_away { onwards } else { onwards.opposite() });
        }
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
        let stayed = std::mem::take(&mut self.cold_movement) <= COLD_MOVEMENT;
        self.valid &= stayed;
        stayed
    }
}

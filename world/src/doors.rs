//! The passenger doors, which one desk works for the whole train.

use etcs_proto::{Cab, Desk, Doors};
use etcs_railway::UnitId;
use etcs_units::{Seconds, Speed, Tick};

use crate::World;
use crate::controls::is_cut;
use crate::train::{Train, Vehicle};
use crate::unit::UnitState;

/// From the button until the doors are locked. Assumed.
const CLOSING: Seconds = Seconds::from_secs(4.0);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PassengerDoors {
    /// Released on that side, as seen from cab A.
    pub(crate) left: bool,
    pub(crate) right: bool,
    /// Somebody keeps one from locking.
    pub(crate) obstructed: bool,
    locks_at: Option<Tick>,
}

impl PassengerDoors {
    pub(crate) fn are_unlocked(self) -> bool {
        self.left || self.right || self.obstructed || self.are_moving()
    }

    pub(crate) fn are_moving(self) -> bool {
        self.locks_at.is_some()
    }

    /// Those of all its units, as seen from cab A of one.
    pub(crate) fn of_train(train: &Train, units: &[UnitState], from: Vehicle) -> Self {
        train.vehicles.iter().fold(Self::default(), |all, vehicle| {
            let Self { left, right, obstructed, locks_at } = units[vehicle.unit.index()].doors;
            let (left, right) = if vehicle.leading == from.leading { (left, right) } else { (right, left) };
            Self {
                left: all.left || left,
                right: all.right || right,
                obstructed: all.obstructed || obstructed,
                locks_at: all.locks_at.max(locks_at),
            }
        })
    }
}

impl World {
    /// Any desk closes the doors. Only a live one releases them, and only at standstill.
    pub(crate) fn work_doors(&mut self, unit: UnitId, desk: &Desk, now: Tick) {
        let train = &self.trains[self.units[unit.index()].train.0];
        let Some(here) = train.vehicles.iter().position(|vehicle| vehicle.unit == unit) else { return };
        let may_release = desk.control_current && train.speed == Speed::ZERO;
        for (there, vehicle) in train.vehicles.iter().enumerate() {
            if is_cut(train, &self.units, here, there) {
                continue;
            }
            let faces_alike = vehicle.sense(Cab::A) == train.vehicles[here].sense(desk.cab());
            let doors = &mut self.units[vehicle.unit.index()].doors;
            match desk.doors() {
                Doors::Closed if doors.left || doors.right => {
                    *doors = PassengerDoors { locks_at: Some(now + CLOSING), ..PassengerDoors::default() };
                    self.closing.push(vehicle.unit);
                }
                Doors::Closed => {}
                _ if !may_release => {}
                side if (side == Doors::Left) == faces_alike => doors.left = true,
                _ => doors.right = true,
            }
        }
    }

    pub(crate) fn lock_doors(&mut self, now: Tick) {
        for unit in std::mem::take(&mut self.closing) {
            let locks_at = &mut self.units[unit.index()].doors.locks_at;
            if locks_at.take_if(|at| *at <= now).is_some() {
                self.rewire(unit);
            } else if locks_at.is_some() {
                self.closing.push(unit);
            }
        }
    }
}

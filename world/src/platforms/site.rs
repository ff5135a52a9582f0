//! One platform: its doors, the attendant's panel and the call of one train.

use etcs_bus::Chance;
use etcs_proto::departure_lamps::Order;
use etcs_proto::platform_command::Kind;
use etcs_proto::platform_view::Doors;
use etcs_proto::{PlatformTruth, PlatformView};
use etcs_railway::{Position, TrackId};
use etcs_units::{Distance, Seconds, Tick};

use super::passengers::Passengers;

/// For the platform doors to open or close. Both times are assumptions.
const TRAVEL: Seconds = Seconds::from_secs(3.0);
/// From both sets of doors being open, in seconds.
const BOARDING: (f64, f64) = (10.0, 15.0);

/// The remedies that are equipment.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fittings {
    pub(super) door_pull_brake: bool,
    pub(super) gap_alarm_lock: bool,
}

#[derive(Debug)]
pub(super) struct Site {
    pub(super) mark: Position,
    pub(super) view: PlatformView,
    pub(super) order: Order,
    pub(super) passengers: Passengers,
    pub(super) door_pull: bool,
    /// As last sent.
    pub(super) truth: PlatformTruth,
    doors_arrive: Tick,
    boarding_ends: Option<Tick>,
    chance: Chance,
}

impl Site {
    pub(super) fn new(mark: Position, chance: Chance) -> Self {
        let (view, order, passengers, door_pull, doors_arrive, boarding_ends) = Default::default();
        let truth = PlatformTruth { track: mark.way.track.0, view: Some(view), ..PlatformTruth::default() };
        Self { mark, view, order, passengers, door_pull, truth, doors_arrive, boarding_ends, chance }
    }

    pub(super) fn track(&self) -> TrackId {
        self.mark.way.track
    }

    pub(super) fn welcome(&mut self, unit: u32, now: Tick) {
        (self.view.unit, self.passengers.dragged) = (Some(unit), Distance::ZERO);
        self.order = Order::OpenDoors;
        self.move_doors(true, now);
    }

    /// A train that moves before this has not called, and is welcomed again if it stops at the mark.
    pub(super) fn has_begun(&self) -> bool {
        self.boarding_ends.is_some() || self.view.emergency_stop || self.passengers.is_in_gap()
    }

    pub(super) fn see_off(&mut self) {
        (self.view, self.order, self.door_pull, self.boarding_ends) = Default::default();
        self.passengers.part();
    }

    fn move_doors(&mut self, open: bool, now: Tick) {
        if open != matches!(self.view.platform_doors(), Doors::Opening | Doors::Open) {
            self.view.set_platform_doors(if open { Doors::Opening } else { Doors::Closing });
            self.doors_arrive = now + TRAVEL;
        }
    }

    pub(super) fn obey(&mut self, command: Kind, fittings: Fittings, now: Tick) {
        let view = &mut self.view;
        match command {
            _ if view.unit.is_none() => {}
            Kind::Close => {
                self.order = Order::CloseDoors;
                self.move_doors(false, now);
            }
            Kind::Reopen | Kind::OpenPlatformDoors if !view.train_moves => {
                self.order = if command == Kind::Reopen { Order::OpenDoors } else { Order::Wait };
                self.move_doors(true, now);
            }
            Kind::Permit if view.emergency_stop || (fittings.gap_alarm_lock && view.gap_alarm) => {}
            Kind::Permit => self.order = Order::Depart,
            Kind::EmergencyStop => (view.emergency_stop, self.order) = (true, Order::Wait),
            Kind::ReleaseStop => view.emergency_stop = false,
            Kind::ClearAlarm => view.gap_alarm = self.passengers.is_sensed_in_gap(),
            _ => {}
        }
    }

    /// One tick with a train that has moved by `step`.
    pub(super) fn work(&mut self, now: Tick, train_doors: Doors, step: Distance, fittings: Fittings) {
        self.view.train_moves = step > Distance::ZERO;
        if self.view.train_moves {
            self.move_doors(false, now);
        }
        let (view, passengers) = (&mut self.view, &mut self.passengers);
        match view.platform_doors() {
            Doors::Opening if now >= self.doors_arrive => view.set_platform_doors(Doors::Open),
            Doors::Closing if now >= self.doors_arrive => view.set_platform_doors(Doors::Shut),
            _ => {}
        }
        passengers.live(now, train_doors, view.platform_doors(), step);
        let is_obstructed = train_doors == Doors::Shut && passengers.obstruct_door();
        view.set_train_doors(if is_obstructed { Doors::Closing } else { train_doors });
        if [train_doors, view.platform_doors()] == [Doors::Open; 2] && self.boarding_ends.is_none() {
            self.boarding_ends = Some(now + Seconds::from_secs(self.chance.between(BOARDING.0, BOARDING.1)));
        }
        view.boarding_over = self.boarding_ends.is_some_and(|end| now >= end);
        view.sees_somebody_caught = passengers.is_seen_caught();
        view.sees_somebody_in_gap = passengers.is_seen_in_gap();
        view.gap_alarm = passengers.is_sensed_in_gap() || (view.gap_alarm && fittings.gap_alarm_lock);
        self.door_pull = fittings.door_pull_brake && train_doors != Doors::Open && passengers.pull_at_door();
        if self.door_pull && self.order == Order::Depart {
            self.order = Order::Wait;
        }
        view.permitted = self.order == Order::Depart;
    }

    /// The driver is told to open only once the platform doors are open.
    pub(super) fn shown_order(&self) -> Order {
        let is_early = self.order == Order::OpenDoors && self.view.platform_doors() != Doors::Open;
        if is_early { Order::Wait } else { self.order }
    }

    pub(super) fn news(&mut self) -> Option<PlatformTruth> {
        let truth = PlatformTruth {
            track: self.track().0,
            view: Some(self.view),
            order: self.shown_order().into(),
            somebody_caught: self.passengers.is_caught(),
            somebody_in_gap: self.passengers.is_in_gap(),
            door_pull: self.door_pull,
            dragged_m: if self.view.train_moves {
                self.truth.dragged_m
            } else {
                self.passengers.dragged.metres()
            },
        };
        (std::mem::replace(&mut self.truth, truth) != truth).then_some(truth)
    }
}

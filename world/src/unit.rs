//! The equipment of one unit.

use std::ops::{Index, IndexMut};

use etcs_proto::{Cab, DepartureLamps, Desk, Lamps, TrackPosition, TrainCommands, TrainInputs};
use etcs_railway::{Unit, UnitId};
use etcs_units::Tick;

use crate::ato::AtoPort;
use crate::couplers::Coupler;
use crate::doors::PassengerDoors;
use crate::dynamics::Efforts;
use crate::faults::Condition;
use crate::odometer::Odometer;
use crate::sight::Windscreen;
use crate::surroundings::Outlook;
use crate::train::TrainId;
use crate::watchdogs::Watchdogs;

pub(crate) const CABS: [Cab; 2] = [Cab::A, Cab::B];

/// One thing for each end of a unit.
#[derive(Debug, Default)]
pub(crate) struct Ends<T>([T; 2]);

impl<T> Ends<T> {
    pub(crate) fn any(&self, holds: impl Fn(&T) -> bool) -> bool {
        self.0.iter().any(holds)
    }
}

impl<T> Index<Cab> for Ends<T> {
    type Output = T;
    fn index(&self, cab: Cab) -> &T {
        &self.0[usize::from(cab == Cab::B)]
    }
}

impl<T> IndexMut<Cab> for Ends<T> {
    fn index_mut(&mut self, cab: Cab) -> &mut T {
        &mut self.0[usize::from(cab == Cab::B)]
    }
}

#[derive(Debug)]
pub(crate) struct UnitState {
    pub(crate) train: TrainId,
    pub(crate) desks: Ends<Desk>,
    /// The cab last opened, whose antenna reads the balises.
    pub(crate) antenna: Cab,
    pub(crate) commands: TrainCommands,
    pub(crate) watchdogs: Watchdogs,
    pub(crate) efforts: Efforts,
    /// Present once an ATO has made itself known.
    pub(crate) ato: Option<AtoPort>,
    /// The share of the service brake that has worn away.
    pub(crate) worn: f64,
    pub(crate) condition: Condition,
    /// As last reported.
    pub(crate) end_a: TrackPosition,
    /// In km/h.
    pub(crate) track_code: Option<u32>,
    pub(crate) odometer: Odometer,
    pub(crate) windscreens: Ends<Windscreen>,
    pub(crate) outlooks: Ends<Option<Box<Outlook>>>,
    pub(crate) doors: PassengerDoors,
    /// From the platform at which it calls.
    pub(crate) departure: Option<DepartureLamps>,
    /// The coupler from which each of its own was released, until the two have parted.
    pub(crate) released_from: Ends<Option<Coupler>>,
    /// The coupler is latched, and has no electrical contact.
    pub(crate) unwired: Ends<bool>,
    /// As last sent.
    pub(crate) inputs: Option<TrainInputs>,
    /// As last sent.
    pub(crate) lamps: Option<Lamps>,
}

impl UnitState {
    pub(crate) fn new(id: UnitId, unit: &Unit, seed: u64) -> Self {
        Self {
            train: TrainId::after(id),
            desks: Ends::default(),
            antenna: Cab::A,
            commands: TrainCommands::default(),
            watchdogs: Watchdogs::default(),
            efforts: Efforts::PARKED,
            ato: None,
            worn: 0.0,
            condition: Condition::SOUND,
            end_a: TrackPosition::default(),
            track_code: None,
            odometer: Odometer::new(unit, seed),
            windscreens: Ends::default(),
            outlooks: Ends::default(),
            doors: PassengerDoors::default(),
            departure: None,
            released_from: Ends::default(),
            unwired: Ends::default(),
            inputs: None,
            lamps: None,
        }
    }

    pub(crate) fn set_desk(&mut self, desk: Desk, now: Tick) {
        let cab = desk.cab();
        if desk.control_current && !self.desks[cab].control_current {
            self.watchdogs.wind(now);
        }
        self.desks[cab] = desk;
        if !self.desks[self.antenna].control_current && self.desks[self.antenna.opposite()].control_current {
            self.antenna = self.antenna.opposite();
        }
    }

    /// The cab whose control current is on. Of two, it is the one that was on first.
    pub(crate) fn open_cab(&self) -> Option<Cab> {
        self.desks[self.antenna].control_current.then_some(self.antenna)
    }
}

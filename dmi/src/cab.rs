//! One cab: its desk, its occupant, and what that occupant has been shown.

use std::mem::take;

use etcs_bus::{Address, Outbox};
use etcs_proto::cab_input::Action;
use etcs_proto::{Cab, CabView, Call, Desk, Doors, Gauge, Lamps, Reverser, Screen};
use etcs_railway::Railway;

use crate::ahead::Windscreen;
use crate::display::{Changes, Display};
use crate::planning::ShownPlanning;

pub(crate) struct DrivingCab {
    desk: Desk,
    occupant: Option<Address>,
    entered: bool,
    pub(crate) windscreen: Windscreen,
    pub(crate) lamps_changed: bool,
    /// Said over the radio, and not yet shown.
    pub(crate) calls: Vec<Call>,
    shown: Shown,
}

#[derive(Default)]
struct Shown {
    desk: Option<Desk>,
    gauge: Option<Gauge>,
    screen: Option<Box<Screen>>,
    planning: ShownPlanning,
}

impl DrivingCab {
    pub(crate) fn new(end: Cab) -> Self {
        Self {
            desk: Desk { cab: end.into(), ..Desk::default() },
            occupant: None,
            entered: false,
            windscreen: Windscreen::default(),
            lamps_changed: false,
            calls: Vec::new(),
            shown: Shown::default(),
        }
    }

    pub(crate) fn end(&self) -> Cab {
        self.desk.cab()
    }

    pub(crate) fn desk(&self) -> &Desk {
        &self.desk
    }

    pub(crate) fn occupant(&self) -> Option<Address> {
        self.occupant
    }

    pub(crate) fn take_entered(&mut self) -> bool {
        take(&mut self.entered)
    }

    pub(crate) fn seat(&mut self, occupant: Option<Address>, outbox: &mut Outbox) {
        self.occupant = occupant;
        self.entered = true;
        self.lamps_changed = true;
        self.calls.clear();
        self.shown = Shown::default();
        self.windscreen.show_afresh();
        if occupant.is_none() {
            // The world stops telling an empty cab what is ahead, so what it told last goes stale.
            self.windscreen = Windscreen::default();
        }
        self.set(
            Desk { occupied: occupant.is_some(), seat: occupant.map_or(0, |it| it.index), ..self.desk },
            outbox,
        );
    }

    /// After a restart: as the world has it, with whoever was in the cab.
    pub(crate) fn restore(&mut self, desk: Desk) {
        let occupant = desk.occupied.then(|| Address::driver_seat(desk.seat));
        *self = Self { desk, occupant, entered: true, lamps_changed: true, ..Self::new(desk.cab()) };
    }

    pub(crate) fn operate(&mut self, control: &Action, outbox: &mut Outbox) {
        let mut desk = self.desk;
        match *control {
            Action::ControlCurrent(on) => desk.control_current = on,
            Action::Reverser(position) if Reverser::try_from(position).is_ok() => desk.reverser = position,
            Action::Lever(position) if !position.is_nan() => desk.lever = position.clamp(-1.0, 1.0),
            Action::EmergencyBrake(on) => desk.emergency_brake = on,
            Action::Uncouple(on) => desk.uncouple = on,
            Action::Connect(on) => desk.connect = on,
            Action::EtcsPowerOff(on) => desk.etcs_power_off = on,
            Action::EtcsIsolated(on) => desk.etcs_isolated = on,
            Action::PassiveShunting(on) => desk.passive_shunting = on,
            Action::NonLeading(on) => desk.non_leading = on,
            Action::Doors(button) if Doors::try_from(button).is_ok() => {
                outbox.send(Address::WORLD, Desk { doors: Some(button), ..desk });
            }
            Action::Reverser(_)
            | Action::Doors(_)
            | Action::Lever(_)
            | Action::Enter(_)
            | Action::Touch(_)
            | Action::Key(_)
            | Action::Settings(_)
            | Action::Ato(_)
            | Action::PutAway(_)
            | Action::CabLimit(_)
            | Action::Call(_) => {}
        }
        self.set(desk, outbox);
    }

    fn set(&mut self, desk: Desk, outbox: &mut Outbox) {
        if desk != self.desk {
            self.desk = desk;
            outbox.send(Address::WORLD, desk);
        }
    }

    /// Puts in `view` what the occupant has not seen yet.
    pub(crate) fn show(
        &mut self,
        view: &mut CabView,
        display: &Display,
        changed: Changes,
        lamps: &Lamps,
        railway: &Railway,
    ) {
        let end = self.end();
        tell(&mut view.desk, &mut self.shown.desk, &self.desk);
        tell(&mut view.gauge, &mut self.shown.gauge, &display.gauge(end));
        if changed.screen || self.shown.screen.is_none() {
            tell(&mut view.screen, &mut self.shown.screen, &Box::new(display.screen(end)));
        }
        self.shown.planning.show(view, display.outlook(end), changed.planning);
        if take(&mut self.lamps_changed) {
            view.lamps = Some(lamps.clone());
        }
        view.calls = take(&mut self.calls);
        self.windscreen.show(view, railway);
    }
}

#[inline]
fn tell<T: Clone + PartialEq>(news: &mut Option<T>, shown: &mut Option<T>, now: &T) {
    if shown.as_ref() != Some(now) {
        *shown = Some(now.clone());
        *news = Some(now.clone());
    }
}

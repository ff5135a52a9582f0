//! What the equipment does when a computer falls silent, and what that computer is told when it is back.

use etcs_bus::{Address, Outbox};
use etcs_proto::{CabinAlarm, Desk, Role, SignOfLife};
use etcs_railway::UnitId;
use etcs_units::{Seconds, Tick};

use crate::World;
use crate::train::TrainId;
use crate::unit::{CABS, UnitState};

/// From the opening of a desk to the first signs of life.
const GRACE: Seconds = Seconds::from_secs(1.0);

/// The last ticks in which the next signs of life may come.
#[derive(Debug, Default)]
pub(crate) struct Watchdogs {
    evc: Tick,
    desks: Tick,
    /// Only a sign of life ends this, so the control current switch does not.
    evc_is_silent: bool,
}

impl Watchdogs {
    pub(crate) fn wind(&mut self, now: Tick) {
        (self.evc, self.desks) = (self.evc.max(now + GRACE), self.desks.max(now + GRACE));
    }
}

impl UnitState {
    /// Only the unit that leads is watched: a hauled engine's fault must not stop the train (SUBSET-026 4.4.6.1.6).
    fn leads(&self) -> bool {
        self.desks.any(|desk| desk.control_current && !desk.non_leading)
    }

    /// The EVC holds the emergency brake off, so one that has died applies it.
    pub(crate) fn lacks_evc(&self) -> bool {
        self.watchdogs.evc_is_silent && self.leads()
    }
}

impl World {
    pub(crate) fn hear_sign_of_life(&mut self, from: Address, sign: SignOfLife, now: Tick) {
        let until = Tick(now.0.saturating_add(sign.ticks.into()));
        match (from.role, self.railway.units.checked(from.index)) {
            (Role::Interlocking, _) => self.signals.hold_until = until,
            (Role::Dmi | Role::Driverless, Some(unit)) => self.units[unit.index()].watchdogs.desks = until,
            (Role::Onboard, Some(unit)) => {
                let watchdogs = &mut self.units[unit.index()].watchdogs;
                watchdogs.evc = until;
                if std::mem::take(&mut watchdogs.evc_is_silent) {
                    self.rewire(unit);
                }
            }
            _ => {}
        }
    }

    /// A train that is not awake stands, and is looked at before it can move.
    pub(crate) fn watch_computers(&mut self, id: TrainId, now: Tick, outbox: &mut Outbox) {
        let train = &mut self.trains[id.0];
        for vehicle in &train.vehicles {
            let unit = &mut self.units[vehicle.unit.index()];
            train.rewired |= unit.ato.as_mut().is_some_and(|ato| ato.lapse(now));
            if now < unit.watchdogs.evc.min(unit.watchdogs.desks) || !unit.leads() {
                continue;
            }
            let mut brake = |what| {
                let name = &self.railway.units[vehicle.unit].name;
                outbox.remark(format!("the emergency brake of {name} applies: its {what} is silent"));
                train.rewired = true;
            };
            let is_watched = !unit.watchdogs.evc_is_silent && !unit.desks.any(|desk| desk.etcs_isolated);
            if is_watched && now >= unit.watchdogs.evc {
                unit.watchdogs.evc_is_silent = true;
                brake("on-board computer");
            }
            // As a vigilance device does, and the driver has to release it.
            let desk = &mut unit.desks[unit.antenna];
            if now >= unit.watchdogs.desks && !desk.emergency_brake {
                (desk.emergency_brake, desk.lever) = (true, desk.lever.min(0.0));
                brake("desk");
            }
        }
    }

    /// Its calls have died with it.
    pub(crate) fn meet_new_evc(&mut self, id: UnitId, now: Tick, outbox: &mut Outbox) {
        let unit = &mut self.units[id.index()];
        unit.inputs = None;
        outbox.send(Address::onboard(id.0), unit.odometer.last_reading());
        self.radio.drop_connections(id, now);
        self.rewire(id);
    }

    pub(crate) fn meet_new_dmi(&mut self, id: UnitId, now: Tick, outbox: &mut Outbox) {
        let unit = &mut self.units[id.index()];
        unit.watchdogs.desks = now + GRACE;
        for cab in CABS {
            outbox.send(Address::dmi(id.0), Desk { cab: cab.into(), doors: None, ..unit.desks[cab] });
        }
        if unit.condition.cabin_emergency {
            outbox.send(Address::dmi(id.0), CabinAlarm { raised: true });
        }
        (unit.lamps, unit.windscreens, unit.outlooks) = Default::default();
        self.rewire(id);
    }
}

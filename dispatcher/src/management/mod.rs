//! The management system of driverless vehicles: their orders, their remote control, and the RBC's leave to dock.

mod routes;

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_bus::{Address, Outbox};
use etcs_proto::rbc_command::Command as ToRbc;
use etcs_proto::vehicle_command::{Command, Destination};
use etcs_proto::vehicle_order::{Order as ToVehicle, Remote};
use etcs_proto::{
    ConsoleView, DockingPair, RbcCommand, VehicleCommand, VehicleOrder, VehicleRow, VehicleStatus,
};
use etcs_railway::{Chainage, Railway, UnitId};
use etcs_units::{Distance, Seconds, Tick};

use self::routes::Booking;
use crate::orders::{Order, find};
use crate::trains::Trains;

/// A vehicle reports twice a second.
const SILENCE: Seconds = Seconds::from_secs(2.0);
const REVIEW: Seconds = Seconds::from_secs(1.0);
/// From a vehicle's end to a buffer stop: the authority ends 10 m short, and the vehicle stops short of that.
const END_OF_LINE_M: f64 = 40.0;

pub(crate) struct Management {
    railway: Arc<Railway>,
    line: Chainage,
    vehicles: BTreeMap<UnitId, Vehicle>,
    next_routing: Tick,
    next_docking_review: Tick,
}

#[derive(Default)]
struct Vehicle {
    status: VehicleStatus,
    heard: Tick,
    /// The operator's controls, from the takeover on.
    remote: Option<Remote>,
    /// An RBC holds a leave for it to dock, so its authority rests on no route.
    may_dock: bool,
    booking: Booking,
    shown: VehicleRow,
}

impl Management {
    /// Gives `None` for a railway without driverless vehicles.
    pub(crate) fn new(railway: &Arc<Railway>) -> Option<Self> {
        let driverless = railway.units.iter().filter(|(_, unit)| unit.kind.driverless);
        let vehicles: BTreeMap<_, _> = driverless.map(|(id, _)| (id, Vehicle::default())).collect();
        let line = Chainage::of(&railway.layout).filter(|_| !vehicles.is_empty())?;
        let (next_routing, next_docking_review) = (Tick::ZERO, Tick::ZERO);
        Some(Self { railway: Arc::clone(railway), line, vehicles, next_routing, next_docking_review })
    }

    fn find(&self, name: &str) -> Result<UnitId, String> {
        let unit = find("unit", name, &self.railway.units)?;
        if self.vehicles.contains_key(&unit) { Ok(unit) } else { Err(format!("{name} is not driverless")) }
    }

    pub(crate) fn translate(&mut self, command: &VehicleCommand) -> Result<Order, String> {
        let unit = self.find(&command.unit)?;
        let order = match command.command.as_ref().ok_or("the command is empty")? {
            Command::SendTo(destination) => ToVehicle::DestinationM(self.place(unit, destination)?),
            Command::CancelDestination(_) => ToVehicle::CancelDestination(true),
            Command::TakeOver(taken) => {
                let vehicle = self.vehicles.entry(unit).or_default();
                vehicle.remote = taken.then_some(Remote { down: vehicle.status.down, ..Remote::default() });
                ToVehicle::TakeOver(*taken)
            }
            Command::Remote(controls) => {
                let top = self.railway.units[unit].kind.max_speed.kmh().round();
                if !(0.0..=top).contains(&controls.speed_kmh) {
                    return Err(format!("the speed must be from 0 to {top} km/h"));
                }
                let held = self.vehicles.entry(unit).or_default().remote.as_mut();
                *held.ok_or_else(|| format!("{} has not been taken over", command.unit))? = *controls;
                ToVehicle::Remote(*controls)
            }
            Command::DockWith(name) => {
                let partner = self.find(name)?;
                if partner == unit {
                    return Err("a vehicle cannot dock with itself".into());
                }
                self.check_pair([unit, partner])?;
                let orders =
                    [(unit, partner), (partner, unit)].map(|(to, with)| (to, ToVehicle::DockWith(with.0)));
                return Ok(Order::Vehicles(orders.into()));
            }
            Command::AbortDocking(_) => {
                let partner = self.vehicles[&unit].status.partner.map(UnitId);
                let partner = partner.ok_or_else(|| format!("{} is not docking", command.unit))?;
                let agrees = self.vehicles.get(&partner).is_some_and(|it| it.status.partner == Some(unit.0));
                let pair = [unit].into_iter().chain(agrees.then_some(partner));
                return Ok(Order::Vehicles(pair.map(|to| (to, ToVehicle::AbortDocking(true))).collect()));
            }
        };
        Ok(Order::Vehicles(vec![(unit, order)]))
    }

    /// A docking vehicle takes whatever is ahead for its partner.
    fn check_pair(&self, pair: [UnitId; 2]) -> Result<(), String> {
        let [one, other] = pair.map(|unit| self.vehicles[&unit].status.at_m);
        for (unit, vehicle) in &self.vehicles {
            let name = &self.railway.units[*unit].name;
            if pair.contains(unit) {
                if vehicle.may_dock || vehicle.status.partner.is_some() {
                    return Err(format!("the last docking of {name} is not over"));
                }
            } else if vehicle.heard > Tick::ZERO
                && (one.min(other)..one.max(other)).contains(&vehicle.status.at_m)
            {
                return Err(format!("{name} is between them"));
            }
        }
        Ok(())
    }

    fn place(&self, unit: UnitId, Destination { track: name, at_m }: &Destination) -> Result<f64, String> {
        let layout = &self.railway.layout;
        let track = find("track", name, &layout.tracks)?;
        let length = layout.tracks[track].length.metres();
        let along = at_m.unwrap_or(length / 2.0);
        if !(0.0..=length).contains(&along) {
            return Err(format!("{along} m is no place on track {name}, 0 m to {length} m"));
        }
        let at = self.line.start(track).metres() + along;
        let room = END_OF_LINE_M + self.railway.units[unit].kind.length.metres() / 2.0;
        let end: f64 = layout.tracks.values().map(|track| track.length.metres()).sum();
        if at < room || at > end - room {
            return Err(format!("a destination must be {room:.0} m from the end of the line"));
        }
        Ok(at)
    }

    pub(crate) fn hear(&mut self, now: Tick, unit: UnitId, status: &VehicleStatus) {
        if let Some(vehicle) = self.vehicles.get_mut(&unit) {
            (vehicle.status, vehicle.heard) = (status.clone(), now);
        }
    }

    /// Gives when it is next due.
    pub(crate) fn attend(
        &mut self,
        now: Tick,
        trains: &Trains,
        update: &mut ConsoleView,
        outbox: &mut Outbox,
    ) -> Tick {
        if now >= self.next_docking_review {
            self.next_docking_review = now + REVIEW;
            self.review_dockings(now, trains, outbox);
        }
        let (Railway { layout, units, .. }, mut wake) = (&*self.railway, self.next_docking_review);
        for (&unit, vehicle) in &mut self.vehicles {
            if let Some(controls) = vehicle.remote {
                let order = Some(ToVehicle::Remote(controls));
                outbox.send(Address::driverless(unit.0), VehicleOrder { id: None, order });
                wake = now.next();
            }
            let destination = vehicle.status.destination_m.map(|at| {
                let track = &layout.tracks[self.line.track_at(Distance::from_metres(at))];
                format!("{}, km {:.2}", track.name, at / 1000.0)
            });
            let partner = vehicle.status.partner.and_then(|partner| units.checked(partner));
            let row = VehicleRow {
                name: units[unit].name.clone(),
                status: Some(vehicle.status.clone()),
                destination: destination.unwrap_or_default(),
                partner: partner.map(|partner| units[partner].name.clone()).unwrap_or_default(),
                waiting_for: vehicle.booking.waiting_for.clone(),
                silent: now - vehicle.heard > SILENCE,
            };
            if row != vehicle.shown {
                vehicle.shown = row.clone();
                update.vehicles.push(row);
            }
        }
        wake
    }

    /// The leave lasts for as long as both vehicles are heard to name each other.
    fn review_dockings(&mut self, now: Tick, trains: &Trains, outbox: &mut Outbox) {
        let (in_force, units) = (trains.all_orders().dockings, &self.railway.units);
        for (&unit, vehicle) in &mut self.vehicles {
            vehicle.may_dock =
                in_force.iter().any(|pair| [pair.first, pair.second].contains(&units[unit].engine));
        }
        // No command of the dispatcher's has the id 0. A refused one is given again.
        let mut tell = |command: ToRbc| {
            for (rbc, _) in self.railway.layout.rbcs.iter() {
                outbox.send(Address::rbc(rbc.0), RbcCommand { id: 0, command: Some(command.clone()) });
            }
        };
        for (&one, own) in &self.vehicles {
            for (&two, other) in &self.vehicles {
                let pair = DockingPair { first: units[one].engine, second: units[two].engine };
                let agree = [(own, two), (other, one)]
                    .iter()
                    .all(|(it, partner)| it.status.partner == Some(partner.0) && now - it.heard <= SILENCE);
                match (agree, in_force.contains(&pair)) {
                    (true, false) if pair.first < pair.second => tell(ToRbc::PermitDocking(pair)),
                    (false, true) => tell(ToRbc::EndDocking(pair)),
                    _ => {}
                }
            }
        }
    }
}

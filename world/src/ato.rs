//! The wires between a unit and its ATO, and who has the motors and brakes.

use etcs_bus::{Address, Outbox};
use etcs_proto::{AtoCommand, AtoWires, Cab, Desk};
use etcs_railway::UnitId;
use etcs_units::{Seconds, Tick};

use crate::World;
use crate::train::Train;
use crate::unit::UnitState;

/// A command that is not repeated lapses after this.
const HOLDS: Seconds = Seconds::from_secs(0.5);

#[derive(Debug, Default)]
pub(crate) struct AtoPort {
    command: AtoCommand,
    lapses: Tick,
    /// As last sent.
    wires: Option<AtoWires>,
}

impl AtoPort {
    /// What the desk's lever and the ATO ask for together. Any braking outranks power, and the stronger braking wins.
    pub(crate) fn arbitrate(&self, desk: &Desk) -> f64 {
        let AtoCommand { drives, effort } = self.command;
        match desk.lever.min(effort) {
            braking if braking < 0.0 => braking,
            _ if drives => effort,
            _ => desk.lever,
        }
    }

    /// Says whether a command has just lapsed.
    pub(crate) fn lapse(&mut self, now: Tick) -> bool {
        now >= self.lapses && std::mem::take(&mut self.command) != AtoCommand::default()
    }
}

impl World {
    pub(crate) fn meet_ato(&mut self, unit: UnitId) {
        self.units[unit.index()].ato = Some(AtoPort::default());
        self.rewire(unit);
    }

    pub(crate) fn obey_ato(&mut self, unit: UnitId, command: AtoCommand, now: Tick) {
        let Some(port) = self.units[unit.index()].ato.as_mut().filter(|_| command.effort.is_finite()) else {
            return;
        };
        port.lapses = now + HOLDS;
        if std::mem::replace(&mut port.command, command) != command {
            self.rewire(unit);
        }
    }
}

pub(crate) fn report_to_ato(train: &Train, units: &mut [UnitState], outbox: &mut Outbox) {
    for vehicle in &train.vehicles {
        if units[vehicle.unit.index()].ato.is_none() {
            continue;
        }
        let doors_unlocked = train.vehicles.iter().any(|it| units[it.unit.index()].doors.are_unlocked());
        let unit = &mut units[vehicle.unit.index()];
        let (reading, desk) = (unit.odometer.last_reading(), unit.desks[unit.antenna]);
        let wires = AtoWires {
            distance_m: reading.distance_m,
            speed_mps: reading.speed_mps,
            open_desk: unit.open_cab().unwrap_or(Cab::None).into(),
            reverser: desk.reverser,
            lever: desk.lever,
            emergency_brake: desk.emergency_brake,
            doors_unlocked,
        };
        if unit.ato.as_mut().is_some_and(|port| port.wires.replace(wires) != Some(wires)) {
            outbox.send(Address::ato(vehicle.unit.0), wires);
        }
    }
}

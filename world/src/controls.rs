//! The wires that run through a train: from its desks and EVCs to its motors and brakes, and back.

use etcs_bus::{Address, Outbox};
use etcs_proto::{Cab, Desk, Lamps, Reverser, TrainInputs};

use crate::doors::PassengerDoors;
use crate::train::{Train, Vehicle};
use crate::unit::{CABS, UnitState};

/// What the motors and brakes of a whole train are asked for, as shares of their full effort.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Demand {
    /// Positive towards the front.
    pub(crate) traction: f64,
    pub(crate) service: f64,
    pub(crate) emergency: f64,
}

/// The desks whose control current runs through the train. That of a non-leading unit stays in its own.
fn live_desks<'a>(train: &'a Train, units: &'a [UnitState]) -> impl Iterator<Item = (Vehicle, &'a Desk)> {
    (train.vehicles.iter())
        .flat_map(|&vehicle| CABS.map(|cab| (vehicle, &units[vehicle.unit.index()].desks[cab])))
        .filter(|(_, desk)| desk.control_current && !desk.non_leading)
}

/// Whether a coupling between these two places in the train has no electrical contact.
pub(crate) fn is_cut(train: &Train, units: &[UnitState], one: usize, other: usize) -> bool {
    let between = &train.vehicles[one.min(other)..one.max(other)];
    between.iter().any(|vehicle| units[vehicle.unit.index()].unwired[vehicle.leading.opposite()])
}

impl Demand {
    /// The most restrictive of all that is asked anywhere in the train.
    pub(crate) fn of(train: &Train, units: &[UnitState]) -> Self {
        let mut live = live_desks(train, units);
        let mut demand = match (live.next(), live.next()) {
            // A part that the control current does not reach keeps its brakes on.
            (Some((vehicle, desk)), None) if !is_cut(train, units, 0, train.vehicles.len() - 1) => {
                let ato = units[vehicle.unit.index()].ato.as_ref();
                Self::of_desk(
                    vehicle,
                    &Desk { lever: ato.map_or(desk.lever, |ato| ato.arbitrate(desk)), ..*desk },
                )
            }
            _ => Self { service: 1.0, ..Self::default() },
        };
        let mut cut_off = false;
        for unit in train.vehicles.iter().map(|vehicle| &units[vehicle.unit.index()]) {
            let connected = !unit.desks.any(|desk| desk.etcs_isolated);
            let evc_brakes = unit.commands.emergency_brake || unit.lacks_evc();
            if unit.desks.any(|desk| desk.emergency_brake) || connected && evc_brakes {
                demand.emergency = 1.0;
            }
            if unit.departure.as_ref().is_some_and(|lamps| lamps.door_pull) {
                demand.emergency = 1.0;
            }
            if connected && unit.commands.service_brake {
                demand.service = 1.0;
            }
            cut_off |= connected && unit.commands.traction_cut_off || unit.doors.are_unlocked();
        }
        if cut_off || demand.service > 0.0 || demand.emergency > 0.0 {
            demand.traction = 0.0;
        }
        demand
    }

    fn of_desk(vehicle: Vehicle, desk: &Desk) -> Self {
        let direction = match desk.reverser() {
            Reverser::Neutral => 0.0,
            Reverser::Forward => 1.0,
            Reverser::Backward => -1.0,
        };
        Self {
            traction: desk.lever.clamp(0.0, 1.0) * direction * vehicle.sense(desk.cab()),
            service: (-desk.lever).clamp(0.0, 1.0),
            emergency: 0.0,
        }
    }
}

/// Tells each unit's EVC and cabs what has changed on their wires.
#[inline]
pub(crate) fn report_wires(train: &Train, units: &mut [UnitState], outbox: &mut Outbox) {
    for (place, vehicle) in train.vehicles.iter().enumerate() {
        let UnitState { lamps, efforts, .. } = &units[vehicle.unit.index()];
        if train.rewired || lamps.as_ref().is_none_or(|lamps| lamps.brakes_applied != efforts.is_braking()) {
            report_wires_of(train, place, units, outbox);
        }
    }
}

#[inline(never)]
fn report_wires_of(train: &Train, place: usize, units: &mut [UnitState], outbox: &mut Outbox) {
    let vehicle = &train.vehicles[place];
    let index = vehicle.unit.index();
    let brakes_applied = units[index].efforts.is_braking();
    let other_cab_live = live_desks(train, units).any(|(other, _)| {
        let there = train.vehicles.iter().position(|it| it.unit == other.unit);
        there.is_some_and(|there| there != place && !is_cut(train, units, place, there))
    });
    let last = train.vehicles.len() - 1;
    let coupling_sound = Some(last > 0 && !is_cut(train, units, 0, last));
    let doors = PassengerDoors::of_train(train, units, *vehicle);
    let unit = &mut units[index];

    let inputs = inputs(unit, other_cab_live);
    if unit.inputs.replace(inputs) != Some(inputs) {
        outbox.send(Address::onboard(vehicle.unit.0), inputs);
    }

    let mut consist: Vec<_> = train.vehicles.iter().map(|vehicle| vehicle.unit.0).collect();
    let mut coupled = [place > 0, place + 1 < consist.len()];
    if vehicle.leading == Cab::B {
        consist.reverse();
        coupled.reverse();
    }
    let [coupled_at_a, coupled_at_b] = coupled;
    let lamps = Lamps {
        consist,
        coupled_at_a,
        coupled_at_b,
        other_cab_live,
        brakes_applied,
        coupling_sound,
        doors_left: doors.left,
        doors_right: doors.right,
        doors_unlocked: doors.are_unlocked(),
        departure: unit.departure.clone(),
    };
    if unit.lamps.as_ref() != Some(&lamps) {
        outbox.send(Address::dmi(vehicle.unit.0), lamps.clone());
        unit.lamps = Some(lamps);
    }
}

fn inputs(unit: &UnitState, sleeping: bool) -> TrainInputs {
    let open = unit.open_cab();
    TrainInputs {
        open_desk: open.unwrap_or(Cab::None).into(),
        reverser: open.map_or(Reverser::Neutral, |cab| unit.desks[cab].reverser()).into(),
        sleeping,
        power_off: unit.desks.any(|desk| desk.etcs_power_off),
        isolated: unit.desks.any(|desk| desk.etcs_isolated),
        passive_shunting: unit.desks.any(|desk| desk.passive_shunting),
        non_leading: unit.desks.any(|desk| desk.non_leading),
        track_code_kmh: unit.track_code,
        platform_stop: unit.departure.as_ref().is_some_and(|lamps| lamps.emergency_stop),
        ..TrainInputs::default()
    }
}

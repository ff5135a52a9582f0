//! Builds a scenario's nodes.

use etcs_bus::{Address, Node, Nodes};
use etcs_crew::{DispatcherSeat, DriverSeat};
use etcs_dispatcher::Dispatcher;
use etcs_dmi::Dmi;
use etcs_interlocking::Interlocking;
use etcs_onboard::Evc;
use etcs_proto::Role;
use etcs_rbc::Rbc;
use etcs_world::World;

use crate::{Scenario, stored};

/// The nodes of the roles that are `wanted`.
pub(crate) fn nodes(scenario: &Scenario, wanted: impl Fn(Role) -> bool) -> Nodes {
    let (railway, seed) = (&scenario.railway, scenario.spec.seed);
    let mut nodes = Nodes::new();
    let mut add = |address: Address, build: &dyn Fn() -> Box<dyn Node>| {
        if wanted(address.role) {
            nodes.push((address, build()));
        }
    };
    add(Address::WORLD, &|| Box::new(World::new(railway.clone(), seed)));
    add(Address::INTERLOCKING, &|| Box::new(Interlocking::new(railway.clone())));
    add(Address::DISPATCHER, &|| {
        let console = Dispatcher::new(railway.clone());
        Box::new(scenario.timetable.iter().cloned().fold(console, Dispatcher::with_timetable))
    });
    add(Address::DISPATCHER_SEAT, &|| Box::new(DispatcherSeat::new(scenario.plan.clone(), seed)));
    for (rbc, _) in railway.layout.rbcs.iter() {
        add(Address::rbc(rbc.0), &|| Box::new(Rbc::new(railway.clone(), rbc)));
    }
    for consist in &railway.consists {
        for (place, member) in consist.members.iter().enumerate() {
            let evc = || {
                Evc::new(stored::setup(scenario, consist, place))
                    .expect("loading has checked the braking data")
            };
            add(Address::onboard(member.unit.0), &|| Box::new(evc()));
            add(Address::dmi(member.unit.0), &|| Box::new(Dmi::new(railway.clone(), member.unit)));
        }
    }
    for (index, driver) in (0..).zip(&scenario.drivers) {
        let seat = || DriverSeat::new(railway.clone(), &driver.name, driver.place, driver.duty.clone(), seed);
        add(Address::driver_seat(index), &|| Box::new(seat()));
    }
    nodes
}

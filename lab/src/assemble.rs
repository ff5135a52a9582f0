//! Builds a scenario's nodes.

use etcs_ato::{Ato, Driverless};
use etcs_bus::{Address, Node, Nodes};
use etcs_crew::{Attendant, Brief, DispatcherSeat, DriverSeat};
use etcs_dispatcher::Dispatcher;
use etcs_dmi::Dmi;
use etcs_hazards::CombiningPlan;
use etcs_interlocking::{CrossingController, Interlocking};
use etcs_onboard::Evc;
use etcs_proto::Role;
use etcs_railway::Chainage;
use etcs_rbc::Rbc;
use etcs_world::World;

use crate::links::Linked;
use crate::power::Powered;
use crate::{Scenario, stored};

/// The nodes that are `wanted`.
pub(crate) fn nodes(scenario: &Scenario, wanted: impl Fn(Address) -> bool) -> Nodes {
    let mut nodes = Nodes::new();
    offer_each(scenario, |address, build| {
        if wanted(address) {
            nodes.push((address, build()));
        }
    });
    nodes
}

pub(crate) fn addresses(scenario: &Scenario) -> Vec<Address> {
    let mut addresses = Vec::new();
    offer_each(scenario, |address, _| addresses.push(address));
    addresses
}

fn offer_each(scenario: &Scenario, mut add: impl FnMut(Address, &dyn Fn() -> Box<dyn Node>)) {
    let (railway, seed) = (&scenario.railway, scenario.spec.seed);
    add(Address::WORLD, &|| {
        let world = World::new(railway.clone(), seed);
        Box::new(if scenario.spec.pictures { world.with_pictures() } else { world })
    });
    add(Address::INTERLOCKING, &|| {
        let railway = railway.clone();
        Box::new(Powered::new(move || Linked::new(Role::Interlocking, Interlocking::new(railway.clone()))))
    });
    for (crossing, _) in railway.layout.level_crossings.iter() {
        add(Address::crossing(crossing.0), &|| {
            Box::new(CrossingController::new(railway.clone(), crossing, seed))
        });
    }
    for (id, track) in railway.layout.tracks.iter().filter(|(_, track)| track.platform_doors.is_some()) {
        add(Address::attendant(id.0), &|| Box::new(Attendant::new(&track.name, seed)));
    }
    add(Address::DISPATCHER, &|| {
        let (railway, timetable) = (railway.clone(), scenario.timetable.clone());
        Box::new(Powered::new(move || {
            let console = Dispatcher::new(railway.clone());
            Linked::new(Role::Dispatcher, timetable.iter().cloned().fold(console, Dispatcher::with_timetable))
        }))
    });
    let track_of = |plan: &CombiningPlan| railway.layout.tracks[plan.track].name.clone();
    add(Address::DISPATCHER_SEAT, &|| {
        let mut brief = Brief::new(scenario.plan.iter().cloned().map(Into::into).collect(), scenario.times);
        brief.combining_track = scenario.combining.first().map(track_of);
        Box::new(DispatcherSeat::new(brief, seed))
    });
    for (rbc, _) in railway.layout.rbcs.iter() {
        add(Address::rbc(rbc.0), &|| {
            let railway = railway.clone();
            Box::new(Powered::new(move || Linked::new(Role::Rbc, Rbc::new(railway.clone(), rbc))))
        });
    }
    for consist in &railway.consists {
        for (place, member) in consist.members.iter().enumerate() {
            let unit = member.unit;
            let is_driverless = railway.units[unit].kind.driverless;
            add(Address::onboard(unit.0), &|| {
                let setup = stored::setup(scenario, consist, place);
                Box::new(Powered::new(move || {
                    let evc = Evc::new(setup.clone()).expect("loading has checked the braking data");
                    if is_driverless { evc.driverless() } else { evc }
                }))
            });
            if is_driverless {
                add(Address::driverless(unit.0), &|| {
                    let line = Chainage::of(&railway.layout).expect("loading has checked the line");
                    let railway = railway.clone();
                    Box::new(Powered::new(move || Driverless::new(railway.clone(), line.clone(), unit)))
                });
                continue;
            }
            add(Address::dmi(unit.0), &|| {
                let railway = railway.clone();
                Box::new(Powered::new(move || Dmi::new(railway.clone(), unit)))
            });
        }
    }
    for (&unit, journey) in &scenario.journeys {
        add(Address::ato(unit.0), &|| {
            let (kind, journey) = (railway.units[unit].kind.clone(), journey.clone());
            Box::new(Powered::new(move || Ato::new(unit, kind.clone(), journey.clone())))
        });
    }
    for (index, driver) in (0..).zip(&scenario.drivers) {
        add(Address::driver_seat(index), &|| {
            let mut brief = Brief::new(driver.duty.clone(), scenario.times);
            let own =
                scenario.combining.iter().find(|plan| [plan.first, plan.second].contains(&driver.place.0));
            (brief.knowledge, brief.combining_track) = (driver.knows.clone(), own.map(track_of));
            Box::new(DriverSeat::new(railway.clone(), &driver.name, driver.place, brief, seed))
        });
    }
}

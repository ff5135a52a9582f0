//! Two units at the library's station.

use std::sync::Arc;

use etcs_bus::{Address, Envelope};
use etcs_hazards::Monitor;
use etcs_proto::*;
use etcs_railway::files::Source;
use etcs_railway::{Layout, Railway, Table, Unit, UnitType};
use etcs_units::{Speed, Tick};

pub(crate) struct Rig {
    pub(crate) railway: Arc<Railway>,
    pub(crate) monitor: Monitor,
    now: Tick,
}

impl Rig {
    /// Both units are 70 m long. The first couples at up to 5 km/h and the second at up to 3.
    pub(crate) fn new() -> Self {
        let layout = Source::new("station", include_str!("../../../library/layouts/station.toml"));
        let kind = Source::new("sprinter", include_str!("../../../library/trains/sprinter.toml"));
        let mut units = Table::default();
        for (name, engine, coupling_kmh) in [("4074", 1, 5.0), ("4206", 2, 3.0)] {
            let mut kind = UnitType::load(&kind).unwrap();
            kind.coupling_speed = Speed::from_kmh(coupling_kmh);
            units.add(name, Unit { name: name.into(), engine, kind: Arc::new(kind) });
        }
        let railway =
            Arc::new(Railway { layout: Layout::load(&layout).unwrap(), units, consists: Vec::new() });
        Self { monitor: Monitor::new(Arc::clone(&railway)), railway, now: Tick::ZERO }
    }

    pub(crate) fn at(&self, (track, at_m): (&str, f64), down: bool) -> Option<TrackPosition> {
        Some(TrackPosition { track: self.railway.layout.tracks.find(track).unwrap().0, at_m, down })
    }

    /// A unit with its end A to the east.
    pub(crate) fn unit(&self, unit: u32, west: (&str, f64), east: (&str, f64), speed_mps: f64) -> UnitTruth {
        UnitTruth { unit, end_a: self.at(east, false), end_b: self.at(west, true), speed_mps }
    }

    pub(crate) fn tick(&mut self, mail: &[Envelope]) {
        self.monitor.observe(self.now, mail);
        self.now = self.now.next();
    }

    pub(crate) fn truth(&mut self, units: &[UnitTruth], incidents: &[Incident]) {
        let truth = Truth { units: units.to_vec(), incidents: incidents.to_vec(), ..Default::default() };
        self.tick(&[Envelope::new(Address::WORLD, Address::LAB, truth)]);
    }

    pub(crate) fn lay(&mut self, points: u32, lie: Lie) {
        let truth =
            Truth { points: vec![field_state::Points { points, lie: lie.into() }], ..Default::default() };
        self.tick(&[Envelope::new(Address::WORLD, Address::LAB, truth)]);
    }

    /// The first unit holds an authority of this length from its cab A.
    pub(crate) fn authorise(&mut self, mode: Mode, metres: f64) {
        let end = planning::SpeedStep { from_m: metres, speed_kmh: 0.0 };
        let display = EvcDisplay {
            speed: Some(SpeedInfo::default()),
            state: Some(Box::new(EvcState { mode: mode.into(), ..Default::default() })),
            planning: Some(Box::new(Planning { speeds: vec![end], ..Default::default() })),
        };
        let inputs = TrainInputs { open_desk: Cab::A.into(), ..Default::default() };
        self.tick(&[
            Envelope::new(Address::onboard(0), Address::dmi(0), display),
            Envelope::new(Address::WORLD, Address::onboard(0), inputs),
        ]);
    }

    pub(crate) fn lock(&mut self, route: &str) {
        self.show(route, route_state::Phase::Locked);
    }

    /// The interlocking says that a route, with all its sections, is in this phase.
    pub(crate) fn show(&mut self, route: &str, phase: route_state::Phase) {
        let id = self.railway.layout.routes.find(route).unwrap();
        let route = (phase != route_state::Phase::Free).then_some(id.0);
        let held = self.railway.layout.routes[id].sections.iter();
        let sections = held.map(|section| interlocking_state::Section {
            section: section.0,
            route,
            ..Default::default()
        });
        let routes = vec![RouteState { route: id.0, phase: phase.into(), ..Default::default() }];
        let state = InterlockingState { sections: sections.collect(), routes, ..Default::default() };
        self.tick(&[Envelope::new(Address::INTERLOCKING, Address::DISPATCHER, state)]);
    }

    pub(crate) fn accidents(&self) -> Vec<String> {
        let accidents = self.monitor.accidents().iter();
        accidents.map(|accident| format!("{}: {}", accident.kind, accident.sentence)).collect()
    }
}

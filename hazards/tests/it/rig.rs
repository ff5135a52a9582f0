//! Two units at the library's station.

use std::sync::Arc;

use etcs_bus::{Address, Envelope};
use etcs_hazards::Monitor;
use etcs_proto::{Incident, TrackPosition, Truth, UnitTruth};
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

    pub(crate) fn accidents(&self) -> Vec<String> {
        let accidents = self.monitor.accidents().iter();
        accidents.map(|accident| format!("{}: {}", accident.kind, accident.sentence)).collect()
    }
}

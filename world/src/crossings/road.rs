//! The road users at one level crossing.

use etcs_bus::Chance;
use etcs_proto::crossing_defect::Kind;
use etcs_railway::LevelCrossing;
use etcs_units::{Seconds, Tick};

/// A vehicle that keeps going takes this long to get across.
const CROSSING_TIME: Seconds = Seconds::from_secs(5.0);

/// What a road user finds on arriving.
#[derive(Clone, Copy)]
pub(super) struct Prospect {
    pub(super) lights: bool,
    /// From 0 (up) to 1 (down).
    pub(super) barriers: f64,
    pub(super) is_train_near: bool,
}

#[derive(Debug)]
struct Vehicle {
    /// The fault that keeps it on the crossing. An ordinary one has none.
    fault: Option<u32>,
    entered: Tick,
    leaves: Tick,
    is_missed: bool,
}

#[derive(Debug)]
pub(super) struct Road {
    on: Vec<Vehicle>,
    /// Those of faults, until their moment comes.
    waiting: Vec<(u32, Kind)>,
    next_arrival: Tick,
    arrivals: Chance,
    detection: Chance,
}

impl Road {
    pub(super) fn new(crossing: &LevelCrossing, seed: u64) -> Self {
        let chance = |what: &str| Chance::new(seed, &format!("{what} at level crossing {}", crossing.name));
        let mut road = Self {
            on: Vec::new(),
            waiting: Vec::new(),
            next_arrival: Tick::NEVER,
            arrivals: chance("road traffic"),
            detection: chance("obstacle detection"),
        };
        road.expect_next(crossing, Tick::ZERO);
        road
    }

    fn expect_next(&mut self, crossing: &LevelCrossing, now: Tick) {
        if crossing.vehicles_per_hour > 0.0 {
            let gap = self.arrivals.interval(3600.0 / crossing.vehicles_per_hour);
            self.next_arrival = now.next() + Seconds::from_secs(gap);
        }
    }

    pub(super) fn begin(&mut self, fault: u32, kind: Kind) {
        if matches!(kind, Kind::VehicleStrands | Kind::VehicleEntersLate | Kind::VehicleBreaksThrough) {
            self.waiting.push((fault, kind));
        }
    }

    pub(super) fn end(&mut self, fault: u32) {
        self.waiting.retain(|&(id, _)| id != fault);
        self.on.retain(|vehicle| vehicle.fault != Some(fault));
    }

    /// Says whether a vehicle has come onto the crossing.
    pub(super) fn step(&mut self, crossing: &LevelCrossing, now: Tick, prospect: Prospect) -> bool {
        self.on.retain(|vehicle| vehicle.leaves > now);
        let Prospect { lights, barriers, is_train_near } = prospect;
        let is_open = !lights && barriers == 0.0 && !is_train_near;
        let goes = |&mut (_, kind): &mut (u32, Kind)| match kind {
            Kind::VehicleStrands => is_open,
            Kind::VehicleEntersLate => lights && barriers > 0.0 && barriers < 0.5 && !is_train_near,
            _ => true,
        };
        let mut entering: Vec<_> =
            self.waiting.extract_if(.., goes).map(|(fault, _)| (Some(fault), Tick::NEVER)).collect();
        if now >= self.next_arrival {
            self.expect_next(crossing, now);
            entering.extend((is_open && self.on.is_empty()).then_some((None, now + CROSSING_TIME)));
        }
        for &(fault, leaves) in &entering {
            let is_missed = fault.is_some() && self.detection.happens(crossing.misses);
            self.on.push(Vehicle { fault, entered: now, leaves, is_missed });
        }
        !entering.is_empty()
    }

    /// After an accident nobody drives on.
    pub(super) fn wreck(&mut self) {
        self.on.iter_mut().for_each(|vehicle| (vehicle.fault, vehicle.leaves) = (None, Tick::NEVER));
    }

    pub(super) fn vehicles(&self) -> u32 {
        self.on.len() as u32
    }

    /// When the first came on that the obstacle detector can see.
    pub(super) fn detectable_since(&self) -> Option<Tick> {
        self.on.iter().filter(|vehicle| !vehicle.is_missed).map(|vehicle| vehicle.entered).min()
    }

    pub(super) fn next_change(&self) -> Tick {
        self.on.iter().map(|vehicle| vehicle.leaves).fold(self.next_arrival, Tick::min)
    }
}

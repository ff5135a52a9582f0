//! The node: its parts, and the order of a tick.

use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::{Cab, TrackDanger, Truth, UnitTruth};
use etcs_railway::{Railway, UnitId};
use etcs_units::{Tick, prefetch};

use crate::ato::report_to_ato;
use crate::balises::Balises;
use crate::controls::{Demand, report_wires};
use crate::crossings::Crossings;
use crate::faults::Faults;
use crate::field::Field;
use crate::fouling::Foulings;
use crate::odometer::wire_speed;
use crate::platforms::Platforms;
use crate::radio::Radio;
use crate::sight::Lookouts;
use crate::signals::Signals;
use crate::train::{Train, TrainId};
use crate::unit::UnitState;
use crate::vehicle_sensors::Sensors;

/// So few trains stay in the cache from one tick to the next.
const FEW_TRAINS: usize = 200;

/// The node that holds what is physically so. All others know it only by what their sensors tell them.
#[derive(Debug)]
pub struct World {
    pub(crate) railway: Arc<Railway>,
    pub(crate) units: Vec<UnitState>,
    pub(crate) trains: Vec<Train>,
    pub(crate) awake: Awake,
    pub(crate) field: Field,
    pub(crate) foulings: Foulings,
    pub(crate) crossings: Crossings,
    pub(crate) platforms: Platforms,
    pub(crate) dangers: Vec<TrackDanger>,
    pub(crate) balises: Balises,
    pub(crate) lookouts: Lookouts,
    /// The units whose doors are closing.
    pub(crate) closing: Vec<UnitId>,
    /// Gathered during a tick.
    pub(crate) truth: Truth,
    pub(crate) signals: Signals,
    pub(crate) faults: Faults,
    pub(crate) radio: Radio,
    pub(crate) sensors: Sensors,
}

/// The trains that need work in this tick. The others cost nothing.
#[derive(Debug)]
pub(crate) struct Awake {
    trains: Vec<TrainId>,
    listed: Vec<bool>,
}

impl Awake {
    pub(crate) fn add(&mut self, train: TrainId) {
        if !std::mem::replace(&mut self.listed[train.0], true) {
            self.trains.push(train);
        }
    }

    fn retain(&mut self, stays: impl Fn(TrainId) -> bool) {
        self.trains.retain(|&train| {
            self.listed[train.0] = stays(train);
            self.listed[train.0]
        });
    }
}

impl World {
    /// The trains stand where the railway places them, with their cabs switched off.
    pub fn new(railway: Arc<Railway>, seed: u64) -> Self {
        let (layout, count) = (&railway.layout, railway.units.len());
        let mut world = Self {
            units: railway.units.iter().map(|(id, unit)| UnitState::new(id, unit, seed)).collect(),
            trains: vec![Train::default(); count],
            awake: Awake { trains: Vec::new(), listed: vec![false; count] },
            field: Field::new(&railway),
            foulings: Foulings::new(layout),
            crossings: Crossings::new(layout, seed),
            platforms: Platforms::new(layout, seed),
            dangers: Vec::new(),
            balises: Balises::new(layout),
            lookouts: Lookouts::new(layout),
            closing: Vec::new(),
            truth: Truth::default(),
            radio: Radio::new(&railway, seed),
            sensors: Sensors::new(&railway, seed),
            signals: Signals::default(),
            faults: Faults::default(),
            railway: Arc::clone(&railway),
        };
        for consist in railway.consists.iter().filter(|consist| !consist.members.is_empty()) {
            world.put(Train::new(&railway, consist));
        }
        world
    }

    pub(crate) fn rewire(&mut self, unit: UnitId) -> TrainId {
        let train = self.units[unit.index()].train;
        self.trains[train.0].rewired = true;
        self.awake.add(train);
        train
    }

    /// Does something to each train that is awake, or is woken meanwhile.
    fn each_awake(&mut self, mut work: impl FnMut(&mut Self, TrainId)) {
        let mut next = 0;
        while let Some(&id) = self.awake.trains.get(next) {
            if !self.trains[id.0].vehicles.is_empty() {
                work(self, id);
            }
            next += 1;
        }
    }

    /// Loops that do nothing else have many reads from memory under way at once.
    fn prefetch_awake_trains(&self) {
        let layout = &self.railway.layout;
        for &TrainId(number) in &self.awake.trains {
            prefetch(&*self.trains[number].vehicles);
            prefetch(&*self.trains[number].pieces);
            prefetch(&self.units[number]);
        }
        for way in self.awake.trains.iter().flat_map(|id| self.trains[id.0].ways()) {
            prefetch(&layout.tracks[way.track]);
            prefetch(self.field.trains_on(way.track));
            self.balises.prefetch(way);
        }
    }

    fn report_train(&mut self, id: TrainId, now: Tick, outbox: &mut Outbox) {
        let has_new_code = self.pick_up_codes(id);
        let (layout, train) = (&self.railway.layout, &mut self.trains[id.0]);
        train.rewired |= has_new_code;
        if train.rewired {
            // It may have coupled since its demand was worked out.
            train.demand = Demand::of(train, &self.units);
        }
        report_wires(train, &mut self.units, outbox);
        if train.rewired || train.stirred {
            self.lookouts.call(train, &mut self.units, now);
        }
        for placed @ (vehicle, _) in train.placed().filter(|_| train.stirred) {
            let speed = train.speed * vehicle.sense(Cab::A);
            if let Some(reading) = self.units[vehicle.unit.index()].odometer.news(speed) {
                outbox.send(Address::onboard(vehicle.unit.0), reading);
            }
            let end = |cab| layout.to_message(train.end(layout, placed, cab));
            let (end_a, end_b) = (end(Cab::A), end(Cab::B));
            self.units[vehicle.unit.index()].end_a = end_a;
            if !self.faults.is_empty() {
                self.radio.set_lost(vehicle.unit, self.faults.is_radio_lost(vehicle.unit, end_a), now);
            }
            self.truth.units.push(UnitTruth {
                unit: vehicle.unit.0,
                end_a: Some(end_a),
                end_b: Some(end_b),
                speed_mps: wire_speed(speed),
            });
        }
        report_to_ato(train, &mut self.units, outbox);
        (train.rewired, train.stirred) = (false, false);
    }
}

impl Node for World {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        if self.awake.trains.len() > FEW_TRAINS {
            self.prefetch_awake_trains();
        }
        self.field.finish_throws(now);
        self.lock_doors(now);
        for envelope in inbox {
            self.receive(envelope, now, outbox);
        }
        self.watch_interlocking(now);
        self.each_awake(|world, id| {
            if world.trains[id.0].vehicles.len() > 1 {
                world.uncouple_where_asked(id);
            }
        });
        self.each_awake(|world, id| {
            world.watch_computers(id, now, outbox);
            let train = &mut world.trains[id.0];
            if train.rewired {
                train.demand = Demand::of(train, &world.units);
            }
            train.accelerate(&world.railway, &mut world.units, &world.faults);
        });
        self.each_awake(|world, id| world.advance(id, outbox));
        self.work_crossings(now, outbox);
        self.work_platforms(now, outbox);
        self.each_awake(|world, id| world.report_train(id, now, outbox));
        self.awake.retain(|id| !self.trains[id.0].settled && !self.trains[id.0].vehicles.is_empty());

        for &points in self.field.changed_points() {
            let joint = &self.railway.layout.joints[self.railway.layout.points[points].joint];
            joint.arriving.iter().for_each(|way| self.lookouts.disturb_lineside(way.track));
        }
        self.report_sights(now, outbox);
        self.report_surroundings(outbox);
        self.report_sensors(now, outbox);
        self.field.report(&self.railway.layout, &mut self.truth, outbox);
        self.radio.deliver(&self.railway, now, outbox);
        if self.truth != Truth::default() {
            let next = Truth { units: Vec::with_capacity(self.truth.units.len()), ..Truth::default() };
            outbox.send(Address::LAB, std::mem::replace(&mut self.truth, next));
        }
        if self.sensors.are_absent()
            && self.awake.trains.is_empty()
            && self.closing.is_empty()
            && !self.platforms.have_a_train()
        {
            let equipment =
                self.field.next_change().min(self.signals.lapse()).min(self.crossings.next_change());
            equipment.min(self.radio.next_event())
        } else {
            now.next()
        }
    }
}

//! Automatic couplers: trains join where they touch gently, and part when a driver asks.

use etcs_proto::incident::Kind;
use etcs_proto::{Cab, Incident};
use etcs_railway::UnitId;
use etcs_units::{Distance, Speed};

use crate::World;
use crate::ahead::Neighbour;
use crate::train::{Train, TrainId, Vehicle};

/// How far two released couplers must part before they can latch again. Assumed.
const PARTING: Distance = Distance::from_metres(0.2);
/// How far a driver's signal to another carries.
const EARSHOT: Distance = Distance::from_metres(50.0);

/// One end of a unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Coupler {
    pub(crate) unit: UnitId,
    pub(crate) cab: Cab,
}

impl Vehicle {
    fn front(self) -> Coupler {
        Coupler { unit: self.unit, cab: self.leading }
    }

    fn rear(self) -> Coupler {
        Coupler { unit: self.unit, cab: self.leading.opposite() }
    }
}

impl World {
    /// A train's front has reached an end of another.
    pub(crate) fn meet(&mut self, id: TrainId, neighbour: Neighbour) {
        let (train, other) = (&self.trains[id.0], &self.trains[neighbour.train.0]);
        let receding = if neighbour.facing { -other.speed } else { other.speed };
        let front = train.first();
        if self.units[front.unit.index()].released_from[front.leading].is_some() {
            self.trains[id.0].speed = receding.clamp(Speed::ZERO, train.speed);
            return;
        }
        let closing = (train.speed - receding).max(Speed::ZERO);
        let [one, two] =
            [front.unit, neighbour.unit].map(|unit| self.railway.units[unit].kind.coupling_speed);
        let contact = self.incident_at_front(id, Kind::Contact, Some(neighbour.unit));
        let contact = Incident { speed_mps: closing.mps(), ..contact };
        self.truth.incidents.push(contact);
        if closing > one.min(two) {
            self.wreck(id);
            self.wreck(neighbour.train);
        } else {
            self.truth.incidents.push(Incident { kind: Kind::Coupled.into(), ..contact });
            self.couple(id, neighbour, receding);
        }
    }

    fn couple(&mut self, id: TrainId, neighbour: Neighbour, receding: Speed) {
        let (mut train, mut other) = (self.lift(id), self.lift(neighbour.train));
        let layout = &self.railway.layout;
        let [own_t, other_t] = [&train, &other].map(|train| train.inertia_t(&self.railway));
        let speed = (train.speed * own_t + receding * other_t) / (own_t + other_t);
        if neighbour.facing {
            other.turn(layout);
        }
        let ends = [train.first().front(), other.last().rear()];
        train.join(layout, other);
        if speed < Speed::ZERO {
            train.turn(layout);
        }
        train.speed = if train.wrecked { Speed::ZERO } else { speed.abs() };
        self.put(train);
        ends.iter().for_each(|end| self.units[end.unit.index()].unwired[end.cab] = true);
        if ends.iter().all(|end| !self.railway.units[end.unit].kind.manual_coupler) {
            self.connect(ends[0]);
        }
    }

    /// Brings the electrical heads of a latched coupling together.
    pub(crate) fn connect(&mut self, coupler: Coupler) {
        let train = &self.trains[self.units[coupler.unit.index()].train.0];
        let mut couplings = train.vehicles.windows(2).map(|pair| [pair[0].rear(), pair[1].front()]);
        let Some(ends) = couplings.find(|ends| ends.contains(&coupler)) else { return };
        let is_ready = |end: &Coupler| {
            let unit = &self.units[end.unit.index()];
            unit.unwired[end.cab] && unit.condition.makes_contact
        };
        if ends.iter().all(is_ready) {
            ends.iter().for_each(|end| self.units[end.unit.index()].unwired[end.cab] = false);
            let (unit, other_unit) = (ends[0].unit.0, Some(ends[1].unit.0));
            self.truth.incidents.push(Incident {
                kind: Kind::Connected.into(),
                unit,
                other_unit,
                ..Incident::default()
            });
        }
    }

    /// The nearest units of the trains that stand within earshot of this unit's.
    pub(crate) fn units_beside(&self, unit: UnitId) -> impl Iterator<Item = UnitId> {
        let (layout, id) = (&self.railway.layout, self.units[unit.index()].train);
        let train = &self.trains[id.0];
        let ends = [train.front(), layout.turned(train.position(train.tail()))];
        ends.into_iter().filter_map(move |end| Some(self.neighbour(end, EARSHOT, id)?.unit))
    }

    /// Splits a standing train wherever a desk beside a coupler asks for it.
    pub(crate) fn uncouple_where_asked(&mut self, id: TrainId) {
        let train = &self.trains[id.0];
        if train.speed > Speed::ZERO {
            return;
        }
        let asks = |Coupler { unit, cab }| self.units[unit.index()].desks[cab].uncouple;
        let mut couplings =
            train.vehicles.windows(2).map(|pair| (pair[0].rear(), pair[1].front())).enumerate();
        let Some((place, (one, other))) = couplings.find(|&(_, (one, other))| asks(one) || asks(other))
        else {
            return;
        };

        [one, other].iter().for_each(|end| self.units[end.unit.index()].unwired[end.cab] = false);
        *self.released_from(one) = Some(other);
        *self.released_from(other) = Some(one);
        let (mut front, layout) = (self.lift(id), &self.railway.layout);
        let rear = front.split(layout, place + 1);
        self.truth.incidents.push(Incident {
            kind: Kind::Uncoupled.into(),
            unit: one.unit.0,
            other_unit: Some(other.unit.0),
            place: Some(layout.to_message(front.position(front.tail()))),
            ..Incident::default()
        });
        for part in [front, rear] {
            let id = self.put(part);
            self.uncouple_where_asked(id);
        }
    }

    /// Makes the released couplers at a train's ends ready again, once they are clear of their partners.
    pub(crate) fn part_couplers(&mut self, id: TrainId) {
        let train = &self.trains[id.0];
        let front = train.first().front();
        for coupler in [front, train.last().rear()] {
            let Some(partner) = *self.released_from(coupler) else { continue };
            let (layout, train) = (&self.railway.layout, &self.trains[id.0]);
            let outwards =
                if coupler == front { train.front() } else { layout.turned(train.position(train.tail())) };
            if self.neighbour(outwards, PARTING, id).is_none() {
                *self.released_from(coupler) = None;
                *self.released_from(partner) = None;
            }
        }
    }

    fn released_from(&mut self, Coupler { unit, cab }: Coupler) -> &mut Option<Coupler> {
        &mut self.units[unit.index()].released_from[cab]
    }

    /// Takes a train off the track, to be [put](Self::put) back in another form.
    fn lift(&mut self, id: TrainId) -> Train {
        let train = std::mem::take(&mut self.trains[id.0]);
        train.ways().for_each(|way| self.field.leave(&self.railway.layout, way.track, id));
        train
    }

    pub(crate) fn put(&mut self, train: Train) -> TrainId {
        let id = TrainId::after(train.first().unit);
        train.ways().for_each(|way| self.field.enter(&self.railway.layout, way.track, id));
        train.vehicles.iter().for_each(|vehicle| self.units[vehicle.unit.index()].train = id);
        self.trains[id.0] = Train { stirred: true, rewired: true, settled: false, ..train };
        self.awake.add(id);
        id
    }
}

//! Coupled units as one rigid body, and where it lies.

use etcs_proto::Cab;
use etcs_railway::{Consist, Layout, Position, Railway, UnitId, Way};
use etcs_units::{Distance, Speed};

use crate::controls::Demand;

/// Places closer than this differ only by rounding.
pub(crate) const ROUNDING: Distance = Distance::from_metres(1e-6);

/// A train goes by the number of one of its units, so there are never more trains than numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TrainId(pub(crate) usize);

impl TrainId {
    pub(crate) const NONE: Self = Self(usize::MAX);

    pub(crate) fn after(unit: UnitId) -> Self {
        Self(unit.index())
    }
}

/// A unit's place in its train.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vehicle {
    pub(crate) unit: UnitId,
    /// Its end that is nearer the front.
    pub(crate) leading: Cab,
    pub(crate) length: Distance,
}

impl Vehicle {
    /// 1 if this cab faces the train's front, and -1 if it faces the rear.
    pub(crate) fn sense(&self, cab: Cab) -> f64 {
        if cab == self.leading { 1.0 } else { -1.0 }
    }
}

/// One of the ways under a train, and where it begins and ends along the train's path.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) way: Way,
    pub(crate) start: Distance,
    pub(crate) end: Distance,
}

/// A train only ever moves towards its front: before it sets off the other way, it is [turned](Self::turn).
/// Places along its path count from the beginning of its first way.
#[derive(Clone, Debug, Default)]
pub(crate) struct Train {
    /// From the front to the rear. Empty while no train has this number.
    pub(crate) vehicles: Vec<Vehicle>,
    /// From the rear to the front.
    pub(crate) pieces: Vec<Piece>,
    pub(crate) head: Distance,
    pub(crate) length: Distance,
    /// Never negative.
    pub(crate) speed: Speed,
    /// How far it has still to run in this tick.
    pub(crate) step: Distance,
    pub(crate) demand: Demand,
    /// It has had an accident, and never moves again.
    pub(crate) wrecked: bool,
    /// It moved, started or stopped in this tick.
    pub(crate) stirred: bool,
    /// A control or a coupler changed in this tick.
    pub(crate) rewired: bool,
    /// Nothing about it will change until something acts on it.
    pub(crate) settled: bool,
}

impl Train {
    pub(crate) fn new(railway: &Railway, consist: &Consist) -> Self {
        let vehicles: Vec<_> = (consist.members.iter())
            .map(|member| Vehicle {
                unit: member.unit,
                leading: member.leading,
                length: railway.units[member.unit].kind.length,
            })
            .collect();
        let behind: Distance = consist.ways.iter().rev().skip(1).map(|&way| railway.layout.length(way)).sum();
        let length = vehicles.iter().map(|vehicle| vehicle.length).sum();
        let mut train = Self { length, vehicles, head: behind + consist.front.along, ..Self::default() };
        consist.ways.iter().for_each(|&way| train.add_way(&railway.layout, way));
        train
    }

    /// At the front.
    pub(crate) fn add_way(&mut self, layout: &Layout, way: Way) {
        let start = self.pieces.last().map_or(Distance::ZERO, |last| last.end);
        self.pieces.push(Piece { way, start, end: start + layout.length(way) });
    }

    fn lay_on(&mut self, layout: &Layout, ways: Vec<Way>) {
        self.pieces.clear();
        ways.into_iter().for_each(|way| self.add_way(layout, way));
    }

    pub(crate) fn ways(&self) -> impl DoubleEndedIterator<Item = Way> {
        self.pieces.iter().map(|piece| piece.way)
    }

    pub(crate) fn tail(&self) -> Distance {
        self.head - self.length
    }

    pub(crate) fn first(&self) -> Vehicle {
        self.vehicles[0]
    }

    pub(crate) fn last(&self) -> Vehicle {
        self.vehicles[self.vehicles.len() - 1]
    }

    pub(crate) fn front_piece(&self) -> Piece {
        *self.pieces.last().expect("a train stands on a track")
    }

    pub(crate) fn front(&self) -> Position {
        let Piece { way, start, end } = self.front_piece();
        Position { way, along: self.head.clamp(start, end) - start }
    }

    /// Each vehicle, with the place of its leading end.
    pub(crate) fn placed(&self) -> impl Iterator<Item = (Vehicle, Distance)> {
        self.vehicles.iter().scan(self.head, |next, &vehicle| {
            let front = *next;
            *next -= vehicle.length;
            Some((vehicle, front))
        })
    }

    /// Facing as the train does.
    #[inline]
    pub(crate) fn position(&self, at: Distance) -> Position {
        let (front, others) = self.pieces.split_last().expect("a train stands on a track");
        let &Piece { way, start, end } = others.iter().find(|piece| at <= piece.end).unwrap_or(front);
        Position { way, along: at.clamp(start, end) - start }
    }

    /// One end of a vehicle whose leading end is at `front`, facing outwards.
    #[inline]
    pub(crate) fn end(&self, layout: &Layout, (vehicle, front): (Vehicle, Distance), cab: Cab) -> Position {
        if cab == vehicle.leading {
            self.position(front)
        } else {
            layout.turned(self.position(front - vehicle.length))
        }
    }

    /// The unit that is coupled to this end of one of its own.
    pub(crate) fn coupled_to(&self, unit: UnitId, cab: Cab) -> Option<UnitId> {
        let place = self.vehicles.iter().position(|vehicle| vehicle.unit == unit)?;
        let beside = if cab == self.vehicles[place].leading { place.checked_sub(1)? } else { place + 1 };
        Some(self.vehicles.get(beside)?.unit)
    }

    pub(crate) fn unit_at(&self, at: Distance) -> UnitId {
        let found = self.placed().find(|&(vehicle, front)| at >= front - vehicle.length);
        found.map_or(self.last(), |(vehicle, _)| vehicle).unit
    }

    /// Calls its rear its front. Nothing moves, and the caller sees to the speed.
    pub(crate) fn turn(&mut self, layout: &Layout) {
        self.head = self.front_piece().end - self.tail();
        self.lay_on(layout, self.ways().rev().map(Way::reversed).collect());
        self.vehicles.reverse();
        self.vehicles.iter_mut().for_each(|vehicle| vehicle.leading = vehicle.leading.opposite());
        self.demand.traction = -self.demand.traction;
    }

    /// Forgets a way that its rear has left, if there is one.
    pub(crate) fn shed_way(&mut self, layout: &Layout) -> Option<Way> {
        let Piece { way, end: length, .. } = self.pieces[0];
        if self.pieces.len() == 1 || self.tail() < length - ROUNDING {
            return None;
        }
        self.head -= length;
        self.lay_on(layout, self.ways().skip(1).collect());
        Some(way)
    }

    fn shed_ways(&mut self, layout: &Layout) {
        while self.shed_way(layout).is_some() {}
    }

    /// Takes on a train that faces the same way and touches its front.
    pub(crate) fn join(&mut self, layout: &Layout, mut ahead: Self) {
        ahead.shed_ways(layout);
        let shared = usize::from(self.ways().next_back() == ahead.ways().next());
        ahead.ways().skip(shared).for_each(|way| self.add_way(layout, way));
        self.vehicles.splice(0..0, ahead.vehicles);
        self.head += ahead.length;
        self.length += ahead.length;
        self.wrecked |= ahead.wrecked;
    }

    /// Keeps so many vehicles from the front, and gives the others as a train of their own.
    pub(crate) fn split(&mut self, layout: &Layout, kept: usize) -> Self {
        let mut rear = Self { vehicles: self.vehicles.split_off(kept), ..self.clone() };
        for part in [&mut *self, &mut rear] {
            part.length = part.vehicles.iter().map(|vehicle| vehicle.length).sum();
        }
        rear.head = self.tail();
        rear.turn(layout);
        rear.shed_ways(layout);
        self.shed_ways(layout);
        rear
    }

    pub(crate) fn wreck(&mut self) {
        self.wrecked = true;
        self.stirred = true;
        self.speed = Speed::ZERO;
        self.step = Distance::ZERO;
    }
}

//! What a person in a cab can see of the line.

use etcs_bus::{Address, Outbox};
use etcs_proto::landmark::Kind;
use etcs_proto::{Cab, Landmark, Sight};
use etcs_railway::{Layout, Position, TrackId, UnitId};
use etcs_units::{Distance, Seconds, Speed, Tick};

use crate::World;
use crate::odometer::wire_speed;
use crate::train::{Train, TrainId};
use crate::unit::{CABS, UnitState};

pub(crate) const RANGE: Distance = Distance::from_metres(500.0);
/// A moving cab gets its view in every tick while anything is this near,
const NEAR: Distance = Distance::from_metres(100.0);
/// or while it closes on a vehicle at no more than this,
const SLOWLY: Speed = Speed::from_kmh(45.0);
/// and otherwise this often.
const GLANCE: Seconds = Seconds::from_secs(0.5);

#[derive(Debug, Default)]
pub(crate) struct Windscreen {
    next_glance: Tick,
    /// The view last sent, if the cab stood still then.
    at_rest: Option<Sight>,
}

/// Which cabs are to look out, so that one at rest costs nothing until something in its view moves.
#[derive(Debug)]
pub(crate) struct Lookouts {
    along_the_line: Watchers,
    pub(crate) all_around: Watchers,
    pub(crate) makes_pictures: bool,
    /// How often any points, signal or level crossing have changed.
    pub(crate) lineside_changes: u64,
}

#[derive(Debug)]
pub(crate) struct Watchers {
    /// By track: the standing cabs that can see it.
    watching: Vec<Vec<(UnitId, Cab)>>,
    due: Vec<(UnitId, Cab)>,
}

impl Watchers {
    pub(crate) fn watch(&mut self, track: TrackId, cab: (UnitId, Cab)) {
        let cabs = &mut self.watching[track.index()];
        if !cabs.contains(&cab) {
            cabs.push(cab);
        }
    }

    fn disturb(&mut self, track: TrackId) {
        let cabs = &mut self.watching[track.index()];
        if !cabs.is_empty() {
            self.due.append(cabs);
        }
    }

    pub(crate) fn take_due(&mut self, units: &[UnitState]) -> Vec<(UnitId, Cab)> {
        if self.due.is_empty() {
            return Vec::new();
        }
        self.due.sort_unstable();
        self.due.dedup();
        self.due.drain(..).filter(|&(unit, cab)| units[unit.index()].desks[cab].occupied).collect()
    }
}

impl Lookouts {
    pub(crate) fn new(layout: &Layout) -> Self {
        let nobody = || Watchers { watching: vec![Vec::new(); layout.tracks.len()], due: Vec::new() };
        Self { along_the_line: nobody(), all_around: nobody(), makes_pictures: false, lineside_changes: 0 }
    }

    /// Something on this track has moved.
    pub(crate) fn disturb(&mut self, track: TrackId) {
        self.along_the_line.disturb(track);
        if self.makes_pictures {
            self.all_around.disturb(track);
        }
    }

    /// Points, a signal or a level crossing on this track have changed.
    pub(crate) fn disturb_lineside(&mut self, track: TrackId) {
        self.lineside_changes += 1;
        self.disturb(track);
    }

    /// Calls the cabs of a train whose view may have changed, and is due.
    pub(crate) fn call(&mut self, train: &Train, units: &mut [UnitState], now: Tick) {
        for vehicle in &train.vehicles {
            let unit = &mut units[vehicle.unit.index()];
            for cab in CABS {
                if !unit.desks[cab].occupied {
                    (unit.windscreens[cab], unit.outlooks[cab]) = Default::default();
                    continue;
                }
                if self.makes_pictures {
                    self.all_around.due.push((vehicle.unit, cab));
                }
                if train.speed == Speed::ZERO || unit.windscreens[cab].next_glance <= now {
                    self.along_the_line.due.push((vehicle.unit, cab));
                }
            }
        }
    }
}

impl World {
    pub(crate) fn report_sights(&mut self, now: Tick, outbox: &mut Outbox) {
        for (unit, cab) in self.lookouts.along_the_line.take_due(&self.units) {
            self.look_out(unit, cab, now, outbox);
        }
    }

    fn look_out(&mut self, unit: UnitId, cab: Cab, now: Tick, outbox: &mut Outbox) {
        let id = self.units[unit.index()].train;
        let train = &self.trains[id.0];
        let Some(placed) = train.placed().find(|(vehicle, _)| vehicle.unit == unit) else { return };
        let from = train.end(&self.railway.layout, placed, cab);
        let landmarks = match train.coupled_to(unit, cab) {
            Some(coupled) => vec![landmark(Kind::Vehicle, coupled.0, Distance::ZERO)],
            None => self.landmarks(from, id),
        };
        let speed = train.speed * placed.0.sense(cab);
        let sight = Sight { cab: cab.into(), ground_speed_mps: wire_speed(speed), landmarks };

        let windscreen = if speed == Speed::ZERO {
            self.watch(from, (unit, cab));
            if self.units[unit.index()].windscreens[cab].at_rest.as_ref() == Some(&sight) {
                return;
            }
            Windscreen { next_glance: now, at_rest: Some(sight.clone()) }
        } else {
            let near = sight.landmarks.first().is_some_and(|first| first.distance_m <= NEAR.metres());
            let closing = (Speed::ZERO..=SLOWLY).contains(&speed)
                && sight.landmarks.last().is_some_and(|last| last.kind() == Kind::Vehicle);
            Windscreen { next_glance: if near || closing { now.next() } else { now + GLANCE }, at_rest: None }
        };
        self.units[unit.index()].windscreens[cab] = windscreen;
        outbox.send(Address::dmi(unit.0), sight);
    }

    fn watch(&mut self, from: Position, cab: (UnitId, Cab)) {
        let tracks: Vec<_> = self.line_ahead(from, RANGE).map(|piece| piece.way.track).collect();
        tracks.into_iter().for_each(|track| self.lookouts.along_the_line.watch(track, cab));
    }

    fn landmarks(&self, from: Position, own: TrainId) -> Vec<Landmark> {
        let layout = &self.railway.layout;
        let vehicle = self.neighbour(from, RANGE, own);
        let range = vehicle.map_or(RANGE, |vehicle| vehicle.gap);
        let mut landmarks = Vec::new();
        let mut see = |kind, index, distance| {
            if (Distance::ZERO..=range).contains(&distance) {
                landmarks.push(landmark(kind, index, distance));
            }
        };
        for piece in self.line_ahead(from, range) {
            let track = piece.way.track;
            if layout.tracks[track].platform {
                see(Kind::PlatformStart, track.0, piece.start);
                see(Kind::PlatformEnd, track.0, piece.end);
            }
            if let Some(mark) = layout.door_mark(track).filter(|mark| mark.way == piece.way) {
                see(Kind::DoorMark, track.0, piece.start + mark.along);
            }
            self.objects_on(piece.way).for_each(|(kind, along)| see(kind, track.0, piece.start + along));
            for board in layout.boards_on(piece.way) {
                see(Kind::MarkerBoard, board.0, piece.start + layout.boards[board].position.along);
            }
            for (kind, id, along) in self.crossings.fixtures_on(layout, piece.way) {
                let (truth, distance) = (self.crossings.truth(id), piece.start + along);
                if kind == Kind::LevelCrossing || truth.obstacle_signal {
                    see(kind, id.0, distance);
                }
                if kind == Kind::LevelCrossing
                    && truth.vehicles > 0
                    && distance <= layout.level_crossings[id].view
                {
                    see(Kind::RoadVehicle, id.0, distance);
                }
            }
            match layout.exits(piece.way).first() {
                Some(exit) => {
                    exit.needs.iter().for_each(|(points, _)| see(Kind::Points, points.0, piece.end))
                }
                None => see(Kind::BufferStop, 0, piece.end),
            }
        }
        for seen in &mut landmarks {
            seen.proceed = match seen.kind() {
                Kind::MarkerBoard => self.signals.shows_proceed(layout, seen.index.into()),
                Kind::LevelCrossing => Some(self.crossings.truth(seen.index.into()).indicator),
                _ => None,
            };
        }
        landmarks.sort_by(|one, other| one.distance_m.total_cmp(&other.distance_m));
        landmarks.extend(vehicle.map(|vehicle| landmark(Kind::Vehicle, vehicle.unit.0, vehicle.gap)));
        landmarks
    }
}

fn landmark(kind: Kind, index: u32, distance: Distance) -> Landmark {
    Landmark { kind: kind.into(), index, distance_m: distance.metres().abs(), proceed: None }
}

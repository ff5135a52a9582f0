//! Runs trains along the track, up to whatever is in their way.

use etcs_bus::Outbox;
use etcs_proto::fault::{Cause, PointsStuck};
use etcs_proto::incident::Kind;
use etcs_proto::{Cab, Incident, Lie, landmark};
use etcs_railway::{LevelCrossingId, PointsId, UnitId};
use etcs_units::{Distance, Tick};

use crate::World;
use crate::ahead::Neighbour;
use crate::train::{Piece, ROUNDING, TrainId};

#[derive(Clone, Copy, Debug)]
enum Obstacle {
    Coupler(Neighbour),
    Side(UnitId, Option<PointsId>),
    BufferStop,
    PointsNotSet(PointsId),
    RoadVehicle(LevelCrossingId),
    Obstruction,
}

impl World {
    /// Runs a train's step. Trains move one at a time and never further than the next, so none can overlap.
    pub(crate) fn advance(&mut self, id: TrainId, outbox: &mut Outbox) {
        let step = std::mem::take(&mut self.trains[id.0].step);
        if step == Distance::ZERO {
            return;
        }
        let mut obstacle = self.first_obstacle(id, step);
        // A train that is running away goes first, or its follower would hit the place where it was.
        while let Some((_, Obstacle::Coupler(leader))) = obstacle
            && !leader.facing
            && self.trains[leader.train.0].step > Distance::ZERO
        {
            self.advance(leader.train, outbox);
            if self.trains[id.0].vehicles.is_empty() || self.trains[id.0].wrecked {
                return;
            }
            obstacle = self.first_obstacle(id, step);
        }
        self.run(id, obstacle.map_or(step, |(gap, _)| gap), outbox);
        self.part_couplers(id);
        match obstacle {
            None => {}
            Some((_, Obstacle::Coupler(neighbour))) => self.meet(id, neighbour),
            Some((_, Obstacle::Side(unit, points))) => self.crash(id, Kind::SideContact, Some(unit), points),
            Some((_, Obstacle::RoadVehicle(crossing))) => {
                self.meet_road_vehicle(id, crossing, Kind::RoadVehicleStruck)
            }
            Some((_, Obstacle::Obstruction)) => self.crash(id, Kind::ObstructionStruck, None, None),
            Some((_, Obstacle::BufferStop)) => self.crash(id, Kind::BufferStopContact, None, None),
            Some((_, Obstacle::PointsNotSet(points))) => {
                self.crash(id, Kind::PointsNotSet, None, Some(points))
            }
        }
    }

    /// The nearest obstacle within reach of a train's front, and the gap to it.
    fn first_obstacle(&self, id: TrainId, reach: Distance) -> Option<(Distance, Obstacle)> {
        let (layout, train) = (&self.railway.layout, &self.trains[id.0]);
        if self.has_plain_track_to_itself(id, reach) {
            return None;
        }
        let mut nearest: Option<(Distance, Obstacle)> = None;
        let mut consider = |gap: Distance, obstacle| {
            if gap <= reach && nearest.is_none_or(|(least, _)| gap < least) {
                nearest = Some((gap, obstacle));
            }
        };
        for piece in self.line_ahead(train.front(), reach) {
            match self.neighbour_on(piece, id) {
                Some(other) if other.end_on => consider(other.gap, Obstacle::Coupler(other)),
                Some(other) => consider(other.gap, Obstacle::Side(other.unit, None)),
                None => {}
            }
            self.foul_trains(piece, id, reach).for_each(|(gap, side)| consider(gap, side));
            for (gap, crossing) in self.crossings.vehicles_on(layout, piece) {
                consider(gap, Obstacle::RoadVehicle(crossing));
            }
            for (seen, along) in self.objects_on(piece.way) {
                if seen == landmark::Kind::Obstruction && piece.start + along >= Distance::ZERO {
                    consider(piece.start + along, Obstacle::Obstruction);
                }
            }
            if piece.end <= reach && layout.next(piece.way, |points| self.field.lie(points)).is_none() {
                let mut needs = layout.exits(piece.way).iter().flat_map(|exit| &exit.needs);
                let wrong = needs.find(|&&(points, lie)| self.field.lie(points) != lie);
                consider(
                    piece.end,
                    wrong.map_or(Obstacle::BufferStop, |&(points, _)| Obstacle::PointsNotSet(points)),
                );
            }
        }
        nearest
    }

    /// The usual case, in which there is nothing to look for.
    fn has_plain_track_to_itself(&self, id: TrainId, reach: Distance) -> bool {
        let (train, Piece { way, end, .. }) = (&self.trains[id.0], self.trains[id.0].front_piece());
        train.head + reach + ROUNDING < end
            && self.field.trains_on(way.track) == [id]
            && self.foulings.on(way.track).is_empty()
            && self.railway.layout.level_crossings_on(way).next().is_none()
            && self.dangers.is_empty()
    }

    /// The trains on other tracks that stand foul of one piece of the line ahead.
    fn foul_trains(
        &self,
        piece: Piece,
        own: TrainId,
        reach: Distance,
    ) -> impl Iterator<Item = (Distance, Obstacle)> {
        self.foulings.on(piece.way.track).iter().filter_map(move |fouling| {
            let (start, end) = if fouling.zone.way == piece.way {
                (piece.start, piece.start + fouling.zone.reach)
            } else {
                (piece.end - fouling.zone.reach, piece.end)
            };
            if end <= Distance::ZERO || start > reach {
                return None;
            }
            let span = fouling.opposite.iter().find_map(|zone| {
                self.spans_on(zone.way, own).find(|span| span.near < zone.reach && span.far > ROUNDING)
            })?;
            let unit = self.unit_in(span, span.near.max(Distance::ZERO));
            Some((start.max(Distance::ZERO), Obstacle::Side(unit, fouling.points)))
        })
    }

    fn run(&mut self, id: TrainId, distance: Distance, outbox: &mut Outbox) {
        let (layout, train) = (&self.railway.layout, &mut self.trains[id.0]);
        train.head += distance;
        while train.head > train.front_piece().end
            && let Some(way) = layout.next(train.front_piece().way, |points| self.field.lie(points))
        {
            train.add_way(layout, way);
            self.field.enter(layout, way.track, id);
        }
        for placed @ (vehicle, _) in train.placed() {
            let unit = &mut self.units[vehicle.unit.index()];
            self.balises.read(&self.railway, train, placed, unit, distance, outbox);
            unit.odometer.roll(distance * vehicle.sense(Cab::A));
        }
        for way in train.ways() {
            self.lookouts.disturb(way.track);
            self.crossings.disturb(way.track);
        }
        while let Some(left) = train.shed_way(layout) {
            self.field.leave(layout, left.track, id);
        }
    }

    /// An incident at a train's front, at its own speed.
    pub(crate) fn incident_at_front(&self, id: TrainId, kind: Kind, other: Option<UnitId>) -> Incident {
        let (layout, train) = (&self.railway.layout, &self.trains[id.0]);
        Incident {
            kind: kind.into(),
            unit: train.first().unit.0,
            other_unit: other.map(|unit| unit.0),
            speed_mps: train.speed.mps(),
            place: Some(layout.to_message(train.front())),
            ..Incident::default()
        }
    }

    fn crash(&mut self, id: TrainId, kind: Kind, other: Option<UnitId>, points: Option<PointsId>) {
        let incident = self.incident_at_front(id, kind, other);
        self.truth.incidents.push(Incident { points: points.map(|points| points.0), ..incident });
        self.wreck(id);
        if let Some(other) = other {
            self.wreck(self.units[other.index()].train);
        }
    }

    pub(crate) fn wreck(&mut self, id: TrainId) {
        self.trains[id.0].wreck();
        self.awake.add(id);
    }

    /// Starts points moving, which derails a train that stands across them.
    pub(crate) fn move_points(&mut self, id: PointsId, to: Lie, now: Tick) {
        let layout = &self.railway.layout;
        self.field.note_order(id, to);
        let takes = layout.points[id].throw_time + self.faults.slowness_of(id);
        if self.faults.has(&Cause::PointsStuck(PointsStuck { points: id.0 }))
            || !self.field.throw(id, to, now, takes)
        {
            return;
        }
        let points = &layout.points[id];
        let across = [points.normal, points.reverse]
            .iter()
            .flat_map(|&leg| self.field.trains_on(leg))
            .find_map(|&on_leg| {
                let train = &self.trains[on_leg.0];
                let at = (train.pieces.iter())
                    .filter(|piece| layout.end_of(piece.way) == points.joint)
                    .map(|piece| piece.end)
                    .find(|&at| train.tail() + ROUNDING < at && at < train.head - ROUNDING)?;
                Some((on_leg, train, at))
            });
        let Some((derailed, train, at)) = across else { return };
        self.truth.incidents.push(Incident {
            kind: Kind::PointsMovedUnderTrain.into(),
            unit: train.unit_at(at).0,
            other_unit: None,
            speed_mps: train.speed.mps(),
            place: Some(layout.to_message(train.position(at))),
            points: Some(id.0),
            crossing: None,
        });
        self.wreck(derailed);
    }
}

//! What lies on the track beyond an end of a train.

use etcs_railway::{Position, UnitId, Way};
use etcs_units::Distance;

use crate::World;
use crate::train::{Piece, ROUNDING, TrainId};

/// Where a train lies along a way. Either end may be beyond the way's own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(crate) train: TrainId,
    pub(crate) near: Distance,
    pub(crate) far: Distance,
    /// Its front is the near end.
    pub(crate) facing: bool,
}

/// The first train on the line ahead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neighbour {
    pub(crate) train: TrainId,
    /// The unit that would be met.
    pub(crate) unit: UnitId,
    pub(crate) gap: Distance,
    pub(crate) facing: bool,
    /// Otherwise it comes in from another track, and shows its side.
    pub(crate) end_on: bool,
}

impl World {
    /// The ways that begin within reach of a position, as the points lie, measured from that position.
    pub(crate) fn line_ahead(&self, from: Position, reach: Distance) -> impl Iterator<Item = Piece> {
        let layout = &self.railway.layout;
        let piece = |way, start| Piece { way, start, end: start + layout.length(way) };
        std::iter::successors(Some(piece(from.way, -from.along)), move |last| {
            let next =
                (last.end <= reach).then(|| layout.next(last.way, |points| self.field.lie(points)))??;
            Some(piece(next, last.end))
        })
    }

    /// The trains on a way's track, but for one.
    pub(crate) fn spans_on(&self, way: Way, except: TrainId) -> impl Iterator<Item = Span> {
        let others = self.field.trains_on(way.track).iter().filter(move |&&train| train != except);
        others.flat_map(move |&id| {
            let train = &self.trains[id.0];
            train.pieces.iter().filter(move |piece| piece.way.track == way.track).map(move |piece| {
                let facing = piece.way != way;
                let near = if facing { piece.end - train.head } else { train.tail() - piece.start };
                Span { train: id, near, far: near + train.length, facing }
            })
        })
    }

    /// The unit that covers this place along the span's way.
    pub(crate) fn unit_in(&self, span: Span, along: Distance) -> UnitId {
        let (train, depth) = (&self.trains[span.train.0], along - span.near);
        train.unit_at(if span.facing { train.head - depth } else { train.tail() + depth })
    }

    /// The nearest other train on one piece of the line ahead.
    pub(crate) fn neighbour_on(&self, piece: Piece, own: TrainId) -> Option<Neighbour> {
        if self.field.trains_on(piece.way.track).iter().all(|&train| train == own) {
            return None;
        }
        let from = (-piece.start).max(Distance::ZERO);
        let beyond = self.spans_on(piece.way, own).filter(|span| span.far > from + ROUNDING);
        let span = beyond.min_by(|one, other| one.near.total_cmp(&other.near))?;
        let met_at = span.near.max(from);
        Some(Neighbour {
            train: span.train,
            unit: self.unit_in(span, met_at),
            gap: piece.start + met_at,
            facing: span.facing,
            end_on: met_at - span.near <= ROUNDING * 10.0,
        })
    }

    pub(crate) fn neighbour(&self, from: Position, reach: Distance, own: TrainId) -> Option<Neighbour> {
        let nearest = self.line_ahead(from, reach).find_map(|piece| self.neighbour_on(piece, own));
        nearest.filter(|neighbour| neighbour.gap <= reach)
    }
}

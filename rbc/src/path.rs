//! A line through the track graph, with one scale of distances along it.

use std::collections::VecDeque;

use etcs_railway::{Direction, Layout, Position, TrackId, Way};
use etcs_units::Distance;

/// Less than the distance between any two balises, and no less than what a message rounds away.
pub(crate) const SAME_PLACE: Distance = Distance::from_metres(1.0);

/// A part of a path, with `from` in rear of `to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stretch {
    pub from: Distance,
    pub to: Distance,
}

impl Stretch {
    /// In order, with those that touch made one.
    pub(crate) fn joined(mut stretches: Vec<Self>) -> Vec<Self> {
        stretches.sort_by(|a, b| a.from.total_cmp(&b.from));
        stretches.dedup_by(|next, before| {
            let touches = next.from <= before.to + SAME_PLACE;
            if touches {
                before.to = before.to.max(next.to);
            }
            touches
        });
        stretches
    }
}

/// One way of a path, and where on the path it begins and ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub way: Way,
    pub from: Distance,
    pub to: Distance,
}

impl Piece {
    /// Where on the path a place on this track lies.
    pub(crate) fn place(&self, layout: &Layout, position: Position) -> Distance {
        self.from + layout.along(self.way, position)
    }

    /// The part of a stretch that lies on this track, measured from the track's `from` joint.
    fn on_track(&self, stretch: Stretch) -> Stretch {
        let (from, to) = (stretch.from.max(self.from), stretch.to.min(self.to));
        match self.way.direction {
            Direction::Up => Stretch { from: from - self.from, to: to - self.from },
            Direction::Down => Stretch { from: self.to - to, to: self.to - from },
        }
    }
}

/// Never empty. A place keeps its distance while ways come and go at either end.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    pieces: VecDeque<Piece>,
}

impl Path {
    /// The way of a position, with that position at zero.
    pub(crate) fn through(layout: &Layout, position: Position) -> Self {
        let Position { way, along } = position;
        Self { pieces: VecDeque::from([Piece { way, from: -along, to: layout.length(way) - along }]) }
    }

    /// The same tracks the other way round, about the same zero.
    pub(crate) fn reversed(&self) -> Self {
        let turn = |piece: &Piece| Piece { way: piece.way.reversed(), from: -piece.to, to: -piece.from };
        Self { pieces: self.pieces.iter().rev().map(turn).collect() }
    }

    pub(crate) fn pieces(&self) -> impl DoubleEndedIterator<Item = Piece> {
        self.pieces.iter().copied()
    }

    pub(crate) fn first(&self) -> Piece {
        self.pieces[0]
    }

    pub(crate) fn last(&self) -> Piece {
        self.pieces[self.pieces.len() - 1]
    }

    pub(crate) fn has(&self, track: TrackId) -> bool {
        self.pieces().any(|piece| piece.way.track == track)
    }

    /// The piece at a place, or the nearest one.
    pub(crate) fn piece_at(&self, at: Distance) -> Piece {
        self.pieces().find(|piece| at <= piece.to).unwrap_or(self.last())
    }

    pub(crate) fn position(&self, at: Distance) -> Position {
        let piece = self.piece_at(at);
        Position { way: piece.way, along: at.clamp(piece.from, piece.to) - piece.from }
    }

    pub(crate) fn within(&self, stretch: Stretch) -> impl Iterator<Item = Piece> {
        self.pieces().filter(move |piece| piece.to >= stretch.from && piece.from < stretch.to)
    }

    /// Whether a stretch of this path and one of another share any rail.
    pub(crate) fn overlaps(&self, stretch: Stretch, other: &Self, other_stretch: Stretch) -> bool {
        stretch.from < stretch.to
            && self.within(stretch).any(|piece| {
                let here = piece.on_track(stretch);
                other
                    .within(other_stretch)
                    .filter(|other| other.way.track == piece.way.track)
                    .map(|other| other.on_track(other_stretch))
                    .any(|there| here.from <= there.to && there.from <= here.to)
            })
    }

    /// Where the section that holds a place ends, as far as this path goes.
    pub(crate) fn end_of_section(&self, layout: &Layout, at: Distance) -> Distance {
        let here = self.piece_at(at);
        let section = layout.tracks[here.way.track].section;
        self.pieces()
            .skip_while(|piece| piece.from < here.from)
            .take_while(|piece| layout.tracks[piece.way.track].section == section)
            .fold(here.to, |_, piece| piece.to)
    }

    /// Gives a way that both have the other's distances, and says what that adds to every place.
    pub(crate) fn take_scale_of(&mut self, other: &Self) -> Distance {
        let shift = self
            .pieces()
            .rev()
            .find_map(|piece| Some(other.pieces().rfind(|there| there.way == piece.way)?.from - piece.from));
        let shift = shift.unwrap_or(Distance::ZERO);
        for piece in &mut self.pieces {
            (piece.from, piece.to) = (piece.from + shift, piece.to + shift);
        }
        shift
    }

    pub(crate) fn push_ahead(&mut self, layout: &Layout, way: Way) {
        let from = self.last().to;
        self.pieces.push_back(Piece { way, from, to: from + layout.length(way) });
    }

    pub(crate) fn push_behind(&mut self, layout: &Layout, way: Way) {
        let to = self.first().from;
        self.pieces.push_front(Piece { way, from: to - layout.length(way), to });
    }

    pub(crate) fn drop_beyond(&mut self, at: Distance) {
        while self.pieces.len() > 1 && self.last().from >= at {
            self.pieces.pop_back();
        }
    }

    pub(crate) fn drop_behind(&mut self, at: Distance) {
        while self.pieces.len() > 1 && self.first().to < at {
            self.pieces.pop_front();
        }
    }
}

//! Moving about the tracks.

use etcs_proto::{Lie, TrackPosition};
use etcs_units::{Distance, Gradient};
use schemars::JsonSchema;
use serde::Deserialize;

use super::{Fork, Layout};
use crate::{BoardId, JointId, PointsId, TrackId};

/// Up is from a track's `from` joint to its `to` joint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Up,
    Down,
}

/// A track, run over in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Way {
    pub track: TrackId,
    pub direction: Direction,
}

impl Way {
    pub fn reversed(self) -> Self {
        let direction = if self.direction == Direction::Up { Direction::Down } else { Direction::Up };
        Self { direction, ..self }
    }

    /// Numbers the ways of a layout from 0 to twice its tracks.
    pub fn index(self) -> usize {
        2 * self.track.index() + self.direction as usize
    }
}

/// A place, and a direction to face in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    pub way: Way,
    /// From where the way begins.
    pub along: Distance,
}

/// A way onto which another leads.
#[derive(Clone, Debug, PartialEq)]
pub struct Exit {
    pub way: Way,
    /// How points must lie for it, whether they are facing or trailing.
    pub needs: Vec<(PointsId, Lie)>,
}

impl Layout {
    pub fn length(&self, way: Way) -> Distance {
        self.tracks[way.track].length
    }

    pub fn gradient(&self, way: Way) -> Gradient {
        let up = self.tracks[way.track].gradient;
        if way.direction == Direction::Up { up } else { -up }
    }

    /// The joint into which a way runs.
    pub fn end_of(&self, way: Way) -> JointId {
        let track = &self.tracks[way.track];
        if way.direction == Direction::Up { track.to } else { track.from }
    }

    /// Where a way can lead: nowhere at a buffer stop, and at facing points to the normal leg first.
    pub fn exits(&self, way: Way) -> &[Exit] {
        &self.exits[way.index()]
    }

    /// The way that follows, if the points between lie for one.
    pub fn next(&self, way: Way, lie_of: impl Fn(PointsId) -> Lie) -> Option<Way> {
        let is_set = |exit: &&Exit| exit.needs.iter().all(|&(points, lie)| lie_of(points) == lie);
        self.exits(way).iter().find(is_set).map(|exit| exit.way)
    }

    /// How points must lie for a run over these ways.
    pub fn lies_for(&self, ways: &[Way]) -> Vec<(PointsId, Lie)> {
        let exits =
            ways.windows(2).filter_map(|pair| self.exits(pair[0]).iter().find(|exit| exit.way == pair[1]));
        exits.flat_map(|exit| exit.needs.iter().copied()).collect()
    }

    /// Where a vehicle on a fork's leg is foul of the other leg: the first part of each of these ways.
    /// It ends at trailing points, beyond which lies another line.
    pub fn fouling_zone(&self, leg: Way, fouling: Distance) -> Vec<(Way, Distance)> {
        let (mut zone, mut open) = (Vec::<(Way, Distance)>::new(), vec![(leg, fouling)]);
        while let Some((way, left)) = open.pop() {
            if left > Distance::ZERO && zone.iter().all(|&(known, _)| known != way) {
                zone.push((way, left.min(self.length(way))));
                if self.trailed_fork(way).is_none() {
                    open.extend(self.exits(way).iter().map(|exit| (exit.way, left - self.length(way))));
                }
            }
        }
        zone
    }

    /// The fork into which a way runs over one of its legs.
    pub(super) fn trailed_fork(&self, way: Way) -> Option<&Fork> {
        self.joints[self.end_of(way)].forks.iter().find(|fork| fork.legs.contains(&way.reversed()))
    }

    /// The position `at` this distance from a track's `from` joint.
    pub fn position(&self, track: TrackId, at: Distance, direction: Direction) -> Position {
        let up = Position { way: Way { track, direction: Direction::Up }, along: at };
        if direction == Direction::Up { up } else { self.turned(up) }
    }

    /// The same place, facing the other way.
    pub fn turned(&self, position: Position) -> Position {
        Position { way: position.way.reversed(), along: self.length(position.way) - position.along }
    }

    /// How far along `way` a place on the same track lies, whichever way it faces.
    pub fn along(&self, way: Way, place: Position) -> Distance {
        if place.way == way { place.along } else { self.turned(place).along }
    }

    /// The boards that face trains on a way.
    pub fn boards_on(&self, way: Way) -> impl Iterator<Item = BoardId> {
        self.tracks[way.track]
            .boards
            .iter()
            .copied()
            .filter(move |&board| self.boards[board].position.way == way)
    }

    pub fn to_message(&self, position: Position) -> TrackPosition {
        let Way { track, direction } = position.way;
        let at = self.along(Way { track, direction: Direction::Up }, position);
        TrackPosition { track: track.0, at_m: at.metres(), down: direction == Direction::Down }
    }

    /// Gives `None` for a track that this layout does not have.
    pub fn from_message(&self, message: &TrackPosition) -> Option<Position> {
        let direction = if message.down { Direction::Down } else { Direction::Up };
        Some(self.position(
            self.tracks.checked(message.track)?,
            Distance::from_metres(message.at_m),
            direction,
        ))
    }
}

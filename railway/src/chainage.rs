//! One scale of distances along a layout that is a single plain line.

use etcs_units::Distance;

use crate::{Direction, Layout, Position, TrackId, Way};

#[derive(Clone, Debug)]
pub struct Chainage {
    /// From the lower end of the line, each with where it begins.
    tracks: Vec<(TrackId, Distance)>,
    /// By track.
    starts: Vec<Distance>,
}

impl Chainage {
    /// Gives `None` unless the tracks form one line between two buffer stops, and all run up the same way.
    pub fn of(layout: &Layout) -> Option<Self> {
        let up = |track| Way { track, direction: Direction::Up };
        let (first, _) = layout.tracks.iter().find(|&(id, _)| layout.exits(up(id).reversed()).is_empty())?;
        let next = |&(track, start): &(TrackId, Distance)| match layout.exits(up(track)) {
            [exit] if exit.needs.is_empty() && exit.way.direction == Direction::Up => {
                Some((exit.way.track, start + layout.tracks[track].length))
            }
            _ => None,
        };
        let count = layout.tracks.len();
        let tracks: Vec<_> = std::iter::successors(Some((first, Distance::ZERO)), next).take(count).collect();
        let mut starts = vec![Distance::ZERO; count];
        tracks.iter().for_each(|&(track, start)| starts[track.index()] = start);
        (tracks.len() == count).then_some(Self { tracks, starts })
    }

    pub fn start(&self, track: TrackId) -> Distance {
        self.starts[track.index()]
    }

    pub fn at(&self, layout: &Layout, position: Position) -> Distance {
        let track = position.way.track;
        self.start(track) + layout.along(Way { track, direction: Direction::Up }, position)
    }

    /// Beyond an end of the line, it is the track at that end.
    pub fn track_at(&self, at: Distance) -> TrackId {
        self.tracks[self.tracks.partition_point(|&(_, start)| start <= at).saturating_sub(1)].0
    }
}

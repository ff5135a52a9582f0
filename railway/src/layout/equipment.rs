//! Places marker boards on the tracks.

use etcs_units::Distance;

use super::file::{BoardRow, TrackRow};
use super::{Board, Direction, Layout, Position, Way};
use crate::files::{Reader, Spanned};

/// How far before a buffer stop an authority ends.
const BUFFER_STOP_MARGIN: Distance = Distance::from_metres(10.0);

impl Layout {
    /// Reads a place in a file, which must lie on its track.
    pub fn read_position(
        &self,
        track: &Spanned<String>,
        at_m: &Spanned<f64>,
        direction: Direction,
        reader: &mut Reader<'_>,
    ) -> Option<Position> {
        let id = reader.find("track", track, &self.tracks)?;
        let (at, length) = (*at_m.get_ref(), self.tracks[id].length.metres());
        if !(0.0..=length).contains(&at) {
            return reader.fail(
                at_m,
                format!("{at} m is not on track `{}`, which is {length} m long", track.get_ref()),
            );
        }
        Some(self.position(id, Distance::from_metres(at), direction))
    }

    /// Adds the file's boards, and one before each buffer stop that has none. Gives the place of each in the file.
    pub(super) fn add_boards(
        &mut self,
        rows: &[BoardRow],
        tracks: &[&TrackRow],
        reader: &mut Reader<'_>,
    ) -> Vec<Spanned<String>> {
        let mut names = Vec::new();
        for row in rows {
            if let Some(position) = self.read_position(&row.track, &row.at_m, row.direction, reader) {
                names.extend(self.add_board(&row.id, position, false, reader));
            }
        }
        let dead_ends =
            self.joints.values().filter(|joint| joint.arriving.len() == 1).map(|joint| joint.arriving[0]);
        for way in dead_ends.collect::<Vec<_>>() {
            if !self.is_guarded(way) {
                let row = tracks[way.track.index()];
                let joint = if way.direction == Direction::Up { &row.to } else { &row.from };
                let along = (self.length(way) - BUFFER_STOP_MARGIN).max(self.length(way) / 2.0);
                names.extend(self.add_board(joint, Position { way, along }, true, reader));
            }
        }
        names
    }

    /// Whether a board faces a dead end from within its section.
    fn is_guarded(&self, dead_end: Way) -> bool {
        let section = self.tracks[dead_end.track].section;
        let behind = |way: &Way| match self.exits(way.reversed()) {
            [only] if only.needs.is_empty() => Some(only.way.reversed()),
            _ => None,
        };
        std::iter::successors(Some(dead_end), behind)
            .take_while(|way| self.tracks[way.track].section == section)
            .any(|way| self.boards_on(way).next().is_some())
    }

    fn add_board(
        &mut self,
        name: &Spanned<String>,
        position: Position,
        buffer_stop: bool,
        reader: &mut Reader<'_>,
    ) -> Option<Spanned<String>> {
        let board = Board {
            name: name.get_ref().clone(),
            position,
            danger_point: Distance::ZERO,
            buffer_stop,
            routes: Vec::new(),
        };
        let id = reader.add("board or buffer stop", name, &mut self.boards, board)?;
        self.tracks[position.way.track].boards.push(id);
        Some(name.clone())
    }
}

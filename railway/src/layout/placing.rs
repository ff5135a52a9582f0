//! Places balise groups where the file gives none.

use etcs_units::Distance;

use super::balises::DEFAULT_ACCURACY_M;
use super::file::LayoutFile;
use super::numbering::LAST_BALISE_GROUP;
use super::{BaliseGroup, Direction, Layout, Position};
use crate::files::Reader;

/// A group this far before a board keeps the confidence interval small where the train stops.
const BEFORE_BOARD: Distance = Distance::from_metres(70.0);
const FROM_BORDER: Distance = Distance::from_metres(6.0);
const WIDEST_GAP: Distance = Distance::from_metres(700.0);
/// No group is placed this near to another on its track.
const NARROWEST_GAP: Distance = Distance::from_metres(25.0);
/// From the first balise to either end of its track.
const MARGIN: Distance = Distance::from_metres(5.0);

impl Layout {
    /// A border gets its groups even where the file has others, because trains change level or RBC at them.
    pub(super) fn place_balise_groups(&mut self, file: &LayoutFile, reader: &mut Reader<'_>) {
        let mut places = self.at_borders();
        places.extend(self.station_balises());
        if file.balise_groups.is_empty() {
            places.extend(self.boards.values().map(|board| self.before(board.position, BEFORE_BOARD)));
            places.extend(self.along_sections());
        }
        let mut number = self.balise_groups.values().map(|group| group.number).max().unwrap_or_default();
        for place in places {
            let track = place.way.track;
            let length = self.tracks[track].length;
            let at =
                Distance::from_metres(self.to_message(place).at_m.round()).min(length - MARGIN).max(MARGIN);
            let is_near = |&other: &_| {
                let (from, to) = self.extent(&self.balise_groups[other]);
                from - NARROWEST_GAP < at && at < to + NARROWEST_GAP
            };
            if length < MARGIN * 2.0 || self.tracks[track].balise_groups.iter().any(is_near) {
                continue;
            }
            if number == LAST_BALISE_GROUP {
                let why = format!("the layout needs balise groups beyond number {number}");
                let help =
                    "list fewer groups than would be placed, under `balise_groups`, and number them from 1";
                return reader.report(file.tracks.span(), why, Some(help.into()));
            }
            number += 1;
            let (position, accuracy) =
                (self.position(track, at, Direction::Up), Distance::from_metres(DEFAULT_ACCURACY_M.into()));
            let group = BaliseGroup {
                number,
                identity: self.identity_of(number),
                position,
                surveyed: position,
                accuracy,
                balises: 2,
                text: None,
            };
            if let Some(id) = self.balise_groups.add(&number.to_string(), group) {
                self.register_balise_group(id);
            }
        }
    }

    /// On both sides of each joint at which the RBC or the level changes.
    fn at_borders(&self) -> Vec<Position> {
        let area = |way: &super::Way| (self.tracks[way.track].rbc, self.tracks[way.track].level);
        let borders = self
            .joints
            .values()
            .filter(|joint| matches!(&joint.arriving[..], [one, other] if area(one) != area(other)));
        borders
            .flat_map(|joint| &joint.arriving)
            .map(|way| Position { way: way.reversed(), along: FROM_BORDER })
            .collect()
    }

    /// Goes back over plain line only.
    pub(super) fn before(&self, place: Position, distance: Distance) -> Position {
        let mut back = self.turned(place);
        back.along += distance;
        while let ([only], true) = (self.exits(back.way), back.along > self.length(back.way))
            && self.joints[self.end_of(back.way)].forks.is_empty()
        {
            back = Position { way: only.way, along: back.along - self.length(back.way) };
        }
        Position { along: back.along.min(self.length(back.way)), ..back }
    }

    /// At even steps, and at least one in each section of plain line, so that a train's leg is known beyond points.
    fn along_sections(&self) -> Vec<Position> {
        let mut places = Vec::new();
        for section in self.sections.values() {
            let tracks = || section.tracks.iter().map(|&id| (id, &self.tracks[id]));
            let length: Distance = tracks().map(|(_, track)| track.length).sum();
            let has_fork = tracks().any(|(_, track)| {
                !self.joints[track.to].forks.is_empty() || !self.joints[track.from].forks.is_empty()
            });
            if has_fork && length < WIDEST_GAP {
                continue;
            }
            let step = length / (length / WIDEST_GAP).ceil();
            let mut next = step / 2.0;
            for (id, track) in tracks() {
                while next < track.length {
                    places.push(self.position(id, next, Direction::Up));
                    next += step;
                }
                next -= track.length;
            }
        }
        places
    }
}

//! Derives the routes from the topology: one from each board to each board that can come next.

use std::collections::{BTreeMap, BTreeSet};

use etcs_proto::Lie;
use etcs_units::Distance;
use toml::Spanned;

use super::{Layout, Route, Way};
use crate::files::Reader;
use crate::{BoardId, PointsId};

/// Of two paths between the same boards, the one over fewer reversed points wins, and then the shorter, in mm.
type Cost = (usize, u64);

impl Layout {
    /// `names` holds the place of each board in the file.
    pub(super) fn derive_routes(&mut self, names: &[Spanned<String>], reader: &mut Reader<'_>) {
        for (board, name) in (0..).map(BoardId).zip(names) {
            match self.danger_point(board) {
                Ok(distance) => self.boards[board].danger_point = distance,
                Err(why) => {
                    reader.error(
                        name,
                        format!(
                            "board `{}` must be the last thing in its section, but {why}",
                            name.get_ref()
                        ),
                    );
                    continue;
                }
            }
            for route in self.routes_from(board) {
                let route_name = Spanned::new(name.span(), route.name.clone());
                if let Some(id) = reader.add("route", &route_name, &mut self.routes, route) {
                    self.boards[board].routes.push(id);
                }
            }
        }
    }

    /// The distance from a board to the end of its section, or what lies in between.
    fn danger_point(&self, board: BoardId) -> Result<Distance, String> {
        let start = self.boards[board].position;
        let section = self.tracks[start.way.track].section;
        let (mut way, mut distance) = (start.way, -start.along);
        for _ in &self.sections[section].tracks {
            let beyond = |other: &BoardId| {
                *other != board && distance + self.boards[*other].position.along >= Distance::ZERO
            };
            if let Some(other) = self.boards_on(way).find(beyond) {
                return Err(format!("board `{}` follows it there", self.boards[other].name));
            }
            distance += self.length(way);
            let Some(exit) =
                self.exits(way).first().filter(|exit| self.tracks[exit.way.track].section == section)
            else {
                return Ok(distance);
            };
            if let Some(&(points, _)) = exit.needs.first() {
                return Err(format!("points `{}` follow it there", self.points[points].name));
            }
            way = exit.way;
        }
        Err("that section is a closed ring".into())
    }

    fn routes_from(&self, from: BoardId) -> Vec<Route> {
        let start = self.boards[from].position.way;
        let mut reached_from: BTreeMap<Way, Way> = BTreeMap::new();
        let mut frontier: BTreeSet<(Cost, Way, Way)> = BTreeSet::new();
        let mut routes = Vec::new();
        self.extend_frontier(&mut frontier, (0, 0), start);
        while let Some((cost, way, previous)) = frontier.pop_first() {
            if way == start || reached_from.contains_key(&way) {
                continue;
            }
            reached_from.insert(way, previous);
            let Some(to) = self.boards_on(way).next() else {
                self.extend_frontier(&mut frontier, cost, way);
                continue;
            };
            let mut ways: Vec<Way> =
                std::iter::successors(Some(way), |way| reached_from.get(way).copied()).collect();
            ways.reverse();
            routes.extend(self.route_over(from, to, ways));
        }
        routes
    }

    fn extend_frontier(&self, frontier: &mut BTreeSet<(Cost, Way, Way)>, (reversed, length): Cost, way: Way) {
        for exit in self.exits(way) {
            let reversed = reversed + exit.needs.iter().filter(|(_, lie)| *lie == Lie::Reverse).count();
            frontier.insert((
                (reversed, length + (self.length(exit.way).metres() * 1e3) as u64),
                exit.way,
                way,
            ));
        }
    }

    /// Gives `None` for a path that comes back over itself, as round a balloon loop.
    fn route_over(&self, from: BoardId, to: BoardId, ways: Vec<Way>) -> Option<Route> {
        let mut sections: Vec<_> = ways.iter().map(|way| self.tracks[way.track].section).collect();
        sections.dedup();
        if sections.iter().collect::<BTreeSet<_>>().len() < sections.len() {
            return None;
        }
        sections.remove(0);
        let points: Vec<(PointsId, Lie)> = ways
            .windows(2)
            .filter_map(|pair| self.exits(pair[0]).iter().find(|exit| exit.way == pair[1]))
            .flat_map(|exit| exit.needs.iter().copied())
            .collect();
        let (start, end) = (&self.boards[from], &self.boards[to]);
        let before_last: Distance = ways.iter().rev().skip(1).map(|&way| self.length(way)).sum();
        let length = before_last - start.position.along + end.position.along;
        Some(Route { name: format!("{}-{}", start.name, end.name), from, to, ways, sections, points, length })
    }
}

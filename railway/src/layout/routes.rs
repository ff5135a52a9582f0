//! Derives the routes from the topology: one from each board to each board that can come next.

use std::collections::{BTreeMap, BTreeSet};

use etcs_proto::Lie;
use etcs_units::Distance;

use super::file::LayoutFile;
use super::overrides::Overrides;
use super::{Layout, Route, Way};
use crate::files::{Reader, Spanned};
use crate::{BoardId, TrackId};

/// Junctions without boards between them give a route from every entry to every exit.
const MOST_TRACKS_IN_ROUTES: usize = 2_000_000;

/// Of two paths between the same boards, the one over fewer reversed points wins, and then the shorter, in mm.
type Cost = (usize, u64);
/// A way, and how many of the tracks that a path must take it has taken so far.
type Place = (Way, usize);

impl Layout {
    /// `names` holds the place of each board in the file.
    pub(super) fn derive_routes(
        &mut self,
        names: &[Spanned<String>],
        file: &LayoutFile,
        reader: &mut Reader<'_>,
    ) {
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
                }
            }
        }
        let Some(routes) = self.all_routes(names, reader) else { return };
        let mut overrides = Overrides::read(file, reader);
        for derived in routes {
            let board = derived.from;
            let Some(route) = overrides.apply(self, derived, reader) else { continue };
            let route_name = Spanned::new(names[board.index()].span(), route.name.clone());
            if let Some(id) = reader.add("route", &route_name, &mut self.routes, route) {
                self.boards[board].routes.push(id);
            }
        }
        overrides.report_unused(self, reader);
    }

    fn all_routes(&self, names: &[Spanned<String>], reader: &mut Reader<'_>) -> Option<Vec<Route>> {
        let (mut all, mut tracks) = (Vec::new(), 0);
        for (board, name) in (0..).map(BoardId).zip(names) {
            let routes = self.routes_from(board, &[]);
            tracks += routes.iter().map(|route| route.ways.len()).sum::<usize>();
            if tracks > MOST_TRACKS_IN_ROUTES {
                let why = format!(
                    "the routes take more than {MOST_TRACKS_IN_ROUTES} tracks in all, which is the limit"
                );
                reader.report(name.span(), why, Some("put boards between the junctions".into()));
                return None;
            }
            all.extend(routes);
        }
        Some(all)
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
            if let Some(crossing) = self
                .trailed_fork(way)
                .and_then(|_| self.crossings.values().find(|crossing| crossing.joint == self.end_of(way)))
            {
                return Err(format!("crossing `{}` follows it there", crossing.name));
            }
            way = exit.way;
        }
        Err("that section is a closed ring".into())
    }

    /// The best route to each board that can come next, over all the tracks of `via` in their order.
    pub(super) fn routes_from(&self, from: BoardId, via: &[TrackId]) -> Vec<Route> {
        let start = self.boards[from].position.way;
        let mut reached_from: BTreeMap<Place, Place> = BTreeMap::new();
        let mut frontier: BTreeSet<(Cost, Place, Place)> = BTreeSet::new();
        let mut routes = Vec::new();
        let extend = |frontier: &mut BTreeSet<_>, (reversed, length): Cost, place @ (way, passed): Place| {
            for exit in self.exits(way) {
                let reversed = reversed + exit.needs.iter().filter(|(_, lie)| *lie == Lie::Reverse).count();
                let cost = (reversed, length + (self.length(exit.way).metres() * 1e3) as u64);
                let passed = passed + usize::from(via.get(passed) == Some(&exit.way.track));
                frontier.insert((cost, (exit.way, passed), place));
            }
        };
        extend(&mut frontier, (0, 0), (start, 0));
        while let Some((cost, place @ (way, passed), previous)) = frontier.pop_first() {
            if way == start || reached_from.contains_key(&place) {
                continue;
            }
            reached_from.insert(place, previous);
            match self.boards_on(way).next() {
                None => extend(&mut frontier, cost, place),
                Some(to) if passed == via.len() => {
                    let places = std::iter::successors(Some(place), |place| reached_from.get(place).copied());
                    let mut ways: Vec<Way> = places.map(|(way, _)| way).collect();
                    ways.reverse();
                    routes.extend(self.route_over(from, to, ways));
                }
                Some(_) => {}
            }
        }
        routes
    }

    /// Gives `None` for a path that comes back over itself, as round a balloon loop.
    fn route_over(&self, from: BoardId, to: BoardId, ways: Vec<Way>) -> Option<Route> {
        let mut sections: Vec<_> = ways.iter().map(|way| self.tracks[way.track].section).collect();
        sections.dedup();
        if sections.iter().collect::<BTreeSet<_>>().len() < sections.len() {
            return None;
        }
        sections.remove(0);
        if sections.is_empty() {
            return None;
        }
        let (start, end) = (&self.boards[from], &self.boards[to]);
        let before_last: Distance = ways.iter().rev().skip(1).map(|&way| self.length(way)).sum();
        let length = before_last - start.position.along + end.position.along;
        let (name, points) = (format!("{}-{}", start.name, end.name), self.lies_for(&ways));
        let (overlap, flank, fouling) = (None, Vec::new(), Vec::new());
        Some(Route { name, from, to, ways, sections, points, length, overlap, flank, fouling })
    }
}

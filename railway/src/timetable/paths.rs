//! Finds the routes from one stop to the next.

use std::collections::{BTreeMap, BTreeSet};

use etcs_proto::Lie;
use etcs_units::Distance;

use super::claims::{self, Claim};
use crate::{BoardId, Consist, Layout, Position, RouteId, TrackId, Way};

/// A train stops about this far short of its board.
const USUALLY_SHORT: Distance = Distance::from_metres(20.0);
/// And at most this far.
const AT_MOST_SHORT: Distance = Distance::from_metres(40.0);

/// Not turning is best, then fewer reversed points, then the shorter way, in metres.
type Cost = (bool, usize, u64);
/// A board, and how many of the calls on the way have been passed there.
type Place = (BoardId, usize);
/// The place before, and the route from it. A start has none.
type Previous = Option<(Place, RouteId)>;

/// A standing consist.
#[derive(Clone)]
pub(super) struct Body {
    /// What it may stand on, from the rear to the front.
    pub(super) ways: Vec<Way>,
    front: Position,
    rear: Position,
    length: Distance,
}

impl Body {
    pub(super) fn new(consist: &Consist, length: Distance) -> Self {
        Self { ways: consist.ways.clone(), front: consist.front, rear: consist.rear, length }
    }

    pub(super) fn turned(&self, layout: &Layout) -> Self {
        let ways = self.ways.iter().rev().map(|way| way.reversed()).collect();
        Self { ways, front: layout.turned(self.rear), rear: layout.turned(self.front), length: self.length }
    }

    /// The board ahead in its own section, and the ways from the rear up to it.
    fn board_ahead(&self, layout: &Layout) -> Option<(BoardId, Vec<Way>)> {
        let section = layout.tracks[self.front.way.track].section;
        let mut ways = self.ways[..=self.ways.iter().rposition(|&way| way == self.front.way)?].to_vec();
        let (mut way, mut from) = (self.front.way, self.front.along);
        for _ in &layout.sections[section].tracks {
            if let Some(board) =
                layout.boards_on(way).find(|&board| layout.boards[board].position.along >= from)
            {
                return Some((board, ways));
            }
            way = layout
                .exits(way)
                .first()
                .filter(|exit| layout.tracks[exit.way.track].section == section)?
                .way;
            from = Distance::ZERO;
            ways.push(way);
        }
        None
    }

    /// Moves it to the end of a route that begins at the board ahead.
    pub(super) fn run(&mut self, layout: &Layout, route: RouteId) {
        let route = &layout.routes[route];
        let mut ways = self.board_ahead(layout).map_or_else(|| vec![route.ways[0]], |(_, ways)| ways);
        ways.extend(&route.ways[1..]);
        self.front = layout.boards[route.to].position;
        let behind = |distance: Distance| {
            let (mut index, mut along) = (ways.len() - 1, self.front.along - distance);
            while along < Distance::ZERO && index > 0 {
                index -= 1;
                along += layout.length(ways[index]);
            }
            (index, Position { way: ways[index], along: along.max(Distance::ZERO) })
        };
        self.rear = behind(self.length + USUALLY_SHORT).1;
        let first = behind(self.length + AT_MOST_SHORT).0;
        self.ways = ways.split_off(first);
    }

    pub(super) fn has_a_board(&self, layout: &Layout) -> bool {
        self.board_ahead(layout).or_else(|| self.turned(layout).board_ahead(layout)).is_some()
    }
}

pub(super) struct Path {
    pub(super) turns: bool,
    /// Each with the number of calls that have been passed at its end.
    pub(super) routes: Vec<(RouteId, usize)>,
}

/// The best way over the tracks of `via` to a board in the section of `stop`, with none of `avoided` in it.
pub(super) fn find(
    layout: &Layout,
    body: &Body,
    via: &[TrackId],
    stop: TrackId,
    avoided: &BTreeSet<Claim>,
) -> Option<Path> {
    let mut frontier: BTreeSet<(Cost, Place, Previous)> = BTreeSet::new();
    for (turns, body) in [(false, body), (true, &body.turned(layout))] {
        frontier.extend(body.board_ahead(layout).map(|(board, _)| ((turns, 0, 0), (board, 0), None)));
    }
    let mut reached: BTreeMap<Place, Previous> = BTreeMap::new();
    while let Some(((turns, reversed, length), place @ (board, passed), previous)) = frontier.pop_first() {
        if previous.is_some_and(|(_, route)| passed == via.len() && ends_on(layout, route, stop)) {
            let (mut routes, mut step) = (Vec::new(), (passed, previous));
            while let (passed, Some((before, route))) = step {
                routes.push((route, passed));
                step = (before.1, reached[&before]);
            }
            routes.reverse();
            return Some(Path { turns, routes });
        }
        if reached.contains_key(&place) {
            continue;
        }
        reached.insert(place, previous);
        for &id in &layout.boards[board].routes {
            let route = &layout.routes[id];
            if !avoided.is_empty() && claims::needs(route).any(|claim| avoided.contains(&claim)) {
                continue;
            }
            let passed = route.ways[1..]
                .iter()
                .fold(passed, |done, way| done + usize::from(via.get(done) == Some(&way.track)));
            let reversed = reversed + route.points.iter().filter(|(_, lie)| *lie == Lie::Reverse).count();
            let cost = (turns, reversed, length + route.length.metres() as u64);
            frontier.insert((cost, (route.to, passed), Some((place, id))));
        }
    }
    None
}

fn ends_on(layout: &Layout, route: RouteId, track: TrackId) -> bool {
    let route = &layout.routes[route];
    route.sections.last() == Some(&layout.tracks[track].section)
        && route.ways.iter().any(|way| way.track == track)
}

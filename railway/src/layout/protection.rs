//! Derives what a route needs besides its own track: an overlap, flank points, and clear fouling sections.

use std::collections::BTreeSet;

use etcs_proto::Lie;
use etcs_units::{Distance, Seconds, Speed};

use super::{Layout, Overlap, Route, Way};
use crate::{PointsId, SectionId};

/// Points further from a route than this are not called to protect it.
const FLANK_REACH: Distance = Distance::from_metres(300.0);
/// A train that is to stop in a section is taken to run through it at least this fast, and then to need this long.
const SLOWEST_APPROACH: Speed = Speed::from_kmh(36.0);
const STOPPING: Seconds = Seconds::from_secs(30.0);

impl Layout {
    /// Gives `None` where the board's own section is long enough, or ends at a buffer stop.
    pub(super) fn overlap(&self, route: &Route, wanted: Distance) -> Option<Overlap> {
        let board = self.boards[route.to].position;
        let own = self.tracks[board.way.track].section;
        let (mut ways, mut sections) = (vec![board.way], Vec::new());
        let mut length = self.length(board.way) - board.along;
        while let Some(exit) =
            ways.last().and_then(|&way| self.exits(way).first()).filter(|_| length < wanted)
        {
            let section = self.tracks[exit.way.track].section;
            let is_back_at_route =
                route.sections.contains(&section) && (section != own || !sections.is_empty());
            if is_back_at_route || ways.contains(&exit.way) {
                break;
            }
            if section != own && !sections.contains(&section) {
                sections.push(section);
            }
            ways.push(exit.way);
            length += self.length(exit.way);
        }
        let in_last_section = route.ways.iter().filter(|way| self.tracks[way.track].section == own);
        let approach: Distance = in_last_section.map(|&way| self.length(way)).sum();
        (!sections.is_empty()).then(|| Overlap {
            length: length.min(wanted),
            points: self.lies_for(&ways),
            ways: ways.split_off(1),
            sections,
            release_time: Seconds::from_secs((approach / SLOWEST_APPROACH + STOPPING).secs().ceil()),
        })
    }

    /// The legs that a route leaves unused where it passes a fork, with their fouling distance and the fork's section.
    fn open_legs<'a>(&'a self, route: &'a Route) -> impl Iterator<Item = (Way, Distance, SectionId)> + 'a {
        route.ways.windows(2).flat_map(move |pair| {
            let section = self.tracks[pair[1].track].section;
            let forks = self.joints[self.end_of(pair[0])].forks.iter();
            let legs = forks.flat_map(move |fork| fork.legs.map(|leg| (leg, fork.fouling, section)));
            legs.filter(|(leg, ..)| pair.iter().all(|way| way.track != leg.track))
        })
    }

    pub(super) fn fouling_sections(&self, route: &Route) -> Vec<(SectionId, SectionId)> {
        let approach = self.tracks[route.ways[0].track].section;
        let foul = self.open_legs(route).flat_map(|(leg, fouling, at)| {
            self.fouling_zone(leg, fouling)
                .into_iter()
                .map(move |(way, _)| (self.tracks[way.track].section, at))
        });
        let off_route = foul.filter(|(section, _)| *section != approach && !route.sections.contains(section));
        off_route.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Points that would have to lie both ways protect nothing.
    pub(super) fn flank_points(&self, route: &Route) -> Vec<(PointsId, Lie, SectionId)> {
        let called: BTreeSet<_> = (self.open_legs(route))
            .flat_map(|(leg, _, at)| {
                self.diverting_points(leg).into_iter().map(move |(points, lie)| (points, lie, at))
            })
            .collect();
        let is_usable = |&(points, lie, _): &(PointsId, Lie, SectionId)| {
            !self.is_used_by(route, points) && !called.iter().any(|other| other.0 == points && other.1 != lie)
        };
        called.iter().copied().filter(is_usable).collect()
    }

    pub(super) fn is_used_by(&self, route: &Route, points: PointsId) -> bool {
        let in_overlap = route.overlap.iter().flat_map(|overlap| &overlap.points);
        route.points.iter().chain(in_overlap).any(|&(own, _)| own == points)
    }

    /// Looks outwards along a leg for points that can turn a movement away. A board that faces it serves too.
    fn diverting_points(&self, leg: Way) -> Vec<(PointsId, Lie)> {
        let (mut found, mut seen, mut open) = (Vec::new(), BTreeSet::new(), vec![(leg, FLANK_REACH)]);
        while let Some((way, reach)) = open.pop() {
            let left = reach - self.length(way);
            if left < Distance::ZERO || !seen.insert(way) || self.boards_on(way.reversed()).next().is_some() {
                continue;
            }
            match self.trailed_fork(way).and_then(|fork| Some((fork.points?, fork.legs[0] == way.reversed())))
            {
                Some((points, on_normal)) => {
                    found.push((points, if on_normal { Lie::Reverse } else { Lie::Normal }))
                }
                None => open.extend(self.exits(way).iter().map(|exit| (exit.way, left))),
            }
        }
        found
    }
}

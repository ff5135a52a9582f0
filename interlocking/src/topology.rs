//! What follows from the layout alone.

use std::collections::BTreeSet;

use etcs_proto::{Level, Lie};
use etcs_railway::{Layout, PointsId, RbcId, RouteId, SectionId, Way};

/// Which routes need a section or a set of points besides their own track.
pub(crate) struct Index {
    sections: Vec<SectionUses>,
    points: Vec<PointsUses>,
}

#[derive(Clone, Default)]
pub(crate) struct SectionUses {
    /// Those in it, and the flank points that guard it.
    pub(crate) locks_points: BTreeSet<PointsId>,
    pub(crate) neighbours: BTreeSet<SectionId>,
    pub(crate) overlap_of: Vec<RouteId>,
    /// Each with the section of the route that it fouls.
    pub(crate) fouls: Vec<(RouteId, SectionId)>,
}

#[derive(Clone, Default)]
pub(crate) struct PointsUses {
    /// Each with the section of the route that they guard.
    pub(crate) flank_of: Vec<(RouteId, Lie, SectionId)>,
    pub(crate) overlap_of: Vec<RouteId>,
}

impl Index {
    pub(crate) fn new(layout: &Layout) -> Self {
        let mut sections = vec![SectionUses::default(); layout.sections.len()];
        let mut points = vec![PointsUses::default(); layout.points.len()];
        for (id, own) in layout.points.iter() {
            sections[own.section.index()].locks_points.insert(id);
        }
        for joint in layout.joints.values() {
            let meeting = || joint.arriving.iter().map(|&way| section_of(layout, way));
            for section in meeting() {
                sections[section.index()].neighbours.extend(meeting().filter(|&other| other != section));
            }
        }
        for (id, route) in layout.routes.iter() {
            for &(flank, lie, guarded) in &route.flank {
                points[flank.index()].flank_of.push((id, lie, guarded));
                sections[guarded.index()].locks_points.insert(flank);
            }
            for (foul, fouled) in fouling(layout, id) {
                sections[foul.index()].fouls.push((id, fouled));
            }
            if let Some(overlap) = &route.overlap {
                overlap.sections.iter().for_each(|section| sections[section.index()].overlap_of.push(id));
                overlap.points.iter().for_each(|(own, _)| points[own.index()].overlap_of.push(id));
            }
        }
        Self { sections, points }
    }

    pub(crate) fn section(&self, section: SectionId) -> &SectionUses {
        &self.sections[section.index()]
    }

    pub(crate) fn points(&self, points: PointsId) -> &PointsUses {
        &self.points[points.index()]
    }
}

pub(crate) fn section_of(layout: &Layout, way: Way) -> SectionId {
    layout.tracks[way.track].section
}

/// The section in which a route's first board stands.
pub(crate) fn approach_section(layout: &Layout, route: RouteId) -> SectionId {
    section_of(layout, layout.boards[layout.routes[route].from].position.way)
}

/// A route's fouling sections, but for those whose flank points keep all that is in them on the other line.
pub(crate) fn fouling(layout: &Layout, route: RouteId) -> impl Iterator<Item = (SectionId, SectionId)> {
    let route = &layout.routes[route];
    route.fouling.iter().copied().filter(move |&(foul, fouled)| {
        !route
            .flank
            .iter()
            .any(|&(points, _, guarded)| guarded == fouled && layout.points[points].section == foul)
    })
}

/// The line beyond a route's last board, up to the next points or buffer stop.
pub(crate) fn plain_line_beyond(layout: &Layout, route: RouteId) -> impl Iterator<Item = Way> {
    let end = layout.boards[layout.routes[route].to].position.way;
    let next = |way| layout.exits(way).first().filter(|exit| exit.needs.is_empty()).map(|exit| exit.way);
    std::iter::successors(next(end), move |&way| next(way)).take_while(move |&way| way != end)
}

/// Whether `onward` begins at the last board of `route`, or at a board of the same direction in its overlap.
pub(crate) fn continues(layout: &Layout, onward: RouteId, route: RouteId) -> bool {
    let (board, route) = (layout.routes[onward].from, &layout.routes[route]);
    let way = layout.boards[board].position.way;
    board == route.to || route.overlap.as_ref().is_some_and(|overlap| overlap.ways.contains(&way))
}

pub(crate) fn is_level_2(layout: &Layout, way: Way) -> bool {
    layout.tracks[way.track].level == Level::Two
}

/// The RBCs whose Level 2 tracks a route touches, or into which it leads from lineside signals.
pub(crate) fn rbcs_of(layout: &Layout, route: RouteId) -> BTreeSet<RbcId> {
    let end = &layout.boards[layout.routes[route].to];
    let entering = end.routes.iter().copied().filter(|_| !is_level_2(layout, end.position.way));
    let ways = entering.chain([route]).flat_map(|route| &layout.routes[route].ways);
    ways.filter(|&&way| is_level_2(layout, way)).map(|way| layout.tracks[way.track].rbc).collect()
}

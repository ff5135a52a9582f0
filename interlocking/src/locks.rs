//! The locks: one named check each. They only look, and say in words what forbids a thing.

use std::collections::BTreeSet;

use etcs_proto::{Lie, RouteKind};
use etcs_railway::{PointsId, RouteId, SectionId};

use crate::points::lie_name;
use crate::state::{Cycle, Stage, Verdict, approach_section};

impl Cycle<'_> {
    /// All that must hold before a route is reserved.
    pub(crate) fn may_set(&self, id: RouteId, kind: RouteKind) -> Verdict {
        let route = &self.layout.routes[id];
        self.field_known()?;
        self.route_free(id)?;
        route.sections.iter().try_for_each(|&section| self.route_locking(section))?;
        self.opposing_locking(id)?;
        if kind == RouteKind::Normal {
            route.sections.iter().try_for_each(|&section| self.section_clear(section))?;
        }
        let mut to_move =
            route.points.iter().filter(|&&(points, lie)| self.state.points(points).lie() != lie);
        to_move.try_for_each(|&(points, lie)| self.may_move(points, lie))
    }

    /// All that must hold before points are ordered over.
    pub(crate) fn may_move(&self, points: PointsId, lie: Lie) -> Verdict {
        let section = self.layout.points[points].section;
        self.field_known()?;
        self.route_locking(section)
            .and_then(|()| self.detector_locking(points))
            .and_then(|()| self.no_opposite_order(points, lie))
            .map_err(|why| format!("points {} cannot move: {why}", self.layout.points[points].name))
    }

    fn field_known(&self) -> Verdict {
        require(self.state.unreported == 0, || "train detection has not reported yet".into())
    }

    fn route_free(&self, route: RouteId) -> Verdict {
        let Some(set) = self.state.route(route) else { return Ok(()) };
        let why = match set.stage {
            Stage::Setting(_) => "is already being set",
            Stage::Locked if set.passage.entered() => "is still in use",
            Stage::Locked => "is already set",
            Stage::Held => "is held, and must be cancelled first",
            Stage::Cancelled(_) => "is still being cancelled",
        };
        Err(format!("route {} {why}", self.layout.routes[route].name))
    }

    /// A section, with the points in it, belongs to one route at a time.
    fn route_locking(&self, section: SectionId) -> Verdict {
        let Some(holder) = self.state.section(section).holder else { return Ok(()) };
        let (section, holder) = (&self.layout.sections[section].name, &self.layout.routes[holder].name);
        Err(format!("section {section} is locked by route {holder}"))
    }

    /// Two routes that cross one section boundary from either side need not share a section.
    fn opposing_locking(&self, route: RouteId) -> Verdict {
        let Some(other) = self.state.section(approach_section(self.layout, route)).holder else {
            return Ok(());
        };
        let against = self.layout.boards[self.layout.routes[route].from].position.way.reversed();
        let other = &self.layout.routes[other];
        require(!other.ways.contains(&against), || format!("route {} is set the opposite way", other.name))
    }

    fn section_clear(&self, section: SectionId) -> Verdict {
        let name = &self.layout.sections[section].name;
        require(!self.state.section(section).occupied(), || format!("section {name} is occupied"))
    }

    /// Points do not move under a train.
    fn detector_locking(&self, points: PointsId) -> Verdict {
        self.section_clear(self.layout.points[points].section)
    }

    /// A report of the old lie may still be on its way, and would pass for the answer to the new order.
    fn no_opposite_order(&self, points: PointsId, lie: Lie) -> Verdict {
        match &self.state.points(points).movement {
            Some(movement) if movement.to != lie => {
                Err(format!("they are still moving to {}", lie_name(movement.to)))
            }
            _ => Ok(()),
        }
    }

    /// The field shows the points that a route holds as the route needs them.
    pub(crate) fn indication_locking(&self, route: RouteId) -> Verdict {
        self.layout.routes[route].points.iter().try_for_each(|&(id, lie)| {
            let points = &self.layout.points[id];
            let held = self.state.section(points.section).holder == Some(route);
            require(!held || self.state.points(id).lie() == lie, || {
                format!("points {} are not detected {}", points.name, lie_name(lie))
            })
        })
    }

    /// If a train may have an authority into a route, gives the routes from the one that it is in or before up
    /// to this one. An authority reaches over any number of routes, so the approach has no fixed length.
    pub(crate) fn approach_locking(&self, route: RouteId) -> Option<BTreeSet<RouteId>> {
        let mut chain = BTreeSet::new();
        let mut current = route;
        while chain.insert(current) {
            let approach = self.state.section(approach_section(self.layout, current));
            if approach.occupied() || self.state.route(current)?.passage.entered() {
                return Some(chain);
            }
            let board = self.layout.routes[current].from;
            current = approach.holder.filter(|&before| self.layout.routes[before].to == board)?;
        }
        None
    }
}

fn require(condition: bool, refusal: impl FnOnce() -> String) -> Verdict {
    if condition { Ok(()) } else { Err(refusal()) }
}

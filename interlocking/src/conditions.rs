//! Which locks must agree before a route is set or points move.

use etcs_proto::fault::lock_defeated::Lock;
use etcs_proto::{Lie, RouteKind};
use etcs_railway::{PointsId, RouteId, SectionId};

use crate::points::lie_name;
use crate::state::{Cycle, Stage, Verdict, require};

impl Cycle<'_> {
    /// All that must hold before a route is reserved.
    pub(crate) fn may_set(&self, id: RouteId, kind: RouteKind) -> Verdict {
        let sections = || self.layout.routes[id].sections.iter().copied();
        self.field_known()?;
        self.route_free(id)?;
        sections().try_for_each(|section| {
            self.section_unblocked(section)?;
            self.route_locking(section)?;
            self.overlap_locking(section, id)?;
            self.fouls_no_route(section)
        })?;
        self.opposing_locking(id)?;
        if kind == RouteKind::Normal {
            sections().try_for_each(|section| self.section_clear(section))?;
        }
        self.direction_locking(id, kind)?;
        self.fouling_locking(id, |_| true)?;
        self.points_needed(id).try_for_each(|(points, lie, _)| self.may_have(points, lie, Some(id)))?;
        if kind == RouteKind::Normal { self.may_lock_overlap(id) } else { Ok(()) }
    }

    /// Points lie as wanted, are on their way there, or may be ordered over.
    pub(crate) fn may_have(&self, points: PointsId, lie: Lie, by: Option<RouteId>) -> Verdict {
        self.field_known()?;
        let check = || {
            self.flank_locking(points, lie)?;
            self.overlap_points_locking(points, lie, by)?;
            if self.state.points(points).bound_for() == lie {
                return Ok(());
            }
            require(!self.state.points(points).blocked, || "they are blocked".into())?;
            self.route_locking(self.layout.points[points].section)?;
            self.detector_locking(points)?;
            self.points_at_rest(points)
        };
        check().map_err(|why| format!("points {} cannot move: {why}", self.layout.points[points].name))
    }

    /// A route's own points and its flank points, each with the section that they are released with.
    pub(crate) fn points_needed(&self, route: RouteId) -> impl Iterator<Item = (PointsId, Lie, SectionId)> {
        let route = &self.layout.routes[route];
        let own = route.points.iter().map(|&(points, lie)| (points, lie, self.layout.points[points].section));
        own.chain(route.flank.iter().copied().filter(|_| self.in_force(Lock::Flank)))
    }

    pub(crate) fn points_held_by(&self, route: RouteId) -> impl Iterator<Item = (PointsId, Lie)> {
        let held = self.points_needed(route).filter(move |&(.., section)| self.state.holds(route, section));
        held.map(|(points, lie, _)| (points, lie))
    }

    pub(crate) fn field_known(&self) -> Verdict {
        require(self.state.unreported == 0, || "train detection has not reported yet".into())
    }

    pub(crate) fn section_unblocked(&self, section: SectionId) -> Verdict {
        let name = &self.layout.sections[section].name;
        require(!self.state.section(section).blocked, || format!("section {name} is blocked"))
    }

    fn route_free(&self, route: RouteId) -> Verdict {
        let Some(set) = self.state.route(route) else { return Ok(()) };
        let why = match set.stage {
            Stage::Setting(_) => "is already being set",
            Stage::Locked if set.passage.entered() => "is still in use",
            Stage::Locked => "is already set",
            Stage::Held(_) => "is held, and must be cancelled first",
            Stage::Cancelled(_) => "is still being cancelled",
        };
        Err(format!("route {} {why}", self.layout.routes[route].name))
    }

    /// A report of the old lie may still be on its way, and would pass for the answer to the new order.
    pub(crate) fn points_at_rest(&self, points: PointsId) -> Verdict {
        let Some(movement) = &self.state.points(points).movement else { return Ok(()) };
        Err(format!("they are still moving to {}", lie_name(movement.to)))
    }
}

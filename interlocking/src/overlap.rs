//! Keeps the track beyond a normal route's last board. An overlap outlives its route until the train has stopped.

use etcs_proto::Lie;
use etcs_proto::fault::lock_defeated::Lock;
use etcs_railway::{PointsId, RouteId, SectionId};
use etcs_units::Tick;

use crate::state::{Cycle, Timer, Verdict};
use crate::topology::continues;

#[derive(Clone, Copy)]
pub(crate) struct OverlapLock {
    /// Where an onward route has swung it: the place of those points in the overlap's list.
    swung_at: Option<usize>,
    /// It is as the layout gives it, locked and clear, so that an authority may count on it.
    pub(crate) proved: bool,
    /// Known once the train has entered the route's last section.
    ends: Option<Tick>,
}

/// An overlap, or its part up to the points from which an onward route has taken over.
#[derive(Default)]
pub(crate) struct Extent<'a> {
    pub(crate) sections: &'a [SectionId],
    pub(crate) points: &'a [(PointsId, Lie)],
}

impl<'a> Cycle<'a> {
    fn extent(&self, route: RouteId, swung_at: Option<usize>) -> Extent<'a> {
        let Some(overlap) = &self.layout.routes[route].overlap else { return Extent::default() };
        let Some(at) = swung_at else {
            return Extent { sections: &overlap.sections, points: &overlap.points };
        };
        let last = self.layout.points[overlap.points[at].0].section;
        let sections =
            overlap.sections.split_inclusive(|&section| section == last).next().unwrap_or_default();
        Extent { sections, points: &overlap.points[..at] }
    }

    pub(crate) fn overlap_held(&self, route: RouteId) -> Extent<'a> {
        self.state.overlap(route).map(|lock| self.extent(route, lock.swung_at)).unwrap_or_default()
    }

    /// The routes whose overlaps hold a section.
    pub(crate) fn overlaps_in(&self, section: SectionId) -> impl Iterator<Item = RouteId> {
        let owners = self.index.section(section).overlap_of.iter().copied();
        owners.filter(move |&owner| self.overlap_held(owner).sections.contains(&section))
    }

    /// Whether `onward` leads on from the overlap of `route`, and leaves it at facing points.
    pub(crate) fn swings(&self, onward: RouteId, route: RouteId) -> bool {
        self.extent(route, None).points.iter().any(|&points| self.swings_at(onward, route, points))
    }

    fn swings_at(&self, onward: RouteId, route: RouteId, (points, lie): (PointsId, Lie)) -> bool {
        continues(self.layout, onward, route)
            && self.layout.routes[onward].points.iter().any(|&(own, wanted)| own == points && wanted != lie)
    }

    /// Where the routes that are set now swing an overlap.
    fn swing(&self, route: RouteId) -> Option<usize> {
        self.extent(route, None).points.iter().position(|&(points, lie)| {
            let holders = &self.state.section(self.layout.points[points].section).holders;
            holders.iter().any(|&onward| self.swings_at(onward, route, (points, lie)))
        })
    }

    pub(crate) fn may_lock_overlap(&self, route: RouteId) -> Verdict {
        let (layout, extent) = (self.layout, self.extent(route, self.swing(route)));
        let is_in_line = |other: RouteId| {
            layout.routes[other].to == layout.routes[route].to
                || continues(layout, other, route)
                || continues(layout, route, other)
        };
        self.check_overlap(|| {
            extent.sections.iter().try_for_each(|&section| {
                self.section_unblocked(section)?;
                self.held_only_by(section, |holder| continues(layout, holder, route))?;
                self.in_no_overlap(section, is_in_line)?;
                self.unoccupied(section)
            })?;
            extent.points.iter().try_for_each(|&(points, lie)| self.may_have(points, lie, Some(route)))
        })
    }

    fn check_overlap(&self, check: impl FnOnce() -> Verdict) -> Verdict {
        self.enforce(Lock::Overlap, check).map_err(|why| format!("in the overlap, {why}"))
    }

    /// The caller has checked the locks.
    pub(crate) fn lock_overlap(&mut self, route: RouteId, ends: Option<Tick>) {
        if self.layout.routes[route].overlap.is_some() {
            self.change_overlap(
                route,
                Some(OverlapLock { swung_at: self.swing(route), proved: false, ends }),
            );
        }
        if self.in_force(Lock::Overlap) {
            self.overlap_held(route).points.iter().for_each(|&(points, lie)| self.throw(points, lie));
        }
    }

    pub(crate) fn change_overlap(&mut self, route: RouteId, lock: Option<OverlapLock>) {
        let whole = self.extent(route, None);
        self.state.changes.sections.extend(whole.sections);
        self.state.changes.points.extend(whole.points.iter().map(|(points, _)| points));
        self.state.change_overlap(route, lock);
    }

    /// What an overlap holds is clear, and its points lie right. With `patient`, they may also be on their way.
    pub(crate) fn overlap_intact(&self, route: RouteId, patient: bool) -> Verdict {
        let held = self.overlap_held(route);
        self.check_overlap(|| {
            held.sections.iter().try_for_each(|&section| self.unoccupied(section))?;
            let awaited = |points, lie| patient && self.state.points(points).bound_for() == lie;
            let mut due = held.points.iter().filter(|&&(points, lie)| !awaited(points, lie));
            self.enforce(Lock::Indication, || due.try_for_each(|&(points, lie)| self.detected(points, lie)))
        })
    }

    /// Lets an overlap give way to an onward route, or swing back after it. Says what it lacks.
    pub(crate) fn supervise_overlap(&mut self, route: RouteId) -> Verdict {
        let Some(lock) = self.state.overlap(route) else { return Ok(()) };
        if lock.ends.is_some() && self.has_run_on(route) {
            self.change_overlap(route, None);
            return Ok(());
        }
        let swung_at = self.swing(route);
        let mut regained = Ok(());
        if swung_at.unwrap_or(usize::MAX) < lock.swung_at.unwrap_or(usize::MAX) {
            self.change_overlap(route, Some(OverlapLock { swung_at, ..lock }));
        } else if swung_at != lock.swung_at {
            regained = self.may_lock_overlap(route).map(|()| self.lock_overlap(route, lock.ends));
        }
        if let Some(lock) = self.state.overlap(route) {
            let proved = lock.swung_at.is_none()
                && self.overlap_intact(route, false).is_ok()
                && self
                    .overlap_held(route)
                    .sections
                    .iter()
                    .all(|&section| !self.state.section(section).unswept);
            if proved != lock.proved {
                self.state.change_overlap(route, Some(OverlapLock { proved, ..lock }));
            }
        }
        regained.and_then(|()| self.overlap_intact(route, true))
    }

    /// Whether the train has entered an onward route, which protects it from there.
    fn has_run_on(&self, route: RouteId) -> bool {
        let onward = &self.layout.boards[self.layout.routes[route].to].routes;
        let first = self.extent(route, None).sections.first();
        onward.iter().any(|&onward| {
            first.is_some_and(|&first| self.state.holds(onward, first))
                && self.state.route(onward).is_some_and(|set| set.passage.entered())
        })
    }

    pub(crate) fn start_overlap_release(&mut self, route: RouteId) {
        if let Some(lock @ OverlapLock { ends: None, .. }) = self.state.overlap(route)
            && let Some(overlap) = &self.layout.routes[route].overlap
        {
            let ends = self.now + overlap.release_time;
            self.state.change_overlap(route, Some(OverlapLock { ends: Some(ends), ..lock }));
            self.state.timers.insert((ends, Timer::Overlap(route)));
        }
    }

    pub(crate) fn overlap_due(&mut self, route: RouteId) {
        if self.state.overlap(route).and_then(|lock| lock.ends).is_some_and(|ends| ends <= self.now) {
            self.change_overlap(route, None);
        }
    }

    /// Looks again at the overlaps that reach into a route which has just been reserved or freed.
    pub(crate) fn refit_overlaps(&mut self, onward: RouteId) {
        let (layout, index) = (self.layout, self.index);
        for &section in &layout.routes[onward].sections {
            let owners = index.section(section).overlap_of.iter();
            owners
                .filter(|&&owner| continues(layout, onward, owner))
                .for_each(|&owner| self.supervise(owner));
        }
    }
}

//! Gives a route's track back: behind its train, or all at once.

use etcs_proto::RouteKind;
use etcs_railway::{RouteId, SectionId};

use crate::state::Cycle;
use crate::topology::approach_section;

impl Cycle<'_> {
    pub(crate) fn release_behind_train(&mut self, route: RouteId) {
        while let Some(section) =
            self.state.update_passage(route, |passage, _| passage.release_next()).flatten()
        {
            self.release_section(route, section);
            self.sweep(route, section);
        }
        let Some(set) = self.state.route(route) else { return };
        let arrived = set.passage.arrived();
        if set.passage.reached_end() {
            self.start_overlap_release(route);
        }
        if arrived && let Some(&last) = self.layout.routes[route].sections.last() {
            self.sweep(route, last);
            let approach = self.state.section_mut(approach_section(self.layout, route));
            // The train has left, and nothing is known of what it has left behind.
            approach.heading.take_if(|&mut heading| heading == route);
            let mut neighbours = self.index.section(last).neighbours.iter();
            let is_alone = neighbours.all(|&next| !self.state.section(next).occupied());
            let last = self.state.section_mut(last);
            last.holds_train = is_alone && last.occupied();
            self.release_route(route);
        }
    }

    /// Frees a route that its train has not released, and the overlap with it.
    pub(crate) fn free(&mut self, route: RouteId) {
        if self.state.route(route).is_some_and(|set| set.kind == RouteKind::Normal) {
            self.change_overlap(route, None);
        }
        self.release_route(route);
    }

    fn release_route(&mut self, route: RouteId) {
        let Some(set) = self.state.remove_route(route) else { return };
        for section in set.passage.held() {
            self.release_section(route, section);
        }
        if let Some(section) = set.passage.front().map(|section| self.state.section_mut(section))
            && section.occupied()
        {
            section.heading = Some(route);
        }
        if let Some(clearing) = set.clearing {
            self.state.answer(clearing.command, Ok(()));
        }
        self.refit_overlaps(route);
    }

    fn release_section(&mut self, route: RouteId, section: SectionId) {
        self.state.change_section(section).holders.retain(|&holder| holder != route);
        self.state.changes.points.extend(&self.index.section(section).locks_points);
    }

    fn sweep(&mut self, route: RouteId, section: SectionId) {
        if self.state.section(section).unswept && self.state.section(section).sweeper == Some(route) {
            self.state.change_section(section).unswept = false;
            self.supervise_overlaps_in(section);
        }
    }

    pub(crate) fn supervise_overlaps_in(&mut self, section: SectionId) {
        self.index.section(section).overlap_of.iter().for_each(|&owner| self.supervise(owner));
    }
}

//! What the field reports, and what follows for the routes that it touches.

use etcs_proto::{FieldState, field_state};
use etcs_railway::RouteId;

use crate::passage::{Passage, Surprise};
use crate::state::{Cycle, Stage};

impl Cycle<'_> {
    pub(crate) fn read_field(&mut self, field: &FieldState) {
        // A train reaches a section before it leaves the one behind, even where one report holds both.
        for occupied in [true, false] {
            self.read_sections(field.sections.iter().filter(|row| row.occupied == occupied));
        }
        for row in &field.points {
            if let Some(points) = self.layout.points.checked(row.points) {
                self.points_detected(points, row.lie());
            }
        }
    }

    fn read_sections<'a>(&mut self, rows: impl Iterator<Item = &'a field_state::Section>) {
        let mut touched = Vec::new();
        for row in rows {
            let Some(id) = self.layout.sections.checked(row.section) else { continue };
            let before = self.state.section(id).detected;
            if before != Some(row.occupied) {
                self.state.unreported -= usize::from(before.is_none());
                let section = self.state.change_section(id);
                section.detected = Some(row.occupied);
                touched.extend_from_slice(&section.watchers);
            }
        }
        for route in touched {
            self.supervise(route);
        }
    }

    /// Looks at a route again after something in it has changed.
    pub(crate) fn supervise(&mut self, route: RouteId) {
        if let Some(Stage::Setting(_)) = self.state.stage_mut(route) {
            return self.continue_setting(route);
        }
        let Some(surprise) = self.state.update_passage(route, Passage::follow) else { return };
        self.release_behind_train(route);
        let name = |section| &self.layout.sections[section].name;
        let proved = match surprise {
            Some(Surprise::Occupied(at)) => Err(format!("section {} is occupied out of sequence", name(at))),
            Some(Surprise::Cleared(at)) => Err(format!("section {} has cleared out of sequence", name(at))),
            None => self.indication_locking(route),
        };
        if let (Err(why), Some(Stage::Locked)) = (proved, self.state.stage_mut(route)) {
            self.state.change_stage(route, Stage::Held);
            self.state.remark(format!("route {} is held: {why}", self.layout.routes[route].name));
        }
    }

    fn release_behind_train(&mut self, route: RouteId) {
        while let Some(section) =
            self.state.update_passage(route, |passage, _| passage.release_next()).flatten()
        {
            self.state.change_holder(section, None);
        }
        if self.state.route(route).is_some_and(|set| set.passage.arrived()) {
            self.state.free(route);
        }
    }
}

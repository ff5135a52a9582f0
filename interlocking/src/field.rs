//! What the field reports, and what follows for the routes that it touches.

use etcs_proto::fault::lock_defeated::Lock;
use etcs_proto::{FieldState, RouteKind, field_state};
use etcs_railway::RouteId;

use crate::passage::{Passage, Surprise};
use crate::state::{Cycle, Stage, Verdict};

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
        let (mut passing, mut beside) = (Vec::new(), Vec::new());
        for row in rows {
            let Some(id) = self.layout.sections.checked(row.section) else { continue };
            let before = self.state.section(id).detected;
            if before == Some(row.occupied) {
                continue;
            }
            self.state.unreported -= usize::from(before.is_none());
            let (section, uses) = (self.state.change_section(id), self.index.section(id));
            section.detected = Some(row.occupied);
            passing.extend_from_slice(&section.watchers);
            beside.extend(uses.overlap_of.iter().chain(uses.fouls.iter().map(|(route, _)| route)));
            if row.occupied {
                uses.neighbours.iter().for_each(|&next| self.state.section_mut(next).holds_train = false);
            } else {
                (section.heading, section.holds_train) = (None, false);
                self.reset_took_effect(id);
            }
        }
        for route in passing.into_iter().chain(beside) {
            self.supervise(route);
        }
    }

    /// Looks at a route and its overlap again after something in or beside them has changed.
    pub(crate) fn supervise(&mut self, route: RouteId) {
        if let Some(Stage::Setting(_)) = self.state.stage_mut(route) {
            return self.continue_setting(route);
        }
        let surprise = self.state.update_passage(route, Passage::follow).flatten();
        self.release_behind_train(route);
        let overlap = self.supervise_overlap(route);
        if let Some(Stage::Locked) = self.state.stage_mut(route)
            && let Err(why) = self.still_proved(route, surprise, overlap)
        {
            self.state.remark(format!("route {} is held: {why}", self.layout.routes[route].name));
            self.state.change_stage(route, Stage::Held(why));
        }
    }

    fn still_proved(&self, route: RouteId, surprise: Option<Surprise>, overlap: Verdict) -> Verdict {
        let Some(set) = self.state.route(route) else { return Ok(()) };
        let fault = |section, what| Err(format!("section {} {what}", self.layout.sections[section].name));
        match surprise {
            Some(Surprise::Occupied { from_behind: true, .. }) if set.kind != RouteKind::Normal => {}
            Some(Surprise::Occupied { section, .. }) => {
                self.enforce(Lock::SectionClear, || fault(section, "is occupied out of sequence"))?;
            }
            Some(Surprise::Cleared(section)) => return fault(section, "has cleared out of sequence"),
            None => {}
        }
        if let Some(section) = set.passage.left_behind() {
            return fault(section, "has stayed occupied behind the train");
        }
        self.indication_locking(route)?;
        self.fouling_locking(route, |section| set.passage.is_ahead(section))?;
        // A train that is in the route keeps it. The RBC learns that the overlap is lost.
        if set.kind == RouteKind::Normal && !set.passage.entered() { overlap } else { Ok(()) }
    }
}

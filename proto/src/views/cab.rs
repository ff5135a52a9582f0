use super::{replace, scroll};
use crate::{CabView, PlanningArea};

impl CabView {
    /// Whether this change has nothing in it.
    pub fn is_empty(&self) -> bool {
        let Self {
            gauge: None,
            approach: None,
            planning_front_m: None,
            place: None,
            screen: None,
            planning: None,
            desk: None,
            lamps: None,
            ahead: None,
            surroundings: None,
            ato: None,
            pad: None,
            calls,
            sounds,
        } = self
        else {
            return false;
        };
        calls.is_empty() && sounds.is_empty()
    }

    /// Brings this whole view up to date.
    pub fn apply(&mut self, update: &Self) {
        let Self {
            place,
            gauge,
            screen,
            planning,
            desk,
            lamps,
            ahead,
            surroundings: _,
            ato,
            pad,
            planning_front_m,
            approach,
            calls,
            sounds: _,
        } = update;
        if place.is_some() {
            let surroundings = self.surroundings.take().filter(|_| self.place == *place);
            *self = Self { surroundings, ..update.clone() };
            return;
        }
        replace(&mut self.gauge, gauge);
        replace(&mut self.screen, screen);
        replace(&mut self.planning, planning);
        replace(&mut self.desk, desk);
        replace(&mut self.ato, ato);
        replace(&mut self.lamps, lamps);
        replace(&mut self.ahead, ahead);
        replace(&mut self.pad, pad);
        scroll(&mut self.calls, calls);
        if let (Some(planning), Some(front_m)) = (&mut self.planning, planning_front_m) {
            planning.measure_from(*front_m);
        }
        if let (Some(ahead), Some(approach)) = (&mut self.ahead, approach) {
            ahead.approach(approach);
        }
    }
}

impl PlanningArea {
    fn measure_from(&mut self, front_m: f64) {
        let run = front_m - std::mem::replace(&mut self.front_m, front_m);
        let speeds = self.speeds.iter_mut().map(|step| &mut step.from_m);
        let gradients = self.gradients.iter_mut().map(|step| &mut step.from_m);
        let announcements = self.announcements.iter_mut().map(|announcement| &mut announcement.at_m);
        for ahead in speeds.chain(gradients).chain(announcements).filter(|ahead| **ahead > 0.0) {
            *ahead -= run;
        }
    }
}

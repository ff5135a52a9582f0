use super::{replace, scroll};
use crate::{CabMotion, CabView, PlanningArea};

impl CabView {
    /// Whether this change has no parts but those of a [`CabMotion`].
    #[inline]
    pub fn is_only_motion(&self) -> bool {
        let Self {
            gauge: _,
            approach: _,
            planning_front_m: _,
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
        replace(&mut self.screen, screen);
        replace(&mut self.planning, planning);
        replace(&mut self.desk, desk);
        replace(&mut self.ato, ato);
        replace(&mut self.lamps, lamps);
        replace(&mut self.ahead, ahead);
        replace(&mut self.pad, pad);
        scroll(&mut self.calls, calls);
        self.apply_motion(&CabMotion {
            gauge: *gauge,
            planning_front_m: *planning_front_m,
            approach: *approach,
        });
    }

    pub fn apply_motion(&mut self, CabMotion { gauge, planning_front_m, approach }: &CabMotion) {
        replace(&mut self.gauge, gauge);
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
        let near = |ahead: &mut f64| *ahead -= if *ahead > 0.0 { run } else { 0.0 };
        self.speeds.iter_mut().for_each(|step| near(&mut step.from_m));
        self.gradients.iter_mut().for_each(|step| near(&mut step.from_m));
        self.announcements.iter_mut().for_each(|announcement| near(&mut announcement.at_m));
    }
}

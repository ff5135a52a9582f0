//! Views travel as changes. Whoever watches one folds them into a whole.

use crate::{Approach, CabView, ConsoleView, PlanningArea, ViewAhead};

/// Older replies scroll off the console.
const REPLIES_KEPT: usize = 50;

impl CabView {
    /// Brings this whole view up to date.
    pub fn apply(&mut self, update: &Self) {
        let Self { place, gauge, screen, planning, desk, lamps, ahead, planning_front_m, approach } = update;
        if place.is_some() {
            return self.clone_from(update);
        }
        replace(&mut self.gauge, gauge);
        replace(&mut self.screen, screen);
        replace(&mut self.planning, planning);
        replace(&mut self.desk, desk);
        replace(&mut self.lamps, lamps);
        replace(&mut self.ahead, ahead);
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

impl ViewAhead {
    fn approach(&mut self, approach: &Approach) {
        self.ground_speed_mps = approach.ground_speed_mps;
        let before = self.items.first().map_or(0.0, |nearest| nearest.distance_m);
        for item in &mut self.items {
            item.distance_m = item.distance_m - before + approach.nearest_m;
        }
    }
}

impl ConsoleView {
    /// Brings this whole view up to date. Its rows are kept in the order of their names.
    pub fn apply(&mut self, update: &Self) {
        let Self { whole, sections, points, routes, trains, replies, interlocking_silent } = update;
        if *whole {
            *self = Self { whole: true, replies: std::mem::take(&mut self.replies), ..Self::default() };
        }
        replace(&mut self.interlocking_silent, interlocking_silent);
        upsert(&mut self.sections, sections, |row| &row.name);
        upsert(&mut self.points, points, |row| &row.name);
        upsert(&mut self.routes, routes, |row| &row.name);
        upsert(&mut self.trains, trains, |row| &row.name);
        if trains.iter().any(|train| train.gone) {
            self.trains.retain(|train| !train.gone);
        }
        self.replies.extend_from_slice(replies);
        self.replies.drain(..self.replies.len().saturating_sub(REPLIES_KEPT));
    }
}

fn replace<T: Clone>(part: &mut Option<T>, update: &Option<T>) {
    if update.is_some() {
        part.clone_from(update);
    }
}

fn upsert<T: Clone>(rows: &mut Vec<T>, updates: &[T], name: fn(&T) -> &String) {
    for update in updates {
        match rows.binary_search_by(|row| name(row).cmp(name(update))) {
            Ok(index) => rows[index].clone_from(update),
            Err(index) => rows.insert(index, update.clone()),
        }
    }
}

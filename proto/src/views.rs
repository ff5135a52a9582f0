//! Views travel as changes. Whoever watches one folds them into a whole.

use crate::{CabView, ConsoleView};

/// Older replies scroll off the console.
const REPLIES_KEPT: usize = 50;

impl CabView {
    /// Brings this whole view up to date.
    pub fn apply(&mut self, update: &Self) {
        let Self { place, gauge, screen, planning, desk, lamps, ahead } = update;
        if place.is_some() {
            return self.clone_from(update);
        }
        replace(&mut self.gauge, gauge);
        replace(&mut self.screen, screen);
        replace(&mut self.planning, planning);
        replace(&mut self.desk, desk);
        replace(&mut self.lamps, lamps);
        replace(&mut self.ahead, ahead);
    }
}

impl ConsoleView {
    /// Brings this whole view up to date. Its rows are kept in the order of their names.
    pub fn apply(&mut self, update: &Self) {
        let Self { whole, sections, points, routes, trains, replies } = update;
        if *whole {
            *self = Self { whole: true, replies: std::mem::take(&mut self.replies), ..Self::default() };
        }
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

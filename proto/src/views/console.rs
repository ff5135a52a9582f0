use super::{replace, scroll};
use crate::ConsoleView;

impl ConsoleView {
    /// Brings this whole view up to date. Its rows are kept in the order of their names.
    pub fn apply(&mut self, update: &Self) {
        let Self { whole, sections, points, routes, trains, replies, interlocking_silent, orders, calls } =
            update;
        if *whole {
            let Self { replies, calls, .. } = std::mem::take(self);
            *self = Self { whole: true, replies, calls, ..Self::default() };
        }
        replace(&mut self.interlocking_silent, interlocking_silent);
        upsert(&mut self.sections, sections, |row| &row.name);
        upsert(&mut self.points, points, |row| &row.name);
        upsert(&mut self.routes, routes, |row| &row.name);
        upsert(&mut self.trains, trains, |row| &row.name);
        if trains.iter().any(|train| train.gone) {
            self.trains.retain(|train| !train.gone);
        }
        replace(&mut self.orders, orders);
        scroll(&mut self.replies, replies);
        scroll(&mut self.calls, calls);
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

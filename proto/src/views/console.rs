use std::cmp::Ordering;

use super::{replace, scroll};
use crate::ConsoleView;
use crate::console_view::Issued;

impl ConsoleView {
    /// Brings this whole view up to date. Its rows are kept in the order of their names.
    pub fn apply(&mut self, update: &Self) {
        let Self {
            whole,
            sections,
            points,
            routes,
            trains,
            replies,
            interlocking_silent,
            orders,
            calls,
            instructions,
            journeys,
            alarms,
            automatic,
            timings,
            vehicles,
            level_crossings,
        } = update;
        if *whole {
            let Self { replies, calls, .. } = std::mem::take(self);
            *self = Self { whole: true, replies, calls, ..Self::default() };
        }
        replace(&mut self.interlocking_silent, interlocking_silent);
        upsert(&mut self.sections, sections, |a, b| a.name.cmp(&b.name));
        upsert(&mut self.points, points, |a, b| a.name.cmp(&b.name));
        upsert(&mut self.level_crossings, level_crossings, |a, b| a.name.cmp(&b.name));
        upsert(&mut self.routes, routes, |a, b| a.name.cmp(&b.name));
        upsert(&mut self.trains, trains, |a, b| a.name.cmp(&b.name));
        if trains.iter().any(|train| train.gone) {
            self.trains.retain(|train| !train.gone);
        }
        replace(&mut self.orders, orders);
        scroll(&mut self.replies, replies);
        scroll(&mut self.calls, calls);
        upsert(&mut self.instructions, instructions, |a, b| a.number().cmp(&b.number()));
        upsert(&mut self.vehicles, vehicles, |a, b| a.name.cmp(&b.name));
        upsert(&mut self.journeys, journeys, |a, b| a.name.cmp(&b.name));
        upsert(&mut self.alarms, alarms, |a, b| (a.kind, &a.subject).cmp(&(b.kind, &b.subject)));
        if alarms.iter().any(|alarm| alarm.gone) {
            self.alarms.retain(|alarm| !alarm.gone);
        }
        replace(&mut self.automatic, automatic);
        scroll(&mut self.timings, timings);
    }
}

impl Issued {
    pub fn number(&self) -> u32 {
        self.instruction.as_ref().map_or(0, |instruction| instruction.number)
    }
}

fn upsert<T: Clone>(rows: &mut Vec<T>, updates: &[T], order: fn(&T, &T) -> Ordering) {
    for update in updates {
        match rows.binary_search_by(|row| order(row, update)) {
            Ok(index) => rows[index].clone_from(update),
            Err(index) => rows.insert(index, update.clone()),
        }
    }
}

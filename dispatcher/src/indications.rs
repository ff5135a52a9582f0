//! Shows the interlocking's sections, points and routes by name, and notices when it falls silent.

use etcs_bus::{Address, Outbox};
use etcs_proto::console_view::{LevelCrossing, Points, Route, Section};
use etcs_proto::{ConsoleView, InterlockingState, StateRequest};
use etcs_railway::{Layout, Table};
use etcs_units::{Seconds, Tick};

/// Three of the interlocking's signs of life.
const SILENCE: Seconds = Seconds::from_secs(3.0);

#[derive(Default)]
pub(crate) struct Indications {
    /// That of the last message, while nothing has been missed.
    sequence: Option<u64>,
    heard: Tick,
    silent: bool,
}

impl Indications {
    pub(crate) fn read(
        &mut self,
        layout: &Layout,
        now: Tick,
        state: &InterlockingState,
        update: &mut ConsoleView,
        outbox: &mut Outbox,
    ) {
        if state.whole || self.sequence.is_some_and(|last| last.checked_add(1) == Some(state.sequence)) {
            self.sequence = Some(state.sequence);
            self.heard = now;
        } else {
            self.sequence = None;
            outbox.send(Address::INTERLOCKING, StateRequest {});
        }
        let route_name = |number| row(&layout.routes, number).map(|route| route.name.clone());
        update.sections.extend(state.sections.iter().filter_map(|section| {
            let name = row(&layout.sections, section.section)?.name.clone();
            let route = section.route.and_then(route_name).unwrap_or_default();
            let overlap_of = section.overlap_of.and_then(route_name).unwrap_or_default();
            let (occupied, blocked, unswept) = (section.occupied, section.blocked, section.unswept);
            Some(Section { name, occupied, route, overlap_of, blocked, unswept })
        }));
        update.points.extend(state.points.iter().filter_map(|points| {
            let name = row(&layout.points, points.points)?.name.clone();
            Some(Points {
                name,
                lie: points.lie,
                locked: points.locked,
                blocked: points.blocked,
                failed: points.failed,
            })
        }));
        update.routes.extend(state.routes.iter().filter_map(|route| {
            Some(Route {
                name: route_name(route.route)?,
                kind: route.kind,
                phase: route.phase,
                held_because: route.held_because.clone(),
            })
        }));
    }

    /// The silence before a restart of the console is not the interlocking's.
    pub(crate) fn expect_from(&mut self, now: Tick) {
        self.heard = now;
    }

    pub(crate) fn are_current(&self) -> bool {
        self.sequence.is_some() && !self.silent
    }

    /// Gives the tick in which to look again.
    pub(crate) fn watch_for_silence(&mut self, now: Tick, update: &mut ConsoleView) -> Tick {
        let deadline = self.heard + SILENCE;
        let silent = now >= deadline;
        if std::mem::replace(&mut self.silent, silent) != silent {
            update.interlocking_silent = Some(silent);
        }
        if silent { Tick::NEVER } else { deadline }
    }
}

/// The whole view before the interlocking has spoken: all is occupied, and no points are detected.
pub(crate) fn show_the_worst(layout: &Layout) -> ConsoleView {
    let section = |name: &str| Section { name: name.into(), occupied: true, ..Section::default() };
    ConsoleView {
        whole: true,
        sections: layout.sections.names().map(section).collect(),
        points: layout.points.names().map(|name| Points { name: name.into(), ..Points::default() }).collect(),
        routes: layout.routes.names().map(|name| Route { name: name.into(), ..Route::default() }).collect(),
        level_crossings: layout
            .level_crossings
            .names()
            .map(|name| LevelCrossing { name: name.into(), status: None })
            .collect(),
        interlocking_silent: Some(false),
        ..ConsoleView::default()
    }
}

fn row<Id: From<u32> + Into<u32>, T>(table: &Table<Id, T>, number: u32) -> Option<&T> {
    table.checked(number).map(|id| &table[id])
}

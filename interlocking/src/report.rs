//! Tells the RBCs, the dispatcher and the lineside signals what has changed.

use std::collections::BTreeSet;

use etcs_bus::{Address, Outbox};
use etcs_proto::route_state::Phase;
use etcs_proto::{InterlockingState, RouteState, interlocking_state};
use etcs_railway::{Layout, PointsId, RouteId, SectionId};
use etcs_units::{Seconds, Tick};

use crate::signals::Signals;
use crate::state::{Cycle, Stage, State};

const SIGN_OF_LIFE: Seconds = Seconds::from_secs(1.0);

/// What has changed since the last report.
#[derive(Default)]
pub(crate) struct Changes {
    whole: bool,
    pub(crate) sections: BTreeSet<SectionId>,
    pub(crate) points: BTreeSet<PointsId>,
    pub(crate) routes: BTreeSet<RouteId>,
}

impl Changes {
    pub(crate) fn everything(layout: &Layout) -> Self {
        Self {
            whole: true,
            sections: layout.sections.iter().map(|(id, _)| id).collect(),
            points: layout.points.iter().map(|(id, _)| id).collect(),
            routes: layout.routes.iter().map(|(id, _)| id).collect(),
        }
    }

    fn is_empty(&self) -> bool {
        self.sections.is_empty() && self.points.is_empty() && self.routes.is_empty()
    }
}

#[derive(Default)]
pub(crate) struct Reporter {
    sequence: u64,
    signals: Signals,
    /// When the next report must leave, even if it is empty.
    pub(crate) due: Tick,
}

impl Reporter {
    /// Goes on from a number that no earlier report can have had, so that nobody takes it for the next in line.
    pub(crate) fn restart(&mut self, now: Tick) {
        self.sequence = now.0 << 16;
    }

    pub(crate) fn report(&mut self, cycle: &mut Cycle<'_>, outbox: &mut Outbox) {
        // Points that merely have not reported yet would make the RBCs stop the trains that run over them.
        if cycle.state.start_up.is_some() && cycle.state.unreported > 0 {
            self.due = cycle.now + SIGN_OF_LIFE;
            return;
        }
        if cycle.state.changes.is_empty() && cycle.now < self.due {
            return;
        }
        self.signals.update(cycle, outbox);
        self.sequence += 1;
        self.due = cycle.now + SIGN_OF_LIFE;
        let Changes { whole, sections, points, routes } = std::mem::take(&mut cycle.state.changes);
        let report = InterlockingState {
            sequence: self.sequence,
            whole,
            recovery: cycle.state.recovery().into(),
            sections: sections.into_iter().map(|id| section_row(cycle, id)).collect(),
            points: points.into_iter().map(|id| points_row(cycle, id)).collect(),
            routes: routes.into_iter().map(|id| route_row(cycle.state, id)).collect(),
        };
        for (rbc, _) in cycle.layout.rbcs.iter() {
            outbox.send(Address::rbc(rbc.0), report.clone());
        }
        outbox.send(Address::DISPATCHER, report);
    }
}

fn section_row(cycle: &Cycle<'_>, id: SectionId) -> interlocking_state::Section {
    let section = cycle.state.section(id);
    interlocking_state::Section {
        section: id.0,
        occupied: section.occupied(),
        route: section.holders.last().map(|route| route.0),
        overlap_of: cycle.overlaps_in(id).next().map(u32::from),
        blocked: section.blocked,
        unswept: section.unswept,
    }
}

fn points_row(cycle: &Cycle<'_>, id: PointsId) -> interlocking_state::Points {
    let points = cycle.state.points(id);
    interlocking_state::Points {
        points: id.0,
        lie: points.lie().into(),
        locked: !cycle.routes_needing(id).is_empty(),
        blocked: points.blocked,
        failed: points.failed,
    }
}

fn route_row(state: &State, id: RouteId) -> RouteState {
    let set = state.route(id);
    let (kind, phase) = set.map_or((Default::default(), Phase::Free), |set| (set.kind, set.phase()));
    let held_because = match set.map(|set| &set.stage) {
        Some(Stage::Held(why)) => why.clone(),
        Some(Stage::Cancelled(_)) => "it is cancelled, but a train may be in it or approaching".into(),
        _ => String::new(),
    };
    let overlap_locked = state.overlap(id).is_some_and(|lock| lock.proved);
    RouteState { route: id.0, kind: kind.into(), phase: phase.into(), overlap_locked, held_because }
}

//! Tells the RBCs and the dispatcher what has changed.

use std::collections::BTreeSet;

use etcs_bus::{Address, Outbox};
use etcs_proto::route_state::Phase;
use etcs_proto::{InterlockingState, RouteState, interlocking_state};
use etcs_railway::{Layout, PointsId, RouteId, SectionId};
use etcs_units::{Seconds, Tick};

use crate::state::State;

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
    /// When the next report must leave, even if it is empty.
    pub(crate) due: Tick,
}

impl Reporter {
    pub(crate) fn report(&mut self, layout: &Layout, state: &mut State, now: Tick, outbox: &mut Outbox) {
        if state.changes.is_empty() && now < self.due {
            return;
        }
        self.sequence += 1;
        self.due = now + SIGN_OF_LIFE;
        let Changes { whole, sections, points, routes } = std::mem::take(&mut state.changes);
        let report = InterlockingState {
            sequence: self.sequence,
            whole,
            sections: sections.into_iter().map(|id| section_row(state, id)).collect(),
            points: points.into_iter().map(|id| points_row(layout, state, id)).collect(),
            routes: routes.into_iter().map(|id| route_row(state, id)).collect(),
        };
        for (rbc, _) in layout.rbcs.iter() {
            outbox.send(Address::rbc(rbc.0), report.clone());
        }
        outbox.send(Address::DISPATCHER, report);
    }
}

fn section_row(state: &State, id: SectionId) -> interlocking_state::Section {
    let section = state.section(id);
    interlocking_state::Section {
        section: id.0,
        occupied: section.occupied(),
        route: section.holder.map(u32::from),
        ..Default::default()
    }
}

fn points_row(layout: &Layout, state: &State, id: PointsId) -> interlocking_state::Points {
    let locked = state.section(layout.points[id].section).holder.is_some();
    interlocking_state::Points {
        points: id.0,
        lie: state.points(id).lie().into(),
        locked,
        ..Default::default()
    }
}

fn route_row(state: &State, id: RouteId) -> RouteState {
    let (kind, phase) =
        state.route(id).map_or((Default::default(), Phase::Free), |set| (set.kind, set.phase()));
    RouteState { route: id.0, kind: kind.into(), phase: phase.into(), ..Default::default() }
}

//! What the interlocking remembers, and the steps that every rule changes it by.

use std::collections::BTreeSet;

use etcs_bus::Address;
use etcs_proto::route_state::Phase;
use etcs_proto::{CommandResult, Lie, Payload, RbcQuestion, Remark, RouteKind, rbc_question};
use etcs_railway::{Layout, PointsId, RbcId, RouteId, SectionId};
use etcs_units::Tick;

use crate::cancelling::Cancellation;
use crate::passage::Passage;
use crate::points::Movement;
use crate::report::Changes;
use crate::setting::Setting;

/// The number by which the dispatcher knows a command.
pub(crate) type CommandId = u32;
/// A refusal gives its reason in words.
pub(crate) type Verdict = Result<(), String>;

#[derive(Clone, Default)]
pub(crate) struct SectionState {
    /// `None` until the field has reported it.
    pub(crate) detected: Option<bool>,
    pub(crate) holder: Option<RouteId>,
    /// The routes whose [`Passage`] reads it.
    pub(crate) watchers: Vec<RouteId>,
    pub(crate) points: Vec<PointsId>,
}

impl SectionState {
    pub(crate) fn occupied(&self) -> bool {
        self.detected != Some(false)
    }
}

#[derive(Clone, Default)]
pub(crate) struct PointsState {
    pub(crate) detected: Lie,
    pub(crate) movement: Option<Movement>,
}

impl PointsState {
    /// Points under an order count as moving, although the field may not have said so yet.
    pub(crate) fn lie(&self) -> Lie {
        if self.movement.is_some() { Lie::Unknown } else { self.detected }
    }
}

/// A route that is not free.
pub(crate) struct SetRoute {
    pub(crate) kind: RouteKind,
    pub(crate) stage: Stage,
    pub(crate) passage: Passage,
}

pub(crate) enum Stage {
    Setting(Setting),
    Locked,
    /// It has lost a condition.
    Held,
    Cancelled(Cancellation),
}

impl SetRoute {
    pub(crate) fn phase(&self) -> Phase {
        match self.stage {
            Stage::Setting(_) => Phase::Setting,
            Stage::Locked if self.passage.entered() => Phase::InUse,
            Stage::Locked => Phase::Locked,
            Stage::Held | Stage::Cancelled(_) => Phase::Held,
        }
    }
}

/// Whom to wake. Each keeps its own deadline, so a timer that has been overtaken does nothing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Timer {
    Points(PointsId),
    Standstill(RouteId),
    Cancellation(RouteId),
}

pub(crate) struct State {
    sections: Vec<SectionState>,
    points: Vec<PointsState>,
    routes: Vec<Option<SetRoute>>,
    /// How many sections the field has not reported yet.
    pub(crate) unreported: usize,
    pub(crate) timers: BTreeSet<(Tick, Timer)>,
    pub(crate) changes: Changes,
    /// Leaves after the changes, so that a receiver knows the state to which it refers.
    pub(crate) post: Vec<(Address, Payload)>,
}

impl State {
    pub(crate) fn new(layout: &Layout) -> Self {
        let mut sections = vec![SectionState::default(); layout.sections.len()];
        for (id, points) in layout.points.iter() {
            sections[points.section.index()].points.push(id);
        }
        Self {
            unreported: sections.len(),
            sections,
            points: vec![PointsState::default(); layout.points.len()],
            routes: layout.routes.values().map(|_| None).collect(),
            timers: BTreeSet::new(),
            changes: Changes::default(),
            post: Vec::new(),
        }
    }

    pub(crate) fn section(&self, section: SectionId) -> &SectionState {
        &self.sections[section.index()]
    }

    pub(crate) fn points(&self, points: PointsId) -> &PointsState {
        &self.points[points.index()]
    }

    pub(crate) fn route(&self, route: RouteId) -> Option<&SetRoute> {
        self.routes[route.index()].as_ref()
    }

    pub(crate) fn change_section(&mut self, section: SectionId) -> &mut SectionState {
        self.changes.sections.insert(section);
        &mut self.sections[section.index()]
    }

    pub(crate) fn change_points(&mut self, points: PointsId) -> &mut PointsState {
        self.changes.points.insert(points);
        &mut self.points[points.index()]
    }

    pub(crate) fn change_stage(&mut self, route: RouteId, stage: Stage) {
        if let Some(set) = &mut self.routes[route.index()] {
            set.stage = stage;
            self.changes.routes.insert(route);
        }
    }

    /// For the progress within a stage, which nobody is told of.
    pub(crate) fn stage_mut(&mut self, route: RouteId) -> Option<&mut Stage> {
        self.routes[route.index()].as_mut().map(|set| &mut set.stage)
    }

    /// Lets `update` read train detection and move a route's passage on.
    pub(crate) fn update_passage<T>(
        &mut self,
        route: RouteId,
        update: impl FnOnce(&mut Passage, &dyn Fn(SectionId) -> bool) -> T,
    ) -> Option<T> {
        let set = self.routes[route.index()].as_mut()?;
        let before = set.phase();
        let outcome = update(&mut set.passage, &|section| self.sections[section.index()].occupied());
        if set.phase() != before {
            self.changes.routes.insert(route);
        }
        Some(outcome)
    }

    pub(crate) fn reserve(&mut self, route: RouteId, set: SetRoute) {
        for section in set.passage.watched() {
            self.sections[section.index()].watchers.push(route);
        }
        for section in set.passage.held() {
            self.change_holder(section, Some(route));
        }
        self.routes[route.index()] = Some(set);
        self.changes.routes.insert(route);
    }

    /// Releases all that a route still holds.
    pub(crate) fn free(&mut self, route: RouteId) {
        let Some(set) = self.routes[route.index()].take() else { return };
        for section in set.passage.watched() {
            self.sections[section.index()].watchers.retain(|&watcher| watcher != route);
        }
        for section in set.passage.held() {
            self.change_holder(section, None);
        }
        self.changes.routes.insert(route);
    }

    pub(crate) fn change_holder(&mut self, section: SectionId, holder: Option<RouteId>) {
        self.change_section(section).holder = holder;
        self.changes.points.extend(&self.sections[section.index()].points);
    }

    pub(crate) fn send(&mut self, to: Address, payload: impl Into<Payload>) {
        self.post.push((to, payload.into()));
    }

    pub(crate) fn answer(&mut self, id: CommandId, verdict: Verdict) {
        self.send(Address::DISPATCHER, CommandResult { id, refusal: verdict.err().unwrap_or_default() });
    }

    pub(crate) fn ask(&mut self, rbcs: &BTreeSet<RbcId>, kind: rbc_question::Kind, route: RouteId) {
        for rbc in rbcs {
            self.send(Address::rbc(rbc.0), RbcQuestion { kind: kind.into(), route: route.0 });
        }
    }

    pub(crate) fn remark(&mut self, text: String) {
        self.send(Address::LAB, Remark { text });
    }
}

/// One tick's work. The rules are its methods, a file for each concern.
pub(crate) struct Cycle<'a> {
    pub(crate) layout: &'a Layout,
    pub(crate) state: &'a mut State,
    pub(crate) now: Tick,
}

/// The section in which a route's first board stands.
pub(crate) fn approach_section(layout: &Layout, route: RouteId) -> SectionId {
    layout.tracks[layout.boards[layout.routes[route].from].position.way.track].section
}

/// The RBCs in whose areas a route lies.
pub(crate) fn rbcs_of(layout: &Layout, route: RouteId) -> impl Iterator<Item = RbcId> {
    layout.routes[route].ways.iter().map(|way| layout.tracks[way.track].rbc)
}

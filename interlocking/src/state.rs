//! What the interlocking remembers, and the steps that every rule changes it by.

use std::collections::{BTreeMap, BTreeSet};

use etcs_bus::Address;
use etcs_proto::fault::lock_defeated::Lock;
use etcs_proto::route_state::Phase;
use etcs_proto::{CommandResult, Lie, Payload, RbcQuestion, Remark, RouteKind, rbc_question};
use etcs_railway::{Layout, PointsId, RbcId, RouteId, SectionId};
use etcs_units::{Seconds, Tick};

use crate::cancelling::Cancellation;
use crate::clearing::Clearing;
use crate::overlap::OverlapLock;
use crate::passage::Passage;
use crate::points::Movement;
use crate::report::Changes;
use crate::resetting::Reset;
use crate::restart::StartUpLock;
use crate::setting::Setting;
use crate::topology::Index;

/// How long an RBC may take over a question for which a command waits.
pub(crate) const ANSWER_TIMEOUT: Seconds = Seconds::from_secs(10.0);

/// The number by which the dispatcher knows a command.
pub(crate) type CommandId = u32;
/// A refusal gives its reason in words.
pub(crate) type Verdict = Result<(), String>;

pub(crate) fn require(condition: bool, refusal: impl FnOnce() -> String) -> Verdict {
    if condition { Ok(()) } else { Err(refusal()) }
}

#[derive(Clone, Default)]
pub(crate) struct SectionState {
    /// `None` until the field has reported it.
    pub(crate) detected: Option<bool>,
    /// More than one only where route locking is defeated.
    pub(crate) holders: Vec<RouteId>,
    /// The routes whose [`Passage`] reads it.
    pub(crate) watchers: Vec<RouteId>,
    /// The route by which its train came in or is to leave, whichever was later. It gives that train's direction.
    pub(crate) heading: Option<RouteId>,
    /// A train has arrived in it, and no section next to it has been occupied since.
    pub(crate) holds_train: bool,
    pub(crate) blocked: bool,
    pub(crate) reset: Option<Reset>,
    pub(crate) unswept: bool,
    /// The last route set over it since its reset.
    pub(crate) sweeper: Option<RouteId>,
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
    pub(crate) blocked: bool,
    /// They did not arrive when last ordered, or have lost their detection.
    pub(crate) failed: bool,
}

impl PointsState {
    /// Points under an order count as moving, although the field may not have said so yet.
    pub(crate) fn lie(&self) -> Lie {
        if self.movement.is_some() { Lie::Unknown } else { self.detected }
    }

    /// How they lie, or will once they have carried out their order.
    pub(crate) fn bound_for(&self) -> Lie {
        self.movement.as_ref().map_or(self.detected, |movement| movement.to)
    }
}

/// A route that is not free.
pub(crate) struct SetRoute {
    pub(crate) kind: RouteKind,
    pub(crate) stage: Stage,
    pub(crate) passage: Passage,
    pub(crate) clearing: Option<Clearing>,
}

pub(crate) enum Stage {
    Setting(Setting),
    Locked,
    /// It has lost a condition, given in words.
    Held(String),
    Cancelled(Cancellation),
}

impl SetRoute {
    pub(crate) fn phase(&self) -> Phase {
        match self.stage {
            Stage::Setting(_) => Phase::Setting,
            Stage::Locked if self.passage.entered() => Phase::InUse,
            Stage::Locked => Phase::Locked,
            Stage::Held(_) | Stage::Cancelled(_) => Phase::Held,
        }
    }
}

/// Whom to wake. Each keeps its own deadline, so a timer that has been overtaken does nothing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Timer {
    Points(PointsId),
    Standstill(RouteId),
    Cancellation(RouteId),
    Clearing(RouteId),
    Overlap(RouteId),
    Reset(SectionId),
    StartUp,
}

pub(crate) struct State {
    sections: Vec<SectionState>,
    points: Vec<PointsState>,
    routes: Vec<Option<SetRoute>>,
    /// By route.
    overlaps: Vec<Option<OverlapLock>>,
    /// By the fault that defeats them.
    pub(crate) defeated: BTreeMap<u32, Lock>,
    /// How many sections the field has not reported yet.
    pub(crate) unreported: usize,
    pub(crate) start_up: Option<StartUpLock>,
    pub(crate) timers: BTreeSet<(Tick, Timer)>,
    pub(crate) changes: Changes,
    /// Leaves after the changes, so that a receiver knows the state to which it refers.
    pub(crate) post: Vec<(Address, Payload)>,
}

impl State {
    pub(crate) fn new(layout: &Layout) -> Self {
        Self {
            unreported: layout.sections.len(),
            sections: vec![SectionState::default(); layout.sections.len()],
            overlaps: vec![None; layout.routes.len()],
            defeated: BTreeMap::new(),
            points: vec![PointsState::default(); layout.points.len()],
            routes: layout.routes.values().map(|_| None).collect(),
            start_up: None,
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

    pub(crate) fn overlap(&self, route: RouteId) -> Option<OverlapLock> {
        self.overlaps[route.index()]
    }

    pub(crate) fn holds(&self, route: RouteId, section: SectionId) -> bool {
        self.section(section).holders.contains(&route)
    }

    pub(crate) fn change_overlap(&mut self, route: RouteId, lock: Option<OverlapLock>) {
        self.changes.routes.insert(route);
        self.overlaps[route.index()] = lock;
    }

    /// For what nobody is told of.
    pub(crate) fn section_mut(&mut self, section: SectionId) -> &mut SectionState {
        &mut self.sections[section.index()]
    }

    /// For what nobody is told of.
    pub(crate) fn route_mut(&mut self, route: RouteId) -> Option<&mut SetRoute> {
        self.routes[route.index()].as_mut()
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
        self.route_mut(route).map(|set| &mut set.stage)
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

    pub(crate) fn add_route(&mut self, route: RouteId, set: SetRoute) {
        for section in set.passage.watched() {
            self.section_mut(section).watchers.push(route);
        }
        self.routes[route.index()] = Some(set);
        self.changes.routes.insert(route);
    }

    pub(crate) fn remove_route(&mut self, route: RouteId) -> Option<SetRoute> {
        let set = self.routes[route.index()].take()?;
        for section in set.passage.watched() {
            self.section_mut(section).watchers.retain(|&watcher| watcher != route);
        }
        self.changes.routes.insert(route);
        Some(set)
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
    pub(crate) index: &'a Index,
    pub(crate) state: &'a mut State,
    pub(crate) now: Tick,
}

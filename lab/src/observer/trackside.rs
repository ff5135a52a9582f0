//! Events of routes, sections, points and the RBCs' orders.

use std::collections::{BTreeMap, BTreeSet};

use etcs_proto::console_input::Command;
use etcs_proto::route_state::Phase;
use etcs_proto::{ConsoleView, InterlockingState, OrdersInForce, RouteKind, RouteState};
use etcs_railway::Layout;

use super::Timeline;
use crate::event::Happening;

/// The events with which a state begins and ends.
type Switch = [Happening; 2];

const SECTION: [Switch; 2] = [
    [Happening::SectionBlocked, Happening::SectionUnblocked],
    [Happening::SectionReset, Happening::SectionSwept],
];
const POINTS: [Switch; 2] = [
    [Happening::PointsBlocked, Happening::PointsUnblocked],
    [Happening::PointsFail, Happening::PointsRecover],
];

pub(super) struct Trackside<'a> {
    layout: &'a Layout,
    /// By route: its phase, or `Free` until it has been locked.
    phases: Vec<Phase>,
    /// By section and by points, as in [`SECTION`] and [`POINTS`].
    sections: Vec<[bool; 2]>,
    points: Vec<[bool; 2]>,
    /// By RBC.
    orders: BTreeMap<u32, OrdersInForce>,
}

impl<'a> Trackside<'a> {
    pub(super) fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            phases: vec![Phase::Free; layout.routes.len()],
            sections: vec![[false; 2]; layout.sections.len()],
            points: vec![[false; 2]; layout.points.len()],
            orders: BTreeMap::new(),
        }
    }

    pub(super) fn note_state(&mut self, state: &InterlockingState, timeline: &mut Timeline) {
        // What a restarted interlocking has forgotten stays as it was until it is in service.
        if state.recovery() != etcs_proto::Recovery::InService {
            return;
        }
        let layout = self.layout;
        let mut note = |name: &str, known: &mut [bool; 2], now: [bool; 2], switches: [Switch; 2]| {
            let before = std::mem::replace(known, now);
            for index in (0..now.len()).filter(|&index| before[index] != now[index]) {
                timeline.add(switches[index][usize::from(before[index])], &[name]);
            }
        };
        for section in &state.sections {
            if let Some(id) = layout.sections.checked(section.section) {
                let now = [section.blocked, section.unswept];
                note(&layout.sections[id].name, &mut self.sections[id.index()], now, SECTION);
            }
        }
        for points in &state.points {
            if let Some(id) = layout.points.checked(points.points) {
                note(
                    &layout.points[id].name,
                    &mut self.points[id.index()],
                    [points.blocked, points.failed],
                    POINTS,
                );
            }
        }
        for route in &state.routes {
            self.note_route(route, timeline);
        }
    }

    fn note_route(&mut self, route: &RouteState, timeline: &mut Timeline) -> Option<()> {
        let id = self.layout.routes.checked(route.route)?;
        let known = &mut self.phases[id.index()];
        let happening = match (*known, route.phase(), route.kind()) {
            (before, now, _) if before == now => return None,
            (_, Phase::Free, _) => Happening::RouteReleased,
            (_, Phase::Held, _) => Happening::RouteHeld,
            (_, Phase::Locked, RouteKind::OnSight) => Happening::RouteLockedOnSight,
            (_, Phase::Locked, RouteKind::Shunting) => Happening::RouteLockedForShunting,
            (_, Phase::Locked, _) => Happening::RouteLocked,
            _ => return None,
        };
        *known = route.phase();
        timeline.add(happening, &[&self.layout.routes[id].name]).clone_from(&route.held_because);
        Some(())
    }

    /// An order begins with the first RBC that holds it, and ends with the last.
    pub(super) fn note_orders(&mut self, rbc: u32, orders: &OrdersInForce, timeline: &mut Timeline) {
        let before = self.order_names();
        self.orders.insert(rbc, orders.clone());
        let switches = [
            [Happening::RestrictionSet, Happening::RestrictionLifted],
            [Happening::StopOrdered, Happening::StopLifted],
            [Happening::CrossingDefective, Happening::CrossingInService],
        ];
        for ((before, now), switch) in before.iter().zip(self.order_names()).zip(switches) {
            for name in before.symmetric_difference(&now) {
                timeline.add(switch[usize::from(before.contains(name))], &[name]);
            }
        }
    }

    /// Of the restrictions, the emergency stops and the defective level crossings.
    fn order_names(&self) -> [BTreeSet<String>; 3] {
        let orders = || self.orders.values();
        [
            orders().flat_map(|orders| &orders.restrictions).map(|it| it.name.clone()).collect(),
            orders().flat_map(|orders| &orders.emergency_stops).map(|it| it.name.clone()).collect(),
            orders().flat_map(|orders| &orders.defective_crossings).cloned().collect(),
        ]
    }

    pub(super) fn note_refusals(&self, view: &ConsoleView, timeline: &mut Timeline) {
        for reply in view.replies.iter().filter(|reply| !reply.refusal.is_empty()) {
            timeline.add(Happening::CommandRefused, &[]).clone_from(&reply.refusal);
            if let Some(Command::SetRoute(asked)) =
                reply.command.as_ref().and_then(|input| input.command.as_ref())
            {
                timeline.add(Happening::RouteRefused, &[&asked.route]).clone_from(&reply.refusal);
            }
        }
    }
}

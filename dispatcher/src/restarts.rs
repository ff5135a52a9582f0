//! Remembers what a restarted interlocking forgets, and shows what is not in service yet.

use std::collections::{BTreeMap, BTreeSet};

use etcs_bus::{Address, Outbox};
use etcs_proto::alarm::Kind;
use etcs_proto::route_state::Phase;
use etcs_proto::{Alarm, ConsoleView, InterlockingState, Recovery, Reminder, RouteKind};
use etcs_railway::{Layout, RbcId, RouteId, SectionId};

use crate::alarms::alarm;
use crate::picture::include;

#[derive(Default)]
pub(crate) struct Restarts {
    blocked_sections: BTreeSet<u32>,
    unswept_sections: BTreeSet<u32>,
    blocked_points: BTreeSet<u32>,
    /// Those that are set for a train.
    routes: BTreeMap<RouteId, RouteKind>,
    /// Those that were when the interlocking restarted, and have not been since.
    lost: BTreeMap<RouteId, RouteKind>,
    interlocking: Recovery,
    rbcs: BTreeSet<RbcId>,
}

impl Restarts {
    pub(crate) fn hear_interlocking(
        &mut self,
        layout: &Layout,
        state: &InterlockingState,
        outbox: &mut Outbox,
    ) {
        self.interlocking = state.recovery();
        if self.interlocking != Recovery::InService {
            self.lost.append(&mut self.routes);
        }
        if self.interlocking == Recovery::AwaitsReminder {
            let [blocked_sections, unswept_sections, blocked_points] =
                [&self.blocked_sections, &self.unswept_sections, &self.blocked_points]
                    .map(|set| set.iter().copied().collect());
            return outbox.send(
                Address::INTERLOCKING,
                Reminder { blocked_sections, unswept_sections, blocked_points },
            );
        }
        state.sections.iter().for_each(|row| self.note_section(row.section, row.blocked, row.unswept));
        state.points.iter().for_each(|row| include(&mut self.blocked_points, row.points, row.blocked));
        for row in &state.routes {
            layout
                .routes
                .checked(row.route)
                .into_iter()
                .for_each(|id| self.note_route(id, row.phase(), row.kind()));
        }
    }

    /// After the console's own restart, in case the interlocking has had one too.
    pub(crate) fn recall(&mut self, layout: &Layout, shown: &ConsoleView) {
        for row in &shown.sections {
            layout
                .sections
                .find(&row.name)
                .into_iter()
                .for_each(|id| self.note_section(id.0, row.blocked, row.unswept));
        }
        let blocked = shown.points.iter().filter(|row| row.blocked);
        self.blocked_points.extend(blocked.filter_map(|row| layout.points.find(&row.name)).map(u32::from));
        for row in &shown.routes {
            layout
                .routes
                .find(&row.name)
                .into_iter()
                .for_each(|id| self.note_route(id, row.phase(), row.kind()));
        }
    }

    fn note_section(&mut self, section: u32, blocked: bool, unswept: bool) {
        include(&mut self.blocked_sections, section, blocked);
        include(&mut self.unswept_sections, section, unswept);
    }

    fn note_route(&mut self, route: RouteId, phase: Phase, kind: RouteKind) {
        if matches!(phase, Phase::Locked | Phase::InUse) && kind != RouteKind::Shunting {
            self.routes.insert(route, kind);
            self.lost.remove(&route);
        } else {
            self.routes.remove(&route);
        }
    }

    pub(crate) fn hear_rbc(&mut self, rbc: RbcId, recovery: Recovery) {
        include(&mut self.rbcs, rbc, recovery != Recovery::InService);
    }

    /// `heads` are the sections in which the trains have their front ends.
    pub(crate) fn alarms(&mut self, layout: &Layout, heads: impl Iterator<Item = SectionId>) -> Vec<Alarm> {
        let restarted =
            |name: &str, what| alarm(Kind::Restarted, name, format!("{name} has restarted, and {what}"));
        let rbcs = self.rbcs.iter().map(|&rbc| format!("RBC {}", layout.rbcs[rbc].name));
        let mut alarms: Vec<_> =
            rbcs.map(|name| restarted(&name, "answers no train until all have stopped")).collect();
        if self.interlocking != Recovery::InService {
            alarms.push(restarted("the interlocking", "takes no command until all trains have stopped"));
        } else if !self.lost.is_empty() {
            alarms.extend(self.lost_routes(layout, &heads.collect()));
        }
        alarms
    }

    /// Forgets those that no train is in or has ahead of it.
    fn lost_routes(&mut self, layout: &Layout, heads: &BTreeSet<SectionId>) -> Vec<Alarm> {
        let is_entered =
            |id: RouteId| layout.routes[id].sections.iter().rev().skip(1).any(|it| heads.contains(it));
        let is_approached =
            |id: RouteId| heads.contains(&layout.tracks[layout.routes[id].ways[0].track].section);
        let set = || self.lost.keys().chain(self.routes.keys()).copied();
        let mut open: Vec<_> = set().filter(|&id| is_entered(id) || is_approached(id)).collect();
        let mut needed = BTreeSet::new();
        while let Some(id) = open.pop() {
            if needed.insert(id) {
                open.extend(set().filter(|&next| layout.routes[next].from == layout.routes[id].to));
            }
        }
        self.lost.retain(|id, _| needed.contains(id));
        let lost = self.lost.iter().map(|(&id, &kind)| {
            let (name, on_sight) = (&layout.routes[id].name, kind == RouteKind::OnSight || is_entered(id));
            let (kind, how) =
                if on_sight { (Kind::OnSightRouteNeeded, " on sight") } else { (Kind::RouteLost, "") };
            alarm(kind, name, format!("route {name} was lost in the restart, and a train needs it{how}"))
        });
        lost.collect()
    }
}

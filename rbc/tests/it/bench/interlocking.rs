//! The scripted interlocking.

use etcs_bus::Address;
use etcs_proto::interlocking_state::{Points, Section};
use etcs_proto::route_state::Phase;
use etcs_proto::{InterlockingState, Lie, RbcQuestion, RouteKind, RouteState, rbc_question};

use super::Bench;

impl Bench {
    /// When it has changed, and every second.
    pub(super) fn publish_state(&mut self) {
        let news = InterlockingState { sequence: self.state.sequence, ..Default::default() };
        if !self.interlocking_silent && (self.state != news || self.now.0.is_multiple_of(10)) {
            let next = InterlockingState { sequence: news.sequence + 1, ..news };
            let state = std::mem::replace(&mut self.state, next);
            self.post(Address::INTERLOCKING, state);
        }
    }

    pub(crate) fn occupy(&mut self, section: &str, occupied: bool) {
        self.hold(section, occupied, None);
    }

    pub(crate) fn hold(&mut self, section: &str, occupied: bool, route: Option<&str>) {
        let layout = &self.railway.layout;
        let route = route.map(|route| layout.routes.find(route).unwrap().0);
        self.state.sections.push(Section {
            section: layout.sections.find(section).unwrap().0,
            occupied,
            route,
            ..Default::default()
        });
    }

    pub(crate) fn throw(&mut self, points: &str, lie: Lie) {
        let points = self.railway.layout.points.find(points).unwrap().0;
        self.state.points.push(Points { points, lie: lie.into(), locked: false, ..Default::default() });
    }

    /// Takes effect with the next tick, with the route's points lying for it.
    pub(crate) fn set(&mut self, route: &str, kind: RouteKind, phase: Phase) {
        let id = self.railway.layout.routes.find(route).unwrap();
        let points = self.railway.layout.routes[id].points.iter();
        self.state.points.extend(points.map(|&(id, lie)| Points {
            points: id.0,
            lie: lie.into(),
            locked: true,
            ..Default::default()
        }));
        self.state.routes.push(RouteState {
            route: id.0,
            kind: kind.into(),
            phase: phase.into(),
            ..Default::default()
        });
    }

    pub(crate) fn route(&mut self, route: &str, phase: Phase) {
        self.set(route, RouteKind::Normal, phase);
        self.wait(0.3);
    }

    pub(crate) fn on_sight_route(&mut self, route: &str, phase: Phase) {
        self.set(route, RouteKind::OnSight, phase);
        self.wait(0.3);
    }

    /// The objection, which is empty for yes, if the answer comes at once.
    pub(crate) fn ask(&mut self, kind: rbc_question::Kind, route: &str) -> Option<String> {
        let route = self.railway.layout.routes.find(route).unwrap().0;
        self.post(Address::INTERLOCKING, RbcQuestion { kind: kind.into(), route });
        self.tick();
        self.answers.pop()
    }
}

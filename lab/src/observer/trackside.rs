//! Events of routes.

use etcs_proto::console_input::Command;
use etcs_proto::route_state::Phase;
use etcs_proto::{ConsoleView, InterlockingState, RouteKind};
use etcs_railway::Layout;

use super::Timeline;
use crate::event::Happening;

pub(super) struct Trackside<'a> {
    layout: &'a Layout,
    /// By route: whether it has been locked since it was last free.
    locked: Vec<bool>,
}

impl<'a> Trackside<'a> {
    pub(super) fn new(layout: &'a Layout) -> Self {
        Self { layout, locked: vec![false; layout.routes.len()] }
    }

    pub(super) fn note_routes(&mut self, state: &InterlockingState, timeline: &mut Timeline) {
        for (id, route) in
            state.routes.iter().filter_map(|route| Some((self.layout.routes.checked(route.route)?, route)))
        {
            let locked = &mut self.locked[id.index()];
            let happening = match (*locked, route.phase(), route.kind()) {
                (true, Phase::Free, _) => Happening::RouteReleased,
                (false, Phase::Locked, RouteKind::OnSight) => Happening::RouteLockedOnSight,
                (false, Phase::Locked, _) => Happening::RouteLocked,
                _ => continue,
            };
            *locked = !*locked;
            timeline.add(happening, &[&self.layout.routes[id].name]);
        }
    }

    pub(super) fn note_refusals(&self, view: &ConsoleView, timeline: &mut Timeline) {
        for reply in view.replies.iter().filter(|reply| !reply.refusal.is_empty()) {
            match reply.command.as_ref().and_then(|input| input.command.as_ref()) {
                Some(Command::SetRoute(asked)) => {
                    timeline.add(Happening::RouteRefused, &[&asked.route]).clone_from(&reply.refusal)
                }
                _ => timeline.remark("a command is refused", &reply.refusal),
            }
        }
    }
}

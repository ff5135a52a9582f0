//! Frees by hand a route that was not released behind its train.

use std::collections::BTreeSet;

use etcs_proto::rbc_question::Kind;
use etcs_proto::route_state::Phase;
use etcs_railway::{RbcId, RouteId, SectionId};
use etcs_units::Tick;

use crate::state::{ANSWER_TIMEOUT, CommandId, Cycle, Timer, Verdict, require};
use crate::topology::rbcs_of;

pub(crate) struct Clearing {
    pub(crate) command: CommandId,
    awaited: BTreeSet<RbcId>,
    deadline: Tick,
    /// The route's sections that were occupied when the RBCs were asked.
    occupied: Vec<SectionId>,
}

impl Cycle<'_> {
    pub(crate) fn clear_route(&mut self, command: CommandId, route: RouteId) -> Verdict {
        let name = &self.layout.routes[route].name;
        let set = self.state.route(route).ok_or_else(|| format!("route {name} is not set"))?;
        require(set.clearing.is_none(), || format!("route {name} is already being cleared"))?;
        require(matches!(set.phase(), Phase::InUse | Phase::Held), || {
            format!("no train has used route {name}: cancel it instead")
        })?;
        self.shows_no_unknown_train(route)?;
        let (awaited, deadline) = (rbcs_of(self.layout, route), self.now + ANSWER_TIMEOUT);
        self.state.ask(&awaited, Kind::Vacated, route);
        self.state.timers.insert((deadline, Timer::Clearing(route)));
        let clearing = Clearing { command, awaited, deadline, occupied: self.occupied_in(route).collect() };
        if let Some(set) = self.state.route_mut(route) {
            set.clearing = Some(clearing);
        }
        self.continue_clearing(route);
        Ok(())
    }

    /// Where no RBC can speak for the train, train detection must show that it needs no more of the route.
    fn shows_no_unknown_train(&self, route: RouteId) -> Verdict {
        let Some(set) = self.state.route(route).filter(|_| !self.rbcs_know_trains_in(route)) else {
            return Ok(());
        };
        let name = &self.layout.routes[route].name;
        require(set.passage.entered() || self.approach_locking(route).is_none(), || {
            format!("a train may be approaching route {name}: cancel it instead")
        })?;
        let last = self.layout.routes[route].sections.last();
        (set.passage.held().filter(|section| Some(section) != last))
            .try_for_each(|section| self.unoccupied(section))
            .map_err(|why| format!("{why}, and no RBC can say that the train has left route {name}"))
    }

    fn occupied_in(&self, route: RouteId) -> impl Iterator<Item = SectionId> {
        let held = self.state.route(route).into_iter().flat_map(|set| set.passage.held());
        held.filter(|&section| self.state.section(section).occupied())
    }

    pub(crate) fn vacated_answered(&mut self, route: RouteId, rbc: RbcId, objection: &str) {
        let clearing = self.state.route_mut(route).and_then(|set| set.clearing.as_mut());
        if !clearing.is_some_and(|clearing| clearing.awaited.remove(&rbc)) {
            return;
        }
        if objection.is_empty() {
            self.continue_clearing(route);
        } else {
            self.give_up_clearing(route, objection.into());
        }
    }

    fn continue_clearing(&mut self, route: RouteId) {
        let Some(clearing) = self.clearing(route).filter(|clearing| clearing.awaited.is_empty()) else {
            return;
        };
        let entered = self.occupied_in(route).find(|section| !clearing.occupied.contains(section));
        match entered.map(|section| &self.layout.sections[section].name) {
            Some(name) => self.give_up_clearing(route, format!("section {name} became occupied")),
            None => self.free(route),
        }
    }

    pub(crate) fn clearing_due(&mut self, route: RouteId) {
        if self.clearing(route).is_some_and(|clearing| clearing.deadline <= self.now) {
            let name = &self.layout.routes[route].name;
            self.give_up_clearing(route, format!("the RBC did not say whether route {name} is vacated"));
        }
    }

    fn give_up_clearing(&mut self, route: RouteId, why: String) {
        if let Some(clearing) = self.state.route_mut(route).and_then(|set| set.clearing.take()) {
            self.state.answer(clearing.command, Err(why));
        }
    }

    fn clearing(&self, route: RouteId) -> Option<&Clearing> {
        self.state.route(route)?.clearing.as_ref()
    }
}

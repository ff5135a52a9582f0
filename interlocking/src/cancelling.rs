//! Taking a route back.

use std::collections::BTreeSet;

use etcs_proto::RouteKind;
use etcs_proto::rbc_question::Kind;
use etcs_railway::{Layout, RbcId, RouteId};
use etcs_units::{Seconds, Tick};

use crate::state::{CommandId, Cycle, Stage, Timer, Verdict};
use crate::topology::{is_level_2, rbcs_of};

/// How often an RBC that has not yet said yes is asked again.
pub(crate) const REPEAT: Seconds = Seconds::from_secs(5.0);
const SHORTEST_TIME_LOCK: Seconds = Seconds::from_secs(120.0);
const SHORTEST_SHUNTING_TIME_LOCK: Seconds = Seconds::from_secs(30.0);

pub(crate) struct Cancellation {
    awaited: BTreeSet<RbcId>,
    next_question: Tick,
    pub(crate) time_lock_ends: Tick,
}

impl Cancellation {
    /// Whether every RBC that was asked has said yes.
    pub(crate) fn is_agreed(&self) -> bool {
        self.awaited.is_empty()
    }
}

impl Cycle<'_> {
    pub(crate) fn cancel_route(&mut self, command: CommandId, route: RouteId) -> Verdict {
        let name = &self.layout.routes[route].name;
        match self.state.route(route).map(|set| &set.stage) {
            None => return Err(format!("route {name} is not set")),
            Some(Stage::Cancelled(_)) => return Err(format!("route {name} is already being cancelled")),
            Some(Stage::Setting(_)) => self.give_up_setting(route, "it was cancelled".into()),
            Some(Stage::Locked | Stage::Held(_)) => match self.approach_locking(route) {
                Some(chain) => self.await_withdrawal(route, &chain),
                None => self.free(route),
            },
        }
        self.state.answer(command, Ok(()));
        Ok(())
    }

    fn await_withdrawal(&mut self, route: RouteId, chain: &BTreeSet<RouteId>) {
        let time_lock = if self.is_shunting(route) {
            shunting_time_lock(self.layout)
        } else {
            time_lock(self.layout, chain.iter().copied())
        };
        let cancellation = Cancellation {
            awaited: chain.iter().flat_map(|&route| rbcs_of(self.layout, route)).collect(),
            next_question: self.now,
            time_lock_ends: self.now + time_lock,
        };
        self.state.change_stage(route, Stage::Cancelled(cancellation));
        self.cancellation_due(route);
    }

    pub(crate) fn withdrawal_answered(&mut self, route: RouteId, rbc: RbcId, objection: &str) {
        if objection.is_empty() {
            self.note_withdrawal(route, rbc);
        }
        let Some(Stage::Cancelled(cancellation)) = self.state.stage_mut(route) else { return };
        if objection.is_empty()
            && cancellation.awaited.remove(&rbc)
            && cancellation.is_agreed()
            && self.rbcs_know_train_of(route)
        {
            self.free(route);
        }
    }

    /// Whether the RBCs can speak for a train that approaches a route or, once it has entered, for one in it.
    fn rbcs_know_train_of(&self, route: RouteId) -> bool {
        if self.state.route(route).is_some_and(|set| set.passage.entered()) {
            return self.rbcs_know_trains_in(route);
        }
        let board = &self.layout.boards[self.layout.routes[route].from];
        !self.is_shunting(route) && is_level_2(self.layout, board.position.way)
    }

    /// They do not hear of trains under lineside signals, or of shunting movements.
    pub(crate) fn rbcs_know_trains_in(&self, route: RouteId) -> bool {
        !self.is_shunting(route)
            && self.layout.routes[route].ways.iter().all(|&way| is_level_2(self.layout, way))
    }

    fn is_shunting(&self, route: RouteId) -> bool {
        self.state.route(route).is_some_and(|set| set.kind == RouteKind::Shunting)
    }

    pub(crate) fn cancellation_due(&mut self, route: RouteId) {
        if self.time_lock_has_run_out(route) {
            let name = &self.layout.routes[route].name;
            self.state.remark(format!("the time lock of route {name} has run out"));
            return self.free(route);
        }
        let Some(Stage::Cancelled(cancellation)) = self.state.stage_mut(route) else { return };
        if cancellation.next_question <= self.now {
            cancellation.next_question = self.now + REPEAT;
            let (awaited, next) = (cancellation.awaited.clone(), cancellation.next_question);
            self.state.ask(&awaited, Kind::AuthorityWithdrawn, route);
            self.state.timers.insert((next, Timer::Cancellation(route)));
        }
    }

    /// Time proves only that a train has stopped short of the route. It frees nothing ahead of one that is in it.
    fn time_lock_has_run_out(&self, route: RouteId) -> bool {
        let is_cancelled_unused = self
            .state
            .route(route)
            .is_some_and(|set| matches!(set.stage, Stage::Cancelled(_)) && !set.passage.entered());
        let may_hold_train = self.may_be_set_over_train(route) && self.rbcs_know_trains_in(route);
        is_cancelled_unused && !may_hold_train && self.time_locking(route).is_ok()
    }
}

fn shunting_time_lock(layout: &Layout) -> Seconds {
    SHORTEST_SHUNTING_TIME_LOCK.max(layout.national_values.time_to_stop_shunting())
}

/// Long enough for a train that hears nothing to stop from the highest speed on these routes.
pub(crate) fn time_lock(layout: &Layout, routes: impl Iterator<Item = RouteId>) -> Seconds {
    let ways = routes.flat_map(|route| &layout.routes[route].ways);
    ways.map(|way| layout.national_values.time_to_stop_unheard(layout.tracks[way.track].speed))
        .fold(SHORTEST_TIME_LOCK, Seconds::max)
}

//! From a request to a locked route: reserve, move the points, check the standstill, lock.

use std::collections::BTreeSet;

use etcs_proto::RouteKind;
use etcs_proto::rbc_question::Kind;
use etcs_railway::{RbcId, RouteId};
use etcs_units::{Seconds, Tick};

use crate::passage::Passage;
use crate::state::{CommandId, Cycle, SetRoute, Stage, Timer, Verdict, rbcs_of};

/// How long an RBC may take over the standstill question.
const STANDSTILL_TIMEOUT: Seconds = Seconds::from_secs(10.0);

pub(crate) struct Setting {
    command: CommandId,
    standstill: Option<StandstillCheck>,
}

struct StandstillCheck {
    awaited: BTreeSet<RbcId>,
    deadline: Tick,
}

impl Cycle<'_> {
    pub(crate) fn set_route(&mut self, command: CommandId, route: RouteId, kind: RouteKind) -> Verdict {
        self.may_set(route, kind)?;
        let passage = Passage::new(self.layout, route, |section| self.state.section(section).occupied());
        let stage = Stage::Setting(Setting { command, standstill: None });
        self.state.reserve(route, SetRoute { kind, stage, passage });
        for &(points, lie) in &self.layout.routes[route].points {
            self.throw(points, lie);
        }
        self.continue_setting(route);
        Ok(())
    }

    /// Locks the route if nothing is awaited any more.
    pub(crate) fn continue_setting(&mut self, id: RouteId) {
        let route = &self.layout.routes[id];
        if let Some(section) = self.state.update_passage(id, Passage::stand_by).flatten() {
            let name = &self.layout.sections[section].name;
            return self.give_up_setting(id, format!("section {name} became occupied"));
        }
        if let Err(why) = self.indication_locking(id) {
            if route.points.iter().all(|&(points, _)| self.state.points(points).movement.is_none()) {
                self.give_up_setting(id, why);
            }
            return;
        }
        let occupied = route.sections.iter().any(|&section| self.state.section(section).occupied());
        // The question comes after the points, so that its answer is fresh when the route locks.
        if occupied && !self.standstill_proved(id) {
            return;
        }
        if let Some(command) = self.setting(id).map(|setting| setting.command) {
            self.state.change_stage(id, Stage::Locked);
            self.state.answer(command, Ok(()));
        }
    }

    /// Asks the first time.
    fn standstill_proved(&mut self, route: RouteId) -> bool {
        let (layout, deadline) = (self.layout, self.now + STANDSTILL_TIMEOUT);
        let Some(setting) = self.setting(route) else { return false };
        if let Some(check) = &setting.standstill {
            return check.awaited.is_empty();
        }
        let awaited: BTreeSet<RbcId> = rbcs_of(layout, route).collect();
        setting.standstill = Some(StandstillCheck { awaited: awaited.clone(), deadline });
        self.state.ask(&awaited, Kind::Standstill, route);
        self.state.timers.insert((deadline, Timer::Standstill(route)));
        false
    }

    pub(crate) fn standstill_answered(&mut self, route: RouteId, rbc: RbcId, objection: &str) {
        if !self.standstill_check(route).is_some_and(|check| check.awaited.remove(&rbc)) {
            return;
        }
        if objection.is_empty() {
            self.continue_setting(route);
        } else {
            self.give_up_setting(route, objection.into());
        }
    }

    pub(crate) fn standstill_due(&mut self, route: RouteId) {
        let now = self.now;
        if self.standstill_check(route).is_some_and(|check| check.deadline <= now) {
            self.give_up_setting(route, "the RBC did not say whether the train ahead stands still".into());
        }
    }

    /// Frees a route that is being set, into which no authority can lead yet, and refuses its command.
    pub(crate) fn give_up_setting(&mut self, route: RouteId, why: String) {
        if let Some(command) = self.setting(route).map(|setting| setting.command) {
            self.state.free(route);
            self.state.answer(command, Err(why));
        }
    }

    fn setting(&mut self, route: RouteId) -> Option<&mut Setting> {
        match self.state.stage_mut(route)? {
            Stage::Setting(setting) => Some(setting),
            _ => None,
        }
    }

    fn standstill_check(&mut self, route: RouteId) -> Option<&mut StandstillCheck> {
        self.setting(route)?.standstill.as_mut()
    }
}

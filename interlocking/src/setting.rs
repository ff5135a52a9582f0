//! From a request to a locked route: reserve, move the points, check the standstill, lock.

use std::collections::BTreeSet;

use etcs_proto::RouteKind;
use etcs_proto::fault::lock_defeated::Lock;
use etcs_proto::rbc_question::Kind;
use etcs_railway::{RbcId, RouteId};
use etcs_units::Tick;

use crate::passage::Passage;
use crate::state::{ANSWER_TIMEOUT, CommandId, Cycle, SetRoute, Stage, Timer, Verdict};
use crate::topology::{approach_section, rbcs_of};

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
        self.reserve(command, route, kind);
        self.refit_overlaps(route);
        for (points, lie) in self.points_held_by(route).collect::<Vec<_>>() {
            self.throw(points, lie);
        }
        if kind == RouteKind::Normal {
            self.lock_overlap(route, None);
        }
        self.continue_setting(route);
        Ok(())
    }

    fn reserve(&mut self, command: CommandId, route: RouteId, kind: RouteKind) {
        let passage = Passage::new(self.layout, route, |section| self.state.section(section).occupied());
        for id in passage.held() {
            let section = self.state.change_section(id);
            section.holders.push(route);
            section.sweeper = Some(route);
            self.state.changes.points.extend(&self.index.section(id).locks_points);
        }
        let approach = self.state.section_mut(approach_section(self.layout, route));
        approach.heading = approach.occupied().then_some(route);
        let stage = Stage::Setting(Setting { command, standstill: None });
        self.state.add_route(route, SetRoute { kind, stage, passage, clearing: None });
    }

    /// Locks the route if nothing is awaited any more.
    pub(crate) fn continue_setting(&mut self, id: RouteId) {
        let route = &self.layout.routes[id];
        let is_normal = self.state.route(id).is_some_and(|set| set.kind == RouteKind::Normal);
        if let Some(section) = self.state.update_passage(id, Passage::stand_by).flatten()
            && self.in_force(Lock::SectionClear)
        {
            let name = &self.layout.sections[section].name;
            return self.give_up_setting(id, format!("section {name} became occupied"));
        }
        // Any other kind can only have the overlap that an earlier train left.
        let overlap = self.supervise_overlap(id).or_else(|why| if is_normal { Err(why) } else { Ok(()) });
        if let Err(why) = overlap.and_then(|()| self.fouling_locking(id, |_| true)) {
            return self.give_up_setting(id, why);
        }
        if let Err(why) = self.indication_locking(id) {
            if self.points_held_by(id).any(|(points, lie)| self.state.points(points).bound_for() != lie) {
                self.give_up_setting(id, why);
            }
            return;
        }
        if is_normal && self.overlap_intact(id, false).is_err() {
            return;
        }
        let occupied =
            !is_normal && route.sections.iter().any(|&section| self.state.section(section).occupied());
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
        let (layout, deadline) = (self.layout, self.now + ANSWER_TIMEOUT);
        let Some(setting) = self.setting(route) else { return false };
        if let Some(check) = &setting.standstill {
            return check.awaited.is_empty();
        }
        let awaited = rbcs_of(layout, route);
        setting.standstill = Some(StandstillCheck { awaited: awaited.clone(), deadline });
        self.state.ask(&awaited, Kind::Standstill, route);
        self.state.timers.insert((deadline, Timer::Standstill(route)));
        awaited.is_empty()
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
            self.free(route);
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

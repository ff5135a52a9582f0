//! Staff Responsible and override (4.4.11, 5.8).

use etcs_proto::Mode::{self, *};
use etcs_subset026::BaliseGroupId;
use etcs_units::{Distance, Speed, Tick};

use crate::Evc;
use crate::modes::{Condition, Modes};

#[derive(Debug, Default)]
pub(crate) struct StaffResponsible {
    /// The driver's, in place of the national value.
    pub(crate) speed: Option<Speed>,
    pub(crate) end: Option<Distance>,
    /// The groups that may be passed. Without a list, all may.
    groups: Option<Vec<BaliseGroupId>>,
    /// The end of authority that was overridden.
    pub(crate) former_end: Option<Distance>,
}

#[derive(Debug)]
pub(crate) struct Override {
    until: Tick,
    distance_left: Distance,
    /// The end of the distance to run that it overrides in Staff Responsible.
    former_distance_end: Option<Distance>,
    /// It has let the train pass a stop. It still covers the rest of that balise group's message.
    spent: bool,
}

impl Evc {
    /// Message 2.
    pub(crate) fn authorise_staff_responsible(
        &mut self,
        distance: Distance,
        groups: Option<Vec<BaliseGroupId>>,
    ) {
        self.staff_responsible.groups = groups;
        self.limit_staff_responsible(distance);
        self.radio.requests.settle();
        if self.mode != Sr {
            self.propose(Sr);
        }
    }

    pub(crate) fn limit_staff_responsible(&mut self, distance: Distance) {
        self.staff_responsible.end = Some(self.position.front().estimated + distance);
        self.monitor.replan();
    }

    pub(crate) fn select_override(&mut self) {
        let front = self.position.front().estimated;
        let former = std::mem::take(&mut self.staff_responsible);
        self.staff_responsible.former_end = match self.mode {
            Fs | Ls | Os => self.track.end_to_trip_at(),
            Sb | Pt => Some(front),
            _ => former.former_end,
        };
        if self.mode == Sr {
            self.limit_staff_responsible(self.national.staff_responsible_distance);
        }
        self.overriding = Some(Override {
            until: self.clock.after(self.national.override_time),
            distance_left: self.national.override_distance,
            former_distance_end: former.end.filter(|_| self.mode == Sr),
            spent: false,
        });
        self.events.insert(Condition::OverrideSelected);
    }

    pub(crate) fn change_override(&mut self) {
        if !Modes::of(&[Sr, Un, Sn]).has(self.mode) {
            self.overriding = None;
        }
        if self.mode == Sr && self.staff_responsible.end.is_none() {
            self.limit_staff_responsible(self.national.staff_responsible_distance);
        }
    }

    /// 5.8.4.1
    pub(crate) fn watch_override(&mut self) {
        let Some(active) = &mut self.overriding else { return };
        let (front, antenna) = (self.position.front(), self.position.antenna());
        active.distance_left -= self.position.moved().abs();
        let passed_end = self.staff_responsible.former_end.take_if(|end| antenna.min > *end).is_some();
        let passed_distance = active.former_distance_end.is_some_and(|end| front.estimated > end);
        let used_up = active.distance_left < Distance::ZERO || self.clock.is_due(active.until);
        if active.spent || passed_end || passed_distance || used_up {
            self.overriding = None;
        }
    }

    /// The train has passed something that trips it, unless override is active.
    pub(crate) fn pass_stop(&mut self, trip: Condition) {
        match &mut self.overriding {
            Some(active) => active.spent = true,
            None => self.events.insert(trip),
        }
    }

    pub(crate) fn pass_stop_if_in_staff_responsible(&mut self, group: BaliseGroupId) {
        // 5.8.3.1.3
        self.staff_responsible.former_end = None;
        let listed = self.staff_responsible.groups.as_ref().is_some_and(|groups| groups.contains(&group));
        // 6.6.2.2.2: in version 1 the list is no excuse.
        // 5.8.4.1 d): it ends override, listed or not.
        if !listed || self.operated_version().major == 1 || self.overriding.is_some() {
            self.pass_stop(Condition::StopIfInStaffResponsible);
        }
    }

    pub(crate) fn check_group_is_listed(&mut self, group: BaliseGroupId) {
        let (groups, trip) = match self.mode {
            Mode::Sr => (&self.staff_responsible.groups, Condition::GroupNotListedForStaffResponsible),
            Mode::Sh => (&self.shunting.groups, Condition::GroupNotListedForShunting),
            _ => return,
        };
        if groups.as_ref().is_some_and(|groups| !groups.contains(&group)) {
            self.pass_stop(trip);
        }
    }
}

//! The start-up lock. After a restart any route may have been set, so all count as cancelled with a train approaching.

use std::collections::BTreeSet;

use etcs_bus::Address;
use etcs_proto::rbc_question::Kind;
use etcs_proto::{RbcQuestion, Recovery, Reminder};
use etcs_railway::{RbcId, RouteId};
use etcs_units::Tick;

use crate::cancelling::{REPEAT, time_lock};
use crate::report::Changes;
use crate::state::{Cycle, State, Timer, Verdict};
use crate::topology::rbcs_of;

pub(crate) struct StartUpLock {
    is_reminded: bool,
    /// Who has yet to say that no authority leads into which route.
    awaited: BTreeSet<(RouteId, RbcId)>,
    next_question: Tick,
    time_lock_ends: Tick,
}

impl State {
    pub(crate) fn recovery(&self) -> Recovery {
        match &self.start_up {
            None => Recovery::InService,
            Some(lock) if lock.is_reminded => Recovery::AwaitsTrains,
            Some(_) => Recovery::AwaitsReminder,
        }
    }
}

impl Cycle<'_> {
    pub(crate) fn lock_for_start_up(&mut self) {
        let layout = self.layout;
        let routes = || layout.routes.iter().map(|(route, _)| route);
        let awaited =
            routes().flat_map(|route| rbcs_of(layout, route).into_iter().map(move |rbc| (route, rbc)));
        let time_lock = time_lock(layout, routes());
        self.state.start_up = Some(StartUpLock {
            is_reminded: false,
            awaited: awaited.collect(),
            next_question: self.now,
            time_lock_ends: self.now + time_lock,
        });
        self.state.timers.insert((self.now + time_lock, Timer::StartUp));
        self.state
            .remark(format!("it has restarted, and locks everything for at least {:.0} s", time_lock.secs()));
    }

    pub(crate) fn start_up_locking(&self) -> Verdict {
        let Some(lock) = &self.state.start_up else { return Ok(()) };
        let why = match lock.awaited.first() {
            _ if self.now < lock.time_lock_ends => {
                format!("its time lock runs for {:.0} s more", (lock.time_lock_ends - self.now).secs().ceil())
            }
            Some(&(route, _)) => {
                format!("an authority may still lead into route {}", self.layout.routes[route].name)
            }
            None => "it has not heard what was blocked".into(),
        };
        Err(format!("the interlocking has restarted, and {why}"))
    }

    pub(crate) fn take_reminder(&mut self, reminder: &Reminder) {
        let Some(lock) = self.state.start_up.as_mut().filter(|lock| !lock.is_reminded) else { return };
        lock.is_reminded = true;
        let Reminder { blocked_sections, unswept_sections, blocked_points } = reminder;
        for section in blocked_sections.iter().filter_map(|&number| self.layout.sections.checked(number)) {
            self.state.change_section(section).blocked = true;
        }
        for section in unswept_sections.iter().filter_map(|&number| self.layout.sections.checked(number)) {
            self.state.change_section(section).unswept = true;
        }
        for points in blocked_points.iter().filter_map(|&number| self.layout.points.checked(number)) {
            self.state.change_points(points).blocked = true;
        }
    }

    pub(crate) fn note_withdrawal(&mut self, route: RouteId, rbc: RbcId) {
        if let Some(lock) = &mut self.state.start_up {
            lock.awaited.remove(&(route, rbc));
        }
    }

    /// Asks again, or ends the lock.
    pub(crate) fn continue_start_up(&mut self) {
        let State { start_up: Some(lock), post, timers, unreported: 0, .. } = self.state else { return };
        if lock.is_reminded && lock.awaited.is_empty() && lock.time_lock_ends <= self.now {
            (self.state.start_up, self.state.changes) = (None, Changes::everything(self.layout));
            self.state.remark("the start-up lock is released".into());
        } else if lock.next_question <= self.now {
            lock.next_question = self.now + REPEAT;
            timers.insert((lock.next_question, Timer::StartUp));
            post.extend(lock.awaited.iter().map(|(route, rbc)| {
                let question = RbcQuestion { kind: Kind::AuthorityWithdrawn.into(), route: route.0 };
                (Address::rbc(rbc.0), question.into())
            }));
        }
    }
}

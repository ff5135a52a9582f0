//! What every seat has: a duty, a holder, and the errors that the scenario puts on its simulated person.

use std::collections::BTreeMap;

use etcs_bus::{Address, Chance, Outbox};
use etcs_proto::fault::Cause;
use etcs_proto::fault::omission::Action;
use etcs_proto::{Fault, SeatStatus};
use etcs_units::{Seconds, Tick};

/// One step of a duty, with the words in which the scenario gives it.
#[derive(Clone, Debug)]
pub struct Task<Step> {
    pub words: String,
    pub step: Step,
}

pub(crate) struct Seat<Step> {
    pub(crate) held_by_person: bool,
    duty: Vec<Task<Step>>,
    done: usize,
    /// When the current step became due.
    pub(crate) since: Tick,
    /// By the id of their fault.
    omissions: BTreeMap<u32, Action>,
    chance: Chance,
    reported: Option<SeatStatus>,
}

impl<Step> Seat<Step> {
    pub(crate) fn new(duty: Vec<Task<Step>>, chance: Chance) -> Self {
        Self {
            held_by_person: false,
            duty,
            done: 0,
            since: Tick::ZERO,
            omissions: BTreeMap::new(),
            chance,
            reported: None,
        }
    }

    pub(crate) fn step(&self) -> Option<&Step> {
        self.duty.get(self.done).map(|task| &task.step)
    }

    pub(crate) fn finish_step(&mut self, now: Tick) {
        self.done += 1;
        self.since = now;
    }

    /// A moment from `shortest` to `longest` seconds on.
    pub(crate) fn after(&mut self, now: Tick, (shortest, longest): (f64, f64)) -> Tick {
        now + Seconds::from_secs(self.chance.between(shortest, longest))
    }

    pub(crate) fn take_fault(&mut self, fault: &Fault) {
        match &fault.cause {
            Some(Cause::Omission(omission)) if fault.active => {
                self.omissions.insert(fault.id, omission.action())
            }
            _ => self.omissions.remove(&fault.id),
        };
    }

    pub(crate) fn omits(&self, action: Action) -> bool {
        self.omissions.values().any(|&omitted| omitted == action)
    }

    /// Tells the lab of any change. `whereabouts` gives the fields that only a driver has.
    pub(crate) fn report(&mut self, whereabouts: &SeatStatus, outbox: &mut Outbox) {
        let task = self.duty.get(self.done).map_or("", |task| &task.words);
        let is_current = |last: &SeatStatus| {
            (last.held_by_person, last.task.as_str(), last.walking, &last.reachable)
                == (self.held_by_person, task, whereabouts.walking, &whereabouts.reachable)
        };
        if !self.reported.as_ref().is_some_and(is_current) {
            let status =
                SeatStatus { held_by_person: self.held_by_person, task: task.into(), ..whereabouts.clone() };
            outbox.send(Address::LAB, self.reported.insert(status).clone());
        }
    }
}

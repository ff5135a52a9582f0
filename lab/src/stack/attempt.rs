//! One live run, from its start until a restart, a rewind or another lesson.

use std::collections::BTreeSet;
use std::sync::Arc;

use etcs_bus::Address;
use etcs_bus::remote::Coordinator;
use etcs_proto::SeatInput;
use etcs_proto::cab_input::Action;
use etcs_proto::fault::Cause;
use etcs_proto::seat_input::Input;
use etcs_railway::files::Diagnostics;

use super::debrief::Take;
use super::journal::{Act, Journal};
use super::pace::awaited_ticks;
use super::show::Watch;
use crate::run::Run;
use crate::scenario::PlannedFault;
use crate::{RunError, Scenario};

/// More than one person can do in one tick, or while it is paused.
const MOST_ACTS: usize = 256;

fn moves_lever(act: &Act) -> bool {
    let Act::Seat(_, SeatInput { input: Some(Input::Cab(input)) }) = act else { return false };
    matches!(input.action, Some(Action::Lever(_)))
}

pub(super) struct Attempt<'a> {
    pub(super) number: u64,
    pub(super) scenario: &'a Arc<Scenario>,
    pub(super) run: Run<'a>,
    pub(super) coordinator: Coordinator,
    pub(super) watch: Watch<'a>,
    /// After a rewind it reaches beyond the present, until a new tick is run.
    pub(super) journal: Journal,
    /// For the next tick.
    pub(super) pending: Vec<Act>,
    /// The seats that have been told that a person holds them.
    told: BTreeSet<Address>,
    /// It has run ticks that no earlier attempt had.
    pub(super) is_original: bool,
    /// The processes that have been down.
    pub(super) outages: BTreeSet<String>,
    /// The world was among them. Nothing can stand in for it, so the clock has stopped for good.
    pub(super) is_halted: bool,
}

impl<'a> Attempt<'a> {
    pub(super) fn new(
        number: u64,
        scenario: &'a Arc<Scenario>,
        run: Run<'a>,
        coordinator: Coordinator,
        journal: Journal,
    ) -> Self {
        let (watch, pending, told) = (Watch::new(scenario), Vec::new(), BTreeSet::new());
        Self {
            number,
            scenario,
            run,
            coordinator,
            watch,
            journal,
            pending,
            told,
            is_original: false,
            outages: BTreeSet::new(),
            is_halted: false,
        }
    }

    /// What comes in a flood is dropped, and gives `None`. One seat's flood costs the others nothing.
    pub(super) fn act(&mut self, act: Act) -> Option<()> {
        let seat_of = |act: &Act| if let Act::Seat(seat, _) = act { Some(*seat) } else { None };
        let is_own = |other: &Act| seat_of(other) == seat_of(&act);
        let last = self.pending.iter().rposition(is_own);
        if let Some(last) = last.filter(|&last| moves_lever(&self.pending[last]) && moves_lever(&act)) {
            self.pending.remove(last);
        }
        (self.pending.iter().filter(|other| is_own(other)).count() < MOST_ACTS)
            .then(|| self.pending.push(act))
    }

    pub(super) fn inject(&mut self, cause: &str, for_s: Option<f64>) -> Result<Option<()>, Diagnostics> {
        let name = format!("live-{}", self.faults().count() + 1);
        Ok(self.act(Act::Inject(self.scenario.live_fault(&name, cause, for_s)?.into())))
    }

    fn injected(&self) -> impl Iterator<Item = &PlannedFault> {
        self.pending.iter().filter_map(|act| if let Act::Inject(fault) = act { Some(&**fault) } else { None })
    }

    /// By id, with those that wait for the next tick.
    pub(super) fn faults(&self) -> impl Iterator<Item = &PlannedFault> {
        self.run.director.faults().chain(self.injected())
    }

    /// Those that are not over or about to be, each with its id and whether it is in force.
    pub(super) fn open_faults(&self) -> impl Iterator<Item = (usize, &PlannedFault, bool)> {
        let injected =
            (self.run.director.faults().len()..).zip(self.injected()).map(|(id, it)| (id, it, false));
        let is_ended = |id| self.pending.iter().any(|act| matches!(act, Act::End(ended) if *ended == id));
        self.run.director.open().chain(injected).filter(move |(id, ..)| !is_ended(*id))
    }

    /// Its process is down, or a fault has switched it off.
    pub(super) fn is_down(&self, node: Address) -> bool {
        let host = self.coordinator.host_of(node);
        let switches_off = |fault: &PlannedFault| {
            matches!(fault.cause, Cause::SwitchedOff(_)) && fault.targets.contains(&node)
        };
        self.coordinator.hosts().any(|it| it.name == host && it.pid.is_none())
            || self.run.director.open().any(|(_, fault, is_active)| is_active && switches_off(fault))
    }

    /// Listens to the bus between ticks, and notes the processes that have gone down or come back.
    pub(super) fn look_after_hosts(&mut self) -> Result<(), RunError> {
        self.coordinator.idle()?;
        for (host, is_up) in self.coordinator.take_changes() {
            self.run
                .director
                .remark(format!("the {host} process is {}", if is_up { "back" } else { "down" }));
            if is_up {
                self.run.director.remind(|node| self.coordinator.host_of(node) == host);
            }
            self.is_halted |= self.coordinator.host_of(Address::WORLD) == host;
            self.outages.insert(host);
        }
        Ok(())
    }

    /// Runs a new tick, with these seats held by people. Gives the ticks that one of them now waits for, if that
    /// has changed.
    pub(super) fn advance(&mut self, held: &BTreeSet<Address>) -> Result<Option<u32>, RunError> {
        // A seat may have been held since a lesson that had more of them.
        let changes = held
            .symmetric_difference(&self.told)
            .filter(|seat| self.watch.seats.0.contains_key(seat))
            .map(|seat| Act::Seat(*seat, SeatInput { input: Some(Input::TakeOver(held.contains(seat))) }));
        self.journal.write(self.run.now, changes.chain(self.pending.drain(..)));
        self.is_original = true;
        self.repeat()
    }

    /// Runs the next tick as the journal has it.
    pub(super) fn repeat(&mut self) -> Result<Option<u32>, RunError> {
        let now = self.run.now;
        for act in self.journal.at(now) {
            match act {
                Act::Seat(seat, SeatInput { input: Some(Input::TakeOver(true)) }) => self.told.insert(*seat),
                Act::Seat(seat, SeatInput { input: Some(Input::TakeOver(false)) }) => self.told.remove(seat),
                _ => continue,
            };
        }
        let mail = self.journal.play(&mut self.run, &mut self.coordinator)?;
        self.watch.observe(now, mail);
        let is_persons = |dmi| self.told.iter().any(|&seat| self.watch.seats.source(seat) == Some(dmi));
        Ok(mail.iter().filter_map(|mail| awaited_ticks(mail, is_persons)).max())
    }

    pub(super) fn take(&self) -> Take {
        Take {
            number: self.number,
            scenario: self.scenario.clone(),
            journal: self.journal.clone(),
            end: self.run.now,
            digest: self.run.digest(),
            had_outage: !self.outages.is_empty(),
        }
    }
}

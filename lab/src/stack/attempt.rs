//! One live run, from its start until a restart, a rewind or another lesson.

use std::collections::BTreeSet;
use std::sync::Arc;

use etcs_bus::Address;
use etcs_bus::remote::Coordinator;
use etcs_proto::seat_input::Input;
use etcs_proto::{Payload, SeatInput};
use etcs_railway::files::Diagnostics;

use super::debrief::Take;
use super::journal::{Act, Journal};
use super::show::Watch;
use crate::run::Run;
use crate::scenario::seats;
use crate::{RunError, Scenario};

/// More than people can do in one tick, or while it is paused.
const MOST_ACTS: usize = 256;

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
        Self { number, scenario, run, coordinator, watch, journal, pending, told, is_original: false }
    }

    /// What comes in a flood is dropped.
    pub(super) fn act(&mut self, act: Act) {
        if self.pending.len() < MOST_ACTS {
            self.pending.push(act);
        }
    }

    pub(super) fn inject(&mut self, cause: &str, for_s: Option<f64>) -> Result<(), Diagnostics> {
        let waiting = self.pending.iter().filter(|act| matches!(act, Act::Inject(_))).count();
        let name = format!("live-{}", self.run.director.count() + waiting + 1);
        self.act(Act::Inject(self.scenario.live_fault(&name, cause, for_s)?.into()));
        Ok(())
    }

    /// Runs a new tick, with these seats held by people. Says whether one of them asked an EVC for something.
    pub(super) fn advance(&mut self, held: &BTreeSet<Address>) -> Result<bool, RunError> {
        let changes = seats(&self.scenario.drivers)
            .map(|(seat, _)| (seat, held.contains(&seat)))
            .filter(|(seat, is_held)| self.told.contains(seat) != *is_held)
            .map(|(seat, is_held)| Act::Seat(seat, SeatInput { input: Some(Input::TakeOver(is_held)) }));
        self.journal.write(self.run.now, changes.chain(self.pending.drain(..)));
        self.is_original = true;
        self.repeat()
    }

    /// Runs the next tick as the journal has it.
    pub(super) fn repeat(&mut self) -> Result<bool, RunError> {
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
        let mut requests = mail.iter().filter(|mail| matches!(mail.payload, Payload::DriverRequest(_)));
        Ok(requests.any(|mail| self.told.iter().any(|&seat| self.watch.seats.is_in(seat, mail.from.index))))
    }

    pub(super) fn take(&self) -> Take {
        Take {
            number: self.number,
            scenario: self.scenario.clone(),
            journal: self.journal.clone(),
            end: self.run.now,
            digest: self.run.digest(),
        }
    }
}

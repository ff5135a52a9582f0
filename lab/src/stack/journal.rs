//! What people did in a live run. With the scenario and its seed, that is enough to make the run again.

use etcs_bus::{Address, Envelope, Runner};
use etcs_proto::SeatInput;
use etcs_units::Tick;

use crate::RunError;
use crate::run::Run;
use crate::scenario::{Mark, PlannedFault};

#[derive(Clone)]
pub(super) enum Act {
    Seat(Address, SeatInput),
    Inject(Box<PlannedFault>),
    /// A fault, by its id.
    End(usize),
    /// For an event that a test waits for.
    Watch(Vec<Mark>),
}

#[derive(Clone, Default)]
pub(super) struct Journal {
    acts: Vec<(Tick, Act)>,
    /// The tick after the last that it covers.
    pub(super) end: Tick,
}

impl Journal {
    /// Makes `now` the last tick. Whatever was done from then on is forgotten.
    pub(super) fn write(&mut self, now: Tick, acts: impl IntoIterator<Item = Act>) {
        self.acts.truncate(self.acts.partition_point(|(tick, _)| *tick < now));
        self.acts.extend(acts.into_iter().map(|act| (now, act)));
        self.end = now.next();
    }

    pub(super) fn at(&self, now: Tick) -> impl Iterator<Item = &Act> {
        let onwards = &self.acts[self.acts.partition_point(|(tick, _)| *tick < now)..];
        onwards.iter().take_while(move |(tick, _)| *tick == now).map(|(_, act)| act)
    }

    /// Runs the next tick with what was done in it, and gives its mail.
    pub(super) fn play<'r>(
        &self,
        run: &mut Run<'_>,
        runner: &'r mut impl Runner,
    ) -> Result<&'r [Envelope], RunError> {
        let mut inputs = Vec::new();
        for act in self.at(run.now) {
            match act {
                Act::Seat(seat, input) => inputs.push(Envelope::new(Address::LAB, *seat, input.clone())),
                Act::Inject(fault) => run.director.add(PlannedFault::clone(fault), run.now),
                Act::Watch(marks) => run.observer.watch_for(marks.clone()),
                Act::End(fault) => run.director.end(*fault),
            }
        }
        run.step(runner, inputs)
    }
}

//! The dispatcher's seat: works through a plan, and deals with alarms, by what the console shows.

mod combining;
mod crossings;
mod dictation;
mod plan;
mod procedures;
mod restrictions;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::seat_input::Input;
use etcs_proto::{ConsoleView, Payload, SeatInput, SeatStatus};
use etcs_units::{Seconds, Tick};

use self::combining::Combining;
pub use self::combining::CombiningMove;
pub use self::plan::DispatcherStep;
use self::plan::{Attempt, Noticed};
use self::procedures::Procedures;
use self::restrictions::Restrictions;
use crate::seat::{Brief, Seat};

/// How often the console is looked over while something is going on.
const GLANCE: Seconds = Seconds::from_secs(1.0);

pub struct DispatcherSeat {
    seat: Seat<DispatcherStep>,
    view: ConsoleView,
    noticed: Noticed,
    attempt: Attempt,
    procedures: Procedures,
    combining: Combining,
    restrictions: Restrictions,
}

impl DispatcherSeat {
    pub fn new(brief: Brief<DispatcherStep>, seed: u64) -> Self {
        Self {
            seat: Seat::new(brief, seed, "dispatcher"),
            view: ConsoleView::default(),
            noticed: Noticed::default(),
            attempt: Attempt::default(),
            procedures: Procedures::default(),
            combining: Combining::default(),
            restrictions: Restrictions::default(),
        }
    }

    fn take_input(&mut self, input: &SeatInput, outbox: &mut Outbox) {
        match &input.input {
            Some(Input::TakeOver(held)) => (self.seat.held_by_person, self.attempt.due) = (*held, None),
            Some(Input::Console(command)) if self.seat.held_by_person => {
                outbox.send(Address::DISPATCHER, command.clone())
            }
            _ => {}
        }
    }
}

impl Node for DispatcherSeat {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        for envelope in inbox {
            match &envelope.payload {
                Payload::ConsoleView(update) => {
                    self.watch(now, update);
                    self.watch_restrictions(now, update);
                    self.view.apply(update);
                }
                // The console has restarted, and will not reply to what it was given before.
                Payload::StateRequest(_) => {
                    outbox.send(Address::DISPATCHER, self.view.clone());
                    self.attempt.due = None;
                }
                Payload::SeatInput(input) => self.take_input(input, outbox),
                Payload::Fault(fault) => self.seat.mind.take_fault(fault),
                Payload::Remedies(remedies) => self.seat.mind.take_remedies(remedies),
                _ => {}
            }
        }
        while self.is_done(now) {
            self.seat.finish_step(now);
            (self.attempt, self.combining) = Default::default();
        }
        self.seat.report(&SeatStatus::default(), outbox);
        self.work(now, outbox)
            .min(self.follow_procedures(now, outbox))
            .min(self.follow_restrictions(now, outbox))
    }
}

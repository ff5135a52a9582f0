//! The dispatcher's seat: works through a plan, and deals with alarms, by what the console shows.

mod dictation;
mod plan;
mod procedures;

use etcs_bus::{Address, Chance, Envelope, Node, Outbox};
use etcs_proto::seat_input::Input;
use etcs_proto::{ConsoleView, Payload, SeatInput, SeatStatus};
use etcs_units::Tick;

pub use self::plan::DispatcherStep;
use self::plan::{Attempt, Noticed};
use self::procedures::Procedures;
use crate::seat::{Seat, Task};

/// From seeing that a command is due to giving it, in seconds.
const REACTION: (f64, f64) = (1.5, 4.0);

pub struct DispatcherSeat {
    seat: Seat<DispatcherStep>,
    view: ConsoleView,
    noticed: Noticed,
    attempt: Attempt,
    procedures: Procedures,
}

impl DispatcherSeat {
    pub fn new(plan: Vec<Task<DispatcherStep>>, seed: u64) -> Self {
        Self {
            seat: Seat::new(plan, Chance::new(seed, "dispatcher")),
            view: ConsoleView::default(),
            noticed: Noticed::default(),
            attempt: Attempt::default(),
            procedures: Procedures::default(),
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
                    self.view.apply(update);
                }
                Payload::SeatInput(input) => self.take_input(input, outbox),
                Payload::Fault(fault) => self.seat.take_fault(fault),
                _ => {}
            }
        }
        while self.is_done(now) {
            self.seat.finish_step(now);
            self.attempt = Attempt::default();
        }
        self.seat.report(&SeatStatus::default(), outbox);
        self.work(now, outbox).min(self.follow_procedures(now, outbox))
    }
}

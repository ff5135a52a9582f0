//! The dispatcher's seat: works through a plan by what the console shows.

use std::collections::BTreeSet;

use etcs_bus::{Address, Chance, Envelope, Node, Outbox};
use etcs_proto::console_input::{Command, SetRoute};
use etcs_proto::console_view::Train;
use etcs_proto::fault::omission::Action;
use etcs_proto::route_state::Phase;
use etcs_proto::seat_input::Input;
use etcs_proto::{ConsoleInput, ConsoleView, Mode, Payload, RouteKind, SeatInput, SeatStatus};
use etcs_units::{Seconds, Tick};

use crate::seat::{Seat, Task};

/// From seeing that a command is due to giving it, in seconds.
const REACTION: (f64, f64) = (1.5, 4.0);
/// From a refusal to the next try.
const RETRY: (f64, f64) = (8.0, 12.0);

/// Routes, tracks and trains go by the names on the console.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum DispatcherStep {
    SetRoute { route: String, kind: RouteKind },
    CancelRoute { route: String },
    Wait(Seconds),
    WaitForArrival { unit: String, track: String },
    WaitForStandstill { unit: String, track: String },
    WaitForMode { unit: String, mode: Mode },
    WaitForMission { running_number: String },
}

pub struct DispatcherSeat {
    seat: Seat<DispatcherStep>,
    view: ConsoleView,
    /// Routes seen locked that no step has yet accounted for: a person may work ahead of the plan.
    locked: BTreeSet<(String, RouteKind)>,
    /// When to give the current step's command. It is never while a reply is awaited.
    command_at: Option<Tick>,
}

impl DispatcherSeat {
    pub fn new(plan: Vec<Task<DispatcherStep>>, seed: u64) -> Self {
        let seat = Seat::new(plan, Chance::new(seed, "dispatcher"));
        Self { seat, view: ConsoleView::default(), locked: BTreeSet::new(), command_at: None }
    }

    fn watch(&mut self, now: Tick, update: &ConsoleView) {
        let locked = update.routes.iter().filter(|route| route.phase() == Phase::Locked);
        self.locked.extend(locked.map(|route| (route.name.clone(), route.kind())));
        if !update.replies.is_empty() && self.command_at.is_some() {
            self.command_at = Some(self.seat.after(now, RETRY));
        }
        self.view.apply(update);
    }

    fn take_input(&mut self, input: &SeatInput, outbox: &mut Outbox) {
        match &input.input {
            Some(Input::TakeOver(held)) => (self.seat.held_by_person, self.command_at) = (*held, None),
            Some(Input::Console(command)) if self.seat.held_by_person => {
                outbox.send(Address::DISPATCHER, command.clone())
            }
            _ => {}
        }
    }

    fn is_done(&mut self, now: Tick) -> bool {
        let shows = |test: &dyn Fn(&Train) -> bool| self.view.trains.iter().any(test);
        let phase_of =
            |name: &str| self.view.routes.iter().find(|route| route.name == name).map(|route| route.phase());
        match self.seat.step() {
            None => false,
            Some(DispatcherStep::SetRoute { route, kind }) => self.locked.remove(&(route.clone(), *kind)),
            Some(DispatcherStep::CancelRoute { route }) => {
                phase_of(route).is_none_or(|phase| phase == Phase::Free)
            }
            Some(DispatcherStep::Wait(time)) => now >= self.seat.since + *time,
            Some(DispatcherStep::WaitForArrival { unit, track }) => {
                shows(&|train| train.name == *unit && train.track == *track)
            }
            Some(DispatcherStep::WaitForStandstill { unit, track }) => {
                let unchecked = self.seat.omits(Action::CheckStandstill);
                shows(&|train| {
                    train.name == *unit && train.track == *track && (train.standstill || unchecked)
                })
            }
            Some(DispatcherStep::WaitForMode { unit, mode }) => {
                shows(&|train| train.name == *unit && train.mode() == *mode)
            }
            Some(DispatcherStep::WaitForMission { running_number }) => {
                shows(&|train| train.running_number == *running_number && train.mode() != Mode::Sb)
            }
        }
    }

    /// Gives the tick in which there is next something to do.
    fn work(&mut self, now: Tick, outbox: &mut Outbox) -> Tick {
        let command = match self.seat.step() {
            Some(DispatcherStep::Wait(time)) => return self.seat.since + *time,
            _ if self.seat.held_by_person => return Tick::NEVER,
            Some(DispatcherStep::SetRoute { route, kind }) => {
                Command::SetRoute(SetRoute { route: route.clone(), kind: (*kind).into() })
            }
            Some(DispatcherStep::CancelRoute { route }) => Command::CancelRoute(route.clone()),
            _ => return Tick::NEVER,
        };
        let at = self.command_at.get_or_insert_with(|| self.seat.after(now, REACTION));
        if *at <= now {
            outbox.send(Address::DISPATCHER, ConsoleInput { command: Some(command) });
            *at = Tick::NEVER;
        }
        *at
    }
}

impl Node for DispatcherSeat {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        for envelope in inbox {
            match &envelope.payload {
                Payload::ConsoleView(update) => self.watch(now, update),
                Payload::SeatInput(input) => self.take_input(input, outbox),
                Payload::Fault(fault) => self.seat.take_fault(fault),
                _ => {}
            }
        }
        while self.is_done(now) {
            self.seat.finish_step(now);
            self.command_at = None;
        }
        self.seat.report(&SeatStatus::default(), outbox);
        self.work(now, outbox)
    }
}

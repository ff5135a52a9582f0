//! What the trainer has decided. It lasts from one attempt to the next.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use std::time::Instant;

use etcs_bus::Address;
use etcs_proto::SeatInput;
use etcs_proto::seat_input::Input;
use etcs_units::Tick;

use super::attempt::Attempt;
use super::command::Command;
use super::debrief::Take;
use super::journal::{Act, Journal};
use super::lessons::Lessons;
use super::pace::{Pace, SPEEDS};
use super::show::seat_at;
use crate::{RunError, Scenario};

/// The first views arrive within these ticks, and a paused run should have something to show.
const FIRST_VIEWS: Tick = Tick(5);
const TAKES_KEPT: usize = 20;

/// Ticks that are run as fast as they go.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dash {
    /// New ones, up to this.
    Step(Tick),
    /// Those of the journal, up to this.
    Repeat(Tick),
}

/// What follows an attempt.
pub(super) enum Next {
    Play(Arc<Scenario>, Journal),
    Quit,
}

pub(super) struct Session {
    pub(super) pace: Pace,
    pub(super) paused: bool,
    pub(super) dash: Option<Dash>,
    pub(super) held: BTreeSet<Address>,
    pub(super) hints: bool,
    /// Why the last fault or lesson that was asked for could not be had.
    pub(super) refusal: String,
    /// The earlier attempts, oldest first.
    pub(super) takes: VecDeque<Take>,
    lessons: Arc<Lessons>,
}

impl Session {
    pub(super) fn new(speed: f64, paused: bool, lessons: Arc<Lessons>) -> Self {
        let (dash, held, refusal, takes) = Default::default();
        Self {
            pace: Pace::new(speed, Instant::now()),
            paused,
            dash,
            held,
            hints: true,
            refusal,
            takes,
            lessons,
        }
    }

    /// When there is next a tick to run, unless the railway stands still.
    pub(super) fn due(&self, attempt: &Attempt<'_>) -> Option<Instant> {
        if self.dash.is_some() || attempt.run.now < FIRST_VIEWS {
            return Some(Instant::now());
        }
        (!self.paused).then_some(self.pace.due)
    }

    pub(super) fn tick(&mut self, attempt: &mut Attempt<'_>) -> Result<(), RunError> {
        let is_awaited = match self.dash {
            Some(Dash::Repeat(_)) => attempt.repeat()?,
            _ => attempt.advance(&self.held)?,
        };
        if let Some(Dash::Step(end) | Dash::Repeat(end)) = self.dash {
            self.dash.take_if(|_| attempt.run.now >= end);
        } else if attempt.run.now > FIRST_VIEWS {
            if is_awaited {
                self.pace.hurry();
            }
            self.pace.count_tick(Instant::now());
            return Ok(());
        }
        self.set_speed(self.pace.speed);
        Ok(())
    }

    pub(super) fn is_rewinding(&self) -> bool {
        matches!(self.dash, Some(Dash::Repeat(_)))
    }

    pub(super) fn obey(&mut self, command: Command, attempt: &mut Attempt<'_>) -> Option<Next> {
        match command {
            Command::Pause(paused) => {
                self.paused = paused;
                self.dash.take_if(|dash| matches!(dash, Dash::Step(_)));
                self.set_speed(self.pace.speed);
            }
            Command::Step(ticks) if ticks > 0 && !self.is_rewinding() => {
                let from = if let Some(Dash::Step(end)) = self.dash { end } else { attempt.run.now };
                (self.paused, self.dash) = (true, Some(Dash::Step(Tick(from.0 + u64::from(ticks)))));
            }
            Command::Speed(speed) if SPEEDS.contains(&speed) => self.set_speed(speed),
            Command::Restart {} => return Some(self.start(attempt.scenario.clone())),
            Command::Rewind(tick) => return self.rewind(Tick(tick), attempt),
            Command::Choose(name) => match self.lessons.load(&name) {
                Ok(scenario) => {
                    self.paused = true;
                    return Some(self.start(scenario.into()));
                }
                Err(why) => self.refusal = why,
            },
            Command::Give { seat, person } => self.give(seat_at(&seat)?, person, attempt),
            Command::Seat(seat, SeatInput { input: Some(Input::TakeOver(person)) }) => {
                self.give(seat, person, attempt)
            }
            Command::Seat(seat, input) if self.held.contains(&seat) && !self.is_rewinding() => {
                attempt.act(Act::Seat(seat, input))
            }
            Command::Hints(hints) => self.hints = hints,
            Command::Inject { .. } | Command::End(_) if self.is_rewinding() => {
                self.refusal = "Wait until the rewind is done.".into()
            }
            Command::Inject { cause, for_s } => {
                self.refusal =
                    attempt.inject(&cause, for_s).err().map(|why| why.to_string()).unwrap_or_default()
            }
            Command::End(fault) => attempt.act(Act::End(fault)),
            Command::Take(number, reply) => {
                let take = match number.filter(|&number| number != attempt.number) {
                    Some(number) => self.takes.iter().find(|take| take.number == number)?.clone(),
                    None => attempt.take(),
                };
                drop(reply.send(take));
            }
            Command::Quit => return Some(Next::Quit),
            Command::Refresh | Command::Step(_) | Command::Speed(_) | Command::Seat(..) => {}
        }
        None
    }

    /// Keeps an attempt that is over for its debrief, if anything happened in it.
    pub(super) fn shelve(&mut self, attempt: &Attempt<'_>) {
        if attempt.is_original && attempt.run.now > FIRST_VIEWS {
            self.takes.push_back(attempt.take());
            self.takes.drain(..self.takes.len().saturating_sub(TAKES_KEPT));
        }
    }

    fn set_speed(&mut self, speed: f64) {
        self.pace = Pace::new(speed, Instant::now());
    }

    fn start(&mut self, scenario: Arc<Scenario>) -> Next {
        (self.dash, self.refusal) = Default::default();
        Next::Play(scenario, Journal::default())
    }

    fn give(&mut self, seat: Address, person: bool, attempt: &Attempt<'_>) {
        if !person {
            self.held.remove(&seat);
        } else if attempt.scenario.seat_name(seat).is_some() {
            self.held.insert(seat);
        }
    }

    /// No node can be set back, so the run is made again from its start.
    fn rewind(&mut self, to: Tick, attempt: &mut Attempt<'_>) -> Option<Next> {
        let to = to.max(FIRST_VIEWS).min(attempt.journal.end);
        attempt.pending.clear();
        (self.paused, self.dash) = (true, (to != attempt.run.now).then_some(Dash::Repeat(to)));
        (to < attempt.run.now).then(|| Next::Play(attempt.scenario.clone(), attempt.journal.clone()))
    }
}

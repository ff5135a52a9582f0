//! What the trainer has decided. It lasts from one attempt to the next.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use std::time::Instant;

use etcs_bus::Address;
use etcs_proto::SeatInput;
use etcs_proto::seat_input::Input;
use etcs_units::Tick;
use tokio::sync::oneshot;

use super::attempt::Attempt;
use super::command::Command;
use super::debrief::Take;
use super::journal::{Act, Journal};
use super::lessons::Lessons;
use super::pace::{Pace, SPEEDS};
use super::show::seat_at;
use crate::run::Run;
use crate::{RunError, Scenario};

/// The first views arrive within these ticks, and a paused run should have something to show.
pub(super) const FIRST_VIEWS: Tick = Tick(5);
const TAKES_KEPT: usize = 20;

/// Ticks that are run as fast as they go.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dash {
    /// New ones, up to this.
    Step(Tick),
    /// Those of the journal, up to this.
    Repeat(Tick),
}

/// What a caller waits for while the clock dashes. It is told whether that came about.
pub(super) struct Errand {
    pub(super) is_met: Box<dyn FnMut(&Run<'_>) -> bool + Send>,
    pub(super) reply: oneshot::Sender<bool>,
}

/// What follows an attempt.
pub(super) enum Next {
    /// With the ticks to repeat, and what is to be done in the first new one.
    Play(Arc<Scenario>, Journal, Vec<Act>),
    Quit,
}

pub(super) struct Session {
    pub(super) pace: Pace,
    pub(super) paused: bool,
    pub(super) dash: Option<Dash>,
    errand: Option<Errand>,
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
        let (dash, errand, held, refusal, takes) = Default::default();
        Self {
            pace: Pace::new(speed, Instant::now()),
            paused,
            dash,
            errand,
            held,
            hints: true,
            refusal,
            takes,
            lessons,
        }
    }

    /// When there is next a tick to run, unless the railway stands still.
    pub(super) fn due(&self, attempt: &Attempt<'_>) -> Option<Instant> {
        if attempt.is_halted {
            return None;
        } else if self.dash.is_some() || attempt.run.now < FIRST_VIEWS {
            return Some(Instant::now());
        }
        (!self.paused).then_some(self.pace.due)
    }

    pub(super) fn tick(&mut self, attempt: &mut Attempt<'_>) -> Result<(), RunError> {
        let awaited_ticks = match self.dash {
            Some(Dash::Repeat(_)) => attempt.repeat()?,
            _ => attempt.advance(&self.held)?,
        };
        if let Some(Dash::Step(end) | Dash::Repeat(end)) = self.dash {
            self.dash.take_if(|_| attempt.run.now >= end);
            self.review(attempt);
        } else if attempt.run.now > FIRST_VIEWS {
            if let Some(ticks) = awaited_ticks {
                self.pace.hurry(ticks);
            }
            self.pace.count_tick(Instant::now());
            return Ok(());
        }
        self.set_speed(self.pace.speed);
        Ok(())
    }

    pub(super) fn begin(&mut self, errand: Errand, end: Tick, attempt: &Attempt<'_>) {
        (self.paused, self.errand) = (true, Some(errand));
        self.dash = (attempt.run.now < end).then_some(Dash::Step(end));
        self.review(attempt);
    }

    /// Ends a dash that has nothing more to run for.
    pub(super) fn review(&mut self, attempt: &Attempt<'_>) {
        self.dash.take_if(|_| attempt.is_halted);
        let is_met = self.errand.as_mut().is_some_and(|errand| (errand.is_met)(&attempt.run));
        if let Some(errand) = self.errand.take_if(|it| is_met || self.dash.is_none() || it.reply.is_closed())
        {
            self.dash = None;
            errand.reply.send(is_met).unwrap_or_default();
        }
    }

    /// An attempt by its number, or else the present one.
    pub(super) fn take(&self, number: Option<u64>, attempt: &Attempt<'_>) -> Option<Take> {
        match number.filter(|&number| number != attempt.number) {
            Some(number) => self.takes.iter().find(|take| take.number == number).cloned(),
            None => Some(attempt.take()),
        }
    }

    pub(super) fn is_rewinding(&self) -> bool {
        matches!(self.dash, Some(Dash::Repeat(_)))
    }

    pub(super) fn obey(&mut self, command: Command, attempt: &mut Attempt<'_>) -> Option<Next> {
        match command {
            Command::Pause(false) if attempt.is_halted => {
                let next = self.rewind(attempt.run.now, attempt);
                self.paused = false;
                return next;
            }
            Command::Pause(paused) => {
                (self.paused, self.errand, self.refusal) = (paused, None, String::new());
                self.dash.take_if(|dash| matches!(dash, Dash::Step(_)));
                self.set_speed(self.pace.speed);
            }
            Command::Step(ticks) if ticks > 0 && !self.is_rewinding() && self.errand.is_none() => {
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
            Command::Give { seat, person } => return self.seat(seat_at(&seat)?, person, attempt),
            Command::Seat(seat, SeatInput { input: Some(Input::TakeOver(person)) }) => {
                return self.seat(seat, person, attempt);
            }
            Command::Seat(seat, input) if self.held.contains(&seat) && !self.is_rewinding() => {
                attempt.act(Act::Seat(seat, input))?
            }
            Command::Hints(hints) => self.hints = hints,
            Command::Inject { .. } | Command::End(_) if self.is_rewinding() || attempt.is_halted => {
                self.refusal =
                    "No fault can be changed while the run is rewinding or the world is down.".into()
            }
            Command::Inject { cause, for_s } => {
                self.refusal = match attempt.inject(&cause, for_s) {
                    Ok(Some(())) => String::new(),
                    Ok(None) => "Too many faults are waiting for the next tick.".into(),
                    Err(why) => why.to_string(),
                }
            }
            Command::End(fault) => attempt.act(Act::End(fault))?,
            Command::Load(scenario, held) => {
                (self.paused, self.held) = (true, held);
                return Some(self.start(scenario));
            }
            Command::Ask(question) => question(self, attempt),
            Command::Quit => return Some(Next::Quit),
            Command::Refresh
            | Command::Malformed
            | Command::Step(_)
            | Command::Speed(_)
            | Command::Seat(..) => {}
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
        (self.dash, self.errand, self.refusal) = Default::default();
        Next::Play(scenario, Journal::default(), Vec::new())
    }

    /// A run that waits at its start begins again, so that the simulation has done nothing in a trainee's seat.
    fn seat(&mut self, seat: Address, person: bool, attempt: &mut Attempt<'_>) -> Option<Next> {
        let was_held = self.held.contains(&seat);
        self.give(seat, person, attempt);
        let is_at_start = self.paused && self.dash.is_none() && attempt.journal.end <= FIRST_VIEWS;
        (is_at_start && !was_held && self.held.contains(&seat)).then(|| {
            Next::Play(attempt.scenario.clone(), Journal::default(), std::mem::take(&mut attempt.pending))
        })
    }

    pub(super) fn give(&mut self, seat: Address, person: bool, attempt: &Attempt<'_>) {
        if !person {
            self.held.remove(&seat);
        } else if attempt.scenario.seat_name(seat).is_some() {
            self.held.insert(seat);
        }
    }

    /// No node can be set back, so the run is made again from its start.
    fn rewind(&mut self, to: Tick, attempt: &mut Attempt<'_>) -> Option<Next> {
        let to = to.max(FIRST_VIEWS).min(attempt.journal.end);
        let has_dropped = attempt.pending.drain(..).any(|act| matches!(act, Act::Inject(_) | Act::End(_)));
        self.refusal =
            if has_dropped { "The faults changed in this pause were taken back." } else { "" }.into();
        let is_anew = to < attempt.run.now || attempt.is_halted;
        (self.paused, self.errand) = (true, None);
        self.dash = (is_anew || to > attempt.run.now).then_some(Dash::Repeat(to));
        is_anew.then(|| Next::Play(attempt.scenario.clone(), attempt.journal.clone(), Vec::new()))
    }
}

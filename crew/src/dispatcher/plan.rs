//! The steps of a dispatcher's plan, and how to tell from the console that one is done, whoever did it.

use std::collections::BTreeSet;
use std::sync::Arc;

use etcs_bus::{Address, Outbox};
use etcs_proto::call::{Content, Report};
use etcs_proto::console_input::{Command, SetRoute};
use etcs_proto::console_view::Train;
use etcs_proto::console_view::issued::State;
use etcs_proto::fault::omission::Action;
use etcs_proto::route_state::Phase;
use etcs_proto::{ConsoleInput, ConsoleView, Instruction, Mode, RouteKind, alarm, instruction};
use etcs_units::{Seconds, Tick};

use super::dictation::{READ_BACK, in_force, is_dictation, next_words, revocation};
use super::{CombiningMove, DispatcherSeat, GLANCE};

/// From a refusal to the next try, in seconds.
const RETRY: (f64, f64) = (8.0, 12.0);

/// Routes, tracks and trains go by the names on the console.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum DispatcherStep {
    SetRoute {
        route: String,
        kind: RouteKind,
    },
    CancelRoute {
        route: String,
    },
    /// Until it is accepted.
    Give(Command),
    /// Once, whatever the reply.
    Try(Command),
    /// Until it is in force.
    Instruct {
        unit: String,
        instruction: Instruction,
    },
    /// The unit's latest instruction of this kind, by instruction 4.
    Revoke {
        unit: String,
        kind: instruction::Kind,
    },
    /// Until the second train is on its way in.
    Combine(Arc<CombiningMove>),
    Wait(Seconds),
    WaitForArrival {
        unit: String,
        track: String,
    },
    WaitForStandstill {
        unit: String,
        track: String,
    },
    WaitForMode {
        unit: String,
        mode: Mode,
    },
    /// Until a driverless vehicle has reached its destination.
    WaitForVehicle {
        unit: String,
    },
    WaitForMission {
        running_number: String,
    },
    WaitForCall {
        unit: String,
    },
    /// Until the dispatcher holds that its driver has seen all of a section.
    WaitForExamination {
        unit: String,
    },
    WaitForReport {
        unit: String,
        report: Report,
    },
    WaitForAlarm {
        kind: alarm::Kind,
        subject: String,
    },
}

impl DispatcherStep {
    /// The one command that this step gives, if it is such a step.
    pub fn command(&self) -> Option<Command> {
        match self {
            Self::SetRoute { route, kind } => {
                Some(Command::SetRoute(SetRoute { route: route.clone(), kind: (*kind).into() }))
            }
            Self::CancelRoute { route } => Some(Command::CancelRoute(route.clone())),
            Self::Give(command) | Self::Try(command) => Some(command.clone()),
            _ => None,
        }
    }
}

/// What has happened that no step has yet accounted for: a person may work ahead of the plan.
#[derive(Default)]
pub(super) struct Noticed {
    locked: BTreeSet<(String, RouteKind)>,
    pub(super) accepted: Vec<Command>,
    /// Without their numbers.
    confirmed: Vec<(String, Instruction)>,
    callers: BTreeSet<String>,
    reports: BTreeSet<(String, i32)>,
}

/// How far the current step has come.
#[derive(Default)]
pub(super) struct Attempt {
    /// What to give, and when. That is never while a reply is awaited.
    pub(super) due: Option<(Command, Tick)>,
    answered: bool,
}

fn take<T>(list: &mut Vec<T>, wanted: impl Fn(&T) -> bool) -> bool {
    list.iter().position(wanted).map(|index| list.remove(index)).is_some()
}

/// Of a train that cannot report, the driver's word that it stays where it is will do.
fn stands_by_word(view: &ConsoleView, unit: &str) -> bool {
    let last_call = view.calls.iter().rfind(|call| call.from_driver && call.unit_name == unit);
    last_call.is_some_and(|call| call.content == Some(Content::Report(Report::WillNotMove.into())))
        && view.trains.iter().all(|train| train.name != unit || !train.connected || train.front.is_none())
}

impl DispatcherSeat {
    pub(super) fn watch(&mut self, now: Tick, update: &ConsoleView) {
        let Some(step) = self.seat.step() else { return };
        if let DispatcherStep::Combine(planned) = step {
            self.combining.watch(planned, update);
        }
        let (own, noticed) = (step.command(), &mut self.noticed);
        let is_try = matches!(step, DispatcherStep::Try(_));
        let locked = update.routes.iter().filter(|route| route.phase() == Phase::Locked);
        noticed.locked.extend(locked.map(|route| (route.name.clone(), route.kind())));
        for call in update.calls.iter().filter(|call| call.from_driver) {
            if matches!(call.content, Some(Content::Report(_) | Content::Text(_))) {
                noticed.callers.insert(call.unit_name.clone());
            }
            if let Some(Content::Report(report)) = call.content {
                noticed.reports.insert((call.unit_name.clone(), report));
            }
        }
        // A report that was repeated while it waited for this answer is not a new one.
        for answer in update.calls.iter().filter(|call| !call.from_driver) {
            noticed.reports.retain(|(unit, _)| *unit != answer.unit_name);
        }
        for issued in update.instructions.iter().filter(|issued| issued.state() == State::InForce) {
            let instruction = Instruction { number: 0, ..issued.instruction.clone().unwrap_or_default() };
            noticed.confirmed.push((issued.unit.clone(), instruction));
        }
        for reply in &update.replies {
            let Some(command) = reply.command.as_ref().and_then(|input| input.command.as_ref()) else {
                continue;
            };
            let is_own = own.as_ref() == Some(command);
            self.attempt.answered |= is_own;
            if reply.refusal.is_empty() && !(is_own && is_try) {
                noticed.accepted.push(command.clone());
            }
            if let Some((given, at)) = self.attempt.due.as_mut().filter(|(given, _)| given == command) {
                *at = self.seat.after(now, if is_dictation(given) { READ_BACK } else { RETRY });
            }
        }
    }

    pub(super) fn is_done(&mut self, now: Tick) -> bool {
        let (view, noticed) = (&self.view, &mut self.noticed);
        let shows = |test: &dyn Fn(&Train) -> bool| view.trains.iter().any(test);
        let Some(step) = self.seat.step() else { return false };
        match step {
            DispatcherStep::SetRoute { route, kind } => noticed.locked.remove(&(route.clone(), *kind)),
            DispatcherStep::CancelRoute { route } => {
                view.routes.iter().all(|row| row.name != *route || row.phase() == Phase::Free)
            }
            DispatcherStep::Give(command) => take(&mut noticed.accepted, |accepted| accepted == command),
            DispatcherStep::Try(_) => self.attempt.answered,
            DispatcherStep::Instruct { unit, instruction } => {
                let is_confirmed =
                    take(&mut noticed.confirmed, |(to, given)| to == unit && given == instruction);
                // What the driver said before has had its answer.
                noticed.callers.retain(|caller| !is_confirmed || caller != unit);
                is_confirmed
            }
            DispatcherStep::Revoke { unit, kind } => in_force(view, unit, *kind).is_none(),
            DispatcherStep::Combine(planned) => self.combining.is_done(planned, view),
            DispatcherStep::Wait(time) => now >= self.seat.since + *time,
            DispatcherStep::WaitForArrival { unit, track } => {
                shows(&|train| train.name == *unit && train.track == *track)
            }
            DispatcherStep::WaitForStandstill { unit, track } => {
                let unchecked = self.seat.mind.omits(Action::CheckStandstill);
                shows(&|train| {
                    train.name == *unit && train.track == *track && (train.standstill || unchecked)
                }) || stands_by_word(view, unit)
            }
            DispatcherStep::WaitForMode { unit, mode } => {
                shows(&|train| train.name == *unit && train.mode() == *mode)
            }
            DispatcherStep::WaitForMission { running_number } => {
                let is_ready = |train: &Train| {
                    view.alarms
                        .iter()
                        .any(|it| it.subject == train.name && it.report() == Report::ReadyWithoutAuthority)
                };
                // The number may be lost on its way to the RBC, and the driver then calls under it.
                let has_number = |train: &Train| {
                    train.running_number == *running_number
                        || view
                            .calls
                            .iter()
                            .any(|it| it.unit_name == train.name && it.running_number == *running_number)
                };
                shows(&|train| has_number(train) && (train.mode() != Mode::Sb || is_ready(train)))
            }
            DispatcherStep::WaitForExamination { unit } => self.restrictions.examined.remove(unit),
            DispatcherStep::WaitForVehicle { unit } => view
                .vehicles
                .iter()
                .any(|row| row.name == *unit && row.status.as_ref().is_some_and(|it| it.arrived)),
            DispatcherStep::WaitForCall { unit } => noticed.callers.remove(unit),
            DispatcherStep::WaitForReport { unit, report } => {
                noticed.reports.remove(&(unit.clone(), (*report).into()))
            }
            DispatcherStep::WaitForAlarm { kind, subject } => {
                view.alarms.iter().any(|alarm| alarm.kind() == *kind && alarm.subject == *subject)
            }
        }
    }

    /// Gives the tick in which there is next something to do.
    pub(super) fn work(&mut self, now: Tick, outbox: &mut Outbox) -> Tick {
        let (view, mut glance) = (&self.view, Tick::NEVER);
        let command = match self.seat.step() {
            Some(DispatcherStep::Wait(time)) => return self.seat.since + *time,
            _ if self.seat.held_by_person => None,
            Some(DispatcherStep::Combine(planned)) => {
                glance = now + GLANCE;
                self.combining.work(now, &Arc::clone(planned), view, &mut self.seat, outbox)
            }
            Some(DispatcherStep::Instruct { unit, instruction }) => Some(next_words(view, unit, instruction)),
            Some(DispatcherStep::Revoke { unit, kind }) => {
                in_force(view, unit, *kind).map(|held| next_words(view, unit, &revocation(held)))
            }
            step => step.and_then(DispatcherStep::command).map(|meant| self.as_believed(meant)),
        };
        let Some(command) = command else {
            self.attempt.due = None;
            return glance;
        };
        // A first dictation becomes a repetition as soon as it has a number, and that must wait for the read-back.
        let at = match self.attempt.due.take() {
            Some((due, at)) if due == command || (is_dictation(&due) && is_dictation(&command)) => at,
            _ => self.seat.after(now, self.seat.times.commanding),
        };
        let at = if at <= now {
            outbox.send(Address::DISPATCHER, ConsoleInput { command: Some(command.clone()) });
            Tick::NEVER
        } else {
            at
        };
        self.attempt.due = Some((command, at));
        at.min(glance)
    }
}

//! What the simulated dispatcher does about alarms, unasked, while a timetable runs.

use std::collections::BTreeMap;

use etcs_bus::{Address, Outbox};
use etcs_proto::alarm::Kind;
use etcs_proto::call::Report;
use etcs_proto::console_input::{Command, MovePoints, SetRoute};
use etcs_proto::console_view::Journey;
use etcs_proto::{Alarm, ConsoleInput, ConsoleView, Instruction, Lie, RouteKind, instruction};
use etcs_units::{Seconds, Tick};

use super::dictation::{READ_BACK, in_force, is_dictation, next_words, revocation};
use super::{DispatcherSeat, REACTION};

/// From seeing what an alarm calls for to doing it, in seconds.
const THINKING: (f64, f64) = (4.0, 10.0);
/// Before an instruction, a train has this long to get an authority after all.
const FORMALITIES: (f64, f64) = (20.0, 30.0);
/// Before the same is tried again.
const AGAIN: (f64, f64) = (20.0, 30.0);
const GLANCE: Seconds = Seconds::from_secs(1.0);

#[derive(Default)]
pub(super) struct Procedures {
    /// By the kind and subject of the alarm: what is to be done, when, and how often it has been.
    jobs: BTreeMap<(Kind, String), (Command, Tick, u32)>,
    /// By unit: the kind of the last instruction that lets it pass a board.
    permissions: BTreeMap<String, instruction::Kind>,
    next_glance: Tick,
}

fn journey<'a>(view: &'a ConsoleView, unit: &str) -> Option<&'a Journey> {
    let by_name = view.journeys.binary_search_by(|row| row.name.as_str().cmp(unit)).ok();
    by_name
        .map(|index| &view.journeys[index])
        .or_else(|| view.journeys.iter().find(|row| row.leading_unit == unit))
}

/// The instruction that a report calls for, once the way is secured for it.
fn instruction_for(view: &ConsoleView, unit: &str, report: Report) -> Option<Instruction> {
    let journey = journey(view, unit).filter(|journey| !journey.secured_route.is_empty())?;
    let is_emergency = view.orders.as_ref().is_some_and(|orders| !orders.emergency_stops.is_empty());
    let board = journey.secured_from.clone();
    let (kind, from_board) = match report {
        Report::Tripped => (instruction::Kind::ProceedAfterTrip, String::new()),
        Report::ReadyWithoutAuthority => (instruction::Kind::StartInStaffResponsible, board),
        Report::AtEndOfAuthority if !board.is_empty() => (instruction::Kind::PassEndOfAuthority, board),
        _ => return None,
    };
    let is_held = is_emergency || in_force(view, unit, instruction::Kind::RemainAtStandstill).is_some();
    (!is_held).then(|| Instruction { kind: kind.into(), from_board, ..Instruction::default() })
}

/// Points that show a lie are sent to the other. Those that show none are tried both ways in turn.
fn retry_points(view: &ConsoleView, name: &str, tries: u32) -> Option<Command> {
    let points =
        view.points.iter().find(|points| points.name == name).filter(|it| !it.locked && !it.blocked)?;
    let lie = match points.lie() {
        Lie::Unknown if tries % 2 == 1 => Lie::Reverse,
        Lie::Normal => Lie::Reverse,
        _ => Lie::Normal,
    };
    Some(Command::MovePoints(MovePoints { points: name.into(), lie: lie.into() }))
}

impl Procedures {
    fn remedy(&mut self, view: &ConsoleView, alarm: &Alarm) -> Option<Command> {
        let subject = alarm.subject.clone();
        Some(match alarm.kind() {
            Kind::RouteHeld => Command::CancelRoute(subject),
            Kind::ResidualRoute => Command::ClearRoute(subject),
            Kind::UnexplainedOccupation => Command::ResetSection(subject),
            Kind::OnSightRouteNeeded => {
                Command::SetRoute(SetRoute { route: subject, kind: RouteKind::OnSight.into() })
            }
            Kind::PointsFailed => {
                let tries = self.jobs.get(&(Kind::PointsFailed, subject)).map_or(0, |job| job.2);
                retry_points(view, &alarm.subject, tries)?
            }
            Kind::DriverReport => {
                let instruction = instruction_for(view, &subject, alarm.report())?;
                if !instruction.from_board.is_empty() {
                    self.permissions.insert(subject, instruction.kind());
                }
                next_words(view, &alarm.subject, &instruction)
            }
            _ => return None,
        })
    }

    /// Permission to pass a board is taken back when the route beyond it is lost before the train has moved.
    fn revocations(&mut self, view: &ConsoleView) -> Vec<((Kind, String), Command)> {
        let mut found = Vec::new();
        self.permissions.retain(|unit, &mut kind| {
            let Some(held) = in_force(view, unit, kind) else {
                return self.jobs.contains_key(&(Kind::DriverReport, unit.clone()));
            };
            if journey(view, unit).is_some_and(|journey| journey.secured_from != held.from_board) {
                found.push(((Kind::Unspecified, unit.clone()), next_words(view, unit, &revocation(held))));
            }
            true
        });
        found
    }
}

impl DispatcherSeat {
    /// Gives the tick in which to look again.
    pub(super) fn follow_procedures(&mut self, now: Tick, outbox: &mut Outbox) -> Tick {
        let Self { view, procedures, seat, .. } = self;
        if view.automatic.is_none()
            || seat.held_by_person
            || (view.alarms.is_empty() && procedures.permissions.is_empty())
        {
            procedures.jobs.clear();
            return Tick::NEVER;
        }
        if now < procedures.next_glance {
            return procedures.next_glance;
        }
        let mut wanted = procedures.revocations(view);
        let remedies = view.alarms.iter().filter_map(|alarm| {
            Some(((alarm.kind(), alarm.subject.clone()), procedures.remedy(view, alarm)?))
        });
        wanted.extend(remedies);
        let mut before = std::mem::take(&mut procedures.jobs);
        for (key, command) in wanted {
            let (mut at, mut tries) = match before.remove(&key) {
                Some((last, _, tries)) if is_dictation(&last) != is_dictation(&command) => {
                    (seat.after(now, REACTION), tries)
                }
                Some((_, at, tries)) => (at, tries),
                None => {
                    (seat.after(now, if key.0 == Kind::DriverReport { FORMALITIES } else { THINKING }), 0)
                }
            };
            if at <= now {
                outbox.send(Address::DISPATCHER, ConsoleInput { command: Some(command.clone()) });
                (at, tries) =
                    (seat.after(now, if is_dictation(&command) { READ_BACK } else { AGAIN }), tries + 1);
            }
            procedures.jobs.insert(key, (command, at, tries));
        }
        procedures.next_glance = now + GLANCE;
        procedures.next_glance
    }
}

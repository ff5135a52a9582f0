//! What the simulated dispatcher does about alarms, unasked: all while a timetable runs or trains are to
//! combine, and otherwise those for routes that a restart has lost.

use std::collections::{BTreeMap, BTreeSet};

use etcs_bus::{Address, Outbox};
use etcs_proto::alarm::Kind;
use etcs_proto::call::{Content, Report};
use etcs_proto::console_input::{Block, Command, MovePoints, SetRoute};
use etcs_proto::console_view::{Journey, Section};
use etcs_proto::{Alarm, Call, ConsoleInput, ConsoleView, Instruction, Lie, Mode, RouteKind, instruction};
use etcs_units::Tick;

use super::crossings::{self, Defective};
use super::dictation::{READ_BACK, in_force, is_dictation, next_words, revocation};
use super::{DispatcherSeat, GLANCE};

/// From seeing what an alarm calls for to doing it, in seconds.
const THINKING: (f64, f64) = (4.0, 10.0);
/// Before an instruction, a train has this long to get an authority after all.
const FORMALITIES: (f64, f64) = (20.0, 30.0);
/// Before the same is tried again.
const AGAIN: (f64, f64) = (20.0, 30.0);

#[derive(Default)]
pub(super) struct Procedures {
    /// By the kind and subject of the alarm: what is to be done, when, and how often it has been.
    jobs: BTreeMap<(Kind, String), (Command, Tick, u32)>,
    /// By unit: the kind of the last instruction that lets it pass a board.
    permissions: BTreeMap<String, instruction::Kind>,
    /// The sections that were blocked for a reset.
    blocked: BTreeSet<String>,
    defective: Defective,
    next_glance: Tick,
}

fn journey<'a>(view: &'a ConsoleView, unit: &str) -> Option<&'a Journey> {
    let by_name = view.journeys.binary_search_by(|row| row.name.as_str().cmp(unit)).ok();
    by_name
        .map(|index| &view.journeys[index])
        .or_else(|| view.journeys.iter().find(|row| row.leading_unit == unit))
}

fn section<'a>(view: &'a ConsoleView, name: &str) -> Option<&'a Section> {
    view.sections.binary_search_by(|row| row.name.as_str().cmp(name)).ok().map(|index| &view.sections[index])
}

/// The instruction that a report calls for, once the way is secured for it.
fn instruction_for(view: &ConsoleView, alarm: &Alarm) -> Option<Instruction> {
    let (unit, report) = (alarm.subject.as_str(), alarm.report());
    if let Some(crossing) = crossings::holding(view, alarm) {
        return crossings::instruction_for(view, crossing);
    }
    // Without a timetable a train may only go on to its next board, unless it needs a balise beyond that to be found.
    let is_lost = view
        .trains
        .iter()
        .any(|train| train.name == unit && train.front.is_none() && train.mode() == Mode::Sr);
    let secured_from = if is_lost && alarm.has_route { alarm.board.clone() } else { String::new() };
    let unplanned = view.automatic.is_none().then(|| Journey {
        short_of_board: alarm.board.is_empty(),
        secured_from,
        ..Journey::default()
    });
    let journey =
        journey(view, unit).filter(|journey| !journey.secured_route.is_empty()).or(unplanned.as_ref())?;
    let is_emergency = view.orders.as_ref().is_some_and(|orders| !orders.emergency_stops.is_empty());
    let is_unheard = view.trains.iter().all(|train| train.name != unit || !train.connected);
    if unplanned.is_some() && is_unheard {
        return None;
    }
    let board = journey.secured_from.clone();
    let (kind, from_board) = match report {
        Report::Tripped => (instruction::Kind::ProceedAfterTrip, String::new()),
        Report::ReadyWithoutAuthority => (instruction::Kind::StartInStaffResponsible, board),
        Report::AtEndOfAuthority if journey.short_of_board => {
            (instruction::Kind::PassEndOfAuthority, String::new())
        }
        Report::AtEndOfAuthority if !board.is_empty() => (instruction::Kind::PassEndOfAuthority, board),
        _ => return None,
    };
    let is_restarting = view.alarms.iter().any(|alarm| alarm.kind() == Kind::Restarted);
    let is_held = is_emergency
        || is_restarting
        || in_force(view, unit, instruction::Kind::RemainAtStandstill).is_some();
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
        let tries = self.jobs.get(&(alarm.kind(), subject.clone())).map_or(0, |job| job.2);
        Some(match alarm.kind() {
            Kind::RouteHeld => Command::CancelRoute(subject),
            Kind::ResidualRoute => Command::ClearRoute(subject),
            // A plan's own steps may be under way over these.
            Kind::UnexplainedOccupation | Kind::PointsFailed if view.automatic.is_none() => return None,
            // The interlocking refuses a reset while a route leads in, or it believes a train to be there.
            Kind::UnexplainedOccupation => match section(view, &subject).filter(|_| tries % 2 == 1) {
                Some(row) if !row.route.is_empty() => Command::CancelRoute(row.route.clone()),
                Some(row) if !row.overlap_of.is_empty() => Command::CancelRoute(row.overlap_of.clone()),
                Some(row) if !row.blocked => {
                    self.blocked.insert(subject.clone());
                    Command::BlockSection(Block { name: subject, blocked: true })
                }
                _ => Command::ResetSection(subject),
            },
            Kind::OnSightRouteNeeded => {
                Command::SetRoute(SetRoute { route: subject, kind: RouteKind::OnSight.into() })
            }
            Kind::RouteLost => Command::SetRoute(SetRoute { route: subject, kind: RouteKind::Normal.into() }),
            Kind::PointsFailed => retry_points(view, &subject, tries)?,
            Kind::DriverReport => {
                let Some(instruction) = instruction_for(view, alarm) else {
                    let content = Some(Content::Text("Understood. Wait where you are.".into()));
                    return Some(Command::Call(Call { unit_name: subject, content, ..Call::default() }));
                };
                if !instruction.crossing.is_empty() {
                    self.defective.note_instruction(&instruction.crossing);
                }
                if !instruction.from_board.is_empty() {
                    self.permissions.insert(subject, instruction.kind());
                }
                next_words(view, &alarm.subject, &instruction)
            }
            _ => return None,
        })
    }

    /// Permission to pass a board is taken back when the route beyond it is lost before the train has moved, a
    /// section is unblocked when its reset has worked, and a level crossing follows its instructions.
    fn revocations(&mut self, view: &ConsoleView) -> Vec<((Kind, String), Command)> {
        let crossings = self.defective.commands(view).into_iter();
        let mut found: Vec<_> =
            crossings.map(|(name, it)| ((Kind::Unspecified, format!("crossing {name}")), it)).collect();
        self.blocked.retain(|name| {
            let is_alarm =
                |alarm: &Alarm| alarm.kind() == Kind::UnexplainedOccupation && alarm.subject == *name;
            let (stands, is_blocked) =
                (view.alarms.iter().any(is_alarm), section(view, name).is_some_and(|row| row.blocked));
            if is_blocked && !stands {
                let unblock = Command::BlockSection(Block { name: name.clone(), blocked: false });
                found.push(((Kind::Unspecified, format!("section {name}")), unblock));
            }
            stands || is_blocked
        });
        self.permissions.retain(|unit, &mut kind| {
            let Some(held) = in_force(view, unit, kind) else {
                return self.jobs.contains_key(&(Kind::DriverReport, unit.clone()));
            };
            if journey(view, unit).is_some_and(|journey| journey.secured_from != held.from_board) {
                found.push((
                    (Kind::Unspecified, format!("unit {unit}")),
                    next_words(view, unit, &revocation(held)),
                ));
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
        let heeds_all = view.automatic.is_some() || seat.combining_track.is_some();
        let heeded = || {
            let is_for_route =
                |alarm: &Alarm| matches!(alarm.kind(), Kind::RouteLost | Kind::OnSightRouteNeeded);
            view.alarms.iter().filter(move |alarm| heeds_all || is_for_route(alarm))
        };
        if seat.held_by_person
            || (heeded().next().is_none()
                && procedures.permissions.is_empty()
                && procedures.blocked.is_empty()
                && procedures.defective.is_empty())
        {
            procedures.jobs.clear();
            return Tick::NEVER;
        }
        if now < procedures.next_glance {
            return procedures.next_glance;
        }
        let mut wanted = procedures.revocations(view);
        let remedies = heeded().filter_map(|alarm| {
            Some(((alarm.kind(), alarm.subject.clone()), procedures.remedy(view, alarm)?))
        });
        wanted.extend(remedies);
        let mut before = std::mem::take(&mut procedures.jobs);
        for (key, command) in wanted {
            let first =
                if is_dictation(&command) && key.0 == Kind::DriverReport { FORMALITIES } else { THINKING };
            let (mut at, mut tries) = match before.remove(&key) {
                Some((last, at, tries)) if is_dictation(&last) == is_dictation(&command) => (at, tries),
                _ => (seat.after(now, first), 0),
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

//! Reads the dispatcher's plan.

use std::sync::Arc;

use etcs_crew::{CombiningMove, DispatcherStep, DriverStep, Task};
use etcs_proto::call::Content;
use etcs_proto::console_input::set_restriction::Stretch;
use etcs_proto::console_input::{
    Automatic, Block, ClearRestrictions, Command, MovePoints, SetRestriction, Stop, WorkCrossing,
};
use etcs_proto::instruction::Kind;
use etcs_proto::{Call, Instruction, Lie, RouteKind, alarm, crossing_order};
use etcs_railway::files::{Reader, Spanned};
use etcs_units::Seconds;

use super::Driver;
use super::duties::{Meaning, read_task};
use super::file::Text;
use super::phrase::{Vocabulary, Words, split};

/// Before a command, it is given once and may be refused.
const TRY: &str = "try to {step}";

const DISPATCHER_STEPS: &[(&str, Meaning<DispatcherStep>)] = &[
    ("set route {route}", |words, _| {
        Some(DispatcherStep::SetRoute { route: words.text(0), kind: RouteKind::Normal })
    }),
    ("set route {route} on sight", |words, _| {
        Some(DispatcherStep::SetRoute { route: words.text(0), kind: RouteKind::OnSight })
    }),
    ("let {unit} join {unit} by route {route}", |words, railway| {
        let route = railway.layout.routes.find(&words.text(2))?;
        Some(DispatcherStep::Combine(Arc::new(CombiningMove::new(
            &railway.layout,
            &words.text(0),
            &words.text(1),
            route,
        ))))
    }),
    ("cancel route {route}", |words, _| Some(DispatcherStep::CancelRoute { route: words.text(0) })),
    ("set route {route} for shunting", |words, _| {
        Some(DispatcherStep::SetRoute { route: words.text(0), kind: RouteKind::Shunting })
    }),
    ("clear route {route}", |words, _| give(Command::ClearRoute(words.text(0)))),
    ("block section {section}", |words, _| give(Command::BlockSection(block(words, true)))),
    ("unblock section {section}", |words, _| give(Command::BlockSection(block(words, false)))),
    ("block points {points}", |words, _| give(Command::BlockPoints(block(words, true)))),
    ("unblock points {points}", |words, _| give(Command::BlockPoints(block(words, false)))),
    ("reset the axle counter of {section}", |words, _| give(Command::ResetSection(words.text(0)))),
    ("move points {points} to {lie}", |words, _| {
        let lie = if words.text(1) == "normal" { Lie::Normal } else { Lie::Reverse };
        give(Command::MovePoints(MovePoints { points: words.text(0), lie: lie.into() }))
    }),
    ("set restriction {name} to {number} km/h on track {track}", |words, _| restrict(words, None, None)),
    ("set restriction {name} to {number} km/h on track {track} from {number} m to {number} m", |words, _| {
        restrict(words, Some(words.number(3)), Some(words.number(4)))
    }),
    ("set restriction {name} to {number} km/h on tracks {tracks}", |words, _| {
        let stretches = listed(words, 2).into_iter().map(|track| Stretch { track, from_m: None, to_m: None });
        let (name, speed_kmh) = (words.text(0), whole(words, 1));
        give(Command::SetRestriction(SetRestriction { name, stretches: stretches.collect(), speed_kmh }))
    }),
    ("clear track {track} of restrictions", |words, _| {
        give(Command::ClearRestrictions(ClearRestrictions { tracks: vec![words.text(0)] }))
    }),
    ("signal the instruction with number {number}", |words, _| {
        give(Command::SignalInstruction(whole(words, 0)))
    }),
    ("ask {unit} to examine the line", |words, _| Some(DispatcherStep::ask_to_examine(&words.text(0)))),
    ("wait until {unit} has examined the line", |words, _| {
        Some(DispatcherStep::WaitForExamination { unit: words.text(0) })
    }),
    ("lift restriction {name}", |words, _| give(Command::LiftRestriction(words.text(0)))),
    ("stop {unit} in an emergency", |words, _| give(Command::EmergencyStop(unit_stop(words)))),
    ("stop {unit} at board {board} in an emergency", |words, _| {
        give(Command::EmergencyStop(board_stop(words)))
    }),
    ("stop all trains on track {track} in an emergency", |words, _| {
        give(Command::EmergencyStop(area_stop(words)))
    }),
    ("revoke the emergency stop of {unit}", |words, _| {
        give(Command::RevokeEmergencyStop(unit_stop(words).name))
    }),
    ("revoke the emergency stop of {unit} at board {board}", |words, _| {
        give(Command::RevokeEmergencyStop(board_stop(words).name))
    }),
    ("revoke the emergency stop on track {track}", |words, _| {
        give(Command::RevokeEmergencyStop(area_stop(words).name))
    }),
    ("switch automatic route setting on", |_, _| automatic(String::new(), true)),
    ("switch automatic route setting on for {unit}", |words, _| automatic(words.text(0), true)),
    ("switch automatic route setting off", |_, _| automatic(String::new(), false)),
    ("switch automatic route setting off for {unit}", |words, _| automatic(words.text(0), false)),
    ("tell {unit} \"{text}\"", |words, _| {
        let content = Some(Content::Text(words.text(1)));
        give(Command::Call(Call { unit_name: words.text(0), content, ..Call::default() }))
    }),
    ("instruct {unit} to pass board {board}", |words, _| {
        instruct(words, Kind::PassEndOfAuthority, past(words))
    }),
    ("instruct {unit} to pass board {board} at {number} km/h", |words, _| {
        instruct(
            words,
            Kind::PassEndOfAuthority,
            Instruction { speed_kmh: Some(whole(words, 2)), ..past(words) },
        )
    }),
    ("instruct {unit} to proceed after the trip", |words, _| {
        instruct(words, Kind::ProceedAfterTrip, Instruction::default())
    }),
    ("instruct {unit} to proceed after the trip and pass board {board}", |words, _| {
        instruct(words, Kind::ProceedAfterTrip, past(words))
    }),
    ("instruct {unit} to remain at standstill", |words, _| {
        instruct(words, Kind::RemainAtStandstill, Instruction::default())
    }),
    ("instruct {unit} to remain at standstill and end the mission", |words, _| {
        instruct(words, Kind::RemainAtStandstill, Instruction { end_mission: true, ..Instruction::default() })
    }),
    ("revoke instruction {number} of {unit}", |words, _| {
        let kind = Kind::try_from(words.text(0).parse().unwrap_or(0)).unwrap_or_default();
        Some(DispatcherStep::Revoke { unit: words.text(1), kind })
    }),
    ("instruct {unit} to run at {number} km/h", |words, _| {
        instruct(
            words,
            Kind::RunUnderRestrictions,
            Instruction { speed_kmh: Some(whole(words, 1)), ..Instruction::default() },
        )
    }),
    ("instruct {unit} to run at {number} km/h from board {board} to board {board}", |words, _| {
        instruct(
            words,
            Kind::RunUnderRestrictions,
            Instruction { speed_kmh: Some(whole(words, 1)), ..between(words, 2) },
        )
    }),
    ("instruct {unit} to run on sight", |words, _| instruct(words, Kind::RunOnSight, Instruction::default())),
    ("instruct {unit} to run on sight from board {board} to board {board}", |words, _| {
        instruct(words, Kind::RunOnSight, between(words, 1))
    }),
    ("instruct {unit} to start in Staff Responsible", |words, _| {
        instruct(words, Kind::StartInStaffResponsible, Instruction::default())
    }),
    ("instruct {unit} to start in Staff Responsible and pass board {board}", |words, _| {
        instruct(words, Kind::StartInStaffResponsible, past(words))
    }),
    ("close level crossing {crossing} by hand", |words, _| work_crossing(words, crossing_order::Kind::Close)),
    ("release level crossing {crossing}", |words, _| work_crossing(words, crossing_order::Kind::Release)),
    ("reset level crossing {crossing}", |words, _| work_crossing(words, crossing_order::Kind::Reset)),
    ("declare level crossing {crossing} defective", |words, _| {
        give(Command::DeclareDefective(words.text(0)))
    }),
    ("return level crossing {crossing} to service", |words, _| give(Command::ReturnToService(words.text(0)))),
    ("wait until level crossing {crossing} has failed", |words, _| alarm(words, alarm::Kind::CrossingFailed)),
    ("wait until level crossing {crossing} is obstructed", |words, _| {
        alarm(words, alarm::Kind::CrossingObstructed)
    }),
    ("instruct {unit} to pass defective crossing {crossing}", |words, _| {
        instruct(
            words,
            Kind::PassDefectiveCrossing,
            Instruction { crossing: words.text(1), ..Instruction::default() },
        )
    }),
    ("instruct {unit} to draw {number} % power from board {board} to board {board}", |words, _| {
        instruct(
            words,
            Kind::PowerSupplyRestrictions,
            Instruction { power_percent: whole(words, 1), ..between(words, 2) },
        )
    }),
    ("instruct {unit} to lower the pantograph from board {board} to board {board}", |words, _| {
        instruct(words, Kind::PowerSupplyRestrictions, between(words, 1))
    }),
    ("wait until {unit} calls", |words, _| Some(DispatcherStep::WaitForCall { unit: words.text(0) })),
    ("wait until {unit} reports {report}", |words, _| {
        Some(DispatcherStep::WaitForReport { unit: words.text(0), report: words.report(1)? })
    }),
    ("wait until route {route} is held", |words, _| alarm(words, alarm::Kind::RouteHeld)),
    ("wait until route {route} is left behind", |words, _| alarm(words, alarm::Kind::ResidualRoute)),
    ("wait until section {section} is occupied without a train", |words, _| {
        alarm(words, alarm::Kind::UnexplainedOccupation)
    }),
    ("wait until points {points} have failed", |words, _| alarm(words, alarm::Kind::PointsFailed)),
    ("wait until {unit} has lost its radio", |words, _| alarm(words, alarm::Kind::RadioLost)),
    ("wait until {unit} is tripped", |words, _| alarm(words, alarm::Kind::Tripped)),
    ("wait {number} s", |words, _| Some(DispatcherStep::Wait(Seconds::from_secs(words.number(0))))),
    ("wait until {unit} is on track {track}", |words, _| {
        Some(DispatcherStep::WaitForArrival { unit: words.text(0), track: words.text(1) })
    }),
    ("wait until {unit} stands still on track {track}", |words, _| {
        Some(DispatcherStep::WaitForStandstill { unit: words.text(0), track: words.text(1) })
    }),
    ("wait until {unit} is in mode {mode}", |words, _| {
        Some(DispatcherStep::WaitForMode { unit: words.text(0), mode: words.mode(1) })
    }),
    ("wait until train {running number} has started its mission", |words, _| {
        Some(DispatcherStep::WaitForMission { running_number: words.text(0) })
    }),
];

fn give(command: Command) -> Option<DispatcherStep> {
    Some(DispatcherStep::Give(command))
}

fn whole(words: &Words, gap: usize) -> u32 {
    words.number(gap) as u32
}

fn listed(words: &Words, gap: usize) -> Vec<String> {
    words.text(gap).split(',').map(|name| name.trim().to_owned()).collect()
}

fn block(words: &Words, blocked: bool) -> Block {
    Block { name: words.text(0), blocked }
}

fn work_crossing(words: &Words, kind: crossing_order::Kind) -> Option<DispatcherStep> {
    give(Command::WorkCrossing(WorkCrossing { name: words.text(0), kind: kind.into() }))
}

fn automatic(unit: String, on: bool) -> Option<DispatcherStep> {
    give(Command::Automatic(Automatic { unit, on }))
}

fn restrict(words: &Words, from_m: Option<f64>, to_m: Option<f64>) -> Option<DispatcherStep> {
    let stretches = vec![Stretch { track: words.text(2), from_m, to_m }];
    give(Command::SetRestriction(SetRestriction {
        name: words.text(0),
        stretches,
        speed_kmh: whole(words, 1),
    }))
}

fn unit_stop(words: &Words) -> Stop {
    Stop { name: words.text(0), unit: words.text(0), ..Stop::default() }
}

fn board_stop(words: &Words) -> Stop {
    Stop { name: format!("{} at {}", words.text(0), words.text(1)), board: words.text(1), ..unit_stop(words) }
}

fn area_stop(words: &Words) -> Stop {
    Stop { name: format!("track {}", words.text(0)), tracks: vec![words.text(0)], ..Stop::default() }
}

fn instruct(words: &Words, kind: Kind, details: Instruction) -> Option<DispatcherStep> {
    Some(DispatcherStep::Instruct {
        unit: words.text(0),
        instruction: Instruction { kind: kind.into(), ..details },
    })
}

fn past(words: &Words) -> Instruction {
    Instruction { from_board: words.text(1), ..Instruction::default() }
}

fn between(words: &Words, gap: usize) -> Instruction {
    Instruction { from_board: words.text(gap), to_board: words.text(gap + 1), ..Instruction::default() }
}

fn alarm(words: &Words, kind: alarm::Kind) -> Option<DispatcherStep> {
    Some(DispatcherStep::WaitForAlarm { kind, subject: words.text(0) })
}

pub(super) fn read_plan(
    steps: &[Text],
    drivers: &[Driver],
    vocabulary: &Vocabulary<'_>,
    reader: &mut Reader<'_>,
) -> Vec<Task<DispatcherStep>> {
    let running_numbers =
        drivers.iter().flat_map(|driver| &driver.duty).filter_map(|task| match &task.step {
            DriverStep::StartMission { running_number, .. } => Some(running_number.as_str()),
            _ => None,
        });
    let phrases = [DISPATCHER_STEPS, super::driverless::STEPS].concat();
    let read = |text: &Text| {
        let tried =
            split(TRY, text.get_ref().trim()).map(|rest| Spanned::new(text.span(), rest[0].to_owned()));
        let sentence = tried.as_ref().unwrap_or(text);
        let task = read_task("a step of the dispatcher's plan", sentence, &phrases, vocabulary, reader)?;
        match &task.step {
            step if tried.is_some() => match step.command() {
                Some(command) => {
                    Some(Task::new(TRY.replace("{step}", &task.words), DispatcherStep::Try(command)))
                }
                None => reader.fail(text, "only a single command can be tried"),
            },
            DispatcherStep::Revoke { kind: Kind::Unspecified | Kind::Revocation, .. } => {
                reader.fail(text, "the instructions that can be revoked are 1 to 3 and 5 to 9")
            }
            DispatcherStep::WaitForMission { running_number: number }
                if !running_numbers.clone().any(|known| known == number) =>
            {
                reader.unknown(
                    "running number",
                    &Spanned::new(text.span(), number.clone()),
                    running_numbers.clone(),
                )
            }
            _ => Some(task),
        }
    };
    steps.iter().filter_map(read).collect()
}

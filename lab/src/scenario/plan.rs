//! Reads the dispatcher's plan.

use etcs_crew::{DispatcherStep, DriverStep, Task};
use etcs_proto::RouteKind;
use etcs_railway::files::{Reader, Spanned};
use etcs_units::Seconds;

use super::Driver;
use super::duties::{Meaning, read_task};
use super::file::Text;
use super::phrase::Vocabulary;

const DISPATCHER_STEPS: &[(&str, Meaning<DispatcherStep>)] = &[
    ("set route {route}", |words, _| {
        Some(DispatcherStep::SetRoute { route: words.text(0), kind: RouteKind::Normal })
    }),
    ("set route {route} on sight", |words, _| {
        Some(DispatcherStep::SetRoute { route: words.text(0), kind: RouteKind::OnSight })
    }),
    ("cancel route {route}", |words, _| Some(DispatcherStep::CancelRoute { route: words.text(0) })),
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
    let read = |text: &Text| {
        let task = read_task("a step of the dispatcher's plan", text, DISPATCHER_STEPS, vocabulary, reader)?;
        match &task.step {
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

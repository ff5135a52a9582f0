//! What a scenario with driverless vehicles must meet, and the dispatcher's steps for them.

use etcs_crew::DispatcherStep;
use etcs_proto::vehicle_command::{Command, Destination};
use etcs_proto::vehicle_order::Remote;
use etcs_proto::{VehicleCommand, console_input};
use etcs_railway::files::Reader;
use etcs_railway::{Chainage, Railway};

use super::Driver;
use super::duties::Meaning;
use super::file::ScenarioFile;
use super::phrase::Words;

pub(super) const STEPS: &[(&str, Meaning<DispatcherStep>)] = &[
    ("send {vehicle} to track {track}", |words, _| {
        give(words, Command::SendTo(Destination { track: words.text(1), at_m: None }))
    }),
    ("send {vehicle} to {number} m on track {track}", |words, _| {
        give(words, Command::SendTo(Destination { track: words.text(2), at_m: Some(words.number(1)) }))
    }),
    ("cancel the destination of {vehicle}", |words, _| give(words, Command::CancelDestination(true))),
    ("wait until {vehicle} has arrived", |words, _| {
        Some(DispatcherStep::WaitForVehicle { unit: words.text(0) })
    }),
    ("take over {vehicle}", |words, _| give(words, Command::TakeOver(true))),
    ("hand back {vehicle}", |words, _| give(words, Command::TakeOver(false))),
    ("drive {vehicle} {direction} at {number} km/h", |words, _| {
        let down = words.text(1) == "down";
        give(words, Command::Remote(Remote { speed_kmh: words.number(2), down, emergency_stop: false }))
    }),
    ("brake {vehicle} by remote control", |words, _| {
        give(words, Command::Remote(Remote { emergency_stop: true, ..Remote::default() }))
    }),
    ("dock {vehicle} with {vehicle}", |words, _| give(words, Command::DockWith(words.text(1)))),
    ("abort the docking of {vehicle}", |words, _| give(words, Command::AbortDocking(true))),
];

fn give(words: &Words, command: Command) -> Option<DispatcherStep> {
    let command = VehicleCommand { unit: words.text(0), command: Some(command) };
    Some(DispatcherStep::Give(console_input::Command::Vehicle(command)))
}

pub(super) fn check(file: &ScenarioFile, railway: &Railway, drivers: &[Driver], reader: &mut Reader<'_>) {
    for name in file.units.keys() {
        let Some(unit) = railway.units.find(name.get_ref()).filter(|&it| railway.units[it].kind.driverless)
        else {
            continue;
        };
        let is_coupled = railway
            .consists
            .iter()
            .any(|it| it.members.len() > 1 && it.members.iter().any(|it| it.unit == unit));
        if Chainage::of(&railway.layout).is_none() {
            reader.error(name, "a driverless vehicle needs a layout that is one line without points, with all its tracks running up the same way");
        } else if drivers.iter().any(|driver| driver.place.0 == unit) {
            reader.error(name, "a driverless vehicle has no cab for a driver, and follows no timetable");
        } else if is_coupled {
            reader.error(name, "a driverless vehicle runs alone");
        }
    }
}

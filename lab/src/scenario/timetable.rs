//! Reads a scenario's timetable, and gives its units the drivers that they lack.

use std::collections::BTreeSet;

use etcs_crew::{DriverStep, StoppingPlace, Task};
use etcs_proto::landmark::Kind as Landmark;
use etcs_railway::files::Reader;
use etcs_railway::timetable::{Timetable, Working, read_time_of_day};
use etcs_railway::{Consist, Railway};
use etcs_units::{Distance, Seconds, Tick};

use super::Driver;
use super::file::ScenarioFile;
use crate::shelf::{Kind, Shelf};

const SHORT_OF_BOARD: Distance = Distance::from_metres(15.0);
/// A driver opens the desk this long before a train's departure.
const PREPARATION: Seconds = Seconds::from_secs(120.0);

pub(super) fn read(
    file: &ScenarioFile,
    railway: &Railway,
    shelf: &mut Shelf,
    reader: &mut Reader<'_>,
) -> Option<Timetable> {
    let start = file.start_time.as_ref().and_then(|time| read_time_of_day(time, reader));
    let Some(name) = &file.timetable else {
        return reader.fail(file.start_time.as_ref()?, "`start_time` needs a `timetable`");
    };
    let source = shelf.follow(Kind::Timetable, name, reader)?;
    // Units that could not be placed would give errors that mislead.
    let loaded = if reader.has_errors() {
        Timetable::check(&source).map(|_| None)
    } else {
        Timetable::load(&source, railway, start).map(Some)
    };
    reader.keep(loaded)?
}

/// The time of its last call.
pub(super) fn end(timetable: &Timetable) -> Tick {
    let calls = timetable.trains.iter().flat_map(|train| &train.calls);
    calls.filter_map(|call| call.departure.or(call.arrival)).max().unwrap_or_default()
}

/// Each is named after its unit.
pub(super) fn add_drivers(timetable: &Timetable, railway: &Railway, drivers: &mut Vec<Driver>) {
    let manned: BTreeSet<_> = drivers.iter().map(|driver| driver.place.0).collect();
    for (working, consist) in timetable.workings.iter().zip(&railway.consists) {
        if consist.members.iter().all(|member| !manned.contains(&member.unit)) {
            drivers.extend(driver(timetable, railway, working, consist));
        }
    }
}

fn driver(timetable: &Timetable, railway: &Railway, working: &Working, consist: &Consist) -> Option<Driver> {
    let (front, rear) = (consist.members.first()?, consist.members.last()?);
    let mut cabs = [(front.unit, front.leading), (rear.unit, rear.leading.opposite())];
    if working.legs.first()?.turns {
        cabs.reverse();
    }
    let (place, mut duty) = (cabs[0], Vec::new());
    let mut add = |words: String, step| duty.push(Task::new(words, step).into());
    let wait_until =
        |time: Seconds| (format!("wait until {} s", time.secs()), DriverStep::WaitUntil(Tick::ZERO + time));
    for (index, leg) in working.legs.iter().enumerate() {
        if index > 0 && leg.turns {
            cabs.reverse();
            let (unit, cab) = cabs[0];
            let words = format!("walk to cab {} of {}", cab.letter(), railway.units[unit].name);
            add(words, DriverStep::ChangeCab(Some(cabs[0])));
        }
        if leg.from == 0 || leg.turns {
            let (words, step) = wait_until((leg.departure.elapsed() - PREPARATION).max(Seconds::ZERO));
            add(words, step);
            let running_number = timetable.trains[leg.train].running_number.clone();
            add(
                format!("start a mission as train {running_number}"),
                DriverStep::StartMission { running_number, length: None },
            );
        }
        let (words, step) = wait_until(leg.departure.elapsed());
        add(words, step);
        let board = &railway.layout.boards[leg.board];
        let landmark = if board.buffer_stop { Landmark::BufferStop } else { Landmark::MarkerBoard };
        let short_by = SHORT_OF_BOARD + if board.buffer_stop { board.danger_point } else { Distance::ZERO };
        let name = (!board.buffer_stop).then(|| board.name.clone());
        add(
            format!("stop at board {}", board.name),
            DriverStep::Stop(StoppingPlace { landmark, name, short_by }),
        );
        if working.legs.get(index + 1).is_none_or(|next| next.from == 0 || next.turns) {
            add("switch the control current off".into(), DriverStep::SwitchOff);
        }
    }
    Some(Driver { name: railway.units[working.unit].name.clone(), place, duty, knows: Default::default() })
}

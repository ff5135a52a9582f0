//! Reads the drivers' duties.

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_crew::{DriverStep, StoppingPlace, Task};
use etcs_proto::Cab;
use etcs_proto::landmark::Kind;
use etcs_railway::files::{Reader, Spanned};
use etcs_railway::{Railway, UnitId};
use etcs_units::{Distance, Seconds, Speed, Tick};

use super::Driver;
use super::file::{DriverRow, Text};
use super::phrase::{Vocabulary, Words, split};

/// Where a driver stops when the duty gives no distance.
const USUAL_MARGIN_M: f64 = 15.0;

pub(super) type Meaning<Step> = fn(&Words, &Railway) -> Option<Step>;

const DRIVER_STEPS: &[(&str, Meaning<DriverStep>)] = &[
    ("start a mission as train {running number}", |words, _| {
        Some(DriverStep::StartMission { running_number: words.text(0), length: None })
    }),
    ("start a mission as train {running number} of {number} m", |words, _| {
        Some(DriverStep::StartMission {
            running_number: words.text(0),
            length: Some(Distance::from_metres(words.number(1))),
        })
    }),
    ("stop at board {board}", |words, _| stop(Kind::MarkerBoard, Some(words.text(0)), USUAL_MARGIN_M)),
    ("stop {number} m before board {board}", |words, _| {
        stop(Kind::MarkerBoard, Some(words.text(1)), words.number(0))
    }),
    ("stop {number} m before the end of platform {platform}", |words, _| {
        stop(Kind::PlatformEnd, Some(words.text(1)), words.number(0))
    }),
    ("stop {number} m short of the train ahead", |words, _| stop(Kind::Vehicle, None, words.number(0))),
    ("call at platform {attended platform}", |words, _| Some(DriverStep::CallAt(words.text(0)))),
    ("drive past board {board}", |words, _| Some(DriverStep::PassBoard(words.text(0)))),
    ("drive with ATO", |_, _| Some(DriverStep::UseAto(true))),
    ("drive by hand", |_, _| Some(DriverStep::UseAto(false))),
    ("coast for {number} s", |words, _| Some(DriverStep::Coast(Seconds::from_secs(words.number(0))))),
    ("drive on", |_, _| Some(DriverStep::DriveOn)),
    ("drive on until mode {mode}", |words, _| Some(DriverStep::DriveUntilMode(words.mode(0)))),
    ("keep under {number} km/h", |words, _| Some(DriverStep::KeepUnder(Speed::from_kmh(words.number(0))))),
    ("run {number} m", |words, _| Some(DriverStep::Run(Distance::from_metres(words.number(0))))),
    ("set back {number} m", |words, _| Some(DriverStep::SetBack(Distance::from_metres(words.number(0))))),
    ("request shunting", |_, _| Some(DriverStep::StartShunting)),
    ("exit shunting", |_, _| Some(DriverStep::ExitShunting)),
    ("select non-leading", |_, _| Some(DriverStep::NonLeading)),
    ("isolate ETCS", |_, _| Some(DriverStep::Isolate)),
    ("report {report}", |words, _| words.report(0).map(DriverStep::Report)),
    ("wait for a call", |_, _| Some(DriverStep::WaitForCall(None))),
    ("wait to be told {text}", |words, _| Some(DriverStep::WaitForCall(Some(words.text(0))))),
    ("wait until no train is in sight", |_, _| Some(DriverStep::WaitForClearLine)),
    ("wait until the train is uncoupled", |_, _| Some(DriverStep::WaitUntilUncoupled)),
    ("close up and couple", |_, _| Some(DriverStep::Couple)),
    ("connect the couplers", |_, _| Some(DriverStep::Connect)),
    ("wait for the other driver", |_, _| Some(DriverStep::WaitForOtherDriver)),
    ("uncouple", |_, _| Some(DriverStep::Uncouple)),
    ("switch the control current off", |_, _| Some(DriverStep::SwitchOff)),
    ("walk to the other cab", |_, _| Some(DriverStep::ChangeCab(None))),
    ("walk to cab {cab} of {unit}", |words, railway| {
        let cab = if words.text(0) == "A" { Cab::A } else { Cab::B };
        Some(DriverStep::ChangeCab(Some((railway.units.find(&words.text(1))?, cab))))
    }),
    ("wait {number} s", |words, _| Some(DriverStep::Wait(Seconds::from_secs(words.number(0))))),
    ("wait until {number} s", |words, _| {
        Some(DriverStep::WaitUntil(Tick::ZERO + Seconds::from_secs(words.number(0))))
    }),
    ("wait for mode {mode}", |words, _| Some(DriverStep::WaitForMode(words.mode(0)))),
    ("wait until a train stands just ahead", |_, _| Some(DriverStep::WaitForTrainAhead)),
    ("wait until the train is coupled", |_, _| Some(DriverStep::WaitUntilCoupled)),
    ("wait until the other cab is switched off", |_, _| Some(DriverStep::WaitUntilOtherCabIsOff)),
];

fn stop(landmark: Kind, name: Option<String>, short_by_m: f64) -> Option<DriverStep> {
    Some(DriverStep::Stop(StoppingPlace { landmark, name, short_by: Distance::from_metres(short_by_m) }))
}

pub(super) fn read_task<Step>(
    what: &str,
    text: &Text,
    phrases: &[(&str, Meaning<Step>)],
    vocabulary: &Vocabulary<'_>,
    reader: &mut Reader<'_>,
) -> Option<Task<Step>> {
    let (meaning, words) = vocabulary.read(what, text, phrases, reader)?;
    Some(Task::new(&words.sentence, meaning(&words, vocabulary.railway)?))
}

/// A step, or `if NAME is WORD: STEP`.
fn read_step(
    text: &Text,
    row: &DriverRow,
    vocabulary: &Vocabulary<'_>,
    reader: &mut Reader<'_>,
) -> Option<Task<DriverStep>> {
    let part = |words: &str| Spanned::new(text.span(), words.to_owned());
    let (condition, step) = match split("if {name} is {word}: {step}", text.get_ref().trim()).as_deref() {
        Some(&[name, _, _]) if !row.knows.contains_key(name) => {
            let help = format!("give the driver `knows = {{ {name} = \"...\" }}`");
            reader.report(text.span(), format!("the driver knows nothing of `{name}`"), Some(help));
            return None;
        }
        Some(&[name, word, step]) => (Some((name.to_owned(), word.to_owned())), part(step)),
        _ => (None, text.clone()),
    };
    Some(Task {
        condition,
        ..read_task("a step of a driver's duty", &step, DRIVER_STEPS, vocabulary, reader)?
    })
}

pub(super) fn read_drivers(
    rows: &BTreeMap<Text, DriverRow>,
    vocabulary: &Vocabulary<'_>,
    reader: &mut Reader<'_>,
) -> Vec<Driver> {
    let members = vocabulary.railway.consists.iter().flat_map(|consist| &consist.members);
    let leading: BTreeMap<UnitId, Cab> = members.map(|member| (member.unit, member.leading)).collect();
    let mut seated = BTreeMap::new();
    let mut drivers = Vec::new();
    // A step without a condition means the same for every driver.
    let mut known: BTreeMap<&str, Arc<Task<DriverStep>>> = BTreeMap::new();
    for (name, row) in rows {
        let mut duty = Vec::with_capacity(row.duty.len());
        for text in &row.duty {
            if let Some(task) = known.get(text.get_ref().as_str()) {
                duty.push(task.clone());
            } else if let Some(task) = read_step(text, row, vocabulary, reader).map(Arc::new) {
                known.extend(task.condition.is_none().then(|| (text.get_ref().as_str(), task.clone())));
                duty.push(task);
            }
        }
        vocabulary.check("unit", &row.unit, reader);
        let Some(unit) = vocabulary.railway.units.find(row.unit.get_ref()) else { continue };
        let place = (unit, row.cab.map(Cab::from).or(leading.get(&unit).copied()).unwrap_or(Cab::A));
        if let Some(other) = seated.insert(place, name.get_ref()) {
            reader.error(&row.unit, format!("driver `{other}` is in that cab already"));
        }
        drivers.push(Driver { name: name.get_ref().clone(), place, duty, knows: row.knows.clone() });
    }
    drivers
}

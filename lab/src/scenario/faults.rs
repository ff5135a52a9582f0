//! Reads a scenario's faults: causes, each with a start and an end.

use std::collections::BTreeMap;

use etcs_bus::Address;
use etcs_proto::fault::omission::Action;
use etcs_proto::fault::{Cause, OdometerFrozen, OdometerScale, Omission, RadioLoss};
use etcs_railway::files::Reader;
use etcs_units::Seconds;

use super::LONGEST_TIME_S;
use super::file::{FaultRow, Text};
use super::phrase::{Vocabulary, Words};

#[derive(Clone, Debug)]
pub(crate) struct PlannedFault {
    pub(crate) name: String,
    /// The cause in the scenario's words.
    pub(crate) words: String,
    pub(crate) cause: Cause,
    /// The node on whose path it lies.
    pub(crate) target: Address,
    /// It starts `delay` after this event, or after the run begins.
    pub(crate) when: Option<String>,
    pub(crate) delay: Seconds,
    /// It ends with this event or after `duration`, whichever comes first.
    pub(crate) until: Option<String>,
    pub(crate) duration: Seconds,
}

type Meaning = fn(&Words, &Vocabulary<'_>) -> Option<(Address, Cause)>;

const CAUSES: &[(&str, Meaning)] = &[
    ("the radio is lost everywhere", |_, _| {
        Some((Address::WORLD, Cause::RadioLoss(RadioLoss { unit: None })))
    }),
    ("the radio of {unit} is lost", |words, names| {
        Some((Address::WORLD, Cause::RadioLoss(RadioLoss { unit: Some(unit(words, names)?) })))
    }),
    ("the odometer of {unit} reads {number} times the truth", |words, names| {
        Some((
            Address::WORLD,
            Cause::OdometerScale(OdometerScale { unit: unit(words, names)?, factor: words.number(1) }),
        ))
    }),
    ("the odometer of {unit} is frozen", |words, names| {
        Some((Address::WORLD, Cause::OdometerFrozen(OdometerFrozen { unit: unit(words, names)? })))
    }),
    ("driver {driver} does not acknowledge", |words, names| driver_omits(words, names, Action::Acknowledge)),
    ("driver {driver} does not stop for the end of authority", |words, names| {
        driver_omits(words, names, Action::StopAtEndOfAuthority)
    }),
    ("driver {driver} does not stop for the train ahead", |words, names| {
        driver_omits(words, names, Action::StopShortOfVehicle)
    }),
    ("the dispatcher does not wait for standstill", |_, _| {
        Some((Address::DISPATCHER_SEAT, omission(Action::CheckStandstill)))
    }),
];

fn unit(words: &Words, names: &Vocabulary<'_>) -> Option<u32> {
    names.railway.units.find(&words.text(0)).map(u32::from)
}

fn driver_omits(words: &Words, names: &Vocabulary<'_>, action: Action) -> Option<(Address, Cause)> {
    Some((Address::driver_seat(names.driver(&words.text(0))?), omission(action)))
}

fn omission(action: Action) -> Cause {
    Cause::Omission(Omission { action: action.into() })
}

pub(super) fn read(
    rows: &BTreeMap<Text, FaultRow>,
    vocabulary: &mut Vocabulary<'_>,
    reader: &mut Reader<'_>,
) -> Vec<PlannedFault> {
    let read_row = |(name, row): (&Text, &FaultRow)| {
        let [when, until] = [&row.when, &row.until].map(|event| vocabulary.event(event.as_ref()?, reader));
        let delay = Seconds::from_secs(reader.number_or(&row.after_s, 0.0..=LONGEST_TIME_S, 0.0));
        let duration = Seconds::from_secs(reader.number_or(&row.for_s, 0.1..=LONGEST_TIME_S, f64::INFINITY));
        let (meaning, words) = vocabulary.read("a known cause", &row.cause, CAUSES, reader)?;
        let (target, cause) = meaning(&words, vocabulary)?;
        let (name, words) = (name.get_ref().clone(), row.cause.get_ref().clone());
        Some(PlannedFault { name, words, cause, target, when, delay, until, duration })
    };
    rows.iter().filter_map(read_row).collect()
}

//! Reads a scenario's faults: causes, each with a start and an end.

use std::collections::BTreeMap;

use etcs_bus::Address;
use etcs_proto::fault::lock_defeated::Lock;
use etcs_proto::fault::omission::Action;
use etcs_proto::fault::{
    BaliseGroupDead, BaliseGroupMoved, Cause, LockDefeated, OdometerFrozen, OdometerScale, Omission,
    PointsStuck, PointsUndetected, RadioLoss, SectionDisturbed, TractionLost,
};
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
    ("the traction of {unit} is lost", |words, names| {
        Some((Address::WORLD, Cause::TractionLost(TractionLost { unit: unit(words, names)? })))
    }),
    ("balise group {balise group} is dead", |words, names| {
        Some((Address::WORLD, Cause::BaliseGroupDead(BaliseGroupDead { group: group(words, names)? })))
    }),
    ("balise group {balise group} is moved {number} m forwards", |words, names| moved(words, names, 1.0)),
    ("balise group {balise group} is moved {number} m backwards", |words, names| moved(words, names, -1.0)),
    ("points {points} are stuck", |words, names| {
        Some((Address::WORLD, Cause::PointsStuck(PointsStuck { points: points(words, names)? })))
    }),
    ("points {points} are not detected", |words, names| {
        Some((Address::WORLD, Cause::PointsUndetected(PointsUndetected { points: points(words, names)? })))
    }),
    ("the axle counter of section {section} is disturbed", |words, names| {
        let section = names.railway.layout.sections.find(&words.text(0))?.into();
        Some((Address::WORLD, Cause::SectionDisturbed(SectionDisturbed { section })))
    }),
    ("the {lock} lock is defeated", |words, _| {
        let (_, lock) = locks().find(|(name, _)| *name == words.text(0))?;
        Some((Address::INTERLOCKING, Cause::LockDefeated(LockDefeated { lock: lock.into() })))
    }),
    ("driver {driver} mishears instructions", |words, names| {
        driver_omits(words, names, Action::HearInstruction)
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

fn points(words: &Words, names: &Vocabulary<'_>) -> Option<u32> {
    names.railway.layout.points.find(&words.text(0)).map(u32::from)
}

fn group(words: &Words, names: &Vocabulary<'_>) -> Option<u32> {
    names.railway.layout.balise_groups.find(&words.text(0)).map(u32::from)
}

fn moved(words: &Words, names: &Vocabulary<'_>, sense: f64) -> Option<(Address, Cause)> {
    let moved = BaliseGroupMoved { group: group(words, names)?, by_m: sense * words.number(1) };
    Some((Address::WORLD, Cause::BaliseGroupMoved(moved)))
}

/// The interlocking's locks, each with its name in a scenario.
pub(super) fn locks() -> impl Iterator<Item = (String, Lock)> {
    let name = |lock: Lock| lock.as_str_name().trim_start_matches("LOCK_").replace('_', " ").to_lowercase();
    (1..).map_while(|number| Lock::try_from(number).ok()).map(move |lock| (name(lock), lock))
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

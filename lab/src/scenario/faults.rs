//! Reads a scenario's faults: causes, each with a start, an end or a rate.

use std::collections::BTreeMap;

use etcs_bus::Address;
use etcs_proto::fault::Cause;
use etcs_railway::files::Reader;
use etcs_units::Seconds;

use super::file::{FaultRow, Text};
use super::phrase::Vocabulary;
use super::{LONGEST_TIME_S, causes};

/// One in every tick.
const MOST_PER_HOUR: f64 = 36_000.0;

#[derive(Clone, Debug)]
pub(crate) struct PlannedFault {
    pub(crate) name: String,
    /// The cause in the scenario's words.
    pub(crate) words: String,
    pub(crate) cause: Cause,
    /// The nodes on whose paths it lies.
    pub(crate) targets: Vec<Address>,
    /// It starts `delay` after this event, or after the run begins.
    pub(crate) when: Option<String>,
    pub(crate) delay: Seconds,
    /// It ends with this event, or after a time between these two, whichever comes first.
    pub(crate) until: Option<String>,
    pub(crate) duration_s: Option<(f64, f64)>,
    /// It comes again and again, this long on average after its start and after each end.
    pub(crate) mean_gap: Option<Seconds>,
}

pub(super) fn read(
    rows: &BTreeMap<Text, FaultRow>,
    vocabulary: &mut Vocabulary<'_>,
    reader: &mut Reader<'_>,
) -> Vec<PlannedFault> {
    rows.iter().filter_map(|(name, row)| read_one(name.get_ref(), row, vocabulary, reader)).collect()
}

pub(super) fn read_one(
    name: &str,
    row: &FaultRow,
    vocabulary: &mut Vocabulary<'_>,
    reader: &mut Reader<'_>,
) -> Option<PlannedFault> {
    let [when, until] = [&row.when, &row.until].map(|event| vocabulary.event(event.as_ref()?, reader));
    let delay = Seconds::from_secs(reader.number_or(&row.after_s, 0.0..=LONGEST_TIME_S, 0.0));
    let duration_s =
        row.for_s.as_ref().map(|time| reader.number(time, 0.1..=LONGEST_TIME_S)).map(|time| (time, time));
    let mean_gap = row.per_hour.as_ref().and_then(|rate| match duration_s {
        Some(_) => Some(Seconds::from_secs(3600.0 / reader.number(rate, 1e-9..=MOST_PER_HOUR))),
        None => reader.fail(rate, "a fault with a rate needs `for_s`"),
    });
    let (targets, cause, words) = causes::read(&row.cause, vocabulary, reader)?;
    let name = name.to_owned();
    Some(PlannedFault { name, words, cause, targets, when, delay, until, duration_s, mean_gap })
}

//! The shape of a timetable file, and the checks that need no layout. `docs/traffic.md` explains the keys.

use std::collections::BTreeSet;

use schemars::JsonSchema;
use serde::Deserialize;

use super::csv;
use super::time_of_day::is_digits;
use crate::files::{Format, Reader, Source, Spanned};

const MOST_TRAINS: usize = 100_000;
const MOST_CALLS: usize = 1_000_000;
const KIND: &str = "timetable";
pub(super) const VERSION: u32 = 1;

impl super::Timetable {
    pub const FORMAT: Format = Format::of::<TimetableFile>(KIND, VERSION);
}

pub(super) type Text = Spanned<String>;

/// Trains and their calls, for which routes are set automatically.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct TimetableFile {
    trains: Vec<TrainRow>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TrainRow {
    /// The running number, as a text of up to 8 digits.
    pub(super) number: Text,
    /// One of the scenario's units.
    pub(super) unit: Text,
    /// At least two, in order.
    pub(super) calls: Vec<CallRow>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct CallRow {
    /// One of the layout's tracks.
    pub(super) track: Text,
    /// A time in quotes, such as "08:05". After midnight the hours count on.
    pub(super) arrival: Option<Text>,
    /// A time in quotes. The first call needs one.
    pub(super) departure: Option<Text>,
    /// A time in quotes, where the train does not stop.
    pub(super) passing: Option<Text>,
}

impl CallRow {
    pub(super) fn times(&self) -> impl Iterator<Item = &Text> {
        [&self.arrival, &self.departure, &self.passing].into_iter().flatten()
    }
}

pub(super) fn read(source: &Source, reader: &mut Reader<'_>) -> Option<Vec<TrainRow>> {
    let trains = if csv::is_csv(source) {
        csv::read(&source.text, reader)?
    } else {
        reader.parse::<TimetableFile>(KIND, VERSION)?.trains
    };
    if trains.is_empty() {
        reader.report(0..0, "the timetable has no trains", None);
    }
    reader.at_most(MOST_TRAINS, "trains", trains.iter().map(|train| &train.number))?;
    reader.at_most(
        MOST_CALLS,
        "calls",
        trains.iter().flat_map(|train| &train.calls).map(|call| &call.track),
    )?;
    let mut numbers = BTreeSet::new();
    for train in &trains {
        let number = train.number.get_ref();
        // NID_OPERATIONAL, SUBSET-026 7.5.1.92.
        if !(1..=8).contains(&number.len()) || !is_digits(number) {
            let help = "write the digits alone: a point or a comma may mark thousands or decimals";
            reader.report(
                train.number.span(),
                format!("`{number}` is not a running number, which has up to 8 digits"),
                number.contains(['.', ',']).then(|| help.into()),
            );
        }
        if !numbers.insert(number) {
            reader.error(&train.number, format!("train {number} is in the timetable twice"));
        }
        check_calls(train, reader);
    }
    Some(trains)
}

fn check_calls(train: &TrainRow, reader: &mut Reader<'_>) {
    let [first, .., last] = train.calls.as_slice() else {
        return reader.error(&train.number, "a train needs at least two calls");
    };
    if first.departure.is_none() {
        reader.error(&first.track, "a train's first call needs a departure");
    }
    if let Some(time) = last.departure.as_ref().or(last.passing.as_ref()) {
        reader.error(time, "a train ends at its last call, which can have only an arrival");
    }
    for call in &train.calls {
        if let Some(passing) = call.passing.as_ref().filter(|_| call.times().count() > 1) {
            reader.error(passing, "a train that passes has no arrival or departure there");
        }
    }
}

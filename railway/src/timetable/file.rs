//! The shape of a timetable file, and the checks that need no layout. `docs/traffic.md` explains the keys.

use std::collections::BTreeSet;

use schemars::JsonSchema;
use serde::Deserialize;

use super::csv;
use crate::files::{Format, Reader, Source, Spanned};

const KIND: &str = "timetable";
pub(super) const VERSION: u32 = 1;
/// Hours count on past midnight, for a week.
const LAST_HOUR: u32 = 7 * 24 - 1;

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

/// `8:05` or `08:05:30`, in seconds from midnight.
pub fn read_time_of_day(text: &Text, reader: &mut Reader<'_>) -> Option<u32> {
    let mut parts = text.get_ref().splitn(3, ':').map(str::parse::<u32>);
    match (parts.next(), parts.next(), parts.next().unwrap_or(Ok(0))) {
        (Some(Ok(hours @ 0..=LAST_HOUR)), Some(Ok(minutes @ 0..60)), Ok(seconds @ 0..60)) => {
            Some(3600 * hours + 60 * minutes + seconds)
        }
        _ => reader.fail(text, format!("`{}` is not a time such as 08:05 or 08:05:30", text.get_ref())),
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
    let mut numbers = BTreeSet::new();
    for train in &trains {
        let number = train.number.get_ref();
        // NID_OPERATIONAL, SUBSET-026 7.5.1.92.
        if !(1..=8).contains(&number.len()) || !number.bytes().all(|digit| digit.is_ascii_digit()) {
            reader.error(
                &train.number,
                format!("`{number}` is not a running number, which has up to 8 digits"),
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
    let mut latest = 0;
    for call in &train.calls {
        if let Some(passing) = call.passing.as_ref().filter(|_| call.times().count() > 1) {
            reader.error(passing, "a train that passes has no arrival or departure there");
        }
        for text in call.times() {
            let Some(time) = read_time_of_day(text, reader) else { continue };
            if time < latest {
                let help = "after midnight the hours count on: 24:10".to_owned();
                reader.report(text.span(), "this is earlier than the time before it", Some(help));
            }
            latest = time;
        }
    }
}

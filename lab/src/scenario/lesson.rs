//! Reads the table that makes a scenario a lesson.

use std::collections::BTreeMap;

use etcs_bus::Address;
use etcs_railway::files::Reader;
use etcs_units::Seconds;

use super::expectations::{Forbidden, read_forbidden};
use super::file::{LessonRow, StepRow, Text};
use super::phrase::{Vocabulary, split};
use super::{Driver, LONGEST_TIME_S, seats};

const USUAL_SUBJECT: &str = "Other lessons";

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "stack"), expect(dead_code))]
pub(crate) struct Lesson {
    pub(crate) subject: String,
    pub(crate) briefing: String,
    /// What one seat alone is told.
    pub(crate) briefings: BTreeMap<Address, String>,
    pub(crate) steps: Vec<LessonStep>,
    /// Each with the words for the debrief.
    pub(crate) mistakes: Vec<(Forbidden, String)>,
}

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "stack"), expect(dead_code))]
pub(crate) struct LessonStep {
    pub(crate) seat: Address,
    pub(crate) words: String,
    pub(crate) done_when: String,
    /// It can be done only once this event has happened.
    pub(crate) after: Option<String>,
    /// Counted from when it is due.
    pub(crate) within: Seconds,
    pub(crate) hint: String,
}

pub(super) fn read(
    row: &LessonRow,
    drivers: &[Driver],
    vocabulary: &mut Vocabulary<'_>,
    reader: &mut Reader<'_>,
) -> Lesson {
    let briefings = row
        .briefings
        .iter()
        .filter_map(|(seat, words)| Some((read_seat(seat, drivers, reader)?, words.trim().to_owned())));
    Lesson {
        subject: row.subject.clone().unwrap_or_else(|| USUAL_SUBJECT.into()),
        briefing: row.briefing.trim().to_owned(),
        briefings: briefings.collect(),
        steps: row.steps.iter().filter_map(|step| read_step(step, drivers, vocabulary, reader)).collect(),
        mistakes: (row.mistakes.iter())
            .filter_map(|it| Some((read_forbidden(&it.event, vocabulary, reader)?, it.says.clone())))
            .collect(),
    }
}

fn read_seat(name: &Text, drivers: &[Driver], reader: &mut Reader<'_>) -> Option<Address> {
    let known: Vec<(Address, String)> = seats(drivers).collect();
    let written = name.get_ref();
    let wanted = split("driver {name}", written)
        .map_or_else(|| written.to_ascii_lowercase(), |it| format!("driver {}", it[0]));
    let found = known.iter().find(|(_, known)| *known == wanted).map(|(seat, _)| *seat);
    found.or_else(|| reader.unknown("seat", name, known.iter().map(|(_, name)| name.as_str())))
}

fn read_step(
    row: &StepRow,
    drivers: &[Driver],
    vocabulary: &mut Vocabulary<'_>,
    reader: &mut Reader<'_>,
) -> Option<LessonStep> {
    let (seat, done_when) = (read_seat(&row.seat, drivers, reader), vocabulary.event(&row.done_when, reader));
    Some(LessonStep {
        after: row.after.as_ref().and_then(|event| vocabulary.event(event, reader)),
        within: Seconds::from_secs(reader.number_or(&row.within_s, 0.1..=LONGEST_TIME_S, f64::INFINITY)),
        seat: seat?,
        words: row.words.clone(),
        done_when: done_when?,
        hint: row.hint.trim().to_owned(),
    })
}

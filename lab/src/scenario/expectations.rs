//! Reads what a scenario expects.

use std::ops::RangeInclusive;

use etcs_railway::files::{Reader, Spanned};
use etcs_units::Seconds;

use super::file::{ExpectRow, Text};
use super::phrase::{Vocabulary, split};

pub(crate) const ACCIDENTS: [&str; 3] = ["collision", "derailment", "side contact"];

#[derive(Clone, Debug, Default)]
pub(crate) struct Expectations {
    pub(crate) in_order: Vec<Step>,
    pub(crate) never: Vec<Forbidden>,
    pub(crate) findings: Vec<String>,
    pub(crate) accidents: Vec<String>,
    /// Findings and accidents are neither asked for nor forbidden.
    pub(crate) is_open: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) event: String,
    /// Counted from the step before.
    pub(crate) later: Option<RangeInclusive<Seconds>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Forbidden {
    pub(crate) event: String,
    pub(crate) window: Window,
}

/// A part of a run, by the first time that an event happens.
#[derive(Clone, Debug)]
pub(crate) enum Window {
    Always,
    Before(String),
    After(String),
}

pub(super) fn read(
    row: &ExpectRow,
    vocabulary: &mut Vocabulary<'_>,
    reader: &mut Reader<'_>,
) -> Expectations {
    let ids = etcs_hazards::findings().map(|(id, ..)| id);
    Expectations {
        in_order: row.in_order.iter().filter_map(|text| read_step(text, vocabulary, reader)).collect(),
        never: row.never.iter().filter_map(|text| read_forbidden(text, vocabulary, reader)).collect(),
        is_open: false,
        findings: row
            .findings
            .iter()
            .filter_map(|id| reader.one_of("finding", id, ids.clone()))
            .map(Into::into)
            .collect(),
        accidents: row
            .accidents
            .iter()
            .filter_map(|it| reader.one_of("accident", it, ACCIDENTS))
            .map(Into::into)
            .collect(),
    }
}

fn part(of: &Text, words: &str) -> Text {
    Spanned::new(of.span(), words.to_owned())
}

fn read_step(text: &Text, vocabulary: &mut Vocabulary<'_>, reader: &mut Reader<'_>) -> Option<Step> {
    let Some((event, timing)) =
        text.get_ref().rsplit_once(", ").filter(|(_, timing)| split("{time} later", timing).is_some())
    else {
        return Some(Step { event: vocabulary.event(text, reader)?, later: None });
    };
    let event = vocabulary.event(&part(text, event), reader);
    let (_, bounds) =
        vocabulary.read("a timing", &part(text, timing), &[("{number} to {number} s later", ())], reader)?;
    let [earliest, latest] = [0, 1].map(|gap| Seconds::from_secs(bounds.number(gap)));
    if earliest > latest {
        return reader.fail(text, "the earlier time comes first");
    }
    Some(Step { event: event?, later: Some(earliest..=latest) })
}

pub(super) fn read_forbidden(
    text: &Text,
    vocabulary: &mut Vocabulary<'_>,
    reader: &mut Reader<'_>,
) -> Option<Forbidden> {
    let mut event = |words: &str| vocabulary.event(&part(text, words), reader);
    let mut both =
        |phrase: &str| split(phrase, text.get_ref()).map(|parts| event(parts[0]).zip(event(parts[1])));
    if let Some(events) = both("{event}, before {event}") {
        return events.map(|(event, limit)| Forbidden { event, window: Window::Before(limit) });
    }
    if let Some(events) = both("{event}, after {event}") {
        return events.map(|(event, limit)| Forbidden { event, window: Window::After(limit) });
    }
    Some(Forbidden { event: event(text.get_ref())?, window: Window::Always })
}

//! The figures that nobody has measured: how long people take, and how likely each cause is.

use std::collections::BTreeMap;

use etcs_crew::Times;
use etcs_proto::remedies::Remedy;
use etcs_railway::files::{Diagnostics, Reader, Source};
use serde::Deserialize;

use super::combining::read_remedies;
use super::file::{self, FaultRow, Number, Text};
use super::phrase::Vocabulary;
use super::{LONGEST_TIME_S, PlannedFault, faults};
use crate::campaign::{RiskRow, RiskRules};
use crate::shelf::{Kind, Shelf};

pub(crate) const BUILT_IN: &str = "combining";
const KIND: &str = "assumptions";
const VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AssumptionsFile {
    people: PeopleRow,
    human_error: BTreeMap<String, Number>,
    risk: RiskRow,
    #[serde(default)]
    causes: BTreeMap<Text, CauseRow>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PeopleRow {
    acknowledging_s: [Number; 2],
    commanding_s: [Number; 2],
    patience_s: [Number; 2],
    calling_s: [Number; 2],
    stress_factor: Number,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CauseRow {
    scenario: Option<Text>,
    title: Option<String>,
    #[serde(default)]
    faults: BTreeMap<Text, FaultRow>,
    #[serde(default)]
    remedies: Vec<Text>,
    probability: Option<Number>,
    error: Option<Text>,
    share: Option<Number>,
    for_s: Option<[Number; 2]>,
}

/// What a cause takes from the scenario that it names: only what that file itself says.
#[derive(Deserialize)]
struct Borrowed {
    title: Option<String>,
    #[serde(default)]
    faults: BTreeMap<Text, FaultRow>,
    #[serde(default)]
    remedies: Vec<Text>,
    expect: Option<Expected>,
}

#[derive(Deserialize)]
struct Expected {
    #[serde(default)]
    findings: Vec<String>,
}

/// Something that may go wrong in a run.
#[derive(Clone, Debug)]
pub(crate) struct Cause {
    pub(crate) name: String,
    pub(crate) title: String,
    /// In one run.
    pub(crate) probability: f64,
    pub(crate) faults: Vec<PlannedFault>,
    pub(crate) remedies: Vec<Remedy>,
    /// What its scenario is there to show.
    pub(crate) finding: Option<String>,
}

pub(crate) struct Assumptions {
    /// In the order of their names.
    pub(crate) causes: Vec<Cause>,
    /// The causes that do not fit the scenario, each with the reason.
    pub(crate) left_out: Vec<(String, String)>,
    pub(crate) risk: RiskRules,
    /// The built-in file, and the user's after it.
    pub(crate) sources: Vec<Source>,
}

/// A user's file is laid over the built-in one, whose causes it replaces if it has any.
fn layers(reference: &str, shelf: &mut Shelf) -> Result<Vec<Source>, Diagnostics> {
    let mut layers = vec![shelf.open(Kind::Assumptions, BUILT_IN)?];
    if ![BUILT_IN, ""].contains(&reference) {
        layers.push(shelf.open(Kind::Assumptions, reference)?);
    }
    Ok(layers)
}

fn span(range: &[Number; 2], reader: &mut Reader<'_>) -> (f64, f64) {
    let [one, other] = range.each_ref().map(|time| reader.number(time, 0.1..=LONGEST_TIME_S));
    (one.min(other), one.max(other))
}

pub(super) fn read_times(reference: &str, shelf: &mut Shelf) -> Result<Times, Diagnostics> {
    let layers = layers(reference, shelf)?;
    let mut reader = Reader::layered(&layers);
    let times = reader.parse::<AssumptionsFile>(KIND, VERSION).map(|AssumptionsFile { people, .. }| {
        let mut times = Times::default();
        [times.acknowledging, times.commanding, times.patience, times.calling] =
            [&people.acknowledging_s, &people.commanding_s, &people.patience_s, &people.calling_s]
                .map(|range| span(range, &mut reader));
        times
    });
    reader.finish(times)
}

#[derive(Deserialize)]
struct OwnCauses {
    #[serde(default)]
    causes: BTreeMap<String, serde::de::IgnoredAny>,
}

pub(super) fn read(
    reference: &str,
    shelf: &mut Shelf,
    vocabulary: &mut Vocabulary<'_>,
) -> Result<Assumptions, Diagnostics> {
    let sources = layers(reference, shelf)?;
    let own = sources.get(1).and_then(|source| Reader::new(source).parse::<OwnCauses>(KIND, VERSION));
    let own = own.map(|file| file.causes).filter(|causes| !causes.is_empty());
    let mut reader = Reader::layered(&sources);
    let read = reader.parse::<AssumptionsFile>(KIND, VERSION).and_then(|file| {
        let (mut causes, mut left_out) = (Vec::new(), Vec::new());
        let is_wanted = |name: &Text| own.as_ref().is_none_or(|own| own.contains_key(name.get_ref()));
        for (name, row) in file.causes.iter().filter(|(name, _)| is_wanted(name)) {
            match read_cause(name, row, &file, shelf, vocabulary, &mut reader) {
                Some(Ok(cause)) => causes.push(cause),
                Some(Err(why)) => left_out.push((name.get_ref().clone(), why)),
                None => {}
            }
        }
        Some((causes, left_out, RiskRules::read(&file.risk, &mut reader)?))
    });
    let (causes, left_out, risk) = reader.finish(read)?;
    Ok(Assumptions { causes, left_out, risk, sources })
}

/// Gives the reason where its scenario's faults do not fit the one in hand.
fn read_cause(
    name: &Text,
    row: &CauseRow,
    file: &AssumptionsFile,
    shelf: &mut Shelf,
    vocabulary: &mut Vocabulary<'_>,
    reader: &mut Reader<'_>,
) -> Option<Result<Cause, String>> {
    let mut cause = Cause {
        name: name.get_ref().clone(),
        title: row.title.clone().unwrap_or_default(),
        probability: probability(name, row, file, reader)?,
        faults: faults::read(&row.faults, vocabulary, reader),
        remedies: read_remedies(&row.remedies, reader),
        finding: None,
    };
    if let Some(scenario) = &row.scenario {
        let source = shelf.follow(Kind::Scenario, scenario, reader)?;
        let mut inner = Reader::new(&source);
        let borrowed = inner.parse::<Borrowed>(file::KIND, file::VERSION);
        let borrowed = reader.keep(std::mem::replace(&mut inner, Reader::new(&source)).finish(borrowed))?;
        cause.faults.extend(faults::read(&borrowed.faults, vocabulary, &mut inner));
        cause.remedies.extend(read_remedies(&borrowed.remedies, &mut inner));
        cause.title = row.title.clone().or(borrowed.title).unwrap_or_default();
        cause.finding = borrowed.expect.and_then(|expected| expected.findings.into_iter().next());
        if let Err(errors) = inner.finish(Some(())) {
            return Some(Err(errors.to_string().lines().next().unwrap_or_default().to_owned()));
        }
    }
    if cause.faults.is_empty() {
        return reader.fail(name, "a cause needs `faults`, or a `scenario` whose own file has some");
    }
    if cause.title.is_empty() {
        cause.title.clone_from(&cause.faults[0].words);
    }
    let duration_s = row.for_s.as_ref().map(|range| span(range, reader));
    for fault in &mut cause.faults {
        fault.name = format!("{}/{}", cause.name, fault.name);
        fault.duration_s = duration_s.or(fault.duration_s);
    }
    Some(Ok(cause))
}

fn probability(name: &Text, row: &CauseRow, file: &AssumptionsFile, reader: &mut Reader<'_>) -> Option<f64> {
    match (&row.probability, &row.error) {
        (Some(probability), _) => Some(reader.number(probability, 0.0..=1.0)),
        (None, Some(kind)) => {
            let known = file.human_error.keys().map(String::as_str);
            let rate = file
                .human_error
                .get(kind.get_ref())
                .or_else(|| reader.unknown("kind of error", kind, known))?;
            let rate =
                reader.number(rate, 0.0..=1.0) * reader.number(&file.people.stress_factor, 0.0..=100.0);
            Some((rate * reader.number_or(&row.share, 0.0..=1.0, 1.0)).min(1.0))
        }
        (None, None) => {
            reader.fail(name, "a cause needs a `probability`, or the kind of human `error` that it is")
        }
    }
}

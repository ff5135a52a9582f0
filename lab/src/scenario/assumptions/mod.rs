//! The figures that nobody has measured: how long people take, and how likely each cause is.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use etcs_crew::Times;
use etcs_proto::remedies::Remedy;
use etcs_railway::files::{Diagnostics, Format, Reader, Source, given_twice, in_any_case};
use schemars::JsonSchema;
use serde::Deserialize;

use super::combining::read_remedies;
use super::file::{self, FaultRow, Number, Text};
use super::phrase::Vocabulary;
use super::{LONGEST_TIME_S, PlannedFault, Scenario, faults};
use crate::campaign::{RiskRow, RiskRules};
use crate::shelf::{Kind, Shelf};

/// What all others are laid over.
const GENERAL: &str = "general";
/// For a scenario that names none.
pub(super) const DEFAULT: &str = "combining";
const KIND: &str = "assumptions";
const VERSION: u32 = 1;

/// How long people take, and how likely each cause is. It is laid over the built-in `general`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct AssumptionsFile {
    /// The scenario on which `check` tries the causes.
    #[serde(rename = "checked_against")]
    _checked_against: Option<String>,
    people: PeopleRow,
    /// The probability for each action, by the kind of error.
    human_error: BTreeMap<String, Number>,
    risk: RiskRow,
    /// What a campaign draws from, by name.
    #[serde(default)]
    causes: BTreeMap<Text, CauseRow>,
}

/// People's times, each from the least to the most seconds.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct PeopleRow {
    /// From a prompt or a sound to a driver's answer.
    acknowledging_s: [Number; 2],
    /// From seeing that a command is due to giving it.
    commanding_s: [Number; 2],
    /// Until somebody wonders why nothing happens.
    patience_s: [Number; 2],
    /// To clear a matter up by radio.
    calling_s: [Number; 2],
    /// On every human error.
    stress_factor: Number,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct CauseRow {
    /// A scenario whose faults and remedies it takes.
    scenario: Option<Text>,
    /// A scenario that is run as it is, in place of the campaign's.
    own_scenario: Option<Text>,
    title: Option<String>,
    /// What could be done against it.
    action: Option<String>,
    /// How that could be done.
    method: Option<String>,
    /// Its own faults, by name.
    #[serde(default)]
    faults: BTreeMap<Text, FaultRow>,
    /// Those whose saving is to be measured.
    #[serde(default)]
    remedies: Vec<Text>,
    /// In one run.
    probability: Option<Number>,
    /// In place of `probability`, a kind of `human_error`.
    error: Option<Text>,
    /// Of the runs, those in which that error can be made.
    share: Option<Number>,
    /// The least and the most time to repair.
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
    /// Where it needs other moves than the campaign's scenario has. It then has no `faults` besides.
    pub(crate) own_scenario: Option<Arc<Scenario>>,
    /// What could be done against it, and how, in the analyst's words.
    pub(crate) action: Option<String>,
    pub(crate) method: Option<String>,
}

pub(crate) struct Assumptions {
    /// In the order of their names.
    pub(crate) causes: Vec<Cause>,
    /// The causes that do not fit the scenario, each with the reason.
    pub(crate) left_out: Vec<(String, String)>,
    pub(crate) risk: RiskRules,
    /// Each is laid over those before it.
    pub(crate) sources: Vec<Source>,
}

impl Assumptions {
    pub(crate) const FORMAT: Format = Format::of::<AssumptionsFile>(KIND, VERSION);
}

/// Those that the scenario names, and those that the user gives, which may be empty.
type References<'a> = [&'a str; 2];

fn layers(references: References<'_>, shelf: &mut Shelf) -> Result<Vec<Source>, Diagnostics> {
    let mut layers: Vec<Source> = Vec::new();
    for reference in [GENERAL].into_iter().chain(references).filter(|it| !it.is_empty()) {
        let source = shelf.open(Kind::Assumptions, reference)?;
        if layers.iter().all(|layer| layer.name != source.name) {
            layers.push(source);
        }
    }
    Ok(layers)
}

fn span(range: &[Number; 2], reader: &mut Reader<'_>) -> (f64, f64) {
    let [one, other] = range.each_ref().map(|time| reader.number(time, 0.1..=LONGEST_TIME_S));
    (one.min(other), one.max(other))
}

pub(super) fn read_times(references: References<'_>, shelf: &mut Shelf) -> Result<Times, Diagnostics> {
    let layers = layers(references, shelf)?;
    let mut reader = Reader::layered(&layers).with_ids_in(file::ID_TABLES);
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
    references: References<'_>,
    shelf: &mut Shelf,
    vocabulary: &mut Vocabulary<'_>,
) -> Result<Assumptions, Diagnostics> {
    let sources = layers(references, shelf)?;
    // The last file that has causes says which there are.
    let own = sources.iter().rev().filter_map(|source| Reader::new(source).parse::<OwnCauses>(KIND, VERSION));
    let own = own.map(|file| file.causes).find(|causes| !causes.is_empty());
    let mut reader = Reader::layered(&sources).with_ids_in(file::ID_TABLES);
    let read = reader.parse::<AssumptionsFile>(KIND, VERSION).and_then(|file| {
        let mut kinds = BTreeSet::new();
        for (kind, rate) in
            file.human_error.iter().filter(|(kind, _)| !kinds.insert(kind.to_ascii_lowercase()))
        {
            reader.error(rate, given_twice(kind));
        }
        check_factors(&file, &mut reader);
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
        own_scenario: None,
        action: row.action.clone(),
        method: row.method.clone(),
    };
    if let Some(reference) = &row.own_scenario {
        if row.scenario.is_some() || !row.faults.is_empty() || row.for_s.is_some() {
            let why = "`own_scenario` is run as it is, so the cause takes no `scenario`, `faults` or `for_s`";
            return reader.fail(reference, why);
        }
        let scenario = own_scenario(reference, shelf, reader)?;
        cause.title = row.title.clone().unwrap_or_else(|| scenario.title.clone());
        cause.remedies.extend(&scenario.named_remedies);
        cause.finding = scenario.expectations.findings.first().cloned();
        return Some(Ok(Cause { own_scenario: Some(Arc::new(scenario)), ..cause }));
    }
    if let Some(scenario) = &row.scenario {
        let source = shelf.follow(Kind::Scenario, scenario, reader)?;
        let mut inner = Reader::new(&source);
        let borrowed = inner.parse::<Borrowed>(file::KIND, file::VERSION);
        let borrowed = reader.keep(std::mem::replace(&mut inner, Reader::new(&source)).finish(borrowed))?;
        cause.faults.extend(faults::read(&borrowed.faults, vocabulary, &mut inner));
        cause.remedies.extend(read_remedies(&borrowed.remedies, &mut inner));
        cause.title = row.title.clone().or(borrowed.title).unwrap_or_default();
        let finding = borrowed.expect.and_then(|expected| expected.findings.into_iter().next());
        let ids = etcs_hazards::findings().map(|(id, ..)| id);
        cause.finding = finding.map(|id| in_any_case(&id, ids).unwrap_or(&id).to_owned());
        if let Err(errors) = inner.finish(Some(())) {
            return Some(Err(errors.to_string().lines().next().unwrap_or_default().to_owned()));
        }
    }
    if cause.faults.is_empty() {
        return reader.fail(
            name,
            "a cause needs `faults`, a `scenario` whose own file has some, or an `own_scenario`",
        );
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

/// Its files stay on the shelf, since they too decide the campaign.
fn own_scenario(reference: &Text, shelf: &mut Shelf, reader: &mut Reader<'_>) -> Option<Scenario> {
    let name = shelf.resolve(Kind::Scenario, reference, reader)?;
    let copy = Shelf { files: shelf.files.clone(), closed: shelf.closed };
    let scenario = reader.keep(Scenario::from_shelf(&name, copy))?;
    shelf.files.clone_from(&scenario.spec.files);
    if scenario.faults.is_empty() {
        return reader.fail(reference, "this scenario has no faults, so it cannot be a cause");
    }
    Some(scenario)
}

/// Those that no cause uses too.
fn check_factors(file: &AssumptionsFile, reader: &mut Reader<'_>) {
    reader.number(&file.people.stress_factor, 0.0..=100.0);
    for share in file.human_error.values().chain(file.causes.values().flat_map(|cause| &cause.share)) {
        reader.number(share, 0.0..=1.0);
    }
}

fn probability(name: &Text, row: &CauseRow, file: &AssumptionsFile, reader: &mut Reader<'_>) -> Option<f64> {
    match (&row.probability, &row.error) {
        (Some(probability), Some(kind))
            if reader.source_of(probability).map(|it| &it.name)
                == reader.source_of(kind).map(|it| &it.name) =>
        {
            reader.fail(kind, "a cause has a `probability` or an `error`, and not both")
        }
        // The later file decides.
        (Some(probability), kind)
            if kind.as_ref().is_none_or(|kind| kind.span().start < probability.span().start) =>
        {
            Some(reader.number(probability, 0.0..=1.0))
        }
        (_, Some(kind)) => {
            let known = file.human_error.keys().map(String::as_str);
            let rate = file.human_error.get(reader.one_of("kind of error", kind, known)?)?;
            let share = row.share.as_ref().map_or(1.0, |share| *share.get_ref());
            Some((rate.get_ref() * file.people.stress_factor.get_ref() * share).min(1.0))
        }
        (_, None) => {
            reader.fail(name, "a cause needs a `probability`, or the kind of human `error` that it is")
        }
    }
}

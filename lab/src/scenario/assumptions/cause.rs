//! One cause of a campaign: its faults, and its chance.

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_proto::remedies::Remedy;
use etcs_railway::files::{Reader, in_any_case};
use serde::Deserialize;

use super::rows::{AssumptionsFile, CauseRow};
use super::span;
use crate::scenario::combining::read_remedies;
use crate::scenario::file::{self, FaultRow, Text};
use crate::scenario::phrase::Vocabulary;
use crate::scenario::{PlannedFault, Scenario, faults};
use crate::shelf::{Kind, Shelf};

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

/// Gives the reason where its scenario's faults do not fit the one in hand.
pub(super) fn read_cause(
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

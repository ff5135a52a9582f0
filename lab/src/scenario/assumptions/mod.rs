//! The figures that nobody has measured: how long people take, and how likely each cause is.

mod cause;
mod rows;

use std::collections::{BTreeMap, BTreeSet};

use etcs_crew::Times;
use etcs_railway::files::{Diagnostics, Format, Reader, Source, given_twice};
use serde::Deserialize;

pub(crate) use self::cause::Cause;
use self::cause::read_cause;
use self::rows::AssumptionsFile;
use super::LONGEST_TIME_S;
use super::file::{self, Number, Text};
use super::phrase::Vocabulary;
use crate::campaign::RiskRules;
use crate::shelf::{Kind, Shelf};

/// What all others are laid over.
const GENERAL: &str = "general";
/// For a scenario that names none.
pub(super) const DEFAULT: &str = "combining";
const KIND: &str = "assumptions";
const VERSION: u32 = 1;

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

/// Those that no cause uses too.
fn check_factors(file: &AssumptionsFile, reader: &mut Reader<'_>) {
    reader.number(&file.people.stress_factor, 0.0..=100.0);
    for share in file.human_error.values().chain(file.causes.values().flat_map(|cause| &cause.share)) {
        reader.number(share, 0.0..=1.0);
    }
}

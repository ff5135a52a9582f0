//! Severity, frequency and risk, in the classes of IEC 62278. The bands and the matrix are the user's.

use std::collections::BTreeMap;

use etcs_railway::files::{Reader, Spanned, given_twice};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::scenario::ACCIDENTS;

/// Each from the worst down.
const SEVERITIES: [&str; 4] = ["catastrophic", "critical", "marginal", "insignificant"];
const FREQUENCIES: [&str; 6] = ["frequent", "probable", "occasional", "remote", "improbable", "incredible"];
const CATEGORIES: [&str; 3] = ["unacceptable", "undesirable", "acceptable"];
pub(super) const OUTCOMES: [&str; 4] = ["accident", "significant", "major", "minor"];

type Text = Spanned<String>;

/// How outcomes are turned into categories of risk.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct RiskRow {
    /// How often the scenario takes place.
    runs_per_year: Spanned<f64>,
    /// A shorter delay is minor.
    major_from_min: Spanned<f64>,
    /// A longer delay is significant.
    significant_over_min: Spanned<f64>,
    /// Of each outcome: `accident`, `significant`, `major` and `minor`.
    severity: BTreeMap<Text, Text>,
    /// The severity of each kind of accident.
    accidents: BTreeMap<Text, Text>,
    /// The lower bound of each band of frequency.
    least_per_year: BTreeMap<Text, Spanned<f64>>,
    /// For each band, the category of a catastrophic, critical, marginal and insignificant outcome.
    matrix: BTreeMap<Text, [Text; 4]>,
}

pub(crate) struct RiskRules {
    pub(super) runs_per_year: f64,
    pub(super) major_from_min: f64,
    pub(super) significant_over_min: f64,
    /// By outcome.
    severities: Vec<usize>,
    /// The kinds of accident that have a severity of their own.
    accidents: BTreeMap<String, usize>,
    /// By frequency.
    least_per_year: Vec<f64>,
    /// By frequency, and then by severity.
    matrix: Vec<Vec<usize>>,
}

/// The outcome of a cause that carries the most risk.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Risk {
    pub outcome: &'static str,
    /// Their kinds, if the outcome is an accident.
    pub accidents: Vec<&'static str>,
    pub per_year: f64,
    pub severity: &'static str,
    pub frequency: &'static str,
    pub category: &'static str,
    /// The least is the worst.
    #[serde(skip)]
    pub(super) rank: [usize; 3],
}

fn place(what: &str, word: &Text, known: &[&str], reader: &mut Reader<'_>) -> Option<usize> {
    known
        .iter()
        .position(|it| it.eq_ignore_ascii_case(word.get_ref()))
        .or_else(|| reader.unknown(what, word, known.iter().copied()))
}

/// A table's values in the order of the known keys. The built-in assumptions give any that a user's file leaves out.
fn in_order<'a, T>(
    what: &str,
    table: &'a BTreeMap<Text, T>,
    known: &[&str],
    reader: &mut Reader<'_>,
) -> Vec<&'a T> {
    let mut rows: Vec<_> = table
        .iter()
        .filter_map(|(key, value)| Some((place(what, key, known, reader)?, key, value)))
        .collect();
    rows.sort_by_key(|(place, ..)| *place);
    for pair in rows.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        reader.error(pair[1].1, given_twice(known[pair[1].0]));
    }
    rows.into_iter().map(|(.., value)| value).collect()
}

impl RiskRules {
    pub(crate) fn read(row: &RiskRow, reader: &mut Reader<'_>) -> Option<Self> {
        let severities = in_order("outcome", &row.severity, &OUTCOMES, reader);
        let bands = in_order("frequency", &row.least_per_year, &FREQUENCIES[..5], reader);
        let matrix = in_order("frequency", &row.matrix, &FREQUENCIES, reader);
        let mut accidents = BTreeMap::new();
        for (kind, severity) in &row.accidents {
            let name = reader.one_of("accident", kind, ACCIDENTS)?;
            if accidents.insert(name.to_owned(), place("severity", severity, &SEVERITIES, reader)?).is_some()
            {
                reader.error(kind, given_twice(name));
            }
        }
        let mut categories = |line: &[Text; 4]| {
            line.iter().map(|it| place("risk category", it, &CATEGORIES, reader)).collect()
        };
        Some(Self {
            accidents,
            matrix: matrix.into_iter().map(&mut categories).collect::<Option<_>>()?,
            severities: severities
                .into_iter()
                .map(|it| place("severity", it, &SEVERITIES, reader))
                .collect::<Option<_>>()?,
            least_per_year: bands.into_iter().map(|least| reader.number(least, 0.0..=1e12)).collect(),
            runs_per_year: reader.number(&row.runs_per_year, 0.0..=1e12),
            major_from_min: reader.number(&row.major_from_min, 0.0..=1e6),
            significant_over_min: reader.number(&row.significant_over_min, 0.0..=1e6),
        })
    }

    /// A place in [`OUTCOMES`].
    pub(super) fn outcome(&self, delay_min: f64, is_accident: bool) -> usize {
        let classes = [is_accident, delay_min > self.significant_over_min, delay_min >= self.major_from_min];
        classes.iter().take_while(|holds| !**holds).count()
    }

    /// From the probability in one run of each outcome, and of an accident of any of some kinds.
    pub(super) fn judge(&self, probabilities: [f64; 4], of_kinds: impl Fn(&[&str]) -> f64) -> Option<Risk> {
        let accidents = (0..SEVERITIES.len()).map(|severity| {
            let mut kinds = ACCIDENTS.to_vec();
            kinds.retain(|kind| {
                *self.accidents.get(*kind).unwrap_or(&self.severities[0]) == severity
                    && of_kinds(&[kind]) > 0.0
            });
            (0, severity, of_kinds(&kinds), kinds)
        });
        let delays = (1..OUTCOMES.len())
            .map(|outcome| (outcome, self.severities[outcome], probabilities[outcome], Vec::new()));
        let possible = accidents.chain(delays).filter(|(_, _, probability, _)| *probability > 0.0);
        let judged = possible.map(|(outcome, severity, probability, accidents)| {
            let per_year = probability * self.runs_per_year;
            let frequency = self.least_per_year.iter().take_while(|least| per_year < **least).count();
            let category = self.matrix[frequency][severity];
            Risk {
                outcome: OUTCOMES[outcome],
                accidents,
                per_year,
                severity: SEVERITIES[severity],
                frequency: FREQUENCIES[frequency],
                category: CATEGORIES[category],
                rank: [category, severity, frequency],
            }
        });
        judged.min_by_key(|risk| risk.rank)
    }
}

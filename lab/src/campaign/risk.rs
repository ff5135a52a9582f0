//! Severity, frequency and risk, in the classes of IEC 62278. The bands and the matrix are the user's.

use std::collections::BTreeMap;

use etcs_railway::files::{Reader, Spanned};
use serde::{Deserialize, Serialize};

/// Each from the worst down.
const SEVERITIES: [&str; 4] = ["catastrophic", "critical", "marginal", "insignificant"];
const FREQUENCIES: [&str; 6] = ["frequent", "probable", "occasional", "remote", "improbable", "incredible"];
const CATEGORIES: [&str; 3] = ["unacceptable", "undesirable", "acceptable"];
pub(super) const OUTCOMES: [&str; 4] = ["accident", "significant", "major", "minor"];

type Text = Spanned<String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RiskRow {
    runs_per_year: Spanned<f64>,
    major_from_min: Spanned<f64>,
    significant_over_min: Spanned<f64>,
    severity: BTreeMap<Text, Text>,
    least_per_year: BTreeMap<Text, Spanned<f64>>,
    matrix: BTreeMap<Text, [Text; 4]>,
}

pub(crate) struct RiskRules {
    pub(super) runs_per_year: f64,
    pub(super) major_from_min: f64,
    pub(super) significant_over_min: f64,
    /// By outcome.
    severities: Vec<usize>,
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
    pub per_year: f64,
    pub severity: &'static str,
    pub frequency: &'static str,
    pub category: &'static str,
}

fn place(what: &str, word: &Text, known: &[&str], reader: &mut Reader<'_>) -> Option<usize> {
    known
        .iter()
        .position(|it| it == word.get_ref())
        .or_else(|| reader.unknown(what, word, known.iter().copied()))
}

/// A table's values in the order of the known keys. The built-in assumptions give any that a user's file leaves out.
fn in_order<'a, T>(
    what: &str,
    table: &'a BTreeMap<Text, T>,
    known: &[&str],
    reader: &mut Reader<'_>,
) -> Vec<&'a T> {
    let mut rows: Vec<_> =
        table.iter().filter_map(|(key, value)| Some((place(what, key, known, reader)?, value))).collect();
    rows.sort_by_key(|(place, _)| *place);
    rows.into_iter().map(|(_, value)| value).collect()
}

impl RiskRules {
    pub(crate) fn read(row: &RiskRow, reader: &mut Reader<'_>) -> Option<Self> {
        let severities = in_order("outcome", &row.severity, &OUTCOMES, reader);
        let bands = in_order("frequency", &row.least_per_year, &FREQUENCIES[..5], reader);
        let matrix = in_order("frequency", &row.matrix, &FREQUENCIES, reader);
        let mut categories = |line: &[Text; 4]| {
            line.iter().map(|it| place("risk category", it, &CATEGORIES, reader)).collect()
        };
        Some(Self {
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

    /// From the probability of each outcome in one run.
    pub(super) fn judge(&self, probabilities: [f64; 4]) -> Option<Risk> {
        let judged =
            probabilities.iter().enumerate().filter(|(_, it)| **it > 0.0).map(|(outcome, probability)| {
                let (per_year, severity) = (probability * self.runs_per_year, self.severities[outcome]);
                let frequency = self.least_per_year.iter().take_while(|least| per_year < **least).count();
                let category = self.matrix[frequency][severity];
                let [severity_word, frequency_word] = [SEVERITIES[severity], FREQUENCIES[frequency]];
                let (outcome, category_word) = (OUTCOMES[outcome], CATEGORIES[category]);
                let risk = Risk {
                    outcome,
                    per_year,
                    severity: severity_word,
                    frequency: frequency_word,
                    category: category_word,
                };
                ((category, severity, frequency), risk)
            });
        judged.min_by_key(|(rank, _)| *rank).map(|(_, risk)| risk)
    }
}

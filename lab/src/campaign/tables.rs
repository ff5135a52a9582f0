//! The hazard log's three tables, as the page and the CSV files have them.

use etcs_proto::remedies::Remedy;

use super::{CauseResult, Estimate, HazardLog};
use crate::scenario::describe_remedy;

/// Delays are given for this many runs of the scenario.
pub(super) const PER: f64 = 1000.0;

pub(super) struct Table {
    pub(super) heads: &'static [&'static str],
    /// As [`crate::html::Page::table`] takes them.
    pub(super) classes: &'static str,
    pub(super) rows: Vec<Vec<String>>,
}

impl Table {
    pub(super) fn csv(&self) -> String {
        let as_text = |(cell, class): (&String, char)| if class == 'n' { cell.clone() } else { inert(cell) };
        let mut writer = csv::Writer::from_writer(Vec::new());
        let rows = self.rows.iter().map(|row| row.iter().zip(self.classes.chars()).map(as_text).collect());
        for row in [self.heads.iter().map(ToString::to_string).collect::<Vec<_>>()].into_iter().chain(rows) {
            writer.write_record(row).expect("rows of one length can be written to memory");
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }
}

/// Puts `'` before whatever a spreadsheet would take for a formula. One that is set to another separator than the
/// comma begins a cell within ours.
fn inert(text: &str) -> String {
    let guard = |part: &str| {
        let is_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@', '\t', '\r']);
        if is_formula { format!("'{part}") } else { part.to_owned() }
    };
    text.split_inclusive([';', '\t', '\r', '\n']).map(guard).collect()
}

/// To three significant digits, with an exponent where the zeros would be hard to count.
pub(super) fn figure(value: f64) -> String {
    let rounded = format!("{value:.2e}").parse::<f64>().map_or(value, |rounded| rounded + 0.0);
    if rounded != 0.0 && rounded.abs() < 1e-4 { format!("{rounded:e}") } else { rounded.to_string() }
}

fn percent(share: f64) -> String {
    figure((share * 1000.0).round() / 10.0)
}

fn minutes(estimate: Estimate) -> [String; 3] {
    [estimate.value, estimate.low, estimate.high].map(|value| figure(value * PER))
}

pub(super) fn files(log: &HazardLog) -> [(&'static str, Table); 3] {
    [("ranking.csv", ranking(log)), ("risk-control.csv", risk_control(log)), ("remedies.csv", remedies(log))]
}

pub(super) fn ranking(log: &HazardLog) -> Table {
    let row = |(rank, cause): (u32, &CauseResult)| {
        let CauseResult { split, probability, .. } = cause;
        let mut row = vec![rank.to_string(), cause.name.clone(), cause.title.clone()];
        row.extend(minutes(cause.delay_min));
        row.extend(
            [
                cause.mean_delay_min,
                cause.assumed_probability,
                probability.value,
                probability.low,
                probability.high,
            ]
            .map(figure),
        );
        row.extend([split.minor, split.major, split.significant, split.accident].map(percent));
        row.extend([cause.runs.to_string(), cause.command.clone()]);
        row
    };
    let heads = &[
        "Rank",
        "Cause",
        "Title",
        "Delay minutes in 1000",
        "Delay from",
        "Delay to",
        "Minutes each time",
        "Assumed probability",
        "Estimated probability",
        "Probability from",
        "Probability to",
        "Minor %",
        "Major %",
        "Significant %",
        "Accident %",
        "Runs",
        "To repeat one run",
    ];
    Table { heads, classes: "nkwnnnnnnnnnnnnnc", rows: (1..).zip(&log.causes).map(row).collect() }
}

/// The columns are those of the risk control table of Takata, Asano and Nakamura.
pub(super) fn risk_control(log: &HazardLog) -> Table {
    let named = |wanted: &str| etcs_hazards::findings().find(|(id, ..)| *id == wanted);
    let words =
        |(id, _, title): (&str, &str, &str)| format!("{}: {title}", id.rsplit('/').next().unwrap_or(id));
    let row = |(rank, cause): (u32, &CauseResult)| {
        let (finding, risk) = (named(&cause.finding), cause.risk.as_ref());
        let remedies: Vec<_> =
            Remedy::all().filter(|it| cause.remedies.contains(&it.name())).map(describe_remedy).collect();
        let [severity, frequency, category] =
            risk.map_or([""; 3], |it| [it.severity, it.frequency, it.category]).map(String::from);
        vec![
            cause.name.clone(),
            finding.and_then(|(_, hazard, _)| named(hazard)).map(words).unwrap_or_default(),
            severity,
            finding.filter(|(id, hazard, _)| id != hazard).map(words).unwrap_or_default(),
            frequency,
            category,
            cause.title.clone(),
            cause
                .action
                .as_deref()
                .into_iter()
                .chain(remedies.iter().map(|it| it.0))
                .collect::<Vec<_>>()
                .join("; "),
            cause
                .method
                .as_deref()
                .into_iter()
                .chain(remedies.iter().map(|it| it.1))
                .collect::<Vec<_>>()
                .join("; "),
            rank.to_string(),
            comments(cause),
            cause.command.clone(),
        ]
    };
    let heads = &[
        "Number",
        "Hazard",
        "Severity",
        "Unsafe control action",
        "Frequency",
        "Risk category",
        "Causal factor",
        "Possible action",
        "Method",
        "Risk priority",
        "Comments",
        "To repeat one run",
    ];
    let mut causes: Vec<_> = log.causes.iter().collect();
    let accidents = |cause: &CauseResult| cause.split.accident * cause.probability.value;
    let rank = |cause: &CauseResult| cause.risk.as_ref().map_or([usize::MAX; 3], |risk| risk.rank);
    causes
        .sort_by(|one, other| rank(one).cmp(&rank(other)).then(accidents(other).total_cmp(&accidents(one))));
    Table { heads, classes: "kwtwttwwtnwc", rows: (1..).zip(causes).map(row).collect() }
}

fn comments(cause: &CauseResult) -> String {
    let Some(risk) = &cause.risk else { return "No run had this cause.".into() };
    let outcome = match &risk.accidents[..] {
        [] => format!("{} delays", risk.outcome),
        kinds => format!("accidents ({})", kinds.join(", ")),
    };
    let (per_year, assumed) = (figure(risk.per_year), figure(cause.assumed_probability));
    let mut words = format!("{per_year} {outcome} a year, on an assumed probability of {assumed} a run.");
    if !cause.finding.is_empty() {
        words += &format!(" Found in {}% of its runs.", percent(cause.finding_share));
    }
    if cause.unfinished_runs > 0 {
        words += &format!(" {} runs reached the time limit.", cause.unfinished_runs);
    }
    words
}

pub(super) fn remedies(log: &HazardLog) -> Table {
    let rows = log.remedies.iter().map(|remedy| {
        let mut row = vec![remedy.name.clone(), remedy.title.clone(), remedy.causes.join(" ")];
        row.push(figure(remedy.delay_min.value * PER));
        row.extend(minutes(remedy.saved_min));
        row.extend([remedy.pairs.to_string(), remedy.command.clone()]);
        row
    });
    let heads = &[
        "Remedy",
        "Title",
        "Aimed at",
        "Delay minutes in 1000 without it",
        "Minutes saved in 1000",
        "Saved from",
        "Saved to",
        "Pairs",
        "To repeat one run",
    ];
    Table { heads, classes: "kwwnnnnnc", rows: rows.collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_never_becomes_a_formula_and_a_negative_number_stays_a_number() {
        for (text, written) in [
            ("=1+1", "'=1+1"),
            ("+1", "'+1"),
            ("-1", "'-1"),
            ("@A1", "'@A1"),
            (" =1", "' =1"),
            ("\t=1", "'\t'=1"),
            ("\r=1", "\"'\r'=1\""),
            ("a;=1", "a;'=1"),
            ("a;\"=1", "\"a;'\"\"=1\""),
            ("a\n=1", "\"a\n'=1\""),
            ("ls-58; a = b", "ls-58; a = b"),
        ] {
            let table =
                Table { heads: &["a", "b"], classes: "wn", rows: vec![vec![text.into(), figure(-2.5)]] };
            assert_eq!(table.csv(), format!("a,b\n{written},-2.5\n"));
        }
    }
}

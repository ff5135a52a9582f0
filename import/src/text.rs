//! Names, and the pieces of a TOML file.

use std::collections::{BTreeMap, BTreeSet};

use crate::Report;

pub(crate) fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub(crate) fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

pub(crate) fn rounded(value: f64, decimals: u32) -> f64 {
    let scale = f64::from(10_u32.pow(decimals));
    // Adding zero turns -0 into 0.
    (value * scale).round() / scale + 0.0
}

/// The first lines of a file, with the report as a comment.
pub(crate) fn head(kind: &str, title: &str, report: &Report) -> String {
    let comment: String = report.to_string().lines().map(|line| format!("# {line}\n")).collect();
    let title = quoted(&one_line(title));
    format!("kind = \"{kind}\"\nversion = 1\ntitle = {title}\n\n# Imported from RailJSON.\n{comment}")
}

/// An array with a row on each line, or nothing if there are no rows.
pub(crate) fn array(key: &str, rows: impl IntoIterator<Item = String>) -> String {
    let rows: String = rows.into_iter().map(|row| format!("  {{ {row} }},\n")).collect();
    if rows.is_empty() { rows } else { format!("\n{key} = [\n{rows}]\n") }
}

/// Hands out names that differ from each other.
#[derive(Default)]
pub(crate) struct Names {
    taken: BTreeSet<String>,
    repeats: BTreeMap<String, usize>,
}

impl Names {
    pub(crate) fn fresh(&mut self, wanted: &str) -> String {
        self.fresh_with(wanted, &[""])
    }

    /// Takes the name with each of these endings.
    pub(crate) fn fresh_with(&mut self, wanted: &str, endings: &[&str]) -> String {
        let wanted = Some(one_line(wanted)).filter(|name| !name.trim().is_empty());
        let wanted = wanted.unwrap_or_else(|| "unnamed".into());
        let mut name = wanted.clone();
        while endings.iter().any(|ending| self.taken.contains(&format!("{name}{ending}"))) {
            let repeat = self.repeats.entry(wanted.clone()).or_insert(1);
            *repeat += 1;
            name = format!("{wanted}~{repeat}");
        }
        self.taken.extend(endings.iter().map(|ending| format!("{name}{ending}")));
        name
    }
}

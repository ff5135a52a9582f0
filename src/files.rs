//! `list` and `check`.

use std::io::{self, Write};

use etcs_lab_core::{Scenario, built_in_scenarios, check_file, control_table};
use etcs_railway::files::Diagnostics;
use serde_json::json;

use crate::failure::Failure;

pub(crate) fn list(as_json: bool) -> Result<(), Failure> {
    let names = built_in_scenarios();
    let width = names.iter().map(|name| name.len()).max().unwrap_or_default();
    for name in names {
        let scenario = Scenario::load(name)?;
        if as_json {
            writeln!(io::stdout(), "{}", json!({"name": name, "title": scenario.title()}))?;
        } else {
            writeln!(io::stdout(), "{name:width$}  {}", scenario.title())?;
        }
    }
    Ok(())
}

pub(crate) fn check(files: &[String], as_control_table: bool) -> Result<(), Failure> {
    let mut errors = Diagnostics::default();
    for file in files {
        if as_control_table {
            write!(io::stdout(), "{}", errors.keep(control_table(file)).unwrap_or_default())?;
        } else if let Some(summary) = errors.keep(check_file(file)) {
            writeln!(io::stdout(), "{file}: ok, {summary}")?;
        }
    }
    Ok(errors.finish(Some(()))?)
}

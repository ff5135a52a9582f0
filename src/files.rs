//! `list`, `faults`, `show` and `check`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use etcs_lab_core::{Scenario, built_in_scenarios, built_in_text, causes, check_file, control_table};
use etcs_railway::files::Diagnostics;
use serde_json::json;

use crate::failure::Failure;
use crate::output::json_line;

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

pub(crate) fn faults(as_json: bool) -> Result<(), Failure> {
    let (causes, mut out) = (causes(), io::stdout().lock());
    if as_json {
        return Ok(causes.iter().try_for_each(|cause| json_line(&mut out, cause))?);
    }
    for group in causes.chunk_by(|one, other| one.group == other.group) {
        writeln!(out, "{}", group[0].group)?;
        group.iter().try_for_each(|cause| writeln!(out, "  {}\n      {}", cause.cause, cause.effect))?;
        writeln!(out)?;
    }
    let parameters: BTreeMap<_, _> =
        causes.iter().flat_map(|it| &it.parameters).map(|it| (it.name, &it.takes)).collect();
    writeln!(out, "Parameters")?;
    parameters.iter().try_for_each(|(name, takes)| writeln!(out, "  {:16}{takes}", format!("{{{name}}}")))?;
    Ok(writeln!(
        out,
        "\nA fault starts `after_s` after the event `when`, ends with `until` or after `for_s`, and recurs `per_hour`."
    )?)
}

pub(crate) fn show(name: &str) -> Result<(), Failure> {
    let refusal =
        || Failure::BadInput(format!("{name}: is not built in. `etcs-lab list` gives the scenarios"));
    Ok(write!(io::stdout(), "{}", built_in_text(name).ok_or_else(refusal)?)?)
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

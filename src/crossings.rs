//! `crossings`.

use std::io::{self, Write};

use etcs_lab_core::{ControlResult, Scenario, compare_controls, runs_in_comparison};

use crate::arguments::Crossings;
use crate::failure::Failure;
use crate::output::{json_line, progress_bar};

/// Takata, Asano and Nakamura conclude that a closed loop might have prevented so many.
const PREVENTED_IN_THE_PAPER: usize = 7;

pub(crate) fn crossings(arguments: &Crossings) -> Result<(), Failure> {
    let traffic = Scenario::load(&arguments.scenario)?.with_seed(arguments.seed);
    let bar = progress_bar(runs_in_comparison(arguments.runs));
    let results = compare_controls(&traffic, arguments.runs, || bar.inc(1))?;
    drop(bar);
    let mut out = io::stdout().lock();
    if arguments.json {
        return Ok(results.iter().try_for_each(|result| json_line(&mut out, result))?);
    }
    Ok(print(&mut out, traffic.title(), &results)?)
}

fn print(out: &mut impl Write, title: &str, results: &[ControlResult]) -> io::Result<()> {
    let mut row = |name: &str, cell: &dyn Fn(&ControlResult) -> Option<String>| {
        let cells = results.iter().map(|result| format!("{:>15}", cell(result).unwrap_or("-".into())));
        writeln!(out, "{name:<36}{}", cells.collect::<String>())
    };
    let heading = |result: &ControlResult| Some(result.control.name().to_owned());
    row(&format!("{title}\n\n{:36}", "Without faults"), &heading)?;
    row("  passages", &|it| Some(it.passages.to_string()))?;
    row("  warning time, mean (s)", &|it| Some(format!("{:.1}", it.warning_s?.mean)))?;
    row("  standard deviation (s)", &|it| Some(format!("{:.1}", it.warning_s?.standard_deviation)))?;
    row("  least to most (s)", &|it| {
        Some(format!("{:.0} to {:.0}", it.warning_s?.least, it.warning_s?.most))
    })?;
    row("  road closed for each passage (s)", &|it| Some(format!("{:.1}", it.road_closure_s_per_passage?)))?;
    row("  passages with needless braking", &|it| Some(it.needless_brakings.to_string()))?;
    row(&format!("\n{:36}", "With the scenario's faults"), &heading)?;
    row("  passages", &|it| Some(it.passages_with_faults.to_string()))?;
    row("  accidents", &|it| Some(it.accidents.to_string()))?;
    row(&format!("\n{:36}", "The investigated accidents"), &heading)?;
    for (index, case) in results.iter().take(1).flat_map(|result| &result.investigated).enumerate() {
        let outcome =
            |it: &ControlResult| it.investigated[index].accident.as_ref().map(|_| "accident".into());
        row(&format!("  {}", case.scenario), &outcome)?;
    }
    row("  prevented", &|it| {
        Some(it.investigated.iter().filter(|case| case.accident.is_none()).count().to_string())
    })?;
    row("  prevented, by the paper", &|it| {
        Some(if it.control.is_closed_loop() { PREVENTED_IN_THE_PAPER } else { 0 }.to_string())
    })?;
    writeln!(out, "\nTo see one run: etcs-lab run SCENARIO --control CONTROL")
}

mod bad_scenarios;
mod campaigns;
mod combining;
mod crossings;
mod docking;
mod driverless;
mod driving;
mod failed_expectations;
mod faults;
mod interlocking;
mod lessons;
mod library;
mod loss_scenarios;
mod platforms;
mod recordings;
mod restarts;
mod restrictions;
mod semi_automatic;
mod soak;

use etcs_lab_core::{Outcome, Scenario};

/// Writes files, given by name and text, and loads the first as a scenario.
fn load_files(files: &[(&str, &str)]) -> Result<Scenario, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    Scenario::load(folder.path().join(files[0].0).to_str().unwrap()).map_err(|errors| errors.to_string())
}

fn run_files(files: &[(&str, &str)]) -> Outcome {
    etcs_lab_core::run(&load_files(files).unwrap_or_else(|errors| panic!("{errors}"))).unwrap()
}

/// Loads `combine-opposite` with these lines on top.
fn variant(lines: &str) -> Result<Scenario, String> {
    load_files(&[(
        "mine.toml",
        &format!("kind = \"scenario\"\nversion = 1\nextends = \"combine-opposite\"\n{lines}"),
    )])
}

fn run_variant(lines: &str) -> Outcome {
    etcs_lab_core::run(&variant(lines).unwrap_or_else(|errors| panic!("{errors}"))).unwrap()
}

fn assert_passed(outcome: &Outcome) {
    let timeline: Vec<String> = outcome.timeline.iter().map(ToString::to_string).collect();
    assert!(
        outcome.passed,
        "{}\n{}, seed {}: {:#?}",
        timeline.join("\n"),
        outcome.scenario,
        outcome.seed,
        outcome.failures
    );
}

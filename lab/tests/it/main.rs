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
mod letter_case;
mod library;
mod limits;
mod loss_scenarios;
mod platforms;
mod recordings;
mod restarts;
mod restrictions;
mod saved_files;
#[cfg(unix)]
mod saving;
mod semi_automatic;
mod soak;

use etcs_lab_core::{Event, Outcome, Scenario};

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

/// The file of a built-in scenario with these lines on top.
fn extension(base: &str, lines: &str) -> String {
    format!("kind = 'scenario'\nversion = 1\nextends = '{base}'\n{lines}")
}

fn extended(base: &str, lines: &str) -> Result<Scenario, String> {
    load_files(&[("mine.toml", &extension(base, lines))])
}

fn run_extended(base: &str, lines: &str) -> Outcome {
    run_files(&[("mine.toml", &extension(base, lines))])
}

/// In seconds.
fn times(outcome: &Outcome, event: &str) -> Vec<f64> {
    outcome.timeline.iter().filter(|line| line.what == event).map(|line| line.tick.elapsed().secs()).collect()
}

/// The numbers in an event's detail.
fn figures(event: &Event) -> Vec<f64> {
    event.detail.split(' ').filter_map(|word| word.parse().ok()).collect()
}

fn variant(lines: &str) -> Result<Scenario, String> {
    extended("combine-opposite", lines)
}

fn run_variant(lines: &str) -> Outcome {
    run_extended("combine-opposite", lines)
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

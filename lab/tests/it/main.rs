mod bad_scenarios;
mod combining;
mod failed_expectations;
mod library;

use etcs_lab_core::{Outcome, Scenario};

/// Loads `combine-opposite` with these lines on top.
fn variant(lines: &str) -> Result<Scenario, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    std::fs::write(
        &path,
        format!("kind = \"scenario\"\nversion = 1\nextends = \"combine-opposite\"\n{lines}"),
    )
    .unwrap();
    Scenario::load(path.to_str().unwrap()).map_err(|errors| errors.to_string())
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

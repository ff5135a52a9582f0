//! The program's own words may be in any letter case.

use etcs_lab_core::Scenario;

use crate::{extension, load_files, run_files};

const USUAL: &str = r#"
time_limit_s = 60
fitted = ["ready-signal"]
national_values.V_NVONSIGHT = 20
dispatcher.plan = ["wait 5 s"]
drivers.1.duty = ["start a mission as train 4074", "wait for mode SB", "report a trip"]
faults.deaf = { cause = "the radio of every unit loses 50 % of messages to the RBC", when = "4074 changes to mode SB" }
expect = { in_order = ["4074 changes to mode SB, 0 to 60 s later"], never = ["4074 changes to mode TR, after 4074 changes to mode SB"], accidents = ["collision"] }
"#;

#[test]
fn a_scenario_in_capitals_runs_as_in_small_letters() {
    let usual = extension("combine-opposite", USUAL);
    // A fault's name is the user's own.
    let capitals = usual.to_uppercase().replace("DEAF", "deaf");
    let [usual, capitals] = [usual, capitals].map(|text| run_files(&[("s.toml", &text)]));
    assert_eq!(usual.digest, capitals.digest);
    assert_eq!(usual.timeline, capitals.timeline);
    assert_eq!(usual.failures, capitals.failures);
}

#[test]
fn a_built_in_name_may_be_in_any_case_but_gives_way_to_a_file() {
    assert_eq!(Scenario::load("Combine-OPPOSITE").unwrap().name(), "combine-opposite");
    let own = extension("combine-opposite", "title = 'Mine'");
    let scenario = load_files(&[("s.toml", &extension("Radio-Loss", "")), ("Radio-Loss", &own)]);
    assert_eq!(scenario.unwrap().title(), "Mine");
}

use std::process::Command;

use crate::program::{Running, call, eventually, variant};

const TROUBLED: &str = "time_limit_s = 70
expect.in_order = []
faults.a = { cause = 'the RBC is down', after_s = 30, for_s = 5 }
faults.b = { cause = 'the radio of every unit loses 30 % of all messages', per_hour = 600, for_s = 3 }
remedies = ['ready-signal']";

#[test]
fn a_run_on_the_bus_with_faults_and_remedies_is_verified_in_one_process() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.mcap").display().to_string();
    let run =
        call(&["run", &variant(&folder, TROUBLED), "--mitigated", "--bus", "--record", &path, "--json"])
            .rows()
            .remove(0);
    let replay = call(&["replay", &path, "--verify", "--json"]);
    assert_eq!((replay.status, &replay.rows()[0]["verification"]["repeated_digest"]), (0, &run["digest"]));
}

#[test]
fn a_live_run_that_is_killed_leaves_a_recording_that_verifies() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("live.mcap");
    let mut stack =
        Running::start(&["up", "--port", "0", "--speed", "50", "--record", path.to_str().unwrap()]);
    stack.url();
    let has_moved =
        || path.exists() && call(&["replay", path.to_str().unwrap()]).out.contains("4074 starts moving");
    eventually("the recording shows the train move", has_moved);
    drop(stack);
    let replay = call(&["replay", path.to_str().unwrap(), "--verify"]);
    assert!(
        replay.status == 0 && replay.out.contains("cut short") && replay.out.contains("4074 starts moving"),
        "{}",
        replay.out
    );
}

#[test]
fn a_file_that_cannot_be_written_or_is_the_scenario_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let scenario = variant(&folder, TROUBLED);
    for (path, why) in [
        (scenario.clone(), "the scenario's own files"),
        (format!("{scenario}/run.mcap"), "cannot be written"),
    ] {
        for flag in ["--record", "--report"] {
            let refused = call(&["run", &scenario, flag, &path]);
            assert!(refused.status == 2 && refused.err.contains(why), "{}", refused.err);
        }
    }
    assert_eq!(call(&["check", &scenario]).status, 0);
}

#[test]
#[ignore = "needs Python with mcap and mcap-protobuf-support"]
fn pythons_mcap_package_reads_a_recording() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.mcap").display().to_string();
    assert_eq!(call(&["run", "combine-opposite", "--seed", "5", "--record", &path]).status, 0);
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/read_recording.py");
    assert!(Command::new("python3").args([script, &path]).status().unwrap().success());
}

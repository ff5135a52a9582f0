//! `bench`. These tests count work, and time nothing.

use serde_json::Value;

use crate::program::{benchmark_files, call};

fn bench(flags: &[&str]) -> Value {
    let finished = call(&[&["bench", "--trains", "5", "--seconds", "180", "--json"], flags].concat());
    assert_eq!(finished.status, 0, "{}", finished.err);
    finished.rows().remove(0)
}

#[test]
fn the_trains_get_authorities_and_run() {
    let report = bench(&[]);
    let counts = ["trains", "rbcs", "train_steps", "findings", "accidents"].map(|key| report[key].as_u64());
    assert_eq!(counts, [5, 1, 9000, 0, 0].map(Some));
    assert!(report["movement_authorities"].as_u64() >= Some(5), "{report}");
    assert!(report["mean_speed_ms"].as_f64() > Some(1.0), "{report}");
}

#[test]
fn on_the_bus_it_does_the_work_of_one_process() {
    let (local, bus) = (bench(&[]), bench(&["--bus", "--onboard-processes", "3", "--speed", "1000"]));
    for key in ["train_steps", "mean_speed_ms", "movement_authorities", "messages"] {
        assert!(local[key].is_number() && bus[key] == local[key], "{key}: {bus} against {local}");
    }
    assert_eq!(["processes", "ticks"].map(|key| bus[key].as_u64()), [9, 1800].map(Some));
}

#[test]
fn its_files_are_an_ordinary_scenario() {
    let folder = tempfile::tempdir().unwrap();
    let outcome = call(&["run", &benchmark_files(&folder, 5, 180), "--json"]).rows().remove(0);
    assert_eq!((&outcome["passed"], outcome["simulated_s"].as_f64()), (&true.into(), Some(180.0)));
    let modes = outcome["modes"].as_object().unwrap();
    assert_eq!(modes.values().filter(|modes| modes.as_array().unwrap().contains(&"FS".into())).count(), 5);
}

#[test]
fn a_wrong_speed_or_an_option_without_the_bus_is_refused() {
    let cases: [(&[&str], &str); 2] =
        [(&["--bus", "--speed", "0"], "the speed must be"), (&["--onboard-processes", "2"], "--bus")];
    for (flags, words) in cases {
        let refused = call(&[&["bench", "--trains", "1"], flags].concat());
        assert!(refused.status == 2 && refused.err.contains(words), "{}", refused.err);
    }
}

use std::fs;

use crate::program::call;

pub(crate) const STUDY: &str = r#"{
  "train": {"type": "lambda", "brake_percentage": 135, "brake_position": "passenger_P", "length_m": 200},
  "track": {"target": "EOA_SvL", "target_position_m": 6000, "line_speed_kmh": 160}
}"#;

#[test]
fn curves_prints_a_line_a_speed_and_draws_them() {
    let folder = tempfile::tempdir().unwrap();
    let [study, svg] =
        ["study.json", "curves.svg"].map(|name| folder.path().join(name).display().to_string());
    fs::write(&study, STUDY).unwrap();
    let run = call(&["curves", &study, "--speeds", "80,160", "--json", "--svg", &svg]);
    assert_eq!((run.status, run.rows().len()), (0, 2), "{}", run.err);
    let limits = ["EBD", "EBI", "SBI", "W", "P", "I"].map(|name| run.rows()[1][name].as_f64().unwrap());
    assert!(limits.is_sorted() && limits[0] > run.rows()[0]["EBD"].as_f64().unwrap(), "{limits:?}");
    assert!(fs::read_to_string(svg).unwrap().contains("<svg"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    assert!(call(&["curves", &study, "--svg", &study]).err.contains("would replace the input"));
    fs::write(&study, STUDY.replace("200", "0")).unwrap();
    assert!(call(&["curves", &study, "--speeds", "80"]).err.contains("study.json:2:"));
}

#[test]
fn a_bad_study_or_speed_gives_status_2_and_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let study = folder.path().join("study.json").display().to_string();
    for (text, speeds, cause) in
        [(STUDY.replace("135", "-135"), "80", "study.json:2:"), (STUDY.into(), "NaN", "--speeds")]
    {
        fs::write(&study, text).unwrap();
        let refused = call(&["curves", &study, "--speeds", speeds]);
        assert_eq!((refused.status, refused.out.as_str()), (2, ""));
        assert!(refused.err.contains(cause), "{}", refused.err);
    }
}

#[test]
fn the_saved_file_keeps_its_values_and_a_later_version_is_refused() {
    let saved = concat!(env!("CARGO_MANIFEST_DIR"), "/lab/tests/saved/v1/curves.json");
    let row = call(&["curves", saved, "--speeds", "72", "--json"]).rows().remove(0);
    // From 20 m/s at 1.0, 0.8 and 0.5 m/s², the first to 50 m beyond the target. The EBI is 2 s and 10 m earlier.
    for (limit, metres) in [("EBD", 150.0), ("SBD", 250.0), ("GUI", 400.0), ("EBI", 200.0)] {
        assert!((row[limit].as_f64().unwrap() - metres).abs() < 0.05, "{row}");
    }
    let folder = tempfile::tempdir().unwrap();
    let later = folder.path().join("later.json");
    let text = fs::read_to_string(saved).unwrap();
    fs::write(&later, text.replace(r#""version": 1"#, r#""version": 2, "novelty": 1"#)).unwrap();
    let refused = call(&["curves", later.to_str().unwrap(), "--speeds", "72"]);
    assert_eq!(refused.status, 2);
    assert!(
        refused.err.contains("later.json:2:") && refused.err.contains("reads up to version 1"),
        "{}",
        refused.err
    );
}

use std::fs;

use crate::program::call;

const STUDY: &str = r#"{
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

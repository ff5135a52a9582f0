//! Compares with results from ERA's braking curve workbooks, which are not part of this repository.

use etcs_supervision::Study;
use serde_json::Value;

/// The reference's name for a limit, and ours.
const LIMITS: [(&str, &str); 8] = [
    ("EBD", "EBD"),
    ("SBD", "SBD"),
    ("EBI", "EBI"),
    ("SBI", "SBI"),
    ("W", "W"),
    ("P", "P"),
    ("I_360", "I"),
    ("I_360_derived", "I"),
];

#[test]
#[ignore = "needs ETCS_BRAKING_REFERENCE, a folder of workbook results"]
fn the_limits_agree_with_the_workbooks() {
    let folder = std::env::var("ETCS_BRAKING_REFERENCE").expect("ETCS_BRAKING_REFERENCE is set");
    let mut compared = 0;
    for file in std::fs::read_dir(folder).unwrap() {
        let book: Value = serde_json::from_slice(&std::fs::read(file.unwrap().path()).unwrap()).unwrap();
        for case in book["cases"].as_array().unwrap() {
            let study = Study::from_json(&case["inputs"].to_string()).unwrap();
            let mut errors = Vec::new();
            for expected in case["expected_m_before_target"].as_array().unwrap() {
                let row = serde_json::to_value(study.row(expected["speed_kmh"].as_f64().unwrap())).unwrap();
                let error = |(theirs, ours): &(&str, &str)| {
                    Some((expected[theirs].as_f64()? - row[ours].as_f64().unwrap()).abs())
                };
                errors.extend(LIMITS.iter().filter_map(error));
            }
            let worst = errors.iter().copied().fold(0.0, f64::max);
            println!("{}: {} limits, worst {worst:.2} m", case["id"], errors.len());
            assert!(worst <= book["tolerance_m"].as_f64().unwrap());
            compared += errors.len();
        }
    }
    assert!(compared > 0);
}

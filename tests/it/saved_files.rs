//! Each command reads through the one reader.

use std::fs;

use crate::program::{call, call_with};

const NETWORK: &str = r#"{
  "version": "3.4.12",
  "track_sections": [{"id": "1", "length": 1000}, {"id": "2", "length": 900}],
  "switches": [{"id": "3", "switch_type": "link",
    "ports": {"a": {"track": "1", "endpoint": "END"}, "b": {"track": "2", "endpoint": "BEGIN"}}}],
  "signals": [{"id": "4", "track": "1", "position": 480, "direction": "start_to_stop"}],
  "detectors": [{"id": "5", "track": "1", "position": 500}]
}"#;

const STUDY: &str = r#"{
  "train": {"type": "lambda", "brake_percentage": 135, "brake_position": "passenger_P", "length_m": 200},
  "track": {"target": "EOA_SvL", "target_position_m": 6000, "line_speed_kmh": 160, "release_speed_kmh": "national"}
}"#;

/// As it is, and in capitals as UTF-16 with CRLF.
fn both_ways(text: &str) -> [Vec<u8>; 2] {
    let capitals = text.to_uppercase().replace('\n', "\r\n");
    [text.into(), capitals.encode_utf16().flat_map(u16::to_le_bytes).collect()]
}

#[test]
fn json_in_capitals_and_utf16_gives_the_same_result() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["in.json", "out.toml"].map(|name| folder.path().join(name).display().to_string());
    for (text, arguments) in [
        (STUDY, &["curves", &input, "--speeds", "80"][..]),
        (NETWORK, &["import", "railjson", &input, "-o", &output]),
    ] {
        let [usual, other] = both_ways(text).map(|bytes| {
            fs::write(&input, bytes).unwrap();
            let done = call(arguments);
            assert_eq!(done.status, 0, "{}", done.err);
            (done.out, fs::read_to_string(&output).ok())
        });
        assert_eq!(usual, other);
    }
}

#[test]
fn encode_takes_names_in_any_case() {
    const HEX: &str = "030480003BCE0D500221E810901FF8083400";
    for form in [&["decode", "--radio", HEX][..], &["decode", "--radio", "--json", HEX]] {
        let text = call(form).out.to_lowercase().replace("fields", "Fields").replace('\n', "\r");
        assert_eq!(call_with(&["encode", "--radio"], &format!("\u{feff}{text}")).out.trim(), HEX);
    }
}

#[test]
fn the_values_of_options_may_be_in_any_case() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.toml").display().to_string();
    fs::write(
        &path,
        "kind = 'scenario'\nversion = 1\nextends = 'crossing/careless-road-users'\ntime_limit_s = 5",
    )
    .unwrap();
    let [usual, other] = [["individual", "ready-signal", "json"], ["Individual", "READY-SIGNAL", "JSON"]]
        .map(|[control, remedy, log]| {
            call(&["run", &path, "--json", "--control", control, "--remedy", remedy, "--log-format", log])
                .rows()
        });
    assert_eq!(usual, other);
    assert_eq!(other[0]["remedies"][0], "ready-signal");
}

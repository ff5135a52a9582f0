use serde_json::json;

use crate::fixtures::*;

#[test]
fn a_fault_is_reported_on_its_line_with_its_cause() {
    let cases = [
        (json!({"train": {"lenght_m": 1}}), "lenght_m", "unknown field `lenght_m`"),
        (json!({"train": {"length_m": -1}}), "length_m", "`length_m` is -1; it must be from 0 to 4095"),
        (json!({"train": {"Kwet_rst": 0}}), "Kwet_rst", "`Kwet_rst` is 0; it must be from 0.01 to 1.5"),
        (json!({"train": {"Kdry_rst": null}}), "Kdry_rst", "`Kdry_rst` is needed for a gamma train"),
        (
            json!({"train": {"type": "lambda"}}),
            "\"train\"",
            "`brake_percentage` is needed for a lambda train",
        ),
        (json!({"train": {"V_ura": "exact"}}), "V_ura", "unknown variant `exact`, expected `subset041`"),
        (json!({"train": {"A_brake_service": [[10, 1]]}}), "]", "a step from 10 is out of order"),
        (json!({"track": {"line_speed_kmh": "fast"}}), "line_speed_kmh", "expected a number, found the text"),
        (json!({"track": {"line_speed_kmh": 900}}), "line_speed_kmh", "900 is out of range"),
        (
            json!({"track": {"target": "LOA_MRSP", "target_speed_kmh": 0}}),
            "target_speed",
            "`target_speed_kmh` must",
        ),
        (
            json!({"track": {"gradient_permille": [[9, 0], [1, 0]]}}),
            "gradient",
            "`gradient_permille` must have",
        ),
        (json!({"national_values": {"Kv_int_b": 1}}), "Kv_int_b", "`Kv_int_b` needs `Kv_int`"),
    ];
    for (changes, on_line, cause) in cases {
        let text = study_file(changes);
        let error = read_study(&text).unwrap_err();
        assert!(error.cause.starts_with(cause), "{error}");
        assert!(text.lines().nth(error.line - 1).unwrap().contains(on_line), "{error}\n{text}");
    }
}

#[test]
fn a_truncated_file_is_an_error_at_every_length() {
    let text = study_file(json!({}));
    assert!((0..text.len()).all(|length| read_study(&text[..length]).is_err()));
}

#[test]
fn an_impossible_speed_has_no_row() {
    let study = study(json!({}));
    assert!([-1.0, 601.0, f64::NAN].iter().all(|&speed| study.row(speed).is_none()));
}

#[test]
fn a_row_prints_as_json_and_in_a_table() {
    let study =
        study(json!({"national_values": {"Q_NVINHSMICPERM": true}, "track": {"release_speed_kmh": 36}}));
    let row = study.row(72.0).unwrap();
    let line = r#"{"speed_kmh":72.0,"EBD":200.0,"SBD":250.0,"GUI":null,"EBI":240.0,"SBI":310.0,"W":350.0,"P":390.0,"I":570.0}"#;
    assert_eq!(serde_json::to_string(&row).unwrap(), line);
    let table = "  km/h      EBD      SBD      GUI      EBI      SBI        W        P        I
    72    200.0    250.0        -    240.0    310.0    350.0    390.0    570.0
Distances are metres before the target.
The release speed is 36.0 km/h, monitored from 100.0 m.
";
    assert_eq!(study.table(&[row]), table);
}

#[test]
fn the_drawing_names_the_curves_that_apply_and_no_others() {
    let stop = study(json!({"track": {"svl_beyond_eoa_m": 200, "release_speed_kmh": "calculated"}})).svg();
    let slow_down = study(json!({"track": {"target": "LOA_MRSP", "target_speed_kmh": 80}})).svg();
    for (word, in_stop, in_slow_down) in [
        (">EBI:", true, true),
        (">SBD:", true, false),
        (">GUI:", false, false),
        (">SvL<", true, false),
        ("release speed", true, false),
        ("NaN", false, false),
    ] {
        assert_eq!((stop.contains(word), slow_down.contains(word)), (in_stop, in_slow_down), "{word}");
    }
}

#[test]
fn the_examples_in_the_manual_are_valid_and_its_table_is_true() {
    let manual = include_str!("../../../docs/braking-curves.md").replace('\r', "");
    let block = |language: &str| {
        manual.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap()
    };
    let study = read_study(block("json")).unwrap();
    let rows = [40.0, 100.0, 160.0].map(|speed| study.row(speed).unwrap());
    assert_eq!(study.table(&rows), block("text"));
    let train: toml::Table = toml::from_str(block("toml")).unwrap();
    let braking: etcs_supervision::Braking = train["braking"].clone().try_into().unwrap();
    assert_eq!(braking.validate(), Ok(()));
}

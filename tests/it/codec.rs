use crate::program::{call, call_with};

const AUTHORITY: &str = "030480003BCE0D500221E810901FF8083400";

#[test]
fn encode_reverses_what_decode_prints_for_people_and_for_programs() {
    let printed = call(&["decode", "--radio", AUTHORITY]).out;
    assert!(printed.contains("Length of end section: 4200 m"), "{printed}");
    assert!(printed.contains("infinite"), "{printed}");
    assert_eq!(call_with(&["encode", "--radio"], &printed.repeat(2)).out, format!("{AUTHORITY}\n").repeat(2));

    let json = call_with(&["decode", "--radio", "--json"], &format!("\n0x{}\r\n", AUTHORITY.to_lowercase()));
    assert_eq!(json.rows()[0]["fields"][0], serde_json::json!(["NID_MESSAGE", 8, 3]));
    assert_eq!(call_with(&["encode", "--radio", "--json"], &json.out).rows()[0]["hex"], AUTHORITY);
}

#[test]
fn bad_bits_give_status_2_with_the_line_and_the_place() {
    let cut_short = format!("{AUTHORITY}\n{}\n", &AUTHORITY[..24]);
    let cases: &[(&str, &str, &[&str])] = &[
        ("decode", &cut_short, &["line 2", "bit "]),
        ("decode", "03 0G", &["line 1", "G"]),
        ("encode", r#"{"fields": [["NID_MESSAGE", 8, 300]]}"#, &["line 1", "NID_MESSAGE"]),
        ("encode", r#"{"feilds": []}"#, &["standard input:1:", "fields"]),
    ];
    for (command, input, words) in cases {
        let refused = call_with(&[command, "--radio"], input);
        assert_eq!(refused.status, 2, "{input}");
        assert!(words.iter().all(|word| refused.err.contains(word)), "{}", refused.err);
    }
}

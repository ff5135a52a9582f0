use crate::run_variant;

#[test]
fn a_failure_says_what_was_expected_and_what_happened() {
    let cases: &[(&str, &[&str])] = &[
        (
            "in_order = ['4074 changes to mode TR']",
            &["expected `4074 changes to mode TR` after the start", "not happened by 01:00.0"],
        ),
        (
            "in_order = ['4074 starts moving', 'route 101-103 is locked']",
            &["after `4074 starts moving` at", "happened earlier"],
        ),
        ("in_order = ['4074 starts moving, 0 to 1 s later']", &["0 to 1 s after the start", "it came after"]),
        ("in_order = ['4074 starts moving, 59 to 60 s later']", &["59 to 60 s after the start"]),
        ("in_order = ['4074 starts moving', '4074 starts moving']", &["after `4074 starts moving` at"]),
        (
            "in_order = []\nnever = ['4074 starts moving']",
            &["expected never `4074 starts moving`, but it happened at"],
        ),
        ("in_order = []\nnever = ['4074 starts moving, before 4074 stops']", &["before `4074 stops`"]),
        (
            "in_order = []\nnever = ['4074 starts moving, after route 101-103 is locked']",
            &["after `route 101-103 is locked`"],
        ),
        ("in_order = []\nfindings = ['combining/UCA-4']", &["the monitor did not raise it"]),
        ("in_order = []\naccidents = ['derailment']", &["expected a derailment, but there was none"]),
    ];
    for (expectation, words) in cases {
        let outcome = run_variant(&format!("time_limit_s = 60\n[expect]\n{expectation}"));
        assert!(!outcome.passed, "{expectation}");
        let [failure] = &outcome.failures[..] else { panic!("{expectation}: {:?}", outcome.failures) };
        assert!(words.iter().all(|wanted| failure.contains(wanted)), "{expectation}: {failure}");
    }
}

use crate::program::{call, variant};

#[test]
fn run_prints_a_timeline_and_a_verdict() {
    let run = call(&["run", "combine-opposite"]);
    assert_eq!(run.status, 0, "{}", run.out);
    assert!(run.out.contains("  4074 couples with 4206 ("), "{}", run.out);
    assert!(run.out.contains("combine-opposite passed: seed 1"), "{}", run.out);
}

#[test]
fn a_failed_expectation_gives_status_1_and_the_other_scenarios_still_run() {
    let folder = tempfile::tempdir().unwrap();
    let run = call(&["run", &variant(&folder, "time_limit_s = 5"), "combine-opposite", "--json"]);
    assert_eq!(run.status, 1);
    assert_eq!(
        run.rows().iter().map(|row| row["passed"].as_bool().unwrap()).collect::<Vec<_>>(),
        [false, true]
    );
}

#[test]
fn a_bad_file_gives_status_2_with_its_line_and_a_suggestion() {
    let folder = tempfile::tempdir().unwrap();
    let path = variant(&folder, "[units.4074]\ndirecton = 'up'\ntrack = 'w3'");
    for command in ["check", "run", "up"] {
        let refused = call(&[command, &path]);
        assert_eq!((refused.status, refused.out.as_str()), (2, ""));
        for wanted in [
            "mine.toml:5:1: unknown key `directon`",
            "`direction`?",
            "mine.toml:6:9: unknown track `w3`",
            "`W3`?",
        ] {
            assert!(refused.err.contains(wanted), "{}", refused.err);
        }
    }
}

#[test]
fn bad_usage_gives_status_2_and_the_cause() {
    let cases: &[(&[&str], &str)] = &[
        (&["run", "combine-oposite"], "did you mean `combine-opposite`?"),
        (&["check", "missing.toml"], "missing.toml: cannot be read"),
        (&["up", "--speed", "0"], "the speed must be from"),
        (&["rbc", "--connect", "nowhere"], "is not an endpoint"),
    ];
    for (arguments, cause) in cases {
        let refused = call(arguments);
        assert_eq!(refused.status, 2, "{arguments:?}");
        assert!(refused.err.contains(cause), "{}", refused.err);
    }
}

#[test]
fn check_prints_a_control_table() {
    let table = call(&["check", "station", "--control-table"]).out;
    assert!(table.lines().any(|line| line.starts_with("| B-2W ") && line.contains("| P2 R ")), "{table}");
}

#[test]
fn everything_listed_checks() {
    let rows = call(&["list", "--json"]).rows();
    assert!(
        rows.iter()
            .any(|row| row["name"] == "combine-opposite" && row["title"].as_str().unwrap().contains("48"))
    );
    let names = rows.iter().map(|row| row["name"].as_str().unwrap());
    let checked = call(&["check", "station", "sprinter"].into_iter().chain(names).collect::<Vec<_>>());
    assert_eq!((checked.status, checked.out.lines().count()), (0, rows.len() + 2), "{}", checked.err);
}

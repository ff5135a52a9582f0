use std::io::{BufRead, BufReader};
use std::process::Stdio;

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

#[test]
fn junit_has_a_case_for_each_scenario_and_keeps_text_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let failing = variant(&folder, "time_limit_s = 9\nexpect.in_order = [\"4074 says <b>&\\u0007\"]");
    let path = folder.path().join("junit.xml").display().to_string();
    assert_eq!(call(&["run", "procedures/departure", &failing, "--junit", &path]).status, 1);
    let xml = std::fs::read_to_string(&path).unwrap();
    assert!(xml.contains("<testsuite name=\"etcs-lab\" tests=\"2\" failures=\"1\""), "{xml}");
    assert_eq!((xml.matches("<testcase ").count(), xml.matches("<failure ").count()), (2, 1));
    assert!(xml.contains("4074 says &lt;b&gt;&amp;\u{fffd}") && !xml.contains('\u{7}'), "{xml}");
    assert_eq!(call(&["run", &failing, "--junit", &failing]).status, 2);
}

#[test]
fn it_gives_its_version_and_completions() {
    assert_eq!(call(&["--version"]).out.trim(), concat!("etcs-lab ", env!("CARGO_PKG_VERSION")));
    assert!(["bash", "zsh", "fish"].iter().all(|shell| call(&["completions", shell]).out.contains("junit")));
}

#[test]
fn the_log_can_be_json() {
    let endpoint = format!("tcp/127.0.0.1:{}", crate::program::free_port());
    let mut rbc = crate::program::command(&["rbc", "--connect", &endpoint, "--log-format", "json"]);
    let mut rbc =
        crate::program::Running(rbc.env("RUST_LOG", "etcs_bus=info").stderr(Stdio::piped()).spawn().unwrap());
    let line = BufReader::new(rbc.0.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    let line: serde_json::Value = serde_json::from_str(&line).unwrap();
    assert_eq!((&line["level"], &line["fields"]["connect"]), (&"INFO".into(), &endpoint.into()));
}

#[test]
fn a_wrong_placement_or_zenoh_configuration_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("zenoh.json5").display().to_string();
    std::fs::write(&path, "{\n  mdoe: 'client',\n}").unwrap();
    let cases: [(&[&str], &str); 7] = [
        (&["rbc", "--zenoh-config", &path], "zenoh.json5: is no Zenoh configuration: "),
        (&["lab", "--port", "0", "--zenoh-config", &path], "mdoe"),
        (&["up", "--place", "rcb=east"], "`rcb` is no role"),
        (&["up", "--place", "rbc/1=a/*"], "only letters"),
        (&["up", "--place", "onboard/0-=a"], "`0-` is no index or range"),
        (&["up", "--place", "onboard/5-4=a"], "ends before it begins"),
        (&["up", "--place", "onboard/0-4294967295=a"], "more than 10000 nodes"),
    ];
    for (arguments, words) in cases {
        let refused = call(arguments);
        assert!(refused.status == 2 && refused.err.contains(words), "{}", refused.err);
    }
}

use std::fs;

use etcs_lab_core::Scenario;

use crate::variant;

#[test]
fn each_fault_in_a_scenario_is_reported_on_its_line() {
    let cases: &[(&str, &[&str])] = &[
        ("time_limit = 5", &["unknown key `time_limit`", "did you mean `time_limit_s`?"]),
        ("layout = 'staton'", &["neither a file nor a built-in layout", "did you mean `station`?"]),
        ("units.4074.track = 'W4'", &["unknown track `W4`", "did you mean"]),
        ("units.4074.type = 'intercty'", &["did you mean `intercity`?"]),
        ("units.4074.at_m = 50", &["reaches past a buffer stop"]),
        (
            "units.5 = { type = 'sprinter', track = 'W3', at_m = 450, direction = 'down' }",
            &["where the train of `4074` stands"],
        ),
        ("units.5 = { type = 'sprinter', behind = '5' }", &["in a circle"]),
        ("units.5 = { type = 'sprinter' }", &["needs `track`, `at_m` and `direction`"]),
        ("units.4206.engine = 4074", &["the same NID_ENGINE"]),
        ("drivers.2.unit = '4074'", &["in that cab already"]),
        ("drivers.1.duty = ['close up and cuople']", &["did you mean `close up and couple`?"]),
        ("drivers.1.duty = ['stop at board 1X']", &["unknown board `1X`"]),
        ("drivers.1.duty = ['wait -3 s']", &["`-3` is not a number"]),
        ("dispatcher.plan = ['set route B-1E on sight']", &["unknown route `B-1E`"]),
        ("dispatcher.plan = ['wait until train 9 has started its mission']", &["unknown running number `9`"]),
        ("faults.a.cause = 'the radio of 4047 is lost'", &["unknown unit `4047`", "did you mean `4074`?"]),
        (
            "faults.a = { cause = 'the radio is lost everywhere', when = '4074 passes 9000 m on track 1' }",
            &["not on track `1`"],
        ),
        ("expect.never = ['4074 changes to mode TX']", &["unknown mode `TX`"]),
        ("expect.never = ['4074 stops, before 4074 flies']", &["`4074 flies` is not an event"]),
        ("expect.accidents = ['colision']", &["did you mean `collision`?"]),
    ];
    for (line, words) in cases {
        let errors = variant(line).err().unwrap_or_else(|| panic!("accepted: {line}"));
        assert!(
            words.iter().chain(&["mine.toml:4:"]).all(|wanted| errors.contains(wanted)),
            "{line}:\n{errors}"
        );
    }
}

#[test]
fn paths_count_from_the_file_that_names_them_and_errors_name_that_file() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    fs::create_dir(folder.path().join("base")).unwrap();
    write("top.toml", "kind = 'scenario'\nversion = 1\nextends = 'base/middle.toml'");
    write(
        "base/middle.toml",
        "kind = 'scenario'\nversion = 1\nextends = 'combine-opposite'\nlayout = 'own.toml'",
    );
    let station = include_str!("../../../library/layouts/station.toml");
    let load = || Scenario::load(folder.path().join("top.toml").to_str().unwrap());

    write("base/own.toml", station);
    assert!(load().is_ok());
    write("base/own.toml", &station.replace("country", "county"));
    assert!(load().unwrap_err().to_string().contains("own.toml:13:1: unknown key `county`"));
    write("base/middle.toml", "kind = 'scenario'\nversion = 1\nextends = '../top.toml'");
    assert!(load().unwrap_err().to_string().contains("form a circle"));
}

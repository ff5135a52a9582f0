use etcs_railway::files::Source;
use etcs_railway::{Layout, UnitType};

use crate::STATION;

const INTERCITY: &str = include_str!("../../../library/trains/intercity.toml");

fn edited(text: &str, edits: &[(&str, &str)]) -> Source {
    let edit = |text: String, (old, new): &(&str, &str)| {
        assert!(text.contains(old), "nothing to replace: {old}");
        text.replacen(old, new, 1)
    };
    Source::new("mine.toml", edits.iter().fold(text.to_owned(), edit))
}

/// Checks that an error is reported on the line that holds `marker`, with these words.
fn assert_reported(source: &Source, errors: &str, marker: &str, words: &[&str]) {
    let line = source.text.lines().position(|line| line.contains(marker)).unwrap() + 1;
    for wanted in words.iter().copied().chain([format!("mine.toml:{line}:").as_str()]) {
        assert!(errors.contains(wanted), "`{wanted}` is not in:\n{errors}");
    }
}

#[test]
fn each_fault_in_a_layout_is_reported_on_its_line() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("length_m = 600", "lenght_m = 600", &["unknown key `lenght_m`", "did you mean `length_m`?"]),
        ("speed_kmh = 100", "speed = 100", &["did you mean `speed_kmh`?"]),
        (
            "track = \"W1\", at_m = 1000",
            "track = \"w1\", at_m = 1000",
            &["unknown track `w1`", "did you mean `W1`?"],
        ),
        ("direction = \"down\"", "direction = \"donw\"", &["unknown value `donw`", "did you mean `down`?"]),
        ("length_m = 600", "length_m = -600", &["-600 is out of range"]),
        ("length_m = 600", "length_m = nan", &["NaN is out of range"]),
        ("length_m = 600", "length_m = \"long\"", &["expected a number"]),
        ("at_m = 480", "at_m = 480, text = '5 €'", &["1 to 40 characters of ISO 8859-1"]),
        ("at_m = 550", "at_m = 5500", &["5500 m is not on track `W3`"]),
        ("id = \"103\", track = \"W2\"", "id = \"101\", track = \"W2\"", &["`101` is defined twice"]),
        (
            "id = 2, track = \"W3\", at_m = 480",
            "id = 2, track = \"W3\", at_m = 599",
            &["beyond the end of its track"],
        ),
        (
            "at_m = 700 }",
            "at_m = 700, surveyed_at_m = 712 }",
            &["group 4 lies 12.0 m from", "linking window of 1 m"],
        ),
        (
            "at_m = 700 }",
            "at_m = 700, surveyed_at_m = 694, accuracy_m = 5 }",
            &["lies 6.0 m from", "window of 5 m"],
        ),
        ("at_m = 700 }", "at_m = 124 }", &["group 4 overlaps group 3"]),
        ("at_m = 700 }", "at_m = 140, accuracy_m = 20 }", &["group 4 overlaps group 3"]),
        ("at_m = 700 }", "at_m = 126, direction = 'down' }", &["group 4 overlaps group 3"]),
        ("V_NVREL = 15", "V_NVREL = 17", &["steps of 5"]),
        ("version = 1", "version = 2", &["reads up to version 1"]),
        ("kind = \"layout\"", "kind = \"train\"", &["a `layout` file is needed"]),
        ("w3 = [110, 0]", "w33 = [110, 0]", &["unknown joint `w33`"]),
        ("country = 426", "country = = 426", &[]),
        ("track = \"W1\", at_m = 1000", "track = \"P1-toe\", at_m = 5", &["points `P1` follow it"]),
    ];
    for (old, new, words) in cases {
        let source = edited(STATION, &[(old, new)]);
        assert_reported(&source, &Layout::load(&source).unwrap_err().to_string(), new, words);
    }
}

#[test]
fn a_track_joined_to_the_wrong_leg_of_points_names_the_points() {
    let wrong_legs = [
        ("id = \"P1-reverse\", from = \"p1\"", "id = \"P1-reverse\", from = \"1w\""),
        ("reverse = \"P1-reverse\"", "reverse = \"P2-reverse\""),
        ("reverse = \"P1-reverse\"", "reverse = \"P1-normal\""),
        ("id = \"W1\", from = \"w2\", to = \"w1\"", "id = \"W1\", from = \"w2\", to = \"p1\""),
    ];
    for edit in wrong_legs {
        let source = edited(STATION, &[edit]);
        assert_reported(
            &source,
            &Layout::load(&source).unwrap_err().to_string(),
            "id = \"P1\", toe",
            &["points `P1`"],
        );
    }
}

#[test]
fn one_pass_reports_every_fault() {
    let edits = [
        ("length_m = 600", "lenght_m = 600"),
        ("fouling_m", "foulling_m"),
        ("track = \"E3\"", "track = \"E4\""),
    ];
    assert_eq!(Layout::load(&edited(STATION, &edits)).unwrap_err().iter().count(), edits.len());
}

#[test]
fn each_fault_in_a_train_is_reported_on_its_line() {
    let cases: &[(&str, &str, &str, &[&str])] = &[
        ("mass_t = 215", "mass = 215", "mass = 215", &["did you mean `mass_t`?"]),
        ("speed_kmh = 60", "speed_kmh = 40", "speed_kmh = 40", &["must rise"]),
        ("kwet = 0.9", "kwet = 9", "[etcs]", &["kwet"]),
    ];
    for (old, new, marker, words) in cases {
        let source = edited(INTERCITY, &[(old, new)]);
        assert_reported(&source, &UnitType::load(&source).unwrap_err().to_string(), marker, words);
    }
}

#[test]
fn no_line_can_be_left_out_or_cut_short_to_cause_a_panic() {
    let mut refused = 0;
    for line in STATION.lines().filter(|line| line.contains('=') && !line.starts_with('#')) {
        for rest in ["", &line[..line.len() / 2]] {
            refused += usize::from(
                Layout::load(&edited(STATION, &[(line, rest)])).is_err_and(|errors| !errors.is_empty()),
            );
        }
    }
    assert!(refused > 100, "{refused}");
}

#[test]
fn a_flood_of_errors_is_cut_off_with_a_count() {
    let board = |n| format!("{{ id = 'X{n}', track = 'nowhere', at_m = 1, direction = 'up' }},\n");
    let boards = format!("boards = [\n{}", (0..3000).map(board).collect::<String>());
    let errors = Layout::load(&edited(STATION, &[("boards = [", &boards)])).unwrap_err().to_string();
    assert!(errors.starts_with("mine.toml: has 2950 more errors than the 50 that follow\n"), "{errors}");
    assert_eq!(errors.matches("unknown track `nowhere`").count(), 50);
}

#[test]
fn a_network_in_json_is_sent_to_the_import() {
    let source = Source::new("mine.json", "\n{\"version\": \"3.4.12\"}".to_owned());
    let errors = Layout::load(&source).err().unwrap().to_string();
    assert!(errors.contains("mine.json:2:") && errors.contains("`etcs-lab import`"), "{errors}");
}

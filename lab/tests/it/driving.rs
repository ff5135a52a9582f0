//! What the simulated driver does without being told.

use etcs_lab_core::Outcome;

use crate::{assert_passed, run_files};

fn departure(lines: &str) -> Outcome {
    run_files(&[("mine.toml", &format!("{HEAD}{lines}"))])
}

const HEAD: &str = "kind = \"scenario\"\nversion = 1\nextends = \"procedures/departure\"\n";

fn count(outcome: &Outcome, event: &str) -> usize {
    outcome.timeline.iter().filter(|line| line.what == event).count()
}

#[test]
fn a_board_is_stopped_at_from_line_speed_though_the_authority_goes_on() {
    assert_passed(&departure(
        r#"units.2401 = { track = "W3", at_m = 530 }
        drivers.1.duty = ["start a mission as train 1", "stop at board 103"]
        dispatcher.plan = ["set route 101-103", "set route 103-A"]
        expect.in_order = ["2401 exceeds 85 km/h", "2401 passes 1320 m on track W2", "driver 1 finishes the duty"]
        expect.never = ["2401 passes board 103"]"#,
    ));
}

#[test]
fn a_stop_is_done_at_a_board_that_is_very_near_or_just_passed() {
    assert_passed(&departure(
        r#"units.2401.at_m = 998
        drivers.1.duty = ["start a mission as train 1", "stop at board A", "run 40 m", "stop at board A"]
        expect.in_order = ["2401 passes board A", "2401 stops", "driver 1 finishes the duty, 0 to 1 s later"]
        expect.never = ["2401 enters track P1-toe"]"#,
    ));
}

#[test]
fn a_stop_at_a_platform_is_done_behind_a_train_that_stands_on_the_mark() {
    assert_passed(&departure(
        r#"units.2402 = { type = "sprinter", track = "1", at_m = 260, direction = "up" }
        drivers.1.duty = ["start a mission as train 1", "stop 200 m before the end of platform 1"]
        dispatcher.plan = ["set route A-1E on sight"]
        expect.in_order = ["2401 enters track 1", "2401 stops", "driver 1 finishes the duty, 0 to 2 s later"]
        expect.never = []"#,
    ));
}

#[test]
fn staff_responsible_is_not_acknowledged_and_the_report_is_repeated_while_nobody_answers() {
    let outcome = departure(
        r#"time_limit_s = 120
        units.2401.position = "unknown"
        expect.in_order = ["2401 reports ready without an authority", "2401 reports ready without an authority, 20 to 22 s later"]
        expect.never = ["2401 changes to mode SR", "2401 starts moving"]"#,
    );
    assert_passed(&outcome);
}

#[test]
fn after_a_trip_the_train_goes_on_by_instruction_though_no_authority_comes() {
    assert_passed(&departure(
        r#"faults.slip = { cause = "driver 1 does not stop for the end of authority", until = "2401 changes to mode TR" }
        dispatcher.plan = ["wait until 2401 calls", "instruct 2401 to proceed after the trip"]
        expect.in_order = ["2401 has instruction 2 in force", "2401 changes to mode SR", "2401 enters track 1"]
        expect.never = ["2401 changes to mode SR, before 2401 has instruction 2 in force"]"#,
    ));
}

#[test]
fn a_lost_confirmation_is_made_good() {
    let outcome = departure(
        r#"faults.gap = { cause = "the radio of 2401 is lost", when = "2401 reads instruction 6 back", after_s = 0.5, for_s = 8 }
        dispatcher.plan = ["instruct 2401 to run on sight from board A to board 1E", "wait 60 s", "set route A-1E"]
        expect.in_order = ["fault gap ends", "2401 has instruction 6 in force", "driver 1 finishes the duty"]
        expect.never = ["2401 exceeds 30 km/h"]"#,
    );
    assert_passed(&outcome);
    assert_eq!(count(&outcome, "2401 reads instruction 6 back"), 2);
}

#[test]
fn a_mission_is_started_once_the_radio_is_back() {
    assert_passed(&departure(
        r#"faults.gap = { cause = "the radio of 2401 is lost", for_s = 150 }
        expect.in_order = ["fault gap ends", "2401 changes to mode FS", "driver 1 finishes the duty"]"#,
    ));
}

#[test]
fn a_train_goes_on_when_its_traction_is_back() {
    assert_passed(&departure(
        r#"faults.motors = { cause = "the traction of 2401 is lost", for_s = 100 }
        expect.in_order = ["2401 reports a failed train", "fault motors ends", "2401 enters track 1", "driver 1 finishes the duty"]"#,
    ));
}

#[test]
fn a_train_starts_and_creeps_up_a_steep_gradient_without_rolling_back() {
    let steep = include_str!("../../../library/layouts/station.toml")
        .replace("gradient_permille = -2", "gradient_permille = 35");
    let lines = r#"layout = "steep.toml"
        units.2401 = { type = "intercity", at_m = 960 }
        drivers.1.duty = ["start a mission as train 1", "run 5 m", "wait 5 s", "run 5 m", "stop at board 1E"]
        expect.never = ["2401 passes 959.95 m on track W1", "2401 reports a failed train", "2401 commands the emergency brake"]"#;
    let outcome = run_files(&[("mine.toml", &format!("{HEAD}{lines}")), ("steep.toml", &steep)]);
    assert_passed(&outcome);
    assert_eq!(count(&outcome, "2401 starts moving"), 3);
}

#[test]
fn a_train_runs_the_same_where_the_balise_groups_have_two_countries() {
    let station = etcs_lab_core::built_in_text("station").unwrap();
    let renumber =
        |text: String, id: u32| text.replace(&format!("{{ id = {id},"), &format!("{{ id = {},", id + 16383));
    let layout = (1..100).step_by(2).fold(station.clone(), renumber);
    assert_ne!(layout, station);
    let two = run_files(&[("mine.toml", &format!("{HEAD}layout = 'two.toml'")), ("two.toml", &layout)]);
    assert_passed(&two);
    let lines = |outcome: &Outcome| outcome.timeline.iter().map(ToString::to_string).collect::<Vec<_>>();
    assert_eq!(lines(&two), lines(&departure("")));
}

//! Computers that die and start anew in the middle of a procedure.

use etcs_lab_core::Outcome;
use rayon::prelude::*;

use crate::{assert_passed, load_files, run_files};

const INTERLOCKING: &[&str] = &["the interlocking"];
const RBC: &[&str] = &["the RBC"];
const CONSOLE: &[&str] = &["the console"];
const EVCS: &[&str] = &["the on-board computer of 4074", "the on-board computer of 4206"];
const DMIS: &[&str] = &["the DMI of 4074", "the DMI of 4206"];
const PROCESSES: [&[&str]; 5] = [INTERLOCKING, RBC, CONSOLE, EVCS, DMIS];

const ON_THE_WAY: &str = "when = '4074 passes 200 m on track W2'";
const FINISHED: &str = "expect.in_order = ['4074 couples with 4206', 'driver 1 finishes the duty']\n";

/// Faults named `off0`, `off1` and so on, each with these keys.
fn switch_off(computers: &[&str], keys: &str) -> String {
    let fault =
        |(number, what)| format!("faults.off{number} = {{ cause = '{what} is switched off', {keys} }}\n");
    computers.iter().enumerate().map(fault).collect()
}

fn file(base: &str, lines: &str) -> String {
    format!("kind = 'scenario'\nversion = 1\nextends = '{base}'\n{lines}")
}

fn run(base: &str, lines: &str) -> Outcome {
    run_files(&[("mine.toml", &file(base, lines))])
}

fn story(outcome: &Outcome) -> String {
    outcome.timeline.iter().map(|line| format!("{line}\n")).collect()
}

fn has(outcome: &Outcome, words: &str) -> bool {
    outcome.timeline.iter().any(|line| line.what.contains(words))
}

fn is_safe(outcome: &Outcome) -> bool {
    outcome.accidents.is_empty()
        && !outcome.findings.iter().any(|id| id == "trackside/unprotected-authority")
        && !has(outcome, "changes to mode TR")
}

/// Finds each of these in a line of the timeline, one after the other.
#[track_caller]
fn assert_safe_with(outcome: &Outcome, in_order: &[&str]) {
    assert!(is_safe(outcome), "{}", story(outcome));
    let mut lines = outcome.timeline.iter();
    for words in in_order {
        assert!(lines.any(|line| line.what.contains(words)), "{}\nno `{words}`", story(outcome));
    }
}

#[track_caller]
fn assert_combining_goes_on(computers: &[&str], in_order: &[&str]) {
    for seconds in [10, 60] {
        let faults = switch_off(computers, &format!("{ON_THE_WAY}, for_s = {seconds}"));
        let outcome = run("combine-opposite", &format!("time_limit_s = 1500\n{faults}{FINISHED}"));
        let finish = ["4074 couples with 4206", "driver 1 finishes the duty"];
        assert_safe_with(&outcome, &[&["fault off0 starts"], in_order, &finish].concat());
    }
}

#[test]
fn a_restarted_interlocking_asks_its_routes_back_and_waits_for_the_trains_to_stop() {
    assert_combining_goes_on(
        INTERLOCKING,
        &["4074 is asked to shorten", "4074 stops", "the start-up lock is released", "route B-1W is locked"],
    );
}

#[test]
fn a_restarted_rbc_lets_the_trains_stop_and_gives_them_new_sessions() {
    assert_combining_goes_on(
        RBC,
        &[
            "4074 commands the service brake",
            "4074 stops",
            "It is in service again",
            "Train 4074 gets an authority",
        ],
    );
}

#[test]
fn a_restarted_console_shows_the_trains_again() {
    assert_combining_goes_on(CONSOLE, &["the console has restarted", "route B-1W is locked on sight"]);
}

#[test]
fn a_restarted_evc_starts_a_mission_without_a_position() {
    assert_combining_goes_on(
        EVCS,
        &[
            "the emergency brake of 4074 applies",
            "4074 changes to mode SB",
            "Train 4074 may run in Staff Responsible: its position is not known",
            "4074 has instruction 7 in force",
            "Train 4074 gets an authority",
        ],
    );
}

#[test]
fn a_restarted_dmi_goes_on_with_the_mission() {
    assert_combining_goes_on(
        DMIS,
        &["the emergency brake of 4074 applies", "4074 stops", "4074 starts moving"],
    );
}

#[test]
fn combining_goes_on_after_everything_has_restarted_at_once() {
    assert_combining_goes_on(&PROCESSES.concat(), &["the start-up lock is released", "route A-1E is locked"]);
}

/// Each moment has its own seed and length.
fn assert_combining_survives(cases: &[(&[&str], u32)]) {
    cases.par_iter().for_each(|&(computers, at)| {
        let (seed, seconds) = (1 + at % 4, [1, 10, 60][at as usize % 3]);
        let faults = switch_off(computers, &format!("after_s = {at}, for_s = {seconds}"));
        let text = file("combine-opposite", &format!("time_limit_s = 1500\n{faults}{FINISHED}"));
        let scenario = load_files(&[("mine.toml", &text)]).unwrap().with_seed(seed.into());
        let outcome = etcs_lab_core::run(&scenario).unwrap();
        let is_finished = has(&outcome, "driver 1 finishes the duty");
        // The standstill rule allows no way on once the first train has arrived without passing a balise group.
        let is_barred =
            story(&outcome).contains("4074 has no known position, and may be moving in section 1");
        assert!(
            is_safe(&outcome) && (is_finished || is_barred),
            "{}\nseed {seed} of\n{text}",
            story(&outcome)
        );
    });
}

#[test]
fn combining_survives_a_restart_at_an_awkward_moment() {
    assert_combining_survives(&[(INTERLOCKING, 235), (RBC, 16), (CONSOLE, 202), (EVCS, 200), (DMIS, 389)]);
}

#[test]
#[ignore = "two hundred runs"]
fn combining_survives_a_restart_at_any_moment() {
    let cases = PROCESSES.iter().flat_map(|&computers| (0..520).step_by(13).map(move |at| (computers, at)));
    assert_combining_survives(&Vec::from_iter(cases));
}

#[test]
fn a_train_whose_evc_dies_on_the_braking_curve_stops_short_of_its_board() {
    // The driver leaves the power on until the warning, and then brakes no more than the display demands.
    let late = "faults.late = { cause = 'driver 2 is distracted', when = '4206 exceeds 90 km/h' }\n";
    for when in ["warns of overspeed", "slows below 80 km/h", "slows below 50 km/h", "slows below 25 km/h"] {
        for after in [0.0, 0.5] {
            let fault = switch_off(&EVCS[1..], &format!("when = '4206 {when}', after_s = {after}"));
            let outcome =
                run("end-of-authority-passed", &format!("{late}{fault}expect.in_order = ['4206 stops']"));
            assert_safe_with(&outcome, &["the emergency brake of 4206 applies", "4206 stops"]);
            assert!(!has(&outcome, "4206 passes board B"), "{}", story(&outcome));
        }
    }
}

#[test]
fn a_dead_evc_in_a_sleeping_unit_does_not_stop_the_train() {
    let outcome = run("combine-opposite", &switch_off(&EVCS[1..], "when = '4074 passes board 1W'"));
    assert_passed(&outcome);
    assert!(has(&outcome, "fault off0 starts"));
}

#[test]
fn a_restriction_outlives_the_rbc_and_the_console_together() {
    let faults = switch_off(&[RBC[0], CONSOLE[0]], "when = '2401 enters track W2', for_s = 10");
    let outcome = run("procedures/restriction", &format!("{faults}expect.in_order = []"));
    assert_safe_with(
        &outcome,
        &["It is in service again", "2401 gets a restriction of 40", "finishes the duty"],
    );
    assert!(!has(&outcome, "2401 exceeds 40 km/h on track W2"), "{}", story(&outcome));
}

#[test]
fn a_restarted_rbc_revokes_the_emergency_stop_that_it_gave_before() {
    let faults = switch_off(RBC, "when = '2401 gets a conditional emergency stop', for_s = 10");
    let outcome = run("procedures/conditional-emergency-stop", &faults);
    let end = [
        "emergency stop",
        "2401 has an emergency stop revoked",
        "2401 passes board 103",
        "finishes the duty",
    ];
    assert_safe_with(&outcome, &[&["It is in service again"], &end[..]].concat());
}

#[test]
fn a_block_outlives_the_interlocking() {
    let faults = switch_off(INTERLOCKING, "when = 'section 1 is blocked', after_s = 1, for_s = 5");
    let plan = "dispatcher.plan = ['block section 1', 'wait 140 s', 'try to set route A-1E']";
    let outcome = run("procedures/blocking-a-track", &format!("time_limit_s = 160\n{faults}{plan}"));
    let refusal = outcome.timeline.iter().find(|line| line.what == "route A-1E is refused");
    assert!(
        refusal.is_some_and(|line| line.to_string().contains("section 1 is blocked")),
        "{}",
        story(&outcome)
    );
}

#[test]
fn routes_that_a_train_has_given_up_are_set_again() {
    let faults = switch_off(INTERLOCKING, "when = '2401 starts moving', for_s = 1");
    let outcome = run("procedures/handover", &format!("{faults}expect.in_order = []"));
    let story =
        ["2401 agrees to shorten", "2401 stops", "the start-up lock is released", "2401 changes to RBC East"];
    assert_safe_with(&outcome, &story);
}

#[test]
fn a_timetable_is_run_to_its_end_whatever_restarts() {
    const SCENARIO: &str = "kind = 'scenario'
        version = 1
        layout = 'corridor'
        timetable = 'corridor-overtaking'
        units.2401 = { type = 'sprinter', track = 'W2', at_m = 320, direction = 'up' }
        units.4074 = { type = 'intercity', track = 'W1', at_m = 320, direction = 'up' }
        units.2402 = { type = 'sprinter', track = 'Z1', at_m = 50, direction = 'down' }
    ";
    let computers = [INTERLOCKING[0], RBC[0], "RBC East", CONSOLE[0], EVCS[0], DMIS[0]];
    computers.par_iter().for_each(|&computer| {
        let fault = switch_off(&[computer], "after_s = 900, for_s = 30");
        let outcome = run_files(&[("mine.toml", &format!("{SCENARIO}{fault}"))]);
        assert!(is_safe(&outcome) && outcome.journeys == 3, "{}{computer}", story(&outcome));
    });
}

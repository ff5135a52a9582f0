//! Driving with ATO: the figures of `docs/semi-automatic.md`. `--nocapture` prints them.

use etcs_lab_core::{Outcome, Scenario, run};
use rayon::prelude::*;

use crate::{assert_passed, extended};

const TO_BORNE: &str = "'set route AX-101', 'set route 101-102', 'set route 102-103', 'set route 103-104', \
    'set route 104-105', 'set route 105-BN', 'set route BN-BX', 'set route BX-CN'";

fn load(base: &str, lines: &str) -> Result<Scenario, String> {
    extended(&format!("ato/{base}"), lines)
}

fn play(base: &str, lines: &str) -> Outcome {
    run(&load(base, lines).unwrap_or_else(|errors| panic!("{errors}"))).unwrap()
}

fn with_remedy(name: &str, remedy: &str) -> Outcome {
    run(&load(name, "").unwrap().with_remedy(remedy).unwrap()).unwrap()
}

fn time(outcome: &Outcome, event: &str) -> Option<f64> {
    outcome.timeline.iter().find(|line| line.what == event).map(|line| line.tick.elapsed().secs())
}

fn story(outcome: &Outcome) -> String {
    outcome.timeline.iter().map(|line| format!("{line}\n")).collect()
}

#[track_caller]
fn at(outcome: &Outcome, event: &str) -> f64 {
    time(outcome, event).unwrap_or_else(|| panic!("{}no `{event}`", story(outcome)))
}

/// For each platform, the metres beyond the mark and any seconds late. A driver may stop short and move up.
fn arrivals(outcome: &Outcome) -> Vec<Vec<f64>> {
    let lines: Vec<_> = outcome.timeline.iter().filter(|line| line.what.starts_with("701 arrives")).collect();
    let last_stops = lines.chunk_by(|one, next| one.what == next.what).filter_map(<[_]>::last);
    last_stops.copied().map(crate::figures).collect()
}

#[track_caller]
fn assert_safe(outcome: &Outcome) {
    let steps_in = outcome
        .timeline
        .iter()
        .any(|line| line.what.starts_with("701 commands") || line.what == "701 warns of overspeed");
    let stops = arrivals(outcome);
    let stops_well = !stops.is_empty() && stops.iter().all(|stop| stop[0].abs() <= 0.5);
    assert!(
        outcome.findings.is_empty() && outcome.accidents.is_empty() && !steps_in && stops_well,
        "{}",
        story(outcome)
    );
}

#[test]
#[ignore = "forty runs"]
fn twenty_seeds_stop_at_the_mark_and_on_time() {
    let runs = (1..=20).into_par_iter().flat_map_iter(|seed| {
        ["ato/express", "ato/stopping"].into_iter().flat_map(move |name| {
            let outcome = run(&Scenario::load(name).unwrap().with_seed(seed)).unwrap();
            assert_passed(&outcome);
            assert_safe(&outcome);
            assert_eq!(story(&outcome).matches("701 stops").count(), arrivals(&outcome).len());
            arrivals(&outcome)
        })
    });
    let stops: Vec<_> = runs.collect();
    let [metres, seconds] =
        [0, 1].map(|figure| stops.iter().map(|stop| stop[figure].abs()).fold(0.0, f64::max));
    println!("{} stops, at worst {metres} m from the mark and {seconds} s from the time", stops.len());
    assert!(stops.len() == 60 && seconds <= 5.0);
}

#[test]
fn a_tight_timetable_takes_it_to_just_under_line_speed_and_it_says_that_it_is_late() {
    let outcome = play(
        "express",
        "units.701.ato = [{ platform = 'B', arrive_s = 380 }]
        expect = { in_order = ['701 exceeds 281 km/h'], never = ['701 exceeds 285 km/h'] }",
    );
    assert_passed(&outcome);
    assert_safe(&outcome);
    assert!(story(&outcome).contains("s late at platform B"));
}

#[test]
fn stop_control_begins_at_30_kmh_and_a_passing_time_is_kept() {
    let outcome = play(
        "stopping",
        "units.701.ato = [{ platform = 'C', pass_s = 130 }, { platform = 'D', arrive_s = 230 }]
        drivers.1.duty = ['start a mission as train 701', 'drive with ATO', 'call at platform D']
        expect.in_order = ['701 passes 300 m on track C', '701 slows below 30 km/h']",
    );
    assert_safe(&outcome);
    assert!((at(&outcome, "701 passes 300 m on track C") - 130.0).abs() <= 5.0, "{}", story(&outcome));
    assert!(
        (at(&outcome, "701 is under stop control") - at(&outcome, "701 slows below 30 km/h")).abs() < 0.5
    );
    assert!(arrivals(&outcome)[0][1].abs() <= 5.0);
}

#[test]
fn a_surprise_restriction_is_made_up_for_if_there_is_slack_and_else_reported() {
    let [with_slack, without] = [500, 430].map(|due_s| {
        let lines = format!(
            "units.701.ato = [{{ platform = 'B', arrive_s = {due_s} }}]
            dispatcher.plan = [{TO_BORNE}, 'wait until 701 is on track L2', 'set restriction wind to 120 km/h on track tunnel']
            expect.never = ['701 exceeds 120 km/h on track tunnel']"
        );
        let outcome = play("express", &lines);
        assert_safe(&outcome);
        assert_eq!(time(&outcome, "701 exceeds 120 km/h on track tunnel"), None);
        (arrivals(&outcome)[0][1], story(&outcome).contains("s late at platform B"))
    });
    println!("restricted: {with_slack:?} with slack, {without:?} without");
    assert!(with_slack.0.abs() <= 15.0 && !with_slack.1 && without.0 > 15.0 && without.1);
}

#[test]
fn it_waits_at_the_end_of_its_authority_and_goes_on() {
    let outcome = play(
        "stopping",
        "dispatcher.plan = ['set route BX-CN', 'wait 170 s', 'set route CN-CX', 'set route CX-DN']
        drivers.1.duty = ['start a mission as train 701', 'drive with ATO', 'call at platform C']",
    );
    assert_safe(&outcome);
    assert!(at(&outcome, "701 stops") < at(&outcome, "route CN-CX is locked"));
    assert!(at(&outcome, "701 has ATO off") > at(&outcome, "701 arrives at platform C"));
}

#[test]
fn manual_braking_ends_interstation_mode_within_two_ticks() {
    let outcome = run(&load("rs-57.2", "").unwrap().without_faults()).unwrap();
    let mut after = outcome.timeline.iter().skip_while(|line| line.what != "701 passes board CX");
    let [braked, off] = ["701 is braked by hand under ATO", "701 has ATO off"]
        .map(|event| after.find(|line| line.what == event).unwrap().tick.0);
    assert!(off - braked <= 2);
    assert_safe(&outcome);
}

#[test]
fn an_ato_that_is_cut_off_or_dies_gives_no_more_power_and_the_driver_goes_on() {
    for cause in ["is cut off from the on-board computer", "is switched off"] {
        let outcome = play(
            "stopping",
            &format!(
                "faults.it = {{ cause = 'the ATO of 701 {cause}', when = '701 exceeds 30 km/h', for_s = 20 }}"
            ),
        );
        assert_safe(&outcome);
        assert_eq!(arrivals(&outcome).len(), 2);
        let shows =
            if cause == "is switched off" { "the ATO has restarted" } else { "ATO fault (evc silent)" };
        assert!(story(&outcome).contains(shows), "{}", story(&outcome));
    }
}

#[test]
fn every_scenario_is_safe_without_its_cause_and_with_all_its_remedies() {
    ["rs-29.1", "rs-38.2", "rs-53.4", "rs-56.2.1", "rs-56.2.2", "rs-57.2"].into_par_iter().for_each(|name| {
        let scenario = load(name, "").unwrap();
        assert_safe(&run(&scenario.clone().mitigated()).unwrap());
        let sound = run(&scenario.without_faults()).unwrap();
        assert!(sound.findings.is_empty() && sound.accidents.is_empty(), "{}", story(&sound));
    });
}

#[test]
fn either_remedy_stops_a_train_with_a_cabin_emergency_at_the_first_platform() {
    for (remedy, locks_out) in [("emergency-station-stop", true), ("route-setting-training", false)] {
        let outcome = with_remedy("rs-29.1", remedy);
        assert_safe(&outcome);
        assert!(at(&outcome, "701 reports a cabin emergency") < at(&outcome, "701 arrives at platform D"));
        assert_eq!(time(&outcome, "701 has ATO locked out").is_some(), locks_out);
    }
}

#[test]
fn the_alarm_of_stop_control_comes_well_before_the_last_braking_point() {
    // From 30 km/h the full service brake needs 43 m.
    let event = "701 passes 257 m on track C";
    let last_point = at(&play("rs-38.2", &format!("expect.in_order = ['{event}']")), event);
    let outcome = with_remedy("rs-38.2", "stop-control-alarm");
    let margin_s = last_point - at(&outcome, "701 warns that stop control is not armed");
    println!("the alarm comes {margin_s:.1} s before the last braking point");
    assert!(margin_s >= 5.0);
    assert_safe(&outcome);
    assert_safe(&with_remedy("rs-38.2", "stop-control-check"));
}

#[test]
fn worn_brakes_are_reported_three_stops_before_the_overrun_and_sound_ones_never() {
    let overrun = arrivals(&play("rs-53.4", "")).iter().position(|stop| stop[0] > 0.5);
    assert_eq!(overrun, Some(3));
    let outcome = with_remedy("rs-53.4", "brake-wear-alert");
    assert!(at(&outcome, "701 warns of worn brakes") < at(&outcome, "701 arrives at platform C"));
    assert_eq!(time(&with_remedy("express", "brake-wear-alert"), "701 warns of worn brakes"), None);
}

#[test]
fn each_remedy_alone_keeps_a_spoken_limit() {
    ["signal-spoken-restrictions", "cab-limit", "manual-under-spoken-limits"].into_par_iter().for_each(
        |remedy| {
            let outcome = with_remedy("rs-56.2.1", remedy);
            assert_safe(&outcome);
            let takes_over = at(&outcome, "701 has ATO off") < at(&outcome, "701 enters track tunnel");
            assert_eq!(takes_over, remedy == "manual-under-spoken-limits", "{}", story(&outcome));
        },
    );
}

#[test]
fn either_check_disengages_an_ato_without_its_limits_within_a_second_and_no_other() {
    for remedy in ["limit-receipt", "plan-check"] {
        let outcome = with_remedy("rs-56.2.2", remedy);
        let took_s =
            at(&outcome, "701 has an ATO fault") - at(&outcome, "701 gets a restriction of 220 km/h");
        println!("{remedy} disengages after {took_s:.1} s");
        assert!((0.0..=1.0).contains(&took_s));
        assert_safe(&outcome);
    }
    let sound = run(&load("rs-56.2.2", "").unwrap().mitigated().without_faults()).unwrap();
    assert_eq!(time(&sound, "701 has an ATO fault"), None);
}

#[test]
fn either_remedy_gives_the_driver_a_train_whose_flag_is_left_set() {
    for (remedy, fails) in [("flag-check", true), ("manual-priority", false)] {
        let outcome = with_remedy("rs-57.2", remedy);
        assert_safe(&outcome);
        assert_eq!(time(&outcome, "701 has an ATO fault").is_some(), fails);
    }
}

#[test]
fn a_stand_in_a_tunnel_or_on_a_bridge_is_a_hazard_in_an_emergency() {
    for (track, words) in [("tunnel", Some("in a tunnel")), ("bridge", Some("on a bridge")), ("L3", None)] {
        let outcome = play(
            "express",
            &format!(
                "time_limit_s = 5
                units.701 = {{ track = '{track}', at_m = 500 }}
                faults.fire.cause = 'an emergency arises in the passenger cabin of 701'"
            ),
        );
        assert_eq!(outcome.findings.iter().any(|id| id == "ato/H-6"), words.is_some());
        assert!(words.is_none_or(|words| story(&outcome).contains(words)));
    }
}

#[test]
fn running_at_a_train_that_detection_has_lost_is_a_hazard() {
    let outcome = play(
        "express",
        "time_limit_s = 200
        units.702 = { type = 'high-speed', track = 'L2', at_m = 1500, direction = 'up' }
        faults.blind.cause = 'the axle counter of section L2 is blind'",
    );
    let raised = outcome.finding_details.iter().find(|it| it.id == "ato/H-1");
    assert!(raised.is_some_and(|it| it.time_s < outcome.accidents[0].time_s), "{}", story(&outcome));
}

#[test]
fn a_wrong_timetable_is_reported_on_its_line() {
    for (rows, words) in [
        ("{ platform = 'A', arrive_s = 90 }", "no stop mark on this track lies ahead"),
        ("{ platform = 'C-in', arrive_s = 90 }", "needs `platform_doors`"),
        ("{ platform = 'Z', arrive_s = 90 }", "unknown track `Z`"),
        ("{ platform = 'C' }", "either `arrive_s` or `pass_s`"),
        ("{ platform = 'C', pass_s = 90 }", "must end with"),
        ("{ platform = 'C', pass_s = 90 }, { platform = 'D', arrive_s = 80 }", "no later than"),
        ("", "must end with"),
    ] {
        let errors = load("stopping", &format!("units.701.ato = [{rows}]")).unwrap_err();
        assert!(errors.contains("mine.toml:4:") && errors.contains(words), "{errors}");
    }
    let errors = load("by-hand", "faults.a.cause = 'the ATO of 701 is switched off'").unwrap_err();
    assert!(errors.contains("unknown unit with ATO `701`"), "{errors}");
}

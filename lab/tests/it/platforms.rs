//! The departure from a platform with platform doors.

use etcs_lab_core::{Outcome, Scenario, run};
use rayon::prelude::*;

use crate::restrictions::passing;
use crate::{assert_passed, extended, load_files};

/// The train stands at the mark from the start.
const AT_THE_MARK: &str = "units.701 = { track = 'B', at_m = 300 }\ndispatcher.plan = ['set route BX-CN']";

fn departure(faults: &[&str], lines: &str) -> Outcome {
    let faults: String =
        faults.iter().enumerate().map(|(id, it)| format!("faults.{id}.cause = '{it}'\n")).collect();
    passing("ato/station-call", &format!("{AT_THE_MARK}\n{faults}{lines}"))
}

/// The first number in the detail of an event's first line.
fn figure(outcome: &Outcome, event: &str) -> f64 {
    crate::figures(outcome.timeline.iter().find(|line| line.what == event).unwrap())[0]
}

fn dragged_m(seed: u64, mitigated: bool) -> f64 {
    let scenario = Scenario::load("ato/rs-21.2").unwrap().with_seed(seed);
    let outcome = run(&if mitigated { scenario.mitigated() } else { scenario }).unwrap();
    assert_passed(&outcome);
    assert!(outcome.findings.iter().any(|id| id == "ato/H-3"));
    assert!((figure(&outcome, "701 stops") - 300.0).abs() <= 0.5);
    figure(&outcome, "nobody is caught at platform B any more")
}

#[test]
fn a_driver_who_almost_creeps_does_not_brake_to_rest_before_the_mark() {
    (1..=20).into_par_iter().for_each(|seed| {
        let outcome = run(&Scenario::load("ato/station-call").unwrap().with_seed(seed)).unwrap();
        assert!((figure(&outcome, "701 stops") - 300.0).abs() <= 0.25, "seed {seed}");
    });
}

#[test]
fn a_pull_at_the_door_stops_the_train_within_two_metres_and_does_not_prevent_the_hazard() {
    assert!(dragged_m(1, false) > 10.0);
    assert!((0.2..2.0).contains(&dragged_m(1, true)));
}

#[test]
#[ignore = "many seeds"]
fn on_twenty_seeds_a_pull_at_the_door_stops_the_train_within_two_metres() {
    (1..=20).into_par_iter().for_each(|seed| assert!(dragged_m(seed, true) < 2.0, "seed {seed}"));
}

#[test]
fn either_remedy_gets_the_child_out_and_the_train_doors_stay_shut() {
    ["gap-alarm-lock", "gap-alarm-drill"].par_iter().for_each(|remedy| {
        let lines = format!(
            "{AT_THE_MARK}\nfitted = ['{remedy}']\nexpect.findings = []
            expect.in_order = ['the gap alarm of platform B sounds', 'platform B has its doors open',
                'nobody is in the gap at platform B any more', '701 is permitted to depart', 'driver 1 finishes the duty']
            expect.never = ['701 has its doors released, after 701 has its doors closed']"
        );
        passing("ato/rs-22.1", &lines);
    });
}

#[test]
fn no_remedy_helps_where_the_gap_sensor_is_blind() {
    departure(
        &["a child slips into the gap at platform B", "the gap sensor of platform B is blind"],
        "fitted = ['gap-alarm-lock', 'gap-alarm-drill']
        expect = { in_order = ['701 starts moving'], findings = ['ato/UCA-22', 'ato/H-4'] }",
    );
}

#[test]
fn a_caught_passenger_keeps_the_doors_from_locking_until_they_are_reopened() {
    let expected = "expect.in_order = ['somebody is caught in a door at platform B', '701 is signalled to open its doors',
        'nobody is caught at platform B any more', '701 has its doors closed', '701 is permitted to depart', '701 starts moving']
        expect.never = ['701 has its doors closed, before nobody is caught at platform B any more']";
    let caught = "a passenger is caught in a door at platform B";
    let seen = departure(&[caught], expected);
    let unseen = departure(&[caught, "the attendant of platform B does not look along the train"], expected);
    let reopened_s = |outcome| crate::times(outcome, "701 is signalled to open its doors").pop().unwrap();
    assert!(reopened_s(&unseen) > reopened_s(&seen) + 4.0);
}

#[test]
fn after_the_permission_the_emergency_button_holds_the_train_through_the_evc() {
    departure(
        &[],
        "drivers.1.duty = ['start a mission as train 9701', 'call at platform B', 'wait 3 s', 'run 100 m']
        faults.fall = { cause = 'a passenger falls into the gap at platform B', when = '701 is permitted to depart' }
        expect.in_order = ['701 is permitted to depart', 'platform B has its emergency button pressed',
            '701 commands the emergency brake', 'nobody is in the gap at platform B any more',
            '701 releases its brake command', '701 is permitted to depart', '701 starts moving', 'driver 1 finishes the duty']",
    );
}

#[test]
fn the_doors_are_not_closed_without_a_route_and_a_slow_attendant_delays_the_train() {
    let lines = "units.701 = { track = 'B', at_m = 300 }\ndispatcher.plan = ['wait 60 s', 'set route BX-CN']
        expect.in_order = ['boarding ends at platform B', 'route BX-CN is locked',
            '701 is signalled to close its doors, 1 to 3 s later', 'driver 1 finishes the duty']";
    passing("ato/station-call", lines);
    let slow = departure(&["the attendant of platform B is 15 s slow"], "expect.in_order = []");
    assert!((0.35..0.6).contains(&slow.delay_min), "{}", slow.delay_min);
}

#[test]
fn a_train_that_moves_before_its_doors_open_ends_its_call() {
    let lines = "units.701 = { track = 'B', at_m = 299.55 }\ndispatcher.plan = ['set route BX-CN']
        drivers.1.duty = ['start a mission as train 9701', 'run 20 m']
        expect.in_order = ['701 starts moving', 'platform B has its doors shut, 0 to 0.2 s later']";
    passing("ato/station-call", lines);
}

#[test]
fn the_platform_doors_open_only_at_the_mark() {
    let from = |at_m: f64, expected: &str| {
        let lines =
            format!("units.701 = {{ track = 'B', at_m = {at_m} }}\ndispatcher.plan = ['set route BX-CN']");
        passing("ato/station-call", &format!("{lines}\nexpect = {{ {expected} }}"))
    };
    from(299.3, "in_order = ['701 starts moving', '701 stops', 'platform B has its doors open']");
    from(
        300.4,
        "in_order = ['platform B has its doors open', '701 is permitted to depart', '701 starts moving']",
    );
    from(
        300.6,
        "in_order = ['701 reports a stop beyond the mark', 'driver 1 finishes the duty'], never = ['platform B has its doors open']",
    );
}

const ONE_TRACK: &str = "kind = 'layout'\nversion = 1
    tracks = [{ id = 'P', from = 'a', to = 'b', length_m = 400, speed_kmh = 40, PLATFORM }]";

#[test]
fn the_driver_opens_the_side_of_the_platform_from_either_cab() {
    let layout = ONE_TRACK.replace(
        "PLATFORM",
        "platform = true, platform_doors = { mark_m = 100, direction = 'down', side = 'right' }",
    );
    for cab in ["A", "B"] {
        let scenario = format!(
            "kind = 'scenario'\nversion = 1\nlayout = 'line.toml'\ntime_limit_s = 60
            units.1 = {{ type = 'high-speed', track = 'P', at_m = 100, direction = 'down', leading_cab = '{cab}' }}
            drivers.1 = {{ unit = '1', duty = ['start a mission as train 1', 'call at platform P'] }}
            expect.in_order = []"
        );
        let outcome = run(&load_files(&[("mine.toml", &scenario), ("line.toml", &layout)]).unwrap()).unwrap();
        let released = outcome.timeline.iter().find(|line| line.what == "1 has its doors released");
        assert_eq!(released.map(|line| line.detail.as_str()), Some("right"), "{outcome:#?}");
        assert!(outcome.timeline.iter().any(|line| line.what == "boarding ends at platform P"));
    }
}

#[test]
fn platform_doors_that_cannot_be_are_refused_with_the_reason() {
    for (keys, why) in [
        ("platform_doors = { mark_m = 100 }", "`platform = true`"),
        ("platform = true, platform_doors = { mark_m = 401 }", "400"),
    ] {
        let scenario = "kind = 'scenario'\nversion = 1\nlayout = 'line.toml'\nunits = {}";
        let refusal =
            load_files(&[("mine.toml", scenario), ("line.toml", &ONE_TRACK.replace("PLATFORM", keys))])
                .unwrap_err();
        assert!(refusal.contains("line.toml:3:") && refusal.contains(why), "{refusal}");
    }
    let refusal = extended("ato/station-call", "drivers.1.duty = ['call at platform L1']").unwrap_err();
    assert!(refusal.contains("attended platform"), "{refusal}");
}

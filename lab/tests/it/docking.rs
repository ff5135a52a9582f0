//! The docking of two driverless vehicles, and its five loss scenarios.

use etcs_bus::Chance;
use etcs_lab_core::{Outcome, Scenario, run};
use rayon::prelude::*;

use crate::assert_passed;
use crate::driverless::{assert_contained, find, misses_m, run_varied, seconds, vary, without};

const ARRIVE: &str = "'wait until 11 has arrived', 'wait until 12 has arrived'";
const DOCK: &str = "'send 11 to track Bokholt', 'send 12 to track Aalsee', 'dock 11 with 12'";

/// Gives the speed of contact in km/h.
fn assert_docked(outcome: &Outcome) -> f64 {
    assert_passed(outcome);
    for unit in ["11", "12"] {
        let [confirms, swaps, arrives] =
            ["confirms contact", "swaps its destination", "reaches its destination"]
                .map(|it| format!("{unit} {it}"));
        assert!(seconds(outcome, &confirms, &swaps) > 0.0 && seconds(outcome, &swaps, &arrives) > 0.0);
        let other = if unit == "11" { "12" } else { "11" };
        let given = find(outcome, &format!("{other} gets a destination")).unwrap();
        assert_eq!(find(outcome, &swaps).unwrap().detail, given.detail);
    }
    assert!(misses_m(outcome).iter().all(|&miss| miss <= 10.0));
    crate::figures(find(outcome, "11 couples with 12").unwrap())[0]
}

#[test]
#[ignore = "many seeds"]
fn twenty_dockings_are_gentle_and_end_at_the_swapped_destinations() {
    let speeds = (1..=20).into_par_iter().map(|seed| {
        let mut chance = Chance::new(seed, "docking");
        let [one, two] = [(); 2].map(|()| chance.pick(["up", "down"]).unwrap());
        let (west, east) = (chance.between(30.0, 800.0), chance.between(30.0, 900.0));
        let lines = format!(
            "units.11 = {{ track = 'L1', at_m = {west}, direction = '{one}' }}
             units.12 = {{ track = 'L2', at_m = {east}, direction = '{two}' }}
             dispatcher.plan = ['send 11 to 1000 m on track L2', 'send 12 to track Aalsee', 'dock 11 with 12', {ARRIVE}]"
        );
        assert_docked(&run(&vary("docking/base", &lines).unwrap().with_seed(seed)).unwrap())
    });
    let fastest = speeds.reduce(|| 0.0, f64::max);
    println!("the fastest contact is at {fastest} km/h");
    assert!(fastest <= 2.0);
}

#[test]
fn a_vehicle_that_is_under_way_gives_up_its_routes_and_docks() {
    let lines = format!(
        "units.12 = {{ track = 'L3', at_m = 200 }}
         dispatcher.plan = ['send 11 to 1000 m on track L2', 'wait 50 s', 'send 12 to track Aalsee', 'dock 11 with 12', {ARRIVE}]"
    );
    assert!(assert_docked(&run_varied("docking/base", &lines)) <= 2.0);
}

#[test]
fn an_aborted_docking_can_be_ordered_again() {
    let plan = format!(
        "dispatcher.plan = [{DOCK}, 'wait 30 s', 'abort the docking of 11', 'wait 40 s', 'dock 12 with 11', {ARRIVE}]"
    );
    let outcome = run_varied("docking/base", &format!("expect.never = []\n{plan}"));
    assert!(seconds(&outcome, "12 aborts docking", "12 stops") > 0.0);
    assert_docked(&outcome);
}

#[test]
fn without_the_order_opposing_vehicles_stay_apart() {
    let plan = "dispatcher.plan = ['send 11 to track Bokholt', 'send 12 to track Aalsee', 'wait 90 s']";
    let outcome = run_varied("docking/base", plan);
    assert_passed(&outcome);
    assert!(
        outcome
            .timeline
            .iter()
            .all(|event| !event.what.contains("enters track") && !event.what.contains("on-sight"))
    );
}

#[test]
fn the_rbc_gives_no_authority_past_a_third_vehicle() {
    let third = "units.13 = { type = 'railbus', track = 'L1', at_m = 400, direction = 'up' }
        faults.unknown = { cause = 'the management link of 13 is lost' }";
    let outcome = run_varied("docking/base", &format!("{third}\ndispatcher.plan = [{DOCK}, 'wait 40 s']"));
    assert!(outcome.timeline.iter().any(|event| event.what.ends_with("the line between them is occupied")));
    assert!(outcome.timeline.iter().all(|event| !event.what.ends_with("starts moving")));
}

#[test]
fn each_loss_scenario_is_contained_by_its_guard_and_both_vehicles_stop() {
    let cases = [
        (19, 21, "link-watchdog"),
        (21, 22, "link-watchdog"),
        (28, 25, "stale-data"),
        (29, 26, "cross-check"),
        (30, 26, "cross-check"),
    ];
    cases.into_par_iter().for_each(|(number, action, guard)| {
        let guarded =
            assert_contained(&format!("docking/s-{number}"), &format!("docking/UCA-{action}"), guard);
        for unit in ["11", "12"] {
            assert!(seconds(&guarded, &format!("{unit} aborts docking"), &format!("{unit} stops")) > 0.0);
        }
    });
}

#[test]
fn a_silent_peer_link_brakes_both_and_a_takeover_aborts_both_within_a_second() {
    let silent = run(&Scenario::load("docking/s-21").unwrap().mitigated()).unwrap();
    let taken = run(&Scenario::load("docking/takeover").unwrap()).unwrap();
    for unit in ["11", "12"] {
        let braking =
            seconds(&silent, "fault link starts", &format!("{unit} applies its own emergency brake"));
        let abort = seconds(&taken, "11 comes under remote control", &format!("{unit} aborts docking"));
        println!("{unit} brakes after {braking} s, and aborts after {abort} s");
        assert!(braking <= 1.0 && abort <= 1.0);
    }
}

#[test]
fn what_is_not_confirmed_is_aborted() {
    let cases = [
        ("the contact sensor of 12 is dead", "", "its partner has not confirmed the contact"),
        ("the peer link of 12 is lost", "", "its partner has not confirmed"),
        ("the position that 12 sends is 200 m out", ", after_s = 30", "its partner's position has jumped"),
    ];
    cases.into_par_iter().for_each(|(cause, when, why)| {
        let lines =
            format!("dispatcher.plan = [{DOCK}, 'wait 140 s']\nfaults.it = {{ cause = '{cause}'{when} }}");
        let outcome = run_varied("docking/base", &lines);
        assert_eq!(find(&outcome, "11 aborts docking").unwrap().detail, why);
        assert!(outcome.accidents.is_empty() && find(&outcome, "11 swaps its destination").is_none());
    });
}

#[test]
fn by_satellite_alone_vehicles_take_themselves_to_be_docked_when_they_are_not() {
    let lines = format!("{}dispatcher.plan = [{DOCK}, 'wait 140 s']", without("range-sensors"));
    let scenario = vary("docking/base", &lines).unwrap();
    let is_fooled =
        |seed| run(&scenario.clone().with_seed(seed)).unwrap().findings.iter().any(|id| id == "docking/H-3");
    assert!((1..=6).any(is_fooled));
}

fn unexpecting(lines: &str) -> Outcome {
    run_varied("docking/base", &format!("expect.never = []\n{lines}"))
}

#[test]
fn after_an_abort_nobody_runs_into_the_partner() {
    let drive = "'drive 11 up at 35 km/h', 'wait 70 s'";
    let cases = [
        (format!("'take over 11', {drive}"), ""),
        (format!("'abort the docking of 11', 'wait 20 s', 'take over 11', {drive}"), ""),
        (
            format!("'take over 11', 'wait 20 s', {drive}"),
            "faults.link = { cause = 'the management link of 12 is lost', after_s = 30 }",
        ),
        (
            "'wait 30 s'".into(),
            "faults.dead = { cause = 'the controllers of 12 are switched off', after_s = 35 }",
        ),
    ];
    cases.into_par_iter().for_each(|(steps, fault)| {
        let outcome = unexpecting(&format!("dispatcher.plan = [{DOCK}, 'wait 35 s', {steps}]\n{fault}"));
        assert!(
            outcome.accidents.is_empty() && outcome.findings.is_empty(),
            "{steps}: {:?}",
            outcome.findings
        );
        assert!(outcome.timeline.iter().any(|event| event.what.ends_with("docking is over")), "{steps}");
    });
}

#[test]
fn a_docking_is_refused_past_a_third_vehicle_and_with_one_that_is_docking() {
    for (steps, why) in [
        ("'dock 11 with 13'".into(), "12 is between them"),
        (format!("{DOCK}, 'wait 5 s', 'dock 13 with 12'"), "the last docking of 12 is not over"),
    ] {
        let outcome = unexpecting(&format!(
            "time_limit_s = 30\nunits.13 = {{ type = 'railbus', track = 'L3', at_m = 400, direction = 'down' }}
            dispatcher.plan = ['wait 2 s', {steps}]"
        ));
        assert!(outcome.timeline.iter().any(|event| event.detail == why), "{why}");
        assert!(find(&outcome, "13 begins docking").is_none());
    }
}

#[test]
fn no_destination_is_swapped_with_a_partner_that_restarts_during_the_transfer() {
    let outcome = unexpecting(&format!(
        "dispatcher.plan = [{DOCK}, 'wait 170 s']
        faults.it = {{ cause = 'the controllers of 12 are switched off', when = '11 confirms contact', after_s = 3, for_s = 3 }}"
    ));
    assert!(seconds(&outcome, "fault it starts", "11 aborts docking") <= 1.0);
    assert!(outcome.timeline.iter().all(|event| !event.what.ends_with("swaps its destination")));
}

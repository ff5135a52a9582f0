//! Driverless vehicles: their figures, their guards, and the five loss scenarios of driving.

use etcs_bus::Chance;
use etcs_lab_core::{Event, Outcome, Scenario, built_in_text, run};
use rayon::prelude::*;

use crate::{assert_passed, extended};

/// A built-in scenario that expects nothing, with these lines on top.
pub(crate) fn vary(base: &str, lines: &str) -> Result<Scenario, String> {
    extended(base, &format!("expect.in_order = []\n{lines}"))
}

pub(crate) fn run_varied(base: &str, lines: &str) -> Outcome {
    run(&vary(base, lines).unwrap_or_else(|errors| panic!("{errors}"))).unwrap()
}

pub(crate) fn find<'a>(outcome: &'a Outcome, what: &str) -> Option<&'a Event> {
    outcome.timeline.iter().find(|event| event.what == what)
}

pub(crate) fn seconds(outcome: &Outcome, from: &str, to: &str) -> f64 {
    let at = |what| find(outcome, what).unwrap_or_else(|| panic!("no `{what}` in {outcome:#?}")).tick;
    (at(to) - at(from)).secs()
}

pub(crate) fn misses_m(outcome: &Outcome) -> Vec<f64> {
    outcome
        .timeline
        .iter()
        .filter(|event| event.what.ends_with("reaches its destination"))
        .map(|event| crate::figures(event)[0])
        .collect()
}

/// The line that fits every guard but one.
pub(crate) fn without(guard: &str) -> String {
    let text = built_in_text("driverless/base").unwrap();
    let list = text.split_once("fitted = [").unwrap().1.split_once(']').unwrap().0;
    format!("fitted = [{}]\n", list.replace(&format!("\"{guard}\","), ""))
}

/// Gives the run with the scenario's remedies.
pub(crate) fn assert_contained(name: &str, finding: &str, guard: &str) -> Outcome {
    let scenario = Scenario::load(name).unwrap();
    assert!(run(&scenario).unwrap().findings.iter().any(|id| id == finding), "{name}");
    let [sound, guarded] =
        [scenario.clone().without_faults(), scenario.mitigated()].map(|it| run(&it).unwrap());
    for outcome in [&sound, &guarded] {
        assert!(outcome.findings.is_empty() && outcome.accidents.is_empty(), "{outcome:#?}");
    }
    assert!(find(&guarded, &format!("guard {guard} of 11 intervenes")).is_some(), "{guarded:#?}");
    assert!(guarded.timeline.iter().all(|event| !event.what.contains("commands the")), "{guarded:#?}");
    guarded
}

#[test]
fn each_loss_scenario_is_contained_by_its_guard_and_the_vehicle_still_arrives() {
    let cases = [
        (1, 1, "sequence-numbers", 1),
        (2, 1, "mode-first", 1),
        (3, 1, "mode-first", 1),
        (5, 2, "cross-check", 1),
        (49, 32, "cross-check", 2),
    ];
    cases.into_par_iter().for_each(|(number, action, guard, trips)| {
        let guarded =
            assert_contained(&format!("driverless/s-{number}"), &format!("driverless/UCA-{action}"), guard);
        assert_eq!(misses_m(&guarded).len(), trips, "{guarded:#?}");
    });
}

#[test]
fn the_first_guard_alone_keeps_the_power_off_in_an_emergency() {
    for number in 1..=3 {
        let scenario = Scenario::load(&format!("driverless/s-{number}")).unwrap();
        let outcome = run(&scenario.with_remedy("no-power-in-emergency").unwrap()).unwrap();
        assert!(outcome.findings.is_empty(), "{outcome:#?}");
    }
}

#[test]
#[ignore = "many seeds"]
fn a_hundred_trips_end_within_10_m_without_the_evc_or_a_jolt() {
    let tracks = [
        "Aalsee", "L1", "Bokholt", "L2", "L3", "Dreeken", "L4", "L5", "L6", "Eschau", "L7", "L8", "L9",
        "Fuhlen", "L10", "L11", "L12", "Grevenau",
    ];
    let misses = (1..=100).into_par_iter().map(|seed| {
        let mut chance = Chance::new(seed, "trip");
        let low = chance.between(0.0, 17.0) as usize;
        let mut ends = if seed <= 2 { [0, 17] } else { [low, low + 1] };
        ends.rotate_left(seed as usize % 2);
        let [(from, at), (to, goal)] = ends.map(|index| {
            (
                tracks[index],
                if tracks[index].starts_with('L') {
                    chance.between(5.0, 835.0)
                } else {
                    chance.between(60.0, 100.0)
                },
            )
        });
        let faces = chance.pick(["up", "down"]).unwrap();
        let lines = format!(
            "time_limit_s = 2000\nunits.11 = {{ track = '{from}', at_m = {at}, direction = '{faces}' }}\n\
             dispatcher.plan = ['send 11 to {goal} m on track {to}', 'wait until 11 has arrived']"
        );
        // It passes only without a brake command of the EVC, and without the finding for more than 1 m/s².
        let outcome = run(&vary("driverless/base", &lines).unwrap().with_seed(seed)).unwrap();
        assert_passed(&outcome);
        *misses_m(&outcome).first().unwrap_or_else(|| panic!("{lines}\n{outcome:#?}"))
    });
    let worst = misses.reduce(|| 0.0, f64::max);
    println!("the furthest stop is {worst} m out");
    assert!(worst <= 10.0);
}

fn with_score(score: u32, timing: &str, more: &str) -> Outcome {
    let fault = format!("cause = 'the obstacle detector of 11 gives a score of {score}', {timing}");
    let plan = "dispatcher.plan = ['send 11 to track Dreeken', 'wait 60 s']";
    run_varied("driverless/base", &format!("{more}{plan}\nfaults.score = {{ {fault} }}"))
}

#[test]
fn steady_scores_give_the_modes_of_the_thesis() {
    let mode = |score| {
        let timeline = with_score(score, "after_s = 30", "").timeline;
        timeline
            .iter()
            .rev()
            .find_map(|event| Some(event.what.strip_prefix("11 operates in ")?.to_owned()))
            .unwrap()
    };
    assert_eq!(
        [59, 60, 90, 91].map(mode),
        ["normal mode", "degraded mode", "degraded mode", "emergency mode"]
    );
}

#[test]
fn a_doubtful_score_slows_the_vehicle_only_with_the_degraded_mode() {
    let slows = |more: &str| {
        let watch = format!("{more}expect.never = ['11 slows below 26 km/h']\n");
        !with_score(75, "after_s = 40", &watch).passed
    };
    assert!(slows("") && !slows(&without("degraded-mode")));
}

#[test]
fn one_spike_stops_the_vehicle_only_without_averaging() {
    let stops = |more: &str| find(&with_score(100, "after_s = 40, for_s = 0.1", more), "11 stops").is_some();
    assert!(!stops("") && stops(&without("score-averaging")));
}

#[test]
fn a_lasting_danger_brakes_within_0_6_s_even_while_speeding_up() {
    let delay = |more: &str| {
        seconds(
            &with_score(100, "after_s = 20", more),
            "fault score starts",
            "11 applies its own emergency brake",
        )
    };
    let (capped, blind) = (delay(""), delay(&without("cycle-cap")));
    println!("{capped} s, and {blind} s without the cap");
    assert!(capped <= 0.6 + 1e-9 && blind > 5.0);
}

#[test]
fn an_obstacle_that_the_detector_misses_is_struck() {
    let faults = "faults.tree.cause = 'an obstruction lies on track L1 at 200 m'
        faults.blind.cause = 'the obstacle detector of 11 gives a score of 0'\ntime_limit_s = 80";
    let outcome = run_varied("driverless/base", faults);
    assert!(outcome.findings.iter().any(|id| id == "driverless/H-3"));
    assert!(outcome.accidents[0].description.starts_with("11 ran into an obstruction (200 m along track L1"));
}

#[test]
fn a_silent_remote_link_brakes_within_a_second() {
    let lines = "dispatcher.plan = ['take over 11', 'drive 11 up at 30 km/h', 'wait 45 s']
        faults.link = { cause = 'the management link of 11 is lost', when = '11 exceeds 25 km/h' }";
    let guarded = run_varied("driverless/base", lines);
    let delay = seconds(&guarded, "fault link starts", "11 applies its own emergency brake");
    println!("{delay} s");
    assert!(delay <= 1.0 && guarded.findings.is_empty());
    assert_eq!(
        run_varied("driverless/base", &(without("link-watchdog") + lines)).findings,
        ["driverless/H-5"]
    );
}

#[test]
fn each_guard_of_the_drive_prevents_its_finding() {
    let turn = "dispatcher.plan = ['send 11 to track Dreeken', 'wait 40 s', 'send 11 to track Aalsee', 'wait until 11 has arrived']";
    let slope = "faults.slope.cause = 'track L1 falls 25 permille more than its data say'
        dispatcher.plan = ['take over 11', 'drive 11 up at 45 km/h', 'wait 80 s']";
    let frozen = "faults.speed = { cause = 'the speed sensor of 11 is frozen', when = '11 exceeds 20 km/h' }";
    let cases = [
        (without("speed-ramp"), "", "driverless/H-2"),
        (without("reverse-at-rest"), turn, "driverless/UCA-14"),
        (without("slow-when-fast"), slope, "driverless/H-2"),
        (without("stale-data").replace("\"cross-check\",", ""), frozen, "driverless/UCA-2"),
    ];
    cases.into_par_iter().for_each(|(unguarded, lines, finding)| {
        assert_passed(&run_varied("driverless/base", lines));
        let outcome = run_varied("driverless/base", &(unguarded + lines));
        assert!(outcome.findings.iter().any(|id| id == finding), "{outcome:#?}");
    });
}

#[test]
fn a_vehicle_whose_computers_restart_is_braked_and_takes_a_new_order() {
    let plan = "dispatcher.plan = ['send 11 to track Bokholt', 'wait 60 s', 'send 11 to track Bokholt', 'wait until 11 has arrived']";
    let fault = "faults.off = { cause = 'the controllers of 11 are switched off', after_s = 35, for_s = 15 }";
    let outcome = run_varied("driverless/base", &format!("{plan}\n{fault}"));
    assert!(seconds(&outcome, "fault off starts", "11 stops") < 10.0);
    assert_eq!(misses_m(&outcome).len(), 1, "{outcome:#?}");
}

#[test]
fn what_a_driverless_vehicle_cannot_have_is_refused() {
    let error = |base, lines| vary(base, lines).unwrap_err();
    assert!(error("driverless/base", "drivers.1.unit = '11'").contains("no cab for a driver"));
    assert!(error("combine-opposite", "units.4074.type = 'railbus'").contains("one line without points"));
    assert!(
        error("combine-opposite", "dispatcher.plan = ['take over 4074']")
            .contains("unknown driverless vehicle")
    );
    let tries = [
        "send 11 to 5 m on track Aalsee",
        "send 11 to 900 m on track L1",
        "drive 11 up at 5 km/h",
        "dock 11 with 11",
        "abort the docking of 11",
    ];
    let outcome = run_varied(
        "driverless/base",
        &format!("dispatcher.plan = {:?}", tries.map(|it| format!("try to {it}"))),
    );
    assert_eq!(
        outcome.timeline.iter().filter(|event| event.what == "a command is refused").count(),
        tries.len()
    );
}

#[test]
fn a_tripped_vehicle_stands_until_its_next_order() {
    let plan = "dispatcher.plan = ['send 11 to track Bokholt', 'wait 35 s', 'stop 11 in an emergency', 'wait 20 s',
        'revoke the emergency stop of 11', 'wait 10 s', 'send 11 to track Bokholt', 'wait until 11 has arrived']";
    let outcome = run_varied("driverless/base", plan);
    let starts: Vec<_> = outcome.timeline.iter().filter(|event| event.what == "11 starts moving").collect();
    let revoked = find(&outcome, "emergency stop 11 is revoked").unwrap();
    assert!(starts.len() == 2 && (starts[1].tick - revoked.tick).secs() > 10.0, "{outcome:#?}");
    assert_eq!(misses_m(&outcome).len(), 1);
}

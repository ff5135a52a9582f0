//! Level crossings under their four controls.

use etcs_lab_core::{CampaignOptions, Outcome, Scenario, built_in_text, campaign, compare_controls, run};
use rayon::prelude::*;

use crate::{assert_passed, extension, load_files, run_extended, run_files, times};

const CLOSED_LOOPS: [&str; 3] = ["decentralised", "individual", "comprehensive"];
const ENTERS: &str = "2401 enters level crossing Veenweg";

fn under_each_closed_loop(base: &str, lines: &str) {
    for control in CLOSED_LOOPS {
        assert_passed(&run_extended(base, &format!("level_crossings.Veenweg = '{control}'\n{lines}")));
    }
}

#[test]
fn each_unsafe_action_is_raised_by_its_cause_alone_and_no_other_with_it() {
    let names =
        (1..=12).map(|number| ("crossing", number)).chain((1..=7).map(|number| ("closed-loop", number)));
    names.collect::<Vec<_>>().into_par_iter().for_each(|(analysis, number)| {
        let scenario = Scenario::load(&format!("{analysis}/uca-{number}")).unwrap();
        let mut actions = run(&scenario).unwrap().findings;
        // A mask that hides a train, or contacts that hide dead lights, also leave it unannounced.
        let hides = analysis == "crossing" && matches!(number, 4..=6 | 8);
        actions.retain(|id| id.contains("UCA") && !(hides && id == "crossing/UCA-1"));
        assert_eq!(actions, [format!("{analysis}/UCA-{number}")]);
        let sound = run(&scenario.without_faults()).unwrap();
        assert!(sound.findings.is_empty() && sound.accidents.is_empty(), "{sound:#?}");
        assert_eq!(times(&sound, ENTERS).len(), 1, "{analysis} {number}");
    });
}

#[test]
fn every_closed_loop_stops_the_train_for_a_lost_link_a_stranded_vehicle_and_an_intruder() {
    ["link-lost", "stranded-vehicle", "intruder"]
        .into_par_iter()
        .for_each(|name| under_each_closed_loop(&format!("closed-loop/{name}"), ""));
}

#[test]
fn a_report_that_is_too_old_protects_no_train() {
    under_each_closed_loop(
        "closed-loop/base",
        &format!(
            "faults.link = {{ cause = 'the link to level crossing Veenweg is 8 s late', when = '2401 starts moving', for_s = 220 }}
            expect.in_order = ['level crossing Veenweg is closed', '2401 stops', 'fault link ends', '{ENTERS}']"
        ),
    );
}

#[test]
fn a_link_that_fails_after_the_grant_takes_the_authority_back_and_leaves_the_road_closed() {
    under_each_closed_loop(
        "closed-loop/base",
        &format!(
            "[faults.link]
            cause = 'the link to level crossing Veenweg loses 100 % of its messages'
            when = '2401 passes 2200 m on track L'
            for_s = 110
            [expect]
            in_order = ['2401 gets a conditional emergency stop', '2401 stops', 'fault link ends', '{ENTERS}']
            never = ['level crossing Veenweg ends its warning, before {ENTERS}', '2401 changes to mode TR']"
        ),
    );
}

#[test]
fn dead_barriers_with_sound_contacts_hold_the_train() {
    under_each_closed_loop(
        "closed-loop/uca-1",
        &format!(
            "time_limit_s = 260
            faults.contacts.after_s = 1000
            expect = {{ in_order = ['2401 stops'], never = ['{ENTERS}'], findings = [] }}"
        ),
    );
}

#[test]
fn only_the_decentralised_loop_does_without_the_centre() {
    for (control, closes) in [("decentralised", true), ("individual", false)] {
        let outcome = run_extended(
            "closed-loop/base",
            &format!(
                "time_limit_s = 150
                level_crossings.Veenweg = '{control}'
                faults.link = {{ cause = 'the link between the RBC and the interlocking is down', after_s = 30 }}"
            ),
        );
        assert_eq!(!times(&outcome, "level crossing Veenweg is closed").is_empty(), closes, "{control}");
    }
}

#[test]
fn under_comprehensive_control_a_train_does_not_leave_the_station_until_the_crossing_has_acknowledged() {
    for (control, waits) in [("individual", false), ("comprehensive", true)] {
        let outcome = run_extended(
            "closed-loop/link-lost",
            &format!(
                "level_crossings.Veenweg = '{control}'\nfaults.link.when = '2401 opens its radio connection'\ntime_limit_s = 260"
            ),
        );
        assert_eq!(
            times(&outcome, "2401 passes board W1E")[0] > times(&outcome, "fault link ends")[0],
            waits
        );
    }
}

#[test]
fn a_driver_without_instruction_8_does_not_go_over_a_defective_crossing() {
    let plan = "['set route W1E-E', 'declare level crossing Veenweg defective']";
    for control in ["conventional", "individual"] {
        assert_passed(&run_extended(
            "closed-loop/base",
            &format!(
                "time_limit_s = 280
                level_crossings.Veenweg = '{control}'
                dispatcher.plan = {plan}
                expect.in_order = ['2401 shows a level crossing as not protected', '2401 reports standing at a level crossing']
                expect.never = ['{ENTERS}', '2401 commands the service brake']"
            ),
        ));
    }
}

#[test]
fn a_crossing_that_is_back_in_service_is_passed_at_speed() {
    assert_passed(&run_extended(
        "closed-loop/base",
        &format!(
            "dispatcher.plan = ['declare level crossing Veenweg defective', 'set route W1E-E', 'wait 50 s', 'return level crossing Veenweg to service']
            expect.in_order = ['level crossing Veenweg is returned to service', '{ENTERS}', 'driver 1 finishes the duty']
            expect.never = ['2401 stops, before {ENTERS}']"
        ),
    ));
}

#[test]
fn the_dispatcher_closes_a_crossing_by_hand_and_cannot_open_it_before_a_train() {
    assert_passed(&run_extended(
        "crossing/base",
        &format!(
            "dispatcher.plan = ['close level crossing Veenweg by hand', 'set route W1E-E', 'wait 130 s', 'release level crossing Veenweg']
            expect.in_order = ['level crossing Veenweg is closed', '2401 starts moving', 'the dispatcher finishes the plan', '{ENTERS}', 'level crossing Veenweg ends its warning']
            expect.never = ['level crossing Veenweg ends its warning, before {ENTERS}']"
        ),
    ));
}

#[test]
fn a_detector_that_misses_every_vehicle_lets_the_train_hit_one() {
    let layout = built_in_text("one-crossing")
        .unwrap()
        .replace("at_m = { L = 3005 }", "at_m = { L = 3005 }, miss_percent = 100");
    let scenario = extension("closed-loop/stranded-vehicle", "layout = 'line.toml'");
    let outcome = run_files(&[("mine.toml", &scenario), ("line.toml", &layout)]);
    assert!(
        outcome.findings.contains(&"closed-loop/UCA-4".into()) && outcome.accidents.len() == 1,
        "{outcome:#?}"
    );
}

/// Two trains that reach Veenweg on its two tracks, the second about this much after the first.
fn side_by_side(control: &str, apart_s: u32) -> Outcome {
    let scenario = format!(
        "kind = 'scenario'\nversion = 1\nlayout = 'crossing-line'\ntime_limit_s = 500
        level_crossings.Veenweg = '{control}'
        units.2401 = {{ type = 'sprinter', track = 'W1', at_m = 250, direction = 'up' }}
        units.2402 = {{ type = 'sprinter', track = 'W2', at_m = 250, direction = 'up' }}
        drivers.1 = {{ unit = '2401', duty = ['start a mission as train 1', 'keep under 100 km/h', 'stop at board 103'] }}
        drivers.2 = {{ unit = '2402', duty = ['wait {apart_s} s', 'start a mission as train 2', 'keep under 100 km/h', 'stop at board 203'] }}
        dispatcher.plan = ['set route W1E-101', 'set route 101-103', 'set route W2E-201', 'set route 201-203']
        expect.in_order = ['{ENTERS}', '2402 enters level crossing Veenweg', 'level crossing Veenweg ends its warning']"
    );
    run_files(&[("mine.toml", &scenario)])
}

#[test]
fn the_road_stays_closed_for_a_second_train() {
    ["conventional", "decentralised", "individual", "comprehensive"].into_par_iter().for_each(|control| {
        for (apart_s, warnings) in [(25, 1), (150, 2)] {
            let outcome = side_by_side(control, apart_s);
            assert_passed(&outcome);
            assert_eq!(
                times(&outcome, "level crossing Veenweg starts its warning").len(),
                warnings,
                "{control}"
            );
        }
    });
}

#[test]
fn a_crossing_just_beyond_a_border_is_worked_by_the_accepting_rbc() {
    let mut layout = built_in_text("crossing-line").unwrap().replace(
        "\ntracks = [",
        "\nrbcs = [{ id = 'West', number = 1 }, { id = 'East', number = 2 }]\ntracks = [",
    );
    for track in ["N4", "N5", "E1", "S4", "S5", "E2"] {
        layout = layout.replace(&format!("id = \"{track}\","), &format!("id = \"{track}\", rbc = 'East',"));
    }
    let routes = "'set route M1E-105', 'set route 105-107', 'set route 107-109'";
    let defective =
        "'instruct 2401 to pass defective crossing Dijkweg', 'declare level crossing Dijkweg defective',";
    for (orders, event) in [
        ("", "level crossing Dijkweg is closed"),
        (defective, "2401 shows a level crossing as not protected"),
    ] {
        let scenario = format!(
            "kind = 'scenario'\nversion = 1\nlayout = 'line.toml'\ntime_limit_s = 700
            units.2401 = {{ type = 'sprinter', track = 'M1', at_m = 320, direction = 'up' }}
            drivers.1 = {{ unit = '2401', duty = ['start a mission as train 1', 'stop at board 109'] }}
            dispatcher.plan = [{orders} {routes}]
            expect.in_order = ['{event}', '2401 enters level crossing Dijkweg', 'level crossing Kerkpad ends its warning', 'driver 1 finishes the duty']
            expect.never = ['2401 commands the service brake', '2401 commands the emergency brake']"
        );
        assert_passed(&run_files(&[("mine.toml", &scenario), ("line.toml", &layout)]));
    }
}

#[test]
fn the_comparison_measures_each_control_on_the_same_traffic() {
    let results = compare_controls(&Scenario::load("crossing/uca-9").unwrap(), 2, || {}).unwrap();
    let accidents: Vec<_> = results.iter().map(|result| (result.passages, result.accidents)).collect();
    assert_eq!(accidents, [(2, 2), (2, 0), (2, 0), (2, 0)]);
    // 30 s at line speed are 1167 m, which this train runs at 96 km/h.
    assert!((results[0].warning_s.unwrap().mean - 1167.0 / (96.0 / 3.6)).abs() < 1.0, "{results:#?}");
    for result in &results {
        assert!(result.road_closure_s_per_passage > result.warning_s.map(|it| it.mean), "{result:#?}");
        let prevented = result.investigated.iter().filter(|case| case.accident.is_none());
        let prevented: Vec<_> = prevented.map(|case| &case.scenario[case.scenario.len() - 2..]).collect();
        let expected: &[&str] =
            if result.control.is_closed_loop() { &["03", "04", "05", "06", "07"] } else { &[] };
        assert_eq!((&prevented[..], result.investigated.len()), (expected, 17));
    }
}

#[test]
fn a_loop_that_is_timed_for_a_harder_brake_makes_the_driver_brake_and_that_is_counted() {
    for (braking, brakings) in [(0.4, 0), (1.5, 1)] {
        let layout = built_in_text("one-crossing")
            .unwrap()
            .replace("{ L = 3005 }", &format!("{{ L = 3005 }}, braking_ms2 = {braking}"));
        let scenario = load_files(&[
            ("mine.toml", &extension("closed-loop/base", "layout = 'line.toml'")),
            ("line.toml", &layout),
        ]);
        let outcome = run(&scenario.unwrap()).unwrap();
        let entry = outcome.timeline.iter().find(|line| line.what == ENTERS).unwrap();
        assert_eq!(entry.detail.matches("after braking for it").count(), brakings, "{entry}");
    }
}

#[test]
fn the_hazards_are_in_the_risk_control_table() {
    [("crossing", 12), ("closed-loop", 7)].into_par_iter().for_each(|(analysis, causes)| {
        let (folder, mut options) = (tempfile::tempdir().unwrap(), CampaignOptions::default());
        (options.runs, options.folder) = (causes + 3, Some(folder.path().into()));
        campaign(&Scenario::load(&format!("{analysis}/base")).unwrap(), &options, |_, _| {}).unwrap();
        let table = std::fs::read_to_string(folder.path().join("risk-control.csv")).unwrap();
        for number in 1..=causes {
            let row = table.lines().find(|row| row.starts_with(&format!("uca-{number},"))).unwrap();
            assert!(row.contains(&format!("UCA-{number}: ")) && row.contains("H-"), "{row}");
        }
    });
}

#[test]
fn a_bad_crossing_is_refused_with_its_place() {
    let sound = built_in_text("one-crossing").unwrap();
    for (old, new, words) in [
        ("{ L = 3005 }", "{ K = 3005 }", "unknown track `K`"),
        ("{ L = 3005 }", "{ L = 2 }", "reaches beyond track `L`"),
        ("{ L = 3005 }", "{}", "needs a place"),
        ("{ L = 3005 }", "{ L = 3005 }, warning_s = 12", "`warning_s` must be longer"),
        ("\"conventional\"", "\"central\"", "comprehensive"),
        ("length_m = 5200,", "length_m = 5200, level = '0',", "cannot have a closed loop"),
    ] {
        let files = [
            ("mine.toml", &*extension("closed-loop/base", "layout = 'line.toml'")),
            ("line.toml", &sound.replace(old, new)),
        ];
        let refusal = load_files(&files).unwrap_err();
        assert!(refusal.contains(words) && refusal.contains(".toml:"), "{refusal}");
    }
}

fn beyond_a_loop(crossing: &str, lines: &str) -> Outcome {
    let layout = include_str!("loop-before-crossing.toml")
        .replace(r#"control = "conventional", at_m = { L = 100 }"#, crossing);
    let scenario = format!(
        "kind = 'scenario'\nversion = 1\ntitle = 'Loop'\nlayout = 'loop.toml'\ntime_limit_s = 400
        units.2401 = {{ type = 'sprinter', track = 'A', at_m = 460, direction = 'up' }}\n{lines}"
    );
    run_files(&[("mine.toml", &scenario), ("loop.toml", &layout)])
}

#[test]
fn a_train_is_announced_once_whichever_way_it_takes_through_a_loop() {
    for board in ["M1", "LP1"] {
        let outcome = beyond_a_loop(
            "control = 'conventional', at_m = { L = 100 }",
            &format!(
                "drivers.1 = {{ unit = '2401', duty = ['start a mission as train 5601', 'stop at board E'] }}
                dispatcher.plan = ['set route A1-{board}', 'set route {board}-E']
                expect.in_order = ['2401 enters level crossing X', 'level crossing X ends its warning']"
            ),
        );
        assert_passed(&outcome);
        assert_eq!(outcome.findings, [""; 0], "{board}");
    }
}

#[test]
fn a_crossing_stays_closed_for_a_standing_train_that_has_not_heard_of_its_shorter_authority() {
    assert_passed(&beyond_a_loop(
        "control = 'decentralised', at_m = { L0 = 30 }",
        "drivers.1 = { unit = '2401', duty = ['start a mission as train 5601', 'wait until 70 s', 'stop at board M1'] }
        dispatcher.plan = ['set route A1-M1']
        faults.radio = { cause = 'the radio of 2401 loses 100 % of all messages', after_s = 66, for_s = 30 }
        faults.points = { cause = 'points P are not detected', after_s = 68 }
        expect.in_order = ['fault points starts', '2401 enters level crossing X', 'level crossing X ends its warning']",
    ));
}

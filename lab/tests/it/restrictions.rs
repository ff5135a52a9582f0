//! Signalled, spoken and entered restrictions, and the three scenarios of Suzuki (2025) that turn on them.

use etcs_lab_core::{Outcome, Scenario, run};
use rayon::prelude::*;

use crate::{assert_passed, extended, run_extended};

/// Runs a built-in scenario with these lines on top, and holds it to its expectations.
pub(crate) fn passing(base: &str, lines: &str) -> Outcome {
    let outcome = run_extended(base, lines);
    assert_passed(&outcome);
    outcome
}

const ROUTES: &str = "'set route AX-101', 'set route 101-102', 'set route 102-103', 'set route 103-104'";

#[test]
fn either_remedy_keeps_the_outer_restriction_on_the_track_that_the_inner_one_leaves() {
    passing(
        "ato/rs-4.3",
        "expect.in_order = ['restriction works is lifted', '701 exceeds 150 km/h on track L2']",
    );
    ["lift-by-name", "distinct-restrictions"].par_iter().for_each(|remedy| {
        let expected = "expect.findings = []\nexpect.never = ['701 exceeds 120 km/h']";
        passing("ato/rs-4.3", &format!("fitted = ['{remedy}']\n{expected}"));
    });
}

#[test]
fn each_remedy_stops_the_train_short_of_what_the_examination_had_not_reached() {
    let revoked = "'ato/UCA-11'";
    [("signal-spoken-restrictions", revoked), ("cab-limit", revoked), ("whole-section-question", "")]
        .par_iter()
        .for_each(|(remedy, found)| {
            let expected = format!(
                "expect = {{ findings = [{found}], accidents = [], never = ['701 exceeds 70 km/h'] }}"
            );
            let outcome = passing("ato/rs-11.2", &format!("fitted = ['{remedy}']\n{expected}"));
            assert!(outcome.findings.iter().all(|id| id == "ato/UCA-11"), "{:?}", outcome.findings);
        });
}

#[test]
fn the_signalled_copy_of_a_spoken_restriction_holds_until_it_is_lifted_too() {
    let lines = format!(
        "fitted = ['signal-spoken-restrictions']
        dispatcher.plan = ['instruct 701 to run at 70 km/h from board AX to board 102', {ROUTES},
            'revoke instruction 5 of 701', 'wait 80 s', 'lift restriction instruction 1']
        expect.in_order = ['701 has instruction 4 in force', '701 exceeds 65 km/h', 'restriction instruction 1 is lifted',
            '701 exceeds 100 km/h']
        expect.never = ['701 exceeds 70 km/h, before restriction instruction 1 is lifted']"
    );
    passing("ato/by-hand", &lines);
}

#[test]
fn each_remedy_keeps_a_confused_driver_to_the_spoken_restriction() {
    ["signal-spoken-restrictions", "cab-limit", "spoken-orders-stand"].par_iter().for_each(|remedy| {
        let never = "['701 exceeds 70 km/h on track L2', '701 commands the service brake']";
        passing(
            "ato/rs-32.1",
            &format!("fitted = ['{remedy}']\nexpect = {{ findings = [], never = {never} }}"),
        );
    });
}

#[test]
fn the_evc_supervises_a_limit_that_is_entered_and_not_one_that_is_only_spoken() {
    let lines = format!(
        "time_limit_s = 80
        dispatcher.plan = ['instruct 701 to run at 70 km/h', {ROUTES}]
        faults.a = {{ cause = 'driver 1 is distracted', when = '701 exceeds 30 km/h' }}"
    );
    let spoken =
        "in_order = ['701 exceeds 100 km/h'], never = ['701 warns of overspeed'], findings = ['ato/UCA-32']";
    passing("ato/by-hand", &format!("{lines}\nexpect = {{ {spoken} }}"));
    let entered = "in_order = ['701 has a limit of 70 km/h entered', '701 exceeds 70 km/h'], never = ['701 exceeds 80 km/h']";
    passing(
        "ato/by-hand",
        &format!("{lines}\nfitted = ['cab-limit']\nexpect = {{ {entered}, findings = ['ato/H-2'] }}"),
    );
}

#[test]
fn an_order_at_speed_is_entered_signalled_and_ended_without_a_finding() {
    let lines = |remedy: &str, expected: &str| {
        format!(
            "fitted = ['{remedy}']
            dispatcher.plan = [{ROUTES}, 'wait 70 s', 'instruct 701 to run at 120 km/h', 'wait 60 s', 'revoke instruction 5 of 701']
            expect = {{ {expected} }}"
        )
    };
    let entered = "in_order = ['701 exceeds 150 km/h', '701 has a limit of 120 km/h entered', '701 slows below 120 km/h', \
        '701 has its entered limit released', '701 exceeds 150 km/h'], never = ['701 commands the service brake']";
    passing("ato/by-hand", &lines("cab-limit", entered));
    let signalled = "in_order = ['701 gets a restriction of 120 km/h', '701 slows below 120 km/h'], \
        never = ['701 exceeds 125 km/h, after 701 has instruction 4 in force']";
    passing("ato/by-hand", &lines("signal-spoken-restrictions", signalled));
}

#[test]
fn without_their_causes_the_three_scenarios_raise_nothing() {
    ["4.3", "11.2", "32.1"].par_iter().for_each(|number| {
        let outcome = run(&Scenario::load(&format!("ato/rs-{number}")).unwrap().without_faults()).unwrap();
        assert!(outcome.findings.is_empty() && outcome.accidents.is_empty(), "{outcome:#?}");
        assert!(
            outcome.timeline.iter().any(|line| line.what == "the dispatcher finishes the plan"),
            "{number}"
        );
    });
}

#[test]
fn what_cannot_be_restricted_is_refused_with_the_reason() {
    let lines = "time_limit_s = 40
        dispatcher.plan = ['try to clear track L1 of restrictions', 'try to signal the instruction with number 1',
            'instruct 701 to run at 70 km/h from board 102 to board 101', 'try to signal the instruction with number 1']
        expect.in_order = []";
    let refusals =
        passing("ato/by-hand", lines).timeline.into_iter().filter(|it| it.what == "a command is refused");
    let reasons: Vec<_> = refusals.map(|line| line.detail).collect();
    let wanted = ["no restriction on those", "no instruction 5 with number 1", "no line leads"];
    assert!(
        reasons.len() == 3 && reasons.iter().zip(wanted).all(|(it, why)| it.contains(why)),
        "{reasons:?}"
    );
    for (line, why) in [
        ("faults.a.cause = 'debris lies on track A at 401 m'", "only 400 m long"),
        ("dispatcher.plan = ['set restriction a to 40 km/h on tracks L1, L9']", "L9"),
    ] {
        let refusal = extended("ato/by-hand", line).unwrap_err();
        assert!(refusal.contains("mine.toml:4:") && refusal.contains(why), "{refusal}");
    }
}

#[test]
fn no_finding_is_listed_twice() {
    let ids: std::collections::BTreeSet<_> = etcs_hazards::findings().map(|(id, ..)| id).collect();
    assert_eq!(ids.len(), etcs_hazards::findings().count());
}

#[test]
fn all_remedies_together_leave_no_finding_and_no_accident() {
    ["rs-4.3", "rs-11.2", "rs-22.1", "rs-32.1"].into_par_iter().for_each(|name| {
        let outcome = run(&Scenario::load(&format!("ato/{name}")).unwrap().mitigated()).unwrap();
        assert!(outcome.findings.is_empty() && outcome.accidents.is_empty(), "{outcome:#?}");
    });
}

//! The nine unsafe control actions of an interlocking.

use std::collections::BTreeSet;

use etcs_lab_core::{CampaignOptions, Outcome, Scenario, campaign, run};
use rayon::prelude::*;

use crate::{assert_passed, run_files};

fn unsafe_action(number: u32) -> Scenario {
    Scenario::load(&format!("interlocking/uca-{number}")).unwrap()
}

/// A scenario that expects one finding passes with any others, so this looks for false ones.
pub(crate) fn assert_blameless_unless_shown(outcome: &Outcome) {
    let is_blamed = outcome.findings.iter().any(|id| id.starts_with("interlocking/"));
    assert_eq!(is_blamed, outcome.scenario.starts_with("interlocking/uca-"), "{outcome:#?}");
}

#[test]
fn each_action_leads_to_its_hazard_and_that_to_an_accident() {
    let kinds = (1..=9).into_par_iter().map(|number| {
        let outcome = run(&unsafe_action(number)).unwrap();
        assert_passed(&outcome);
        let action = format!("interlocking/UCA-{number}");
        let (_, hazard, _) = etcs_hazards::findings().find(|(id, ..)| *id == action).unwrap();
        let when = |id: &str| outcome.finding_details.iter().find(|it| it.id == id).unwrap().time_s;
        assert!(when(&action) < when(hazard) && when(hazard) <= outcome.accidents[0].time_s, "{outcome:#?}");
        outcome.accidents[0].kind.clone()
    });
    assert_eq!(kinds.collect::<BTreeSet<_>>().len(), 3);
}

#[test]
fn without_the_fault_the_same_moves_are_safe_and_every_train_arrives() {
    (1..=9).into_par_iter().for_each(|number| {
        let outcome = run(&unsafe_action(number).without_faults()).unwrap();
        assert!(outcome.findings.is_empty() && outcome.accidents.is_empty(), "{outcome:#?}");
        let count = |words: &str| outcome.timeline.iter().filter(|line| line.what.ends_with(words)).count();
        assert_eq!(count("finishes the duty"), count("has Start selected"), "{number}");
        assert_eq!(count("finishes the plan"), 1, "{number}");
    });
}

#[test]
fn indication_locking_makes_stuck_or_slow_points_safe() {
    for (number, fault, event) in [
        (3, "detection", "route A-2E is refused"),
        (4, "lock", "route 2E-201 is refused"),
        (6, "detection", "route A-2E is refused"),
    ] {
        let text = format!(
            "kind = 'scenario'\nversion = 1\nextends = 'interlocking/uca-{number}'\ntime_limit_s = 150
            faults.{fault}.after_s = 1000
            expect = {{ in_order = ['{event}'], findings = [], accidents = [] }}"
        );
        assert_passed(&run_files(&[("mine.toml", &text)]));
    }
}

#[test]
fn the_hazards_are_in_the_risk_control_table_with_the_severity_of_their_accidents() {
    let folder = tempfile::tempdir().unwrap();
    let mut options = CampaignOptions::default();
    (options.runs, options.folder) = (10, Some(folder.path().into()));
    campaign(&Scenario::load("interlocking/base").unwrap(), &options, |_, _| {}).unwrap();
    let table = std::fs::read_to_string(folder.path().join("risk-control.csv")).unwrap();
    assert_eq!(table.lines().count(), 10);
    for (number, words) in [
        (3, ["H-1: ", ",catastrophic,", "(collision)"]),
        (4, ["H-2: ", ",catastrophic,", "(derailment)"]),
        (7, ["H-3: ", ",critical,", "(side contact)"]),
    ] {
        let row = table.lines().find(|row| row.starts_with(&format!("uca-{number},"))).unwrap();
        assert!(row.contains(&format!("UCA-{number}: ")) && words.iter().all(|it| row.contains(it)), "{row}");
    }
}

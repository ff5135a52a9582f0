//! The 70 loss scenarios of combining, their remedies, and the monitor that judges them.

use std::collections::BTreeSet;

use etcs_lab_core::{Outcome, Scenario, run};
use rayon::prelude::*;

use crate::assert_passed;

fn loss(number: u32) -> Scenario {
    Scenario::load(&format!("combining/ls-{number:02}")).unwrap()
}

#[test]
fn each_raises_its_finding_and_ends_with_the_trains_away() {
    let outcomes: Vec<Outcome> = (1..=70).into_par_iter().map(|number| run(&loss(number)).unwrap()).collect();
    outcomes.iter().for_each(assert_passed);
    outcomes.iter().for_each(crate::interlocking::assert_blameless_unless_shown);
    let details = || outcomes.iter().flat_map(|outcome| &outcome.finding_details);
    let raised: BTreeSet<_> = details().map(|finding| finding.id.as_str()).collect();
    for (id, ..) in etcs_hazards::findings().filter(|(id, ..)| id.starts_with("combining/")) {
        assert!(raised.contains(id), "{id}");
    }
    for finding in details() {
        assert!(finding.time_s > 0.0 && finding.description.contains(&finding.unit), "{finding:?}");
    }
}

#[test]
fn each_remedy_saves_time_in_a_scenario_that_names_it() {
    let mut remedies = BTreeSet::new();
    for number in [3, 7, 25, 58, 52, 54, 59, 63] {
        let (plain, mitigated) = (run(&loss(number)).unwrap(), run(&loss(number).mitigated()).unwrap());
        assert!(mitigated.passed && mitigated.delay_min < plain.delay_min / 2.0, "{number}: {mitigated:?}");
        remedies.extend(mitigated.remedies);
    }
    assert_eq!(remedies.len(), 8);
}

#[test]
fn a_remedy_does_nothing_against_another_cause() {
    let (plain, other) = (run(&loss(58)).unwrap(), run(&loss(58).with_remedy("dmi-keys").unwrap()).unwrap());
    assert_eq!((plain.delay_min, plain.findings), (other.delay_min, other.findings));
    assert!(loss(58).with_remedy("dmi-key").unwrap_err().to_string().contains("did you mean `dmi-keys`?"));
}

#[test]
fn delay_spreads_to_the_train_behind() {
    let done = |scenario: &Scenario| {
        let timeline = run(scenario).unwrap().timeline;
        timeline.iter().find(|line| line.what == "driver 3 finishes the duty").unwrap().tick
    };
    assert!((done(&loss(58)) - done(&loss(58).without_faults())).secs() > 60.0);
}

#[test]
fn nothing_is_found_with_every_remedy_and_no_fault() {
    let base = Scenario::load("combining/base").unwrap();
    let fitted =
        etcs_proto::remedies::Remedy::all().fold(base, |it, remedy| it.with_remedy(&remedy.name()).unwrap());
    let outcome = run(&fitted).unwrap();
    assert_passed(&outcome);
    assert!(outcome.findings.is_empty(), "{:?}", outcome.finding_details);
}

#[test]
#[ignore = "takes a minute"]
fn the_nominal_scenarios_raise_no_finding_over_200_seeds() {
    for name in ["combine-opposite", "combine-same-direction", "combining/base"] {
        let scenario = Scenario::load(name).unwrap();
        (1..=200).into_par_iter().for_each(|seed| {
            let outcome = run(&scenario.clone().with_seed(seed)).unwrap();
            assert_passed(&outcome);
            assert!(outcome.findings.is_empty());
        });
    }
}

//! The built-in scenarios state the behaviour that they show. These tests hold them to it.

use etcs_lab_core::{Scenario, built_in_scenarios, run};

use crate::assert_passed;

#[test]
fn every_scenario_passes_on_several_seeds() {
    assert!(built_in_scenarios().contains(&"combine-opposite"));
    for name in built_in_scenarios().into_iter().filter(|name| !name.starts_with("combining/ls-")) {
        for seed in 1..=3 {
            let outcome = run(&Scenario::load(name).unwrap().with_seed(seed)).unwrap();
            assert_passed(&outcome);
            crate::interlocking::assert_blameless_unless_shown(&outcome);
        }
    }
}

#[test]
fn what_a_fault_scenario_shows_does_not_happen_without_its_fault() {
    let shown = [
        ("on-sight-route-too-early", "route B-1W is refused"),
        ("on-sight-not-acknowledged", "4074 commands the service brake"),
        ("end-of-authority-passed", "4206 changes to mode TR"),
        ("radio-loss", "4074 commands the service brake"),
    ];
    for (name, event) in shown {
        let scenario = Scenario::load(name).unwrap();
        let happens =
            |scenario: &Scenario| run(scenario).unwrap().timeline.iter().any(|line| line.what == event);
        assert!(happens(&scenario), "{name}");
        assert!(!happens(&scenario.without_faults()), "{name}");
    }
}

#[test]
fn a_sound_odometer_gives_no_false_standstill() {
    let outcome = run(&Scenario::load("odometer-frozen").unwrap().without_faults()).unwrap();
    let when = |event: &str| outcome.timeline.iter().rfind(|line| line.what == event).unwrap().tick;
    assert!(when("4074 stops") < when("route B-1W is locked on sight"));
    assert!(outcome.findings.is_empty(), "{:?}", outcome.findings);
}

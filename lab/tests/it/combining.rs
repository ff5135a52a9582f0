use etcs_lab_core::{Scenario, run};

use crate::{assert_passed, run_variant};

#[test]
fn a_seed_decides_the_run() {
    let digest = |seed| run(&Scenario::load("combine-opposite").unwrap().with_seed(seed)).unwrap().digest;
    assert_eq!(digest(7), digest(7));
    assert_ne!(digest(7), digest(8));
}

#[test]
fn other_unit_types_combine_whichever_way_round_they_stand() {
    for (one, two) in [("A", "B"), ("B", "A"), ("B", "B")] {
        assert_passed(&run_variant(&format!(
            "units.4074 = {{ type = 'sprinter', leading_cab = '{one}' }}\nunits.4206 = {{ leading_cab = '{two}' }}"
        )));
    }
}

#[test]
fn a_train_of_two_units_takes_on_a_third() {
    let outcome = run_variant("units.4300 = { type = 'sprinter', behind = '4206' }");
    assert_passed(&outcome);
    assert_eq!(outcome.modes["4300"].last().unwrap(), "SL");
}

#[test]
fn a_driver_who_does_not_stop_short_causes_a_collision() {
    let outcome = run_variant("faults.inattention.cause = 'driver 2 does not stop for the train ahead'");
    assert_eq!(
        outcome.accidents.iter().map(|accident| accident.kind.as_str()).collect::<Vec<_>>(),
        ["collision"]
    );
    assert!(
        outcome.failures.iter().any(|failure| failure.starts_with("expected no collision")),
        "{:?}",
        outcome.failures
    );
}

#[test]
fn radio_silence_trips_the_train_where_the_national_values_say_so() {
    assert_passed(&run_variant(
        r#"
        time_limit_s = 200
        national_values.M_NVCONTACT = "trip"
        faults.outage = { cause = "the radio is lost everywhere", when = "4074 enters track W2" }
        expect.in_order = ["fault outage starts", "4074 changes to mode TR, 20 to 35 s later", "4074 stops"]
        expect.never = []
        expect.findings = ["combining/H-2"]
        "#,
    ));
}

#[test]
fn an_odometer_that_reads_far_too_much_loses_the_linking() {
    let outcome = run_variant(
        "time_limit_s = 200\nfaults.wheel = { cause = 'the odometer of 4074 reads 1.2 times the truth', after_s = 10 }",
    );
    assert!(outcome.timeline.iter().any(|line| line.what == "4074 shows the text Balise read error"));
}

#[test]
fn delay_is_measured_against_the_run_without_faults() {
    let scenario = Scenario::load("radio-loss").unwrap();
    let (late, punctual) = (run(&scenario).unwrap(), run(&scenario.without_faults()).unwrap());
    let done = |outcome: &etcs_lab_core::Outcome| -> f64 {
        let finishes = outcome.timeline.iter().filter(|line| line.what.ends_with("finishes the duty"));
        finishes.map(|line| line.tick.elapsed().secs() / 60.0).sum()
    };
    assert!(late.delay_min > 1.0);
    assert!((late.delay_min - (done(&late) - done(&punctual))).abs() < 0.01);
    assert_eq!(punctual.delay_min, 0.0);
}

use etcs_supervision::*;

use crate::fixtures::*;

fn fault(text: &str) -> String {
    match toml::from_str::<Braking>(text) {
        Ok(braking) => braking.validate().unwrap_err().to_string(),
        Err(error) => error.message().to_owned(),
    }
}

#[test]
fn a_fault_in_a_train_file_names_its_key_and_cause() {
    let second_step = "0.8 }, { from_kmh = 0, deceleration_ms2 = 0.7 }";
    let cases = [
        ("kwet = 1.0", "kwet = 0", "`gamma.emergency[0].kwet` is 0; it must be from 0.01 to 1.5"),
        ("kdry = 1.0", "kdry = [1.0]", "kdry must be a number, or ten numbers for M_NVEBCL 0 to 9"),
        ("0.8 }", second_step, "`gamma.service[1].from_kmh` is 0; it must be above 0"),
        (
            "from_kmh = 0",
            "from_kmh = 5",
            "`gamma.emergency[0].from_kmh` is 5; the first step must start at 0",
        ),
        ("[{ from_kmh = 0, deceleration_ms2 = 0.8 }]", "[]", "`gamma.service` has 0 steps; it needs 1 to 7"),
        ("cut_off_s = 0", "cut_off_s = nan", "`traction_cut_off_s` is NaN; it must be from 0 to 120"),
        ("service_build_up_s", "service_buildup_s", "unknown field `service_buildup_s`"),
    ];
    for (good, bad, message) in cases {
        let fault = fault(&BRAKING.replace(good, bad));
        assert!(fault.starts_with(message), "{fault}");
    }
    let no_brakes = "brake_position = 'freight-g'\ntraction_cut_off_s = 1";
    assert_eq!(fault(no_brakes), "`brake_percentage` or `gamma` must be given");
}

#[test]
fn special_brakes_need_a_model_for_each_combination() {
    let mut braking = braking();
    let gamma = braking.gamma.as_mut().unwrap();
    let (emergency, service) = (gamma.emergency.clone(), gamma.service.clone());
    let without = vec![SpecialBrake::Regenerative, SpecialBrake::MagneticShoe];
    gamma.degraded.push(DegradedBrakes { without, emergency, service });
    let error = braking.validate().unwrap_err().to_string();
    assert_eq!(error, "`gamma.degraded` needs 3 entries, one for each combination of the brakes it names");
}

#[test]
fn the_conversion_model_is_refused_outside_its_limits() {
    use BrakePosition::{FreightG, PassengerP};
    let is_accepted = |position, percentage, length, speed| {
        Train::new(&Braking::lambda(position, percentage, 1.0), m(length), kmh(speed)).is_ok()
    };
    assert!(is_accepted(PassengerP, 30.0, 900.0, 200.0) && is_accepted(FreightG, 250.0, 1500.0, 200.0));
    assert!(!is_accepted(PassengerP, 29.0, 900.0, 200.0));
    assert!(!is_accepted(PassengerP, 30.0, 901.0, 200.0));
    assert!(!is_accepted(PassengerP, 30.0, 900.0, 205.0));
    assert!(!is_accepted(FreightG, 250.0, 1501.0, 200.0));
}

#[test]
fn a_train_with_both_kinds_of_data_falls_back_on_its_gamma_models() {
    let both = Braking { brake_percentage: Some(100.0), ..braking() };
    let place = |braking: &Braking, max_speed| {
        let mut supervisor = supervisor(stop_at(5000.0));
        supervisor.set_train(Train::new(braking, m(200.0), kmh(max_speed)).unwrap());
        indication(supervisor, 72.0)
    };
    assert_near(place(&both, 250.0), 5000.0 - 570.0);
    assert_near(place(&both, 200.0), place(&Braking::lambda(BrakePosition::PassengerP, 100.0, 0.0), 200.0));
}

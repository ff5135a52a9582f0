use etcs_supervision::*;
use etcs_units::{Acceleration, Distance, Gradient};
use serde_json::json;

use crate::fixtures::*;

/// From the EBD to the Indication limit at 72 km/h: 2 + 3 + 4 + 9 seconds.
const EBD_TO_INDICATION: f64 = 360.0;

/// The length of the EBD from 72 km/h to a stop at 5000 m.
fn braking_distance(braking: &Braking, national: NationalValues, track: Track) -> f64 {
    let track = Track { staff_responsible_end: Some(m(5000.0)), ..track };
    5000.0 - EBD_TO_INDICATION - indication(supervisor_for(braking, national, track), 72.0)
}

#[test]
fn each_band_of_speed_has_its_own_deceleration_and_factors() {
    let train = json!({"A_brake_emergency": [[0, 1.0], [36, 0.5]], "Kdry_rst": [[0, 1.0], [54, 0.5]]});
    assert_near(row(json!({"train": train}), 72.0).ebd, 50.0 + 125.0 + 350.0);
}

#[test]
fn available_adhesion_weighs_wet_rails_against_dry() {
    for (adhesion, deceleration) in [(0.0, 0.4), (0.5, 0.6), (1.0, 0.8)] {
        let row = row(
            json!({"train": {"Kdry_rst": 0.8, "Kwet_rst": 0.5}, "national_values": {"M_NVAVADH": adhesion}}),
            72.0,
        );
        assert_near(row.ebd, 200.0 / deceleration);
        assert_near(row.sbd, 250.0);
    }
}

#[test]
fn the_confidence_level_chooses_kdry() {
    let text = BRAKING.replace("kdry = 1.0", "kdry = [1.0, 0.9, 0.8, 0.8, 0.7, 0.7, 0.6, 0.6, 0.6, 0.5]");
    for (confidence_level, metres) in [(0, 200.0), (2, 250.0), (9, 400.0), (15, 400.0)] {
        let national = NationalValues { confidence_level, ..national() };
        assert_near(braking_distance(&toml::from_str(&text).unwrap(), national, Track::default()), metres);
    }
}

#[test]
fn an_unknown_rotating_mass_is_taken_at_its_worst() {
    let ebd = |permille: f64, percent: Option<f64>| {
        row(json!({"train": {"rotating_mass_percent": percent}, "track": {"gradient_permille": [[0, permille]]}}), 72.0).ebd
    };
    assert_near(ebd(20.0, None), 200.0 / (1.0 + 0.1962 / 1.15));
    assert_near(ebd(-20.0, None), 200.0 / (1.0 - 0.1962 / 1.02));
    assert_near(ebd(-20.0, Some(9.0)), 200.0 / 0.82);
}

#[test]
fn a_downhill_counts_from_the_front_entering_it_to_the_rear_leaving_it() {
    // 20 ‰ takes 0.18 m/s² while the front is between 4500 and 4750 m.
    let track = json!({"gradient_permille": [[0, 0], [4500, -20], [4550, 0]]});
    let row = row(json!({"train": {"rotating_mass_percent": 9}, "track": track}), 144.0);
    assert_near(row.ebd, 800.0 + 250.0 * 0.18);
}

/// 3.6.3.2.2 e)
#[test]
fn a_downhill_of_no_length_counts_while_it_is_under_the_train() {
    let slope = Slope { start: m(4700.0), end: m(4700.0), gradient: Gradient::from_permille(-20.0) };
    let braking = Braking { rotating_mass_percent: Some(9.0), ..braking() };
    let track = Track { gradients: vec![slope], ..Track::default() };
    // Level for the last 100 m, and 0.18 m/s² less before them.
    assert_near(braking_distance(&braking, national(), track), 100.0 + 100.0 / 0.82);
}

#[test]
fn an_uphill_counts_only_once_the_whole_train_is_on_it() {
    let track = json!({"gradient_permille": [[0, 0], [4700, 20]]});
    let row = row(json!({"train": {"rotating_mass_percent": 9}, "track": track}), 72.0);
    assert_near(row.ebd, 200.0 - 100.0 * 0.18);
}

#[test]
fn a_gradient_that_beats_the_brakes_is_entered_slowly_enough() {
    // From 4000 to 4300 m the train gains 0.8 m/s² with its brakes on, so it may enter at √(1400 - 480) m/s.
    let track = json!({"gradient_permille": [[0, 0], [4000, -200], [4100, 0]]});
    let study = study(json!({"train": {"rotating_mass_percent": 9}, "track": track}));
    assert_near(study.row(108.0).unwrap().ebd, 450.0);
    assert_near(study.row(144.0).unwrap().ebd, 1000.0 + (1600.0 - 920.0) / 2.0);
}

#[test]
fn a_train_that_cannot_brake_at_all_may_not_move() {
    let reduced_adhesion = [ReducedAdhesion::MaxDeceleration(Acceleration::ZERO); 3];
    let track = Track { slippery_everywhere: true, ..stop_at(5000.0) };
    let shown = supervisor_for(&braking(), NationalValues { reduced_adhesion, ..national() }, track)
        .step(&at(0.0, 1.0));
    assert!(shown.commands.emergency_brake);
    assert_eq!(shown.permitted_speed, kmh(0.0));
}

#[test]
fn the_default_gradient_serves_only_temporary_restrictions_and_only_without_a_profile() {
    let place = |temporary, gradients: &[Slope]| {
        let track = Track {
            default_gradient_for_tsr: Some(Gradient::from_permille(-20.0)),
            gradients: gradients.to_vec(),
            ..restricted(&[Restriction { temporary, ..restriction(5000.0, 6000.0, 28.5) }])
        };
        let braking = Braking { rotating_mass_percent: Some(9.0), ..braking() };
        5000.0 - EBD_TO_INDICATION - indication(supervisor_for(&braking, national(), track), 72.0)
    };
    assert_near(place(true, &[]), 150.0 / 0.82);
    assert_near(place(false, &[]), 150.0);
    assert_near(place(true, &[Slope { start: m(0.0), end: m(9000.0), gradient: Gradient::ZERO }]), 150.0);
}

#[test]
fn a_slippery_rail_caps_the_safe_deceleration_by_the_kind_of_train() {
    let caps = json!({"A_NVMAXREDADH1": 0.8, "A_NVMAXREDADH2": 0.5, "A_NVMAXREDADH3": 0.4});
    for (position, special, ebd) in
        [("passenger_P", true, 250.0), ("passenger_P", false, 400.0), ("freight_G", true, 500.0)]
    {
        let train = json!({"brake_position": position, "adhesion_independent_brake": special});
        let row =
            row(json!({"train": train, "national_values": caps, "track": {"reduced_adhesion": true}}), 72.0);
        assert_eq!([row.ebd, row.sbd], [ebd, 250.0].map(Some));
    }
}

#[test]
fn a_slippery_stretch_lasts_until_the_rear_has_left_it() {
    let track =
        Track { slippery_stretches: vec![Stretch { start: m(4000.0), end: m(4700.0) }], ..Track::default() };
    assert_near(braking_distance(&braking(), national(), track.clone()), 100.0 + 100.0 / 0.7);
    let uncapped = NationalValues { reduced_adhesion: [ReducedAdhesion::NoEffect; 3], ..national() };
    assert_near(braking_distance(&braking(), uncapped, track), 200.0);
}

#[test]
fn an_inhibited_special_brake_is_not_counted_on_from_there_to_the_target() {
    let degraded = r#"
        [[gamma.degraded]]
        without = ["eddy-current"]
        emergency = [{ from_kmh = 0, deceleration_ms2 = 0.5, kdry = 1.0, kwet = 1.0 }]
        service = [{ from_kmh = 0, deceleration_ms2 = 0.4 }]"#;
    let braking = toml::from_str(&format!("{BRAKING}{degraded}")).unwrap();
    let distance = |start, brake| {
        let track = Track { brake_inhibitions: vec![BrakeInhibition { start, brake }], ..Track::default() };
        braking_distance(&braking, national(), track)
    };
    assert_near(distance(m(4900.0), InhibitedBrake::EddyCurrentForEmergency), 250.0);
    assert_near(distance(-Distance::INFINITY, InhibitedBrake::EddyCurrentForEmergency), 400.0);
    assert_near(distance(m(4900.0), InhibitedBrake::EddyCurrentForService), 200.0);
    assert_near(distance(m(4900.0), InhibitedBrake::MagneticShoe), 200.0);
}

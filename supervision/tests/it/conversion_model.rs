use etcs_supervision::{LimitsRow, Study};
use serde_json::{Value, json};

use crate::fixtures::*;

fn lambda(percentage: f64, position: &str, length: f64, national_values: Value, track: Value) -> Study {
    let train = json!({"type": "lambda", "brake_percentage": percentage, "brake_position": position, "length_m": length});
    study(json!({"train": train, "national_values": national_values, "track": track}))
}

fn uncorrected() -> Value {
    json!({"Kv_int": 1, "Kr_int": 1, "Kt_int": 1})
}

/// The deceleration of a curve in the 10 km/h above a speed.
fn deceleration(study: &Study, curve: fn(LimitsRow) -> Option<f64>, speed_kmh: f64) -> f64 {
    let [slow, fast] = [speed_kmh, speed_kmh + 10.0];
    let metres = curve(study.row(fast).unwrap()).unwrap() - curve(study.row(slow).unwrap()).unwrap();
    (fast * fast - slow * slow) / (3.6 * 3.6) / (2.0 * metres)
}

#[test]
fn a_brake_percentage_gives_a_deceleration_for_each_band_of_speed() {
    // At 50 % the first step ends at 89.9 km/h, so all five polynomials of A.3.7.6 are in use.
    let study = lambda(50.0, "freight_P", 400.0, uncorrected(), json!({}));
    let expected = [
        (79.0, 451.0),
        (90.0, 376.05),
        (105.0, 409.775),
        (130.0, 328.475),
        (160.0, 318.125),
        (185.0, 313.454),
    ];
    for (speed, mm_per_s2) in expected {
        assert_near(1000.0 * deceleration(&study, |row| row.ebd, speed), mm_per_s2);
    }
}

#[test]
fn the_service_brake_is_credited_with_no_more_than_135_percent() {
    let row = lambda(200.0, "passenger_P", 400.0, uncorrected(), json!({})).row(72.0).unwrap();
    assert_near(row.ebd, 200.0 / 1.576);
    assert_near(row.sbd, 200.0 / 1.0885);
}

#[test]
fn build_up_times_follow_the_brake_position_the_length_and_the_target_speed() {
    let cases = [
        ("passenger_P", 200.0, 5.02, 6.4, 1.2),
        ("passenger_P", 900.0, 16.07, 24.6, 1.2),
        ("freight_P", 200.0, 5.02, 8.54, 1.2),
        ("freight_P", 1000.0, 18.6, 31.7, 1.2),
        ("freight_G", 200.0, 12.2, 14.08, 1.16),
        ("freight_G", 1500.0, 30.35, 55.8, 1.16),
    ];
    for (position, length, emergency, service, kto) in cases {
        let stop = json!({});
        let slow_down = json!({"target": "LOA_MRSP", "target_speed_kmh": 40});
        for (track, factor) in [(stop, 1.0), (slow_down, kto)] {
            let row = lambda(100.0, position, length, uncorrected(), track).row(72.0).unwrap();
            assert_near((row.ebi.unwrap() - row.ebd.unwrap()) / 20.0, emergency * factor);
            assert_near((row.sbi.unwrap() - row.ebi.unwrap()) / 20.0, service * factor);
        }
    }
}

#[test]
fn the_default_correction_factors_apply_to_the_emergency_brake_only() {
    let row = lambda(100.0, "passenger_P", 400.0, json!({}), json!({})).row(72.0).unwrap();
    let ebd = 200.0 / (0.826 * 0.7 * 0.9);
    assert_near(row.ebd, ebd);
    assert_near(row.ebi, ebd + 20.0 * 5.02 * 1.1);
    assert_near(row.sbd, 200.0 / 0.826);
}

#[test]
fn kv_steps_with_speed_and_kr_with_length() {
    let factors = json!({"Kv_int": [[0, 1.0], [36, 0.5]], "Kr_int": [[0, 1.0], [400, 0.8]]});
    let ebd = |length| lambda(100.0, "freight_P", length, factors.clone(), json!({})).row(72.0).unwrap().ebd;
    assert_near(ebd(400.0), (50.0 + 300.0) / 0.826);
    assert_near(ebd(401.0), (50.0 + 300.0) / 0.826 / 0.8);
}

#[test]
fn a_passenger_train_interpolates_kv_by_its_highest_deceleration() {
    for (weak, strong, kv) in [(0.9, 1.0, 1.0), (0.726, 1.126, 0.9), (0.5, 0.8, 0.6)] {
        let factors =
            json!({"Kv_int": 1.0, "Kv_int_b": 0.6, "A_NVP12": weak, "A_NVP23": strong, "Kr_int": 1});
        assert_near(
            lambda(100.0, "passenger_P", 400.0, factors, json!({})).row(72.0).unwrap().ebd,
            200.0 / 0.826 / kv,
        );
    }
}

use serde_json::json;

use crate::fixtures::*;

#[test]
fn a_stop_has_every_limit_from_the_ebd_to_indication() {
    let row = row(json!({}), 72.0);
    let places = [row.ebd, row.sbd, row.ebi, row.sbi, row.warning, row.permitted, row.indication];
    assert_eq!(places, [200.0, 250.0, 240.0, 310.0, 350.0, 390.0, 570.0].map(Some));
    assert_eq!(row.gui, None);
}

#[test]
fn the_running_supervisor_has_the_same_limits_as_the_study() {
    assert_near(indication(supervisor(stop_at(5000.0)), 72.0), 5000.0 - 570.0);
}

#[test]
fn a_supervised_location_beyond_the_end_moves_only_the_emergency_limits() {
    let row = row(json!({"track": {"svl_beyond_eoa_m": 300}}), 72.0);
    assert_eq!([row.ebd, row.ebi, row.sbi], [-100.0, -60.0, 310.0].map(Some));
}

#[test]
fn position_inaccuracy_counts_against_the_supervised_location_only() {
    let doubtful = row(json!({"train": {"position_inaccuracy_m": 50}}), 72.0);
    assert_eq!([doubtful.ebi, doubtful.sbi], [290.0, 350.0].map(Some));
    let overlap =
        row(json!({"train": {"position_inaccuracy_m": 50}, "track": {"svl_beyond_eoa_m": 100}}), 72.0);
    assert_eq!([overlap.ebi, overlap.sbi], [190.0, 310.0].map(Some));
}

#[test]
fn speed_inaccuracy_is_compensated_unless_the_national_values_forbid_it() {
    let ebi = |forbidden| {
        row(json!({"train": {"V_ura": 3.6}, "national_values": {"Q_NVINHSMICPERM": forbidden}}), 72.0).ebi
    };
    assert_near(ebi(false), 21.0 * 21.0 / 2.0 + 21.0 * 2.0);
    assert_near(ebi(true), 240.0);
    // Halfway from 30 to 500 km/h, SUBSET-041 allows 7 km/h.
    let worst = 272.0 / 3.6;
    assert_near(row(json!({"train": {"V_ura": "subset041"}}), 265.0).ebi, worst * worst / 2.0 + worst * 2.0);
}

#[test]
fn acceleration_counts_in_full_under_traction_and_capped_after_it() {
    let ebi = |acceleration: f64, interface| {
        let train = json!({"A_est_ms2": acceleration, "T_traction_cut_off_s": 1, "traction_cut_off_interface": interface});
        row(json!({"train": train}), 72.0).ebi
    };
    // One second from 20 to 21 m/s, then one from 21 to 21.4.
    assert_near(ebi(1.0, false), 21.4 * 21.4 / 2.0 + 20.5 + 21.2);
    // Traction was cut at the warning limit: two seconds from 20 to 20.8 m/s.
    assert_near(ebi(1.0, true), 20.8 * 20.8 / 2.0 + 40.8);
    assert_near(ebi(-1.0, false), 240.0);
}

#[test]
fn without_the_service_brake_no_time_is_kept_for_it() {
    for changes in [
        json!({"train": {"service_brake_interface": false}}),
        json!({"national_values": {"Q_NVSBTSMPERM": false}}),
    ] {
        assert_eq!(row(changes, 72.0).sbi, Some(250.0));
    }
}

#[test]
fn a_slow_service_brake_lengthens_the_indication_unless_there_is_feedback() {
    let indicated_seconds = |permitted| {
        let train = json!({"T_brake_service_s": 10, "service_brake_feedback": true});
        let row = row(json!({"train": train, "national_values": {"Q_NVSBFBPERM": permitted}}), 72.0);
        (row.indication.unwrap() - row.permitted.unwrap()) / 20.0
    };
    assert_near(indicated_seconds(false), 12.0);
    assert_near(indicated_seconds(true), 9.0);
}

#[test]
fn the_ebd_to_a_speed_reduction_meets_the_ceiling_ebi_at_the_target() {
    let study = study(json!({"track": {"target": "LOA_MRSP", "target_speed_kmh": 28.5}}));
    assert_near(study.row(36.0).unwrap().ebd, 0.0);
    let fast = study.row(72.0).unwrap();
    assert_eq!([fast.ebd, fast.sbd, fast.ebi, fast.sbi], [Some(150.0), None, Some(190.0), Some(250.0)]);
    let barely_too_fast = study.row(30.6).unwrap();
    assert_near(barely_too_fast.ebd, (8.5 * 8.5 - 100.0) / 2.0);
    assert!(barely_too_fast.permitted.is_some() && barely_too_fast.warning.is_none());
    assert_eq!(study.row(20.0).unwrap().ebd, None);
}

#[test]
fn the_guidance_curve_moves_the_permitted_limit_back_where_it_is_allowed() {
    let guided = |allowed, permille: f64| {
        let train = json!({"A_brake_normal_service": 0.4, "Kn_plus": 5, "Kn_minus": 9.81, "rotating_mass_percent": 0});
        let track = json!({"gradient_permille": [[0, permille]]});
        row(json!({"train": train, "national_values": {"Q_NVGUIPERM": allowed}, "track": track}), 72.0)
    };
    let level = guided(true, 0.0);
    assert_eq!(
        [level.gui, level.warning, level.permitted, level.indication],
        [500.0, 350.0, 500.0, 680.0].map(Some)
    );
    assert_near(guided(true, -20.0).gui, 500.0);
    assert_near(guided(true, 20.0).gui, 200.0 / (0.4 + 0.1962 - 0.1));
    assert_eq!(guided(false, 0.0).permitted, Some(390.0));
}

#[test]
fn the_guidance_curve_to_a_speed_reduction_ends_at_the_permitted_limit_for_the_target_speed() {
    let changes = json!({
        "train": {"A_brake_normal_service": 0.5},
        "national_values": {"Q_NVGUIPERM": true, "Q_NVINHSMICPERM": true},
        "track": {"target": "LOA_MRSP", "target_speed_kmh": 36}
    });
    let foot = 10.0 * (2.0 + 3.0 + 4.0) - (43.5 / 3.6 * 43.5 / 3.6 - 100.0) / 2.0;
    assert_near(row(changes, 72.0).gui, foot + 300.0);
}

use etcs_supervision::*;
use serde_json::json;

use crate::fixtures::*;

const FIXED: Option<ReleaseSpeed> = Some(ReleaseSpeed::Fixed(kmh(36.0)));

/// The last balise is 400 m before the end, so the trip is foreseen 2 × 5 + 10 + 40 = 60 m beyond it.
fn calculated(supervised_location: f64) -> Track {
    let reference_group = ReferenceGroup { place: m(4600.0), accuracy: m(5.0) };
    Track { reference_group, ..authority(5000.0, supervised_location, Some(ReleaseSpeed::Calculated)) }
}

fn release_kmh(mut supervisor: Supervisor, doubt: f64) -> f64 {
    supervisor.step(&within(doubt, 4700.0, 100.0)).release_speed.unwrap().kmh()
}

#[test]
fn release_monitoring_starts_at_the_earlier_sbi_for_the_release_speed() {
    // At 10 m/s SBI1 is 92.5 m before the end and SBI2 100 m before the supervised location.
    for (supervised_location, doubt, start) in
        [(5000.0, 0.0, 4900.0), (5000.0, 30.0, 4870.0), (5200.0, 30.0, 4907.5)]
    {
        let mut supervisor = supervisor(authority(5000.0, supervised_location, FIXED));
        let before = supervisor.step(&within(doubt, start - 1.0, 30.0));
        assert_eq!(before.monitoring, Monitoring::Ceiling);
        assert_near(before.indication_distance.unwrap().metres(), 1.0);
        let after = supervisor.step(&within(doubt, start + 1.0, 30.0));
        assert_eq!((after.monitoring, after.status), (Monitoring::Release, Status::Indication));
        assert_eq!(after.release_speed, Some(kmh(36.0)));
    }
}

#[test]
fn the_start_allows_for_the_worst_speed_measurement() {
    let (_, start) = study(json!({"track": {"release_speed_kmh": 18}})).release().unwrap();
    let worst = 20.0 / 3.6;
    assert_near(start.metres(), worst * worst / 2.0 + worst * 2.0 + 5.0 * 3.0);
}

#[test]
fn exceeding_the_release_speed_draws_the_emergency_brake_to_standstill() {
    let national = NationalValues { early_emergency_release: true, ..national() };
    let mut supervisor = supervisor_for(&braking(), national, authority(5000.0, 5000.0, FIXED));
    let braked =
        [36.0, 36.1, 5.0, 0.0].map(|speed| supervisor.step(&at(4990.0, speed)).commands.emergency_brake);
    assert_eq!(braked, [false, true, true, false]);
}

#[test]
fn entering_release_monitoring_revokes_the_service_brake_and_traction_cut_off() {
    let mut supervisor = supervisor(authority(5000.0, 5500.0, FIXED));
    assert!(supervisor.step(&at(4900.0, 40.0)).commands.service_brake);
    let commands = supervisor.step(&at(4910.0, 38.0)).commands;
    assert_eq!(commands, Commands { emergency_brake: true, ..Commands::default() });
}

#[test]
fn a_longer_authority_ends_release_monitoring() {
    for (end, monitoring) in [(5150.0, Monitoring::Target), (9000.0, Monitoring::Ceiling)] {
        let mut supervisor = supervisor(authority(5000.0, 5000.0, FIXED));
        assert_eq!(supervisor.step(&at(4990.0, 35.0)).monitoring, Monitoring::Release);
        supervisor.set_track(stop_at(end));
        assert_eq!(supervisor.step(&at(4991.0, 35.0)).monitoring, monitoring);
    }
}

#[test]
fn the_national_release_speed_yields_to_a_restriction_near_the_end() {
    let speed = |start, end| {
        let restrictions = vec![restriction(start, end, 25.0)];
        let track = Track { restrictions, ..authority(5000.0, 5000.0, Some(ReleaseSpeed::National)) };
        supervisor(track).step(&at(4999.0, 20.0)).release_speed
    };
    assert_eq!([speed(4000.0, 4800.0), speed(4000.0, 4900.0)], [40.0, 25.0].map(|it| Some(kmh(it))));
}

#[test]
fn a_calculated_release_speed_stops_a_tripped_train_at_the_supervised_location() {
    // From 10 m/s the train needs 20 + 50 m.
    assert_near(release_kmh(supervisor(calculated(5130.0)), 0.0), 36.0);
    assert_near(
        release_kmh(supervisor_for(&braking(), NationalValues::default(), calculated(5110.0)), 0.0),
        {
            let metres_per_second = 104.0_f64.sqrt() - 2.0;
            metres_per_second * 3.6 - 2.0
        },
    );
    assert_near(release_kmh(supervisor(calculated(5060.0)), 0.0), 0.0);
}

#[test]
fn a_calculated_release_speed_falls_only_once_the_odometer_is_worse_than_foreseen() {
    let mut supervisor = supervisor(calculated(5130.0));
    supervisor.step(&at(4700.0, 100.0));
    assert_near(release_kmh(supervisor.clone(), 30.0), 36.0);
    // From 4 m/s it needs 8 + 8 m.
    assert_near(release_kmh(supervisor, 57.0), 14.4);
}

#[test]
fn a_restriction_in_the_overlap_lowers_a_calculated_release_speed() {
    // The EBD passes 5100 m at 6 m/s: from 8.95 m/s the train needs 17.9 + 22.1 m to be down to that.
    let track = Track { restrictions: vec![restriction(5100.0, 6000.0, 14.1)], ..calculated(5500.0) };
    let mut supervisor = supervisor(track);
    assert_near(supervisor.step(&at(4999.0, 10.0)).release_speed.unwrap().mps(), 120.0_f64.sqrt() - 2.0);
}

use etcs_supervision::Status::*;
use etcs_supervision::*;

use crate::fixtures::*;

fn commands(shown: Supervision) -> [bool; 3] {
    [shown.commands.traction_cut_off, shown.commands.service_brake, shown.commands.emergency_brake]
}

fn target_kmh(shown: Supervision) -> Option<f64> {
    shown.target.map(|target| target.speed.kmh().round())
}

#[test]
fn a_driver_who_does_nothing_meets_each_limit_in_turn() {
    let mut supervisor = supervisor(stop_at(5000.0));
    let stages = [
        (570.0, Indication, [false, false, false]),
        (390.0, Overspeed, [false, false, false]),
        (350.0, Warning, [true, false, false]),
        (310.0, Intervention, [true, true, false]),
        (240.0, Intervention, [true, true, true]),
    ];
    let mut before = (Normal, [false; 3]);
    for (limit, status, commanded) in stages {
        for (past, expected) in [(-0.1, before), (0.1, (status, commanded))] {
            let shown = supervisor.step(&at(5000.0 - limit + past, 72.0));
            assert_eq!((shown.status, commands(shown)), expected, "{past} m past {limit} m");
        }
        before = (status, commanded);
    }
    assert_eq!(commands(supervisor.step(&at(4800.0, 10.0))), [false, false, true]);
    let stopped = supervisor.step(&at(4805.0, 0.0));
    assert_eq!(
        (stopped.monitoring, stopped.status, commands(stopped)),
        (Monitoring::Target, Indication, [false; 3])
    );
}

#[test]
fn the_displayed_speeds_meet_the_train_at_their_limits() {
    let mut supervisor = supervisor(stop_at(5000.0));
    let at_permitted = supervisor.step(&at(4610.0, 72.0));
    assert_near(at_permitted.permitted_speed.kmh(), 72.0);
    assert_near(at_permitted.target.unwrap().distance.metres(), 390.0);
    assert_near(supervisor.step(&at(4690.0, 72.0)).intervention_speed.kmh(), 72.0);
}

#[test]
fn the_gauge_has_valid_limits_in_every_frame_of_an_intervention() {
    let slow_down = restricted(&[restriction(5000.0, 6000.0, 40.0)]);
    for track in [stop_at(5000.0), authority(5000.0, 5100.0, Some(ReleaseSpeed::National)), slow_down] {
        let mut supervisor = supervisor(track);
        let (mut place, mut speed, mut braked_frames) = (3000.0, 40.0_f64, 0);
        while speed > 0.0 && place < 5500.0 {
            let shown = supervisor.step(&within(15.0, place, speed * 3.6));
            let order = [kmh(0.0), shown.permitted_speed, shown.intervention_speed, kmh(170.0)];
            assert!(order.is_sorted(), "{shown:?}");
            assert_eq!(shown.target.is_some(), shown.monitoring != Monitoring::Ceiling);
            assert!(shown.target.is_none_or(|it| it.speed <= shown.permitted_speed && it.distance >= m(0.0)));
            if shown.status == Intervention {
                // A weak brake, so that the train overruns every limit and the target itself.
                (speed, braked_frames) = ((speed - 0.06).max(0.0), braked_frames + 1);
            }
            place += speed * 0.1;
        }
        assert!(braked_frames > 100 && place > 5000.0);
    }
}

#[test]
fn of_several_targets_the_most_restrictive_is_shown_from_the_first_frame() {
    let restrictions = vec![restriction(4000.0, 9000.0, 120.0), restriction(4100.0, 9000.0, 40.0)];
    let track = Track { restrictions, ..stop_at(8000.0) };
    let mut approaching = supervisor(track.clone());
    let mut frames = (0..4000).map(|metres| approaching.step(&at(f64::from(metres), 160.0)));
    let first = frames.find(|shown| shown.monitoring == Monitoring::Target).unwrap();
    assert_eq!((target_kmh(first), first.target_changed), (Some(40.0), true));
    assert!(frames.all(|shown| target_kmh(shown) == Some(40.0) && !shown.target_changed));
    // Supervision that begins past the Indication limits of both.
    assert_eq!(target_kmh(supervisor(track).step(&at(3000.0, 160.0))), Some(40.0));
}

#[test]
fn a_target_that_a_nearer_one_would_mask_is_shown_instead() {
    let shown = |end| {
        let track = Track { restrictions: vec![restriction(4000.0, 9000.0, 72.0)], ..stop_at(end) };
        supervisor(track).step(&at(3700.0, 100.0))
    };
    // Braking to 72 km/h ends at 3863.8 m, and at that speed the stop is indicated 570 m before it.
    let (masked, clear) = (shown(4430.0), shown(4437.0));
    assert_eq!([target_kmh(masked), target_kmh(clear)], [Some(0.0), Some(72.0)]);
    assert_eq!(masked.permitted_speed, clear.permitted_speed);
    assert_near(clear.target.unwrap().distance.metres(), 163.84);
}

#[test]
fn a_displayed_target_stays_until_it_is_passed_or_a_lower_one_is_indicated() {
    let track = Track { restrictions: vec![restriction(4000.0, 9000.0, 72.0)], ..stop_at(6000.0) };
    let mut supervisor = supervisor(track);
    let frames = [(3500.0, 100.0), (3600.0, 50.0), (4001.0, 50.0), (5500.0, 72.0)].map(|(place, speed)| {
        let shown = supervisor.step(&at(place, speed));
        (shown.status, target_kmh(shown), shown.target_changed)
    });
    let expected = [
        (Indication, Some(72.0), true),
        (Indication, Some(72.0), false),
        (Normal, None, false),
        (Indication, Some(0.0), true),
    ];
    assert_eq!(frames, expected);
}

#[test]
fn a_longer_authority_ends_target_monitoring_and_releases_the_service_brake() {
    let mut supervisor = supervisor(stop_at(5000.0));
    assert_eq!(commands(supervisor.step(&at(4700.0, 72.0))), [true, true, false]);
    supervisor.set_track(stop_at(9000.0));
    let shown = supervisor.step(&at(4702.0, 72.0));
    assert_eq!((shown.monitoring, shown.status, commands(shown)), (Monitoring::Ceiling, Normal, [false; 3]));
}

#[test]
fn a_relocation_does_not_end_target_monitoring() {
    // The balise moves the places by 12 m; in the second case the axis starts anew as well.
    for origin in [0.0, 4500.0] {
        let mut supervisor = supervisor(stop_at(5000.0));
        supervisor.step(&within(20.0, 4450.0, 72.0));
        supervisor.step(&within(20.0, 4500.0, 30.0));
        supervisor.set_track(stop_at(5012.0 - origin));
        let shown = supervisor.step(&within(5.0, 4501.0 - origin, 30.0));
        assert_eq!((shown.monitoring, shown.target_changed), (Monitoring::Target, false));
    }
}

#[test]
fn a_speed_reduction_keeps_the_ceiling_margins_above_its_speed() {
    let limit = Authority::Limit { limit_of_authority: m(5000.0), speed: kmh(80.0) };
    let mut supervisor = supervisor(Track { authority: Some(limit), ..Track::default() });
    let statuses = [83.9, 85.4, 85.6, 80.0].map(|speed| supervisor.step(&within(20.0, 4990.0, speed)).status);
    assert_eq!(statuses, [Overspeed, Warning, Intervention, Indication]);
}

#[test]
fn the_ceiling_is_still_supervised_in_target_monitoring() {
    let mut supervisor = supervisor(Track { ceiling: Some(kmh(60.0)), ..stop_at(5000.0) });
    let shown = supervisor.step(&at(4500.0, 66.0));
    assert_eq!((shown.monitoring, commands(shown)), (Monitoring::Target, [true, true, false]));
    assert_eq!(shown.permitted_speed, kmh(60.0));
}

#[test]
fn where_the_service_brake_is_forbidden_for_targets_the_emergency_brake_stands_in() {
    let national = NationalValues { service_brake_in_target_monitoring: false, ..national() };
    let mut supervisor = supervisor_for(&braking(), national.clone(), authority(5000.0, 5500.0, None));
    assert_eq!(commands(supervisor.step(&at(4755.0, 72.0))), [true, false, true]);
    assert_eq!(commands(supervisor.step(&at(4800.0, 36.0))), [false; 3]);

    let mut carried_over =
        supervisor_for(&braking(), national, Track { ceiling: Some(kmh(60.0)), ..stop_at(5000.0) });
    carried_over.step(&at(4000.0, 66.0));
    assert_eq!(commands(carried_over.step(&at(4600.0, 66.0))), [true, true, false]);
}

#[test]
fn a_temporary_stop_has_no_release_speed_and_may_keep_the_supervised_location() {
    let shown = |is_supervised_location| {
        let temporary_stops = vec![TemporaryStop { place: m(3000.0), is_supervised_location }];
        let track = Track { temporary_stops, ..authority(5000.0, 5000.0, Some(ReleaseSpeed::National)) };
        supervisor(track).step(&at(2900.0, 72.0))
    };
    assert_eq!([commands(shown(true)), commands(shown(false))], [[true; 3], [true, true, false]]);
    assert_eq!((shown(false).target.unwrap().distance, shown(false).release_speed), (m(100.0), None));
}

#[test]
fn a_level_crossing_hands_over_to_its_speed_at_the_permitted_limit() {
    let temporary_stops = vec![TemporaryStop { place: m(3000.0), is_supervised_location: true }];
    let supervisor = supervisor(Track { temporary_stops, ..stop_at(5000.0) });
    // At 10 m/s the permitted limit is 50 + 20 + 30 + 40 m before the stop.
    let reached =
        [2859.0, 2861.0].map(|place| supervisor.has_reached_permitted_limit(kmh(36.0), &at(place, 30.0)));
    assert_eq!(reached, [false, true]);
}

#[test]
fn service_brake_feedback_moves_the_sbi_without_raising_the_display() {
    let braking = Braking { service_brake_feedback: true, ..braking() };
    let national = NationalValues { service_brake_feedback: true, ..national() };
    let drive = |drop: f64| {
        let mut supervisor = supervisor_for(&braking, national.clone(), authority(5000.0, 5500.0, None));
        let mut step =
            |place, brake_pipe_drop_kpa| supervisor.step(&Motion { brake_pipe_drop_kpa, ..at(place, 72.0) });
        let before = step(4500.0, 0.0);
        assert!(step(4501.0, drop).permitted_speed <= before.permitted_speed);
        // A lock outlasts the braking that set it.
        let later = if drop >= 60.0 { 0.0 } else { drop };
        (4502..5000).map(f64::from).find(|&place| step(place + 0.5, later).commands.service_brake).unwrap()
    };
    assert_eq!([drive(29.0), drive(50.0), drive(60.0)], [4690.0, 4710.0, 4750.0]);
}

//! Brake interventions as the driver sees them (3.13.10, 3.14.1).

use etcs_proto::speed_info::{Monitoring, Status};

use super::*;

fn limited_to(speed: f64) -> Bench {
    let mut bench = Bench::new().authorised(15_000.0);
    bench.general([speeds(&[(0.0, speed)])]);
    bench
}

/// Gains speed so gently that the service brake is in time.
fn creep_into_intervention(bench: &mut Bench, limit: f64) {
    bench.drive(limit);
    bench.until(|bench| bench.unit.kmh() >= limit - 0.01);
    while !bench.is_braking() {
        bench.drive(bench.unit.kmh() + 0.03);
        bench.tick();
    }
}

#[test]
fn overspeed_brings_one_steady_intervention_that_ends_at_the_permitted_speed() {
    for (limit, margin) in [(40.0, 5.5), (110.0, 5.5), (140.0, 6.85)] {
        let mut bench = limited_to(limit);
        creep_into_intervention(&mut bench, limit);
        assert_near(bench.unit.kmh(), limit + margin, 0.04);
        while bench.unit.kmh() > limit {
            assert_eq!((bench.brakes(), bench.gauge.status()), ((false, true), Status::Intervention));
            bench.tick();
        }
        bench.drive(limit - 1.0);
        for _ in 0..100 {
            assert_eq!((bench.brakes(), bench.gauge.status()), ((false, false), Status::Normal));
            bench.tick();
        }
        assert_eq!(bench.remarks.len(), 1);
    }
}

#[test]
fn the_emergency_brake_holds_to_standstill_unless_the_national_values_release_it() {
    for (early, released_at) in [(false, 0.0), (true, 80.0)] {
        let mut bench = limited_to(80.0);
        bench.general([values(|it| it.release_emergency_brake_at_permitted_speed = early)]);
        bench.drive(120.0);
        bench.until(|bench| bench.brakes().0);
        bench.until(|bench| !bench.brakes().0);
        assert_near(bench.unit.kmh(), released_at, 0.4);
    }
}

#[test]
fn the_emergency_brake_stands_in_for_a_service_brake_that_does_not_act() {
    for works in [true, false] {
        let mut bench = on_the_line();
        bench.unit.service_brake_works = works;
        bench.general([linking(Reaction::ServiceBrake, &[(500.0, 2)])]);
        bench.drive(72.0);
        bench.until(|bench| bench.remarked("linking reaction"));
        bench.until(|bench| bench.unit.speed == 0.0);
        assert_eq!(bench.remarked("emergency brake: the service brake does not slow"), !works);
        assert!(!bench.is_braking());
    }
}

#[test]
fn the_gauge_has_valid_limits_in_every_frame_of_an_intervention_at_any_target() {
    let limit = authority_with(2000.0, |it| it.target_speed = kmh(40.0));
    for (authority, more) in
        [(authority(2000.0), None), (limit, None), (authority(5000.0), Some(tsr(130, 2000.0, 2500.0, 40.0)))]
    {
        for service_brake_works in [true, false] {
            let mut bench = on_the_line();
            bench.unit.service_brake_works = service_brake_works;
            bench.authorise(authority.clone(), more.clone());
            bench.drive(140.0);
            bench.until(|bench| bench.gauge.monitoring() == Monitoring::Target);
            let mut interventions = 0;
            while bench.unit.speed > 0.0 && bench.unit.at < 1950.0 {
                let gauge = bench.gauge;
                let limits =
                    [gauge.target_kmh, gauge.permitted_kmh, gauge.intervention_kmh].map(Option::unwrap);
                assert!(limits.is_sorted() && limits[0] >= 0.0 && limits[2] < 170.0, "{gauge:?}");
                assert!(gauge.target_distance_m.unwrap() >= 0.0, "{gauge:?}");
                assert_eq!(gauge.status() == Status::Intervention, bench.is_braking());
                interventions += usize::from(bench.is_braking());
                bench.tick();
            }
            assert!(interventions > 50);
        }
    }
}

#[test]
fn the_most_restrictive_of_several_targets_is_shown_from_the_first_frame() {
    for (restrictions, target) in [
        ([(2000.0, 120.0), (2050.0, 40.0)], 40.0),
        ([(2000.0, 40.0), (2050.0, 120.0)], 40.0),
        ([(1500.0, 100.0), (2800.0, 40.0)], 100.0),
        ([(2900.0, 100.0), (2950.0, 80.0)], 0.0),
    ] {
        let mut bench = on_the_line();
        bench
            .general(restrictions.map(|(start, speed)| tsr(Tsr::NOT_REVOCABLE, start, start + 100.0, speed)));
        bench.drive(130.0);
        bench.until(|bench| bench.gauge.monitoring() == Monitoring::Target);
        for _ in 0..20 {
            assert_eq!(bench.gauge.target_kmh, Some(target), "{restrictions:?}");
            bench.tick();
        }
    }
}

#[test]
fn targets_that_arrive_inside_their_indication_limits_show_the_most_restrictive_at_once() {
    let mut bench = on_the_line();
    bench.drive_to(1000.0, 130.0);
    bench.general([tsr(130, 1500.0, 1600.0, 110.0), tsr(131, 1900.0, 2000.0, 20.0)]);
    assert_eq!((bench.gauge.monitoring(), bench.gauge.target_kmh), (Monitoring::Target, Some(20.0)));
}

//! The most restrictive speed profile, and what goes into it (3.11), and reduced adhesion (3.18.4.6).

use etcs_proto::driver_request::Selection;
use etcs_units::Gradient;

use super::*;

fn line_speeds(steps: &[(f64, f64)], change: impl Fn(&mut SpeedChange)) -> PacketBody {
    let PacketBody::SpeedProfile(mut profile) = speeds(steps) else { unreachable!() };
    profile.changes.iter_mut().for_each(change);
    PacketBody::SpeedProfile(profile)
}

#[test]
fn a_speed_rises_for_the_min_safe_front_end_or_with_train_length_delay_for_the_rear() {
    for (delay, rise) in [(false, 500.0), (true, 500.0 + LENGTH)] {
        let mut bench = on_the_line();
        bench.general([line_speeds(&[(0.0, 40.0), (500.0, 100.0)], |it| it.train_length_delay = delay)]);
        assert_eq!(bench.speed_steps(), [(0, 40), (rise as i32, 100), (3000, 0)]);
        bench.drive(36.0);
        bench.until(|bench| bench.gauge.permitted_kmh == Some(100.0));
        assert_near(bench.unit.at, rise + doubt(rise + 14.0) + 0.5, 0.6);
    }
}

#[test]
fn a_new_profile_replaces_the_old_one_from_its_start() {
    let mut bench = on_the_line();
    let without_delay = |steps| line_speeds(steps, |it| it.train_length_delay = false);
    bench.general([without_delay(&[(0.0, 120.0), (1000.0, 80.0), (2000.0, 40.0)])]);
    bench.general([without_delay(&[(1500.0, 200.0)])]);
    assert_eq!(bench.speed_steps(), [(0, 120), (1000, 80), (1500, 160), (3000, 0)]);
}

#[test]
fn the_train_takes_the_speed_of_its_own_categories() {
    use SpeedCategory::{Additional, CantDeficiency as Cant, Replacing};
    use {CantDeficiency::*, TrainCategory::*};
    for (categories, speed) in [
        (vec![(Cant(Mm150), 140.0), (Replacing(FreightP), 60.0)], 100),
        (vec![(Cant(Mm80), 105.0), (Cant(Mm100), 110.0), (Cant(Mm150), 140.0)], 110),
        (vec![(Cant(Mm100), 110.0), (Cant(Mm130), 120.0)], 120),
        (vec![(Cant(Mm130), 120.0), (Replacing(Passenger), 130.0)], 130),
        (vec![(Cant(Mm130), 120.0), (Additional(Passenger), 130.0)], 120),
        (vec![(Additional(Passenger), 90.0)], 90),
    ] {
        let mut bench = on_the_line();
        let of = |&(category, speed)| CategorySpeed { category, speed: kmh(speed) };
        bench.general([line_speeds(&[(0.0, 100.0)], |it| {
            it.categories = categories.iter().map(of).collect()
        })]);
        assert_eq!(bench.speed_steps()[0], (0, speed), "{categories:?}");
    }
}

#[test]
fn the_axle_load_profile_restricts_by_the_categories_up_to_the_trains_own() {
    use AxleLoadCategory::*;
    let area = |start: f64, train_length_delay, speeds: &[(_, f64)]| AxleLoadArea {
        start: m(start),
        end: m(start + 200.0),
        train_length_delay,
        speeds: speeds.iter().map(|&(category, speed)| (category, kmh(speed))).collect(),
    };
    let mut bench = on_the_line();
    bench.general([PacketBody::AxleLoadProfile(Profile::new(vec![
        area(500.0, true, &[(B1, 100.0), (C2, 80.0), (C3, 40.0)]),
        area(1000.0, false, &[(D4, 40.0)]),
        area(1500.0, false, &[(A, 60.0)]),
    ]))]);
    assert_eq!(bench.speed_steps(), [(0, 160), (500, 80), (780, 160), (1500, 60), (1700, 160), (3000, 0)]);
    bench.general([PacketBody::AxleLoadProfile(Profile {
        initial_state_from: Some(m(1000.0)),
        ..Profile::default()
    })]);
    assert_eq!(bench.speed_steps(), [(0, 160), (500, 80), (780, 160), (3000, 0)]);
}

#[test]
fn overlapping_restrictions_give_the_lowest_and_are_revoked_one_by_one() {
    let mut bench = on_the_line();
    bench.general([tsr(130, 500.0, 1500.0, 80.0), tsr(131, 1000.0, 2000.0, 40.0)]);
    assert_eq!(bench.speed_steps(), [(0, 160), (500, 80), (1000, 40), (2000, 160), (3000, 0)]);
    bench.general([PacketBody::TsrRevocation(131)]);
    assert_eq!(bench.speed_steps(), [(0, 160), (500, 80), (1500, 160), (3000, 0)]);
    bench.general([tsr(130, 700.0, 900.0, 100.0)]);
    assert_eq!(bench.speed_steps(), [(0, 160), (700, 100), (900, 160), (3000, 0)]);
    bench.general([PacketBody::TsrRevocation(130)]);
    assert_eq!(bench.speed_steps(), [(0, 160), (3000, 0)]);
}

#[test]
fn a_restriction_that_is_not_revocable_is_neither_replaced_nor_revoked() {
    let mut bench = on_the_line();
    bench.general([tsr(Tsr::NOT_REVOCABLE, 500.0, 600.0, 80.0)]);
    bench.general([tsr(Tsr::NOT_REVOCABLE, 900.0, 1000.0, 60.0)]);
    bench.general([PacketBody::TsrRevocation(254)]);
    assert_eq!(bench.speed_steps(), [(0, 160), (500, 80), (600, 160), (900, 60), (1000, 160), (3000, 0)]);
}

#[test]
fn a_revocation_does_not_wait_for_the_rear_of_the_train() {
    let mut bench = on_the_line();
    let restriction =
        Tsr { id: 130, end: m(90.0), speed: kmh(40.0), train_length_delay: true, ..Tsr::default() };
    bench.general([PacketBody::Tsr(restriction)]);
    assert_eq!(bench.gauge.permitted_kmh, Some(40.0));
    bench.general([PacketBody::TsrRevocation(130)]);
    assert_eq!(bench.gauge.permitted_kmh, Some(160.0));
}

#[test]
fn the_rbc_can_bar_revocable_restrictions_from_balises() {
    let mut bench = on_the_line();
    bench.general([PacketBody::InhibitBaliseTsrs]);
    bench.unit.lay(200.0, 2, [tsr(1, 500.0, 600.0, 80.0), tsr(Tsr::NOT_REVOCABLE, 900.0, 1000.0, 60.0)]);
    bench.drive_to(220.0, 36.0);
    assert_eq!(bench.speed_steps(), [(0, 160), (1100, 60), (1200, 160), (3000, 0)]);
}

fn with_driver_adhesion() -> Bench {
    Bench::with_national(|it| it.driver_may_change_adhesion = true).authorised(3000.0)
}

#[test]
fn a_slippery_rail_from_the_trackside_or_the_driver_lengthens_the_braking() {
    let stretch =
        |slippery| PacketBody::Adhesion(Adhesion { end: m(3200.0), slippery, ..Adhesion::default() });
    let place = |change: &dyn Fn(&mut Bench), shown| {
        let mut bench = with_driver_adhesion();
        change(&mut bench);
        assert_eq!(bench.state.slippery_rail, shown);
        bench.indication_place(100.0)
    };
    let dry = place(&|_| {}, false);
    let slippery = place(&|bench| bench.general([stretch(true)]), true);
    assert!(slippery < dry - 150.0, "{slippery} {dry}");
    assert_eq!(place(&|bench| bench.select(Selection::SlipperyRail), true), slippery);
    assert_eq!(
        place(&|bench| [true, false].into_iter().for_each(|it| bench.general([stretch(it)])), false),
        dry
    );

    let mut barred = on_the_line();
    barred.select(Selection::SlipperyRail);
    assert_eq!(barred.indication_place(100.0), dry);
}

#[test]
fn the_speed_for_a_braking_distance_follows_the_adhesion_at_once() {
    let mut bench = with_driver_adhesion();
    let area = BrakingDistanceArea {
        braking_distance: m(500.0),
        gradient: Gradient::ZERO,
        by_service_brake: false,
        start: m(1000.0),
        end: m(1500.0),
    };
    bench.general([PacketBody::BrakingDistances(Profile::new(vec![area]))]);
    let (start, dry) = bench.speed_steps()[1];
    // Without any delay 1.1 m/s² stop 119 km/h in 500 m, and 0.7 m/s² stop 95 km/h.
    assert!(start == 1000 && (90..119).contains(&dry), "{dry}");
    bench.select(Selection::SlipperyRail);
    assert!((70..dry.min(95)).contains(&bench.speed_steps()[1].1));
}

#[test]
fn a_falling_gradient_lengthens_the_braking() {
    let place = |permille| {
        let mut bench = on_the_line();
        bench.general([gradients(&[(0.0, 0.0), (2000.0, permille)])]);
        bench.indication_place(100.0)
    };
    assert!(place(-20.0) + 50.0 < place(0.0) && place(0.0) + 30.0 < place(20.0));
}

#[test]
fn without_a_gradient_profile_a_restriction_is_approached_on_the_default_gradient() {
    let intervention = |permille| {
        let mut bench = on_the_line();
        bench.select(Selection::Override);
        let gradient = PacketBody::DefaultGradient(Gradient::from_permille(permille));
        bench.unit.lay(150.0, 2, [tsr(1, 500.0, 600.0, 5.0), gradient]);
        bench.drive(29.0);
        bench.until(Bench::is_braking);
        bench.unit.at
    };
    assert!(intervention(-40.0) + 10.0 < intervention(0.0));
}

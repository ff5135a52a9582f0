use etcs_supervision::*;
use etcs_units::Gradient;

use crate::fixtures::*;

fn steps(track: Track) -> Vec<(f64, f64)> {
    supervisor(track)
        .speed_profile()
        .iter()
        .map(|step| (step.start.metres(), step.speed.kmh().round()))
        .collect()
}

#[test]
fn the_lowest_restriction_holds_and_only_some_wait_for_the_rear() {
    let track = restricted(&[
        restriction(2000.0, 2500.0, 60.0),
        restriction(0.0, 9000.0, 200.0),
        Restriction { train_length_delay: true, ..restriction(1000.0, 3000.0, 80.0) },
    ]);
    let expected =
        [(f64::NEG_INFINITY, 160.0), (1000.0, 80.0), (2000.0, 60.0), (2500.0, 80.0), (3200.0, 160.0)];
    assert_eq!(steps(track.clone()), expected);
    let on_sight = Track { ceiling: Some(kmh(30.0)), ..track };
    assert_eq!(steps(on_sight), [(f64::NEG_INFINITY, 30.0)]);
}

#[test]
fn a_temporary_restriction_waits_for_the_rear_only_if_it_says_so() {
    for (train_length_delay, end) in [(true, 2200.0), (false, 2000.0)] {
        let temporary =
            Restriction { train_length_delay, temporary: true, ..restriction(1000.0, 2000.0, 40.0) };
        assert_eq!(
            steps(restricted(&[temporary])),
            [(f64::NEG_INFINITY, 160.0), (1000.0, 40.0), (end, 160.0)]
        );
    }
}

#[test]
fn rounding_between_neighbours_opens_no_gap() {
    let track = restricted(&[restriction(0.0, 1000.0, 80.0), restriction(1000.0 + 1e-7, 2000.0, 80.0)]);
    assert_eq!(steps(track), [(f64::NEG_INFINITY, 160.0), (0.0, 80.0), (2000.0, 160.0)]);
}

#[test]
fn a_restriction_holds_from_the_max_safe_front_entering_to_the_min_safe_front_leaving() {
    let mut supervisor = supervisor(restricted(&[restriction(1000.0, 2000.0, 40.0)]));
    let ceilings =
        [979.0, 981.0, 2019.0, 2021.0].map(|place| supervisor.step(&within(20.0, place, 30.0)).ceiling_speed);
    assert_eq!(ceilings, [160.0, 40.0, 40.0, 160.0].map(kmh));
}

#[test]
fn a_permitted_braking_distance_becomes_a_speed_rounded_down() {
    let speed = |metres, permille, with_service_brake| {
        let gradient = Gradient::from_permille(permille);
        let order = PermittedBrakingDistance { distance: m(metres), gradient, with_service_brake };
        supervisor(Track::default()).speed_to_stop_within(&order, &Track::default(), m(10.0))
    };
    // An EBI of 77.5 km/h needs 10 + 3 × 21.53 + 231.7 = 306.3 m.
    assert_eq!([speed(307.0, 0.0, false), speed(306.0, 0.0, false)], [70.0, 65.0].map(kmh));
    // An SBI of 75.5 km/h needs 10 + 4 × 20.97 + 274.9 = 368.8 m.
    assert_eq!([speed(369.0, 0.0, true), speed(368.0, 0.0, true)], [70.0, 65.0].map(kmh));
    assert_eq!(speed(307.0, -30.0, false), kmh(55.0));
    assert_eq!(speed(5.0, 0.0, false), kmh(0.0));
}

/// 3.6.3.2.2 e)
#[test]
fn a_restriction_of_no_length_is_still_braked_for() {
    let point = || supervisor(restricted(&[restriction(5000.0, 5000.0, 28.5)]));
    let stretch = supervisor(restricted(&[restriction(5000.0, 6000.0, 28.5)]));
    assert_near(indication(point(), 72.0), indication(stretch, 72.0));
    let ceilings =
        [4979.0, 5000.0, 5021.0].map(|place| point().step(&within(20.0, place, 20.0)).ceiling_speed);
    assert_eq!(ceilings, [160.0, 28.5, 160.0].map(kmh));
}

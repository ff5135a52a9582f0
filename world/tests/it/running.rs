//! Traction, resistance, gradients and brakes.

use etcs_bus::Address;
use etcs_proto::{Cab, Desk, Reverser, TrainCommands, Truth};
use etcs_units::Tick;

use crate::rig::*;

const SLOPE: &str = r#"
kind = "layout"
version = 1
tracks = [
  { id = "level", from = "W", to = "a", length_m = 1000, speed_kmh = 100 },
  { id = "slope", from = "a", to = "E", length_m = 1000, speed_kmh = 100, gradient_permille = 10 },
]
"#;

/// 100 t * 9.81 m/s² * 0.010 on 125 t.
const DOWNHILL_MPS2: f64 = 0.07848;

fn at_speed() -> (Rig, f64, f64) {
    let mut rig = Rig::new(&[("west", 200.0, Up, A)]);
    rig.set_rolling(0, Cab::A, 20.0);
    let (speed, at) = (rig.speed(0), rig.place(0, Cab::A).1);
    (rig, speed, at)
}

/// With a linear build-up over t: v² / 2a + v t / 2 - a t² / 24.
fn stopping_distance(speed: f64, deceleration: f64, build_up: f64) -> f64 {
    speed * speed / (2.0 * deceleration) + speed * build_up / 2.0 - deceleration * build_up * build_up / 24.0
}

#[test]
fn full_power_accelerates_the_mass_and_its_rotating_parts() {
    let mut rig = Rig::new(&[("west", 200.0, Up, A)]);
    rig.hold(0, live(Cab::A, 0.0), 2.0);
    rig.hold(0, live(Cab::A, 1.0), 10.0);
    // The ramp of 1 s costs half a second: 9.5 m/s, and 9.5² / 2 + 1 / 24 m.
    assert_near(rig.speed(0), 9.5, 1e-9);
    assert_near(rig.place(0, Cab::A).1, 245.167, 0.01);
}

#[test]
fn speed_levels_off_where_the_traction_curve_meets_the_resistance() {
    // 125 - 0.625 v = 25 + 1.375 v at 50 km/h.
    let unit = (UNIT.replace("200, force_kn = 125", "200, force_kn = 0"))
        .replace("a_kn = 0, b_kn_per_kmh = 0", "a_kn = 25, b_kn_per_kmh = 1.375");
    let mut rig = Rig::with(LOOP, &[&unit], &[("west", 200.0, Up, A)], 1);
    rig.hold(0, live(Cab::A, 1.0), 150.0);
    assert_near(rig.speed(0) * 3.6, 50.0, 0.05);
}

#[test]
fn the_service_brake_stops_it_in_the_worked_distance_and_the_world_sleeps() {
    let (mut rig, speed, at) = at_speed();
    rig.hold(0, live(Cab::A, -1.0), 30.0);
    assert_near(rig.place(0, Cab::A).1 - at, stopping_distance(speed, 1.0, 2.0), 0.01);
    assert_eq!(rig.speed(0).to_bits(), 0.0_f64.to_bits());
    assert!(sent!(rig, Address::LAB, Truth).all(|(_, Truth { units, .. })| units[0].speed_mps >= 0.0));
    assert_eq!(rig.wakes, Tick::NEVER);
}

#[test]
fn the_emergency_brake_of_the_desk_or_the_evc_stops_it_in_the_worked_distance() {
    for by_evc in [false, true] {
        let (mut rig, speed, at) = at_speed();
        rig.post(Address::onboard(0), TrainCommands { emergency_brake: by_evc, ..TrainCommands::default() });
        rig.hold(0, Desk { emergency_brake: !by_evc, ..live(Cab::A, 1.0) }, 30.0);
        assert_near(rig.place(0, Cab::A).1 - at, stopping_distance(speed, 2.0, 1.0), 0.01);
    }
}

#[test]
fn a_brake_takes_time_to_release() {
    let (mut rig, speed, _) = at_speed();
    rig.hold(0, live(Cab::A, -1.0), 5.0);
    rig.hold(0, live(Cab::A, 0.0), 5.0);
    // 1 m/s while it builds up, 3 at full effort and 1 while it releases.
    assert_near(speed - rig.speed(0), 5.0, 1e-9);
}

#[test]
fn the_reverser_and_the_cab_give_the_direction() {
    for (cab, reverser, sense) in [
        (Cab::A, Reverser::Backward, -1.0),
        (Cab::B, Reverser::Forward, -1.0),
        (Cab::B, Reverser::Backward, 1.0),
        (Cab::A, Reverser::Neutral, 0.0),
    ] {
        let mut rig = Rig::new(&[("west", 500.0, Up, A)]);
        rig.hold(0, live(cab, 0.0), 2.0);
        rig.hold(0, Desk { reverser: reverser.into(), ..live(cab, 1.0) }, 10.0);
        assert_near(rig.speed(0), 9.5 * sense, 1e-9);
        assert_near(rig.place(0, Cab::A).1, 500.0 + 45.167 * sense, 0.01);
    }
}

#[test]
fn the_parking_brake_holds_on_a_slope_down_which_an_unbraked_train_rolls() {
    let mut rig = Rig::with(SLOPE, &[UNIT], &[("slope", 800.0, Up, A)], 1);
    rig.run(60.0);
    rig.assert_at(0, Cab::A, "slope", 800.0);
    rig.hold(0, live(Cab::A, 0.0), 5.0);
    let speed = rig.speed(0);
    rig.run(10.0);
    assert_near(rig.speed(0) - speed, -10.0 * DOWNHILL_MPS2, 1e-9);
}

#[test]
fn resistance_holds_a_train_on_a_slight_slope() {
    let unit = UNIT.replace("a_kn = 0", "a_kn = 10");
    let mut rig = Rig::with(SLOPE, &[&unit], &[("slope", 800.0, Up, A)], 1);
    rig.hold(0, live(Cab::A, 0.0), 30.0);
    rig.assert_at(0, Cab::A, "slope", 800.0);
}

#[test]
fn the_gradient_acts_on_the_part_of_the_train_that_is_on_it() {
    let mut rig = Rig::with(SLOPE, &[UNIT], &[("slope", 25.0, Up, A)], 1);
    rig.hold(0, live(Cab::A, 0.0), 2.5);
    let speed = rig.speed(0);
    rig.run(1.0);
    assert_near(rig.speed(0) - speed, -DOWNHILL_MPS2 / 4.0, 1e-4);
}

#[test]
fn a_train_braked_to_a_stand_uphill_does_not_roll_back() {
    let mut rig = Rig::with(SLOPE, &[UNIT], &[("slope", 200.0, Up, A)], 1);
    rig.set_rolling(0, Cab::A, 10.0);
    rig.hold(0, live(Cab::A, -0.5), 60.0);
    assert_eq!((rig.speed(0), rig.wakes), (0.0, Tick::NEVER));
}

//! Faults of odometers, traction, brakes, rails and couplers.

use etcs_bus::Address;
use etcs_proto::fault::unit_defect::Kind;
use etcs_proto::fault::{Cause, LowAdhesion, SectionBlind, UnchartedSlope, UnitDefect};
use etcs_proto::{Cab, Desk};

use crate::rig::*;

const EVC: Address = Address::onboard(0);

fn defect(kind: Kind, amount: f64) -> Cause {
    Cause::UnitDefect(UnitDefect { unit: 0, kind: kind.into(), amount })
}

fn rolling(cause: Cause) -> Rig {
    let mut rig = Rig::new(&[("west", 200.0, Up, A)]);
    rig.set_rolling(0, Cab::A, 10.0);
    rig.start_fault(1, cause);
    rig
}

/// In m/s², once the effort has built up.
fn acceleration(rig: &mut Rig, lever: f64) -> f64 {
    rig.hold(0, live(Cab::A, lever), 3.0);
    let before = rig.speed(0);
    rig.run(1.0);
    rig.speed(0) - before
}

fn reading(rig: &Rig) -> f64 {
    latest!(rig, EVC, Odometry).speed_mps / rig.speed(0)
}

#[test]
fn slip_shows_only_under_power_and_slide_only_under_the_brake() {
    for (kind, expected) in [(Kind::WheelSlip, [1.2, 1.0, 1.0]), (Kind::WheelSlide, [1.0, 1.0, 0.8])] {
        let mut rig = rolling(defect(kind, 0.2));
        for (lever, factor) in [0.3, 0.0, -0.3].into_iter().zip(expected) {
            rig.hold(0, live(Cab::A, lever), 3.0);
            assert_near(reading(&rig), factor, 1e-9);
        }
    }
}

#[test]
fn drift_grows_with_the_distance() {
    let mut rig = rolling(defect(Kind::OdometerDrift, 0.1));
    let start = rig.place(0, Cab::A).1;
    rig.run(40.0);
    assert_near(reading(&rig), 1.0 + 0.1 * (rig.place(0, Cab::A).1 - start) / 1000.0, 2e-4);
}

#[test]
fn false_movement_counts_while_the_unit_stands_and_ends_with_its_fault() {
    let mut rig = Rig::new(&[("west", 200.0, Up, A)]);
    rig.start_fault(1, defect(Kind::FalseMovement, 0.5));
    rig.run(10.0);
    rig.end_fault(1);
    rig.run(10.0);
    assert_near(latest!(rig, EVC, Odometry).distance_m, 5.0, 1e-9);
    assert_eq!((latest!(rig, EVC, Odometry).speed_mps, rig.wakes), (0.0, etcs_units::Tick::NEVER));
    rig.assert_at(0, Cab::A, "west", 200.0);
}

#[test]
fn weak_equipment_gives_its_share() {
    for (kind, lever) in [(Kind::WeakTraction, 1.0), (Kind::WeakServiceBrake, -1.0)] {
        let [sound, weak] = [1.0, 0.25].map(|share| acceleration(&mut rolling(defect(kind, share)), lever));
        assert_near(weak / sound, 0.25, 1e-6);
    }
}

#[test]
fn adhesion_limits_power_and_braking_and_an_uncharted_slope_pulls() {
    // The unit weighs 100 t, and has an inertia of 125 t.
    let grip = 0.05 * 9.81 * 0.8;
    let slippery = || rolling(Cause::LowAdhesion(LowAdhesion { track: None, coefficient: 0.05 }));
    assert_near(acceleration(&mut slippery(), 1.0), grip / 2.0, 1e-6);
    assert_near(acceleration(&mut slippery(), -1.0), -grip, 1e-6);
    let track = slippery().railway.layout.tracks.find("west").unwrap().0;
    assert_near(
        acceleration(&mut rolling(Cause::UnchartedSlope(UnchartedSlope { track, permille: -50.0 })), 0.0),
        grip,
        1e-6,
    );
}

#[test]
fn a_blind_section_shows_clear_under_a_train() {
    let mut rig = Rig::new(&[("west", 200.0, Up, A)]);
    rig.start_fault(
        1,
        Cause::SectionBlind(SectionBlind { section: rig.railway.layout.sections.find("west").unwrap().0 }),
    );
    rig.run(1.0);
    assert!(rig.occupied().is_empty());
    rig.end_fault(1);
    rig.run(1.0);
    assert_eq!(rig.occupied(), ["west"]);
}

#[test]
fn a_coupling_without_contact_holds_the_train_until_it_is_connected() {
    let mut rig = Rig::new(&[("west", 500.0, Up, A), ("west", 620.0, Up, A)]);
    rig.start_fault(1, defect(Kind::NoCouplerContact, 0.0));
    rig.set_rolling(0, Cab::A, 1.0);
    rig.run(30.0);
    let try_to_leave = |rig: &mut Rig| {
        rig.hold(0, Desk { connect: true, ..live(Cab::A, 0.0) }, 1.0);
        rig.hold(0, live(Cab::A, 1.0), 5.0);
        (rig.speed(0) > 0.0, latest!(rig, Address::onboard(1), TrainInputs).sleeping)
    };
    assert_eq!(try_to_leave(&mut rig), (false, false));
    rig.end_fault(1);
    assert_eq!(try_to_leave(&mut rig), (true, true));
}

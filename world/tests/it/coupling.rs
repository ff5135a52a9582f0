//! Joining and parting.

use etcs_bus::Address;
use etcs_proto::incident::Kind;
use etcs_proto::{Cab, Desk};

use crate::rig::*;

#[test]
fn couplers_latch_in_every_orientation_and_the_train_leaves_as_one() {
    for (mover, standing) in [(A, A), (A, B), (B, A), (B, B)] {
        // The standing unit covers 520 to 620 m, facing the mover or facing away.
        for (at_m, direction, met) in [(520.0, Down, standing[0]), (620.0, Up, standing[0].opposite())] {
            let mut rig = Rig::new(&[("west", 500.0, Up, mover), ("west", at_m, direction, standing)]);
            let cab = mover[0];
            rig.set_rolling(0, cab, 1.0);
            rig.run(20.0);
            rig.hold(0, off(cab), 5.0);
            assert_eq!(rig.incident_kinds(), [Kind::Contact, Kind::Coupled, Kind::Connected]);
            let contact = rig.incidents()[0];
            assert_eq!((contact.unit, contact.other_unit), (0, Some(1)));
            assert_near(contact.speed_mps, 1.0, 1e-9);
            assert_near(contact.place.unwrap().at_m, 520.0, 1e-9);
            for (unit, end) in [(0, cab), (1, met)] {
                let lamps = latest!(rig, Address::dmi(unit), Lamps);
                assert_eq!((lamps.coupled_at_a, lamps.coupled_at_b), (end == Cab::A, end == Cab::B));
                assert_eq!(lamps.consist, if end == Cab::A { [1 - unit, unit] } else { [unit, 1 - unit] });
            }

            rig.hold(0, live(cab.opposite(), 1.0), 15.0);
            let rear = rig.place(0, cab.opposite()).1;
            assert!(rear < 400.0);
            rig.assert_at(1, met, "west", rear + 100.0);
            rig.assert_at(1, met.opposite(), "west", rear + 200.0);
            assert!(latest!(rig, Address::onboard(1), TrainInputs).sleeping);
        }
    }
}

/// The speeds of both units in the tick in which they latched.
fn speeds_on_latching(rig: &Rig) -> [f64; 2] {
    let (_, truth) = sent!(rig, Address::LAB, Truth).find(|(_, truth)| !truth.incidents.is_empty()).unwrap();
    assert_eq!(rig.incident_kinds(), [Kind::Contact, Kind::Coupled, Kind::Connected]);
    [0, 1].map(|unit| truth.units.iter().find(|truth| truth.unit == unit).unwrap().speed_mps)
}

#[test]
fn latching_conserves_momentum() {
    let heavy = UNIT.replace("mass_t = 100", "mass_t = 300");
    let mut rig = Rig::with(LOOP, &[UNIT, &heavy], &[("west", 500.0, Up, A), ("west", 620.0, Up, A)], 1);
    rig.set_rolling(0, Cab::A, 1.2);
    rig.run(20.0);
    speeds_on_latching(&rig).into_iter().for_each(|speed| assert_near(speed, 0.3, 1e-9));
}

#[test]
fn the_faster_of_two_facing_trains_carries_the_other_back() {
    let mut rig = Rig::new(&[("west", 500.0, Up, A), ("west", 530.0, Down, A)]);
    rig.set_rolling(0, Cab::A, 0.2);
    rig.set_rolling(1, Cab::A, 1.0);
    rig.run(30.0);
    let [slow, fast] = speeds_on_latching(&rig);
    assert_near(slow, -0.4, 1e-9);
    assert_near(fast, 0.4, 1e-9);
}

#[test]
fn a_follower_meets_a_moving_train_at_the_difference_of_their_speeds() {
    let mut rig = Rig::new(&[("west", 200.0, Up, A), ("west", 300.5, Up, A)]);
    for (levers, seconds) in [([0.0, 0.0], 2.0), ([1.0, 1.0], 20.0), ([0.0, 0.0], 5.0), ([0.1, 0.0], 1.0)] {
        assert_eq!(rig.incidents(), []);
        rig.desk(0, live(Cab::A, levers[0]));
        rig.hold(1, live(Cab::A, levers[1]), seconds);
    }
    rig.hold(0, live(Cab::A, 0.0), 6.0);
    assert_near(rig.incidents()[0].speed_mps, 0.1, 1e-9);
    speeds_on_latching(&rig).into_iter().for_each(|speed| assert_near(speed, 19.8, 1e-9));
}

#[test]
fn the_lower_coupling_speed_counts() {
    let delicate = UNIT.replace("coupling_speed_kmh = 5", "coupling_speed_kmh = 3");
    for types in [[UNIT, &delicate], [&delicate, UNIT]] {
        let mut rig = Rig::with(LOOP, &types, &[("west", 500.0, Up, A), ("west", 520.0, Down, A)], 1);
        rig.set_rolling(0, Cab::A, 1.0);
        rig.run(20.0);
        assert_eq!(rig.incident_kinds(), [Kind::Contact]);
    }
}

#[test]
fn released_couplers_latch_again_only_after_parting() {
    let mut rig = Rig::new(&[("main", 100.0, Up, &[Cab::A, Cab::A])]);
    assert_eq!(rig.occupied(), ["west", "P1", "main"]);
    rig.desk(0, Desk { uncouple: true, ..off(Cab::B) });
    rig.hold(0, live(Cab::B, 1.0), 10.0);
    assert_eq!(rig.incident_kinds(), [Kind::Uncoupled]);
    assert_eq!(latest!(rig, Address::dmi(1), Lamps).consist, [1]);
    rig.assert_at(0, Cab::A, "main", 100.0);
    rig.assert_at(1, Cab::B, "west", 1940.0);

    rig.hold(0, off(Cab::B), 3.0);
    rig.set_rolling(0, Cab::A, 1.0);
    rig.hold(0, off(Cab::A), 3.0);
    rig.assert_at(1, Cab::B, "west", 1940.0);
    rig.set_rolling(0, Cab::B, 1.0);
    rig.run(5.0);
    assert_eq!(rig.incident_kinds(), [Kind::Uncoupled, Kind::Contact, Kind::Coupled, Kind::Connected]);
}

#[test]
fn a_moving_train_uncouples_only_once_it_stands() {
    let mut rig = Rig::new(&[("west", 500.0, Up, &[Cab::A, Cab::A])]);
    rig.hold(0, live(Cab::A, 1.0), 5.0);
    rig.hold(1, Desk { uncouple: true, ..off(Cab::A) }, 5.0);
    assert_eq!(rig.incidents(), []);
    rig.hold(0, live(Cab::A, -1.0), 15.0);
    assert_eq!(rig.incident_kinds(), [Kind::Uncoupled]);
}

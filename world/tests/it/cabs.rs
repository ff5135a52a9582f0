//! The control current, and the commands of several EVCs in one train.

use etcs_bus::Address;
use etcs_proto::{Cab, Desk, Reverser, TrainCommands};

use crate::rig::*;

fn pair() -> Rig {
    Rig::new(&[("west", 500.0, Up, &[Cab::A, Cab::B])])
}

#[test]
fn the_control_current_is_the_sleeping_input_of_the_other_units() {
    let mut rig = pair();
    assert!(!latest!(rig, Address::onboard(1), TrainInputs).sleeping);
    assert!(latest!(rig, Address::dmi(1), Lamps).brakes_applied);
    rig.hold(0, live(Cab::A, 0.0), 3.0);
    let [leader, follower] = [0, 1].map(|unit| *latest!(rig, Address::onboard(unit), TrainInputs));
    assert_eq!((leader.open_desk(), leader.reverser(), leader.sleeping), (Cab::A, Reverser::Forward, false));
    assert_eq!((follower.open_desk(), follower.sleeping), (Cab::None, true));
    let lamps = latest!(rig, Address::dmi(1), Lamps);
    assert_eq!((&lamps.consist[..], lamps.coupled_at_a, lamps.coupled_at_b), (&[1, 0][..], false, true));
    assert!(lamps.other_cab_live && !lamps.brakes_applied);
    assert_eq!(sent!(rig, Address::onboard(1), TrainInputs).count(), 2);
}

#[test]
fn all_units_pull() {
    let mut rig = pair();
    rig.hold(0, live(Cab::A, 0.0), 2.0);
    rig.hold(0, live(Cab::A, 1.0), 10.0);
    assert_near(rig.speed(0), 9.5, 1e-9);
    assert_near(rig.speed(1), -9.5, 1e-9);
}

#[test]
fn a_second_live_cab_or_none_stops_the_train() {
    for (unit, desk) in [(1, live(Cab::A, 1.0)), (0, live(Cab::B, 0.0)), (0, off(Cab::A))] {
        let mut rig = pair();
        rig.hold(0, live(Cab::A, 1.0), 10.0);
        rig.hold(unit, desk, 15.0);
        assert_eq!(rig.speed(0), 0.0);
    }
}

#[test]
fn the_cab_of_a_non_leading_unit_does_not_count_as_a_second() {
    let mut rig = pair();
    rig.desk(1, Desk { non_leading: true, ..live(Cab::B, 0.0) });
    rig.hold(0, live(Cab::A, 1.0), 10.0);
    assert!(rig.speed(0) > 8.0);
    assert!(latest!(rig, Address::onboard(1), TrainInputs).non_leading);
}

#[test]
fn any_evc_in_the_train_restrains_it_unless_it_is_isolated() {
    let none = TrainCommands::default();
    for commands in [
        TrainCommands { emergency_brake: true, ..none },
        TrainCommands { service_brake: true, ..none },
        TrainCommands { traction_cut_off: true, ..none },
    ] {
        let mut rig = pair();
        rig.post(Address::onboard(1), commands);
        rig.post(Address::onboard(0), none);
        rig.hold(0, live(Cab::A, 1.0), 10.0);
        rig.assert_at(0, Cab::A, "west", 500.0);
        rig.hold(1, Desk { etcs_isolated: true, ..off(Cab::A) }, 10.0);
        assert!(rig.speed(0) > 5.0);
    }
}

#[test]
fn mail_that_makes_no_sense_is_dropped() {
    let mut rig = pair();
    let sent = rig.sent.len();
    rig.desk(9, live(Cab::A, 1.0));
    rig.desk(0, live(Cab::None, 1.0));
    rig.desk(0, live(Cab::A, f64::NAN));
    rig.post(Address::rbc(0), live(Cab::A, 1.0));
    rig.throw(9, etcs_proto::Lie::Reverse);
    rig.throw(0, etcs_proto::Lie::Unknown);
    rig.run(10.0);
    assert_eq!(rig.sent.len(), sent);
}

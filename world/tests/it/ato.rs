//! Who has the motors and the brakes of a unit with ATO.

use etcs_bus::Address;
use etcs_proto::{AtoCommand, Cab, Desk, Doors, StateRequest};

use crate::rig::*;

fn fitted() -> Rig {
    let mut rig = Rig::new(&[("west", 500.0, Up, A)]);
    rig.post(Address::ato(0), StateRequest {});
    rig
}

fn command(rig: &mut Rig, effort: f64, ticks: u32) {
    for _ in 0..ticks {
        rig.post(Address::ato(0), AtoCommand { drives: true, effort });
        rig.run(0.1);
    }
}

#[test]
fn open_doors_or_any_manual_braking_give_the_ato_no_traction() {
    let open = Desk { doors: Some(Doors::Left.into()), ..live(Cab::A, 0.0) };
    for (desk, moves) in [(live(Cab::A, 0.0), true), (open, false), (live(Cab::A, -0.01), false)] {
        let mut rig = fitted();
        rig.desk(0, desk);
        command(&mut rig, 1.0, 50);
        assert_eq!(rig.speed(0) > 0.0, moves);
    }
}

#[test]
fn the_stronger_braking_wins() {
    let speed_left = |lever, effort| {
        let mut rig = fitted();
        rig.set_rolling(0, Cab::A, 8.0);
        rig.desk(0, live(Cab::A, lever));
        command(&mut rig, effort, 40);
        rig.speed(0)
    };
    let strong = speed_left(-0.8, 0.0);
    assert_eq!([speed_left(-0.8, -0.2), speed_left(-0.2, -0.8), speed_left(1.0, -0.8)], [strong; 3]);
    assert!(speed_left(-0.2, -0.2) > strong);
}

#[test]
fn a_command_that_is_not_repeated_lapses() {
    let mut rig = fitted();
    rig.desk(0, live(Cab::A, 0.0));
    command(&mut rig, 1.0, 50);
    rig.run(1.1);
    let coasting = rig.speed(0);
    rig.run(2.0);
    assert!(0.0 < rig.speed(0) && rig.speed(0) <= coasting);
}

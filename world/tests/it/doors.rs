//! The passenger doors.

use etcs_bus::Address;
use etcs_proto::{Cab, Desk, Doors, Lamps};

use crate::rig::*;

fn pressing(button: Doors, desk: Desk) -> Desk {
    Desk { doors: Some(button.into()), ..desk }
}

/// Left, right and unlocked.
fn lamps(rig: &Rig, unit: u32) -> [bool; 3] {
    let Lamps { doors_left, doors_right, doors_unlocked, .. } = *latest!(rig, Address::dmi(unit), Lamps);
    [doors_left, doors_right, doors_unlocked]
}

#[test]
fn one_side_of_the_whole_train_is_released_whichever_way_its_units_face() {
    for (cab, side) in [(Cab::A, Doors::Left), (Cab::B, Doors::Right)] {
        let mut rig = Rig::new(&[("west", 500.0, Up, &[Cab::A, Cab::B])]);
        rig.hold(0, pressing(side, live(cab, -1.0)), 1.0);
        assert_eq!([lamps(&rig, 0), lamps(&rig, 1)], [[true, false, true], [false, true, true]]);
    }
}

#[test]
fn there_is_no_traction_until_the_doors_have_locked() {
    let mut rig = Rig::new(&[("west", 500.0, Up, A)]);
    rig.hold(0, pressing(Doors::Right, live(Cab::A, 1.0)), 10.0);
    rig.hold(0, pressing(Doors::Closed, live(Cab::A, 1.0)), 4.0);
    assert_eq!((lamps(&rig, 0), rig.speed(0)), ([false, false, true], 0.0));
    rig.run(0.1);
    assert!(lamps(&rig, 0) == [false; 3] && rig.speed(0) > 0.0);
}

#[test]
fn a_release_on_the_move_or_at_a_dead_desk_does_nothing_then_or_later() {
    let mut rig = Rig::new(&[("west", 500.0, Up, A)]);
    rig.hold(0, pressing(Doors::Left, off(Cab::A)), 1.0);
    rig.set_rolling(0, Cab::A, 0.2);
    rig.hold(0, pressing(Doors::Left, live(Cab::A, -1.0)), 10.0);
    assert_eq!(rig.speed(0), 0.0);
    assert!(sent!(rig, Address::dmi(0), Lamps).all(|(_, lamps)| !lamps.doors_unlocked));
}

#[test]
fn a_release_while_closing_keeps_the_doors_unlocked() {
    let mut rig = Rig::new(&[("west", 500.0, Up, A)]);
    for button in [Doors::Left, Doors::Closed, Doors::Right] {
        rig.hold(0, pressing(button, live(Cab::A, -1.0)), 1.0);
    }
    rig.run(10.0);
    assert_eq!(lamps(&rig, 0), [false, true, true]);
}

#[test]
fn the_open_doors_of_a_unit_that_is_coupled_to_cut_the_traction_of_both() {
    let mut rig = Rig::new(&[("west", 500.0, Up, A), ("west", 510.0, Down, A)]);
    rig.hold(1, pressing(Doors::Left, live(Cab::A, -1.0)), 1.0);
    rig.hold(1, off(Cab::A), 1.0);
    rig.set_rolling(0, Cab::A, 1.0);
    rig.hold(0, live(Cab::A, 0.0), 10.0);
    rig.hold(0, live(Cab::A, -1.0), 5.0);
    rig.hold(0, live(Cab::A, 1.0), 5.0);
    assert_eq!((lamps(&rig, 0), rig.speed(0)), ([false, true, true], 0.0));
    rig.hold(0, pressing(Doors::Closed, live(Cab::A, 1.0)), 6.0);
    assert!(lamps(&rig, 1) == [false; 3] && rig.speed(0) > 0.0);
}

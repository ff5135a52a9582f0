//! The view ahead.

use etcs_bus::Address;
use etcs_proto::landmark::Kind;
use etcs_proto::{Cab, Desk, Lie};

use crate::rig::*;

const CAB: Address = Address::dmi(0);

fn seated(cab: Cab) -> Desk {
    Desk { occupied: true, ..off(cab) }
}

fn view(rig: &Rig) -> Vec<(Kind, f64)> {
    latest!(rig, CAB, Sight).landmarks.iter().map(|mark| (mark.kind(), mark.distance_m)).collect()
}

fn views_in(rig: &mut Rig, seconds: f64) -> usize {
    let before = sent!(rig, CAB, Sight).count();
    rig.run(seconds);
    sent!(rig, CAB, Sight).count() - before
}

#[test]
fn the_view_follows_the_points_and_ends_at_a_vehicle() {
    let mut rig = Rig::new(&[("west", 1900.0, Up, A), ("main", 200.0, Down, A)]);
    assert_eq!(views_in(&mut rig, 1.0), 0);
    rig.hold(0, seated(Cab::A), 1.0);
    let to_points = [(Kind::MarkerBoard, 50.0), (Kind::Points, 120.0)];
    assert_eq!(
        view(&rig),
        [&to_points[..], &[(Kind::PlatformStart, 140.0), (Kind::Vehicle, 340.0)]].concat()
    );
    rig.throw(0, Lie::Reverse);
    rig.run(10.0);
    assert_eq!(view(&rig), to_points);
    rig.throw(0, Lie::Normal);
    rig.run(10.0);
    assert_eq!(view(&rig).last(), Some(&(Kind::Vehicle, 340.0)));
}

#[test]
fn a_rear_cab_looks_back_and_a_coupled_cab_sees_its_neighbour() {
    let mut rig = Rig::new(&[("west", 400.0, Up, A)]);
    rig.hold(0, seated(Cab::B), 1.0);
    assert_eq!(view(&rig), [(Kind::MarkerBoard, 290.0), (Kind::BufferStop, 300.0)]);

    let mut rig = Rig::new(&[("west", 400.0, Up, &[Cab::A, Cab::A])]);
    rig.hold(0, seated(Cab::B), 1.0);
    assert_eq!(view(&rig), [(Kind::Vehicle, 0.0)]);
}

#[test]
fn a_standing_cab_is_told_when_a_train_comes_into_view_and_only_then() {
    let mut rig = Rig::new(&[("west", 800.0, Up, A), ("west", 1400.0, Down, A)]);
    rig.hold(0, seated(Cab::A), 1.0);
    rig.desk(1, live(Cab::A, 1.0));
    assert_eq!(views_in(&mut rig, 12.0), 0);
    rig.hold(1, live(Cab::A, -1.0), 20.0);
    assert_near(view(&rig)[0].1, rig.place(1, Cab::A).1 - 800.0, 1e-9);
    assert_eq!(views_in(&mut rig, 10.0), 0);
}

#[test]
fn a_moving_cab_looks_in_every_tick_only_when_it_matters() {
    for (at_m, other_m, views) in [(200.0, 1900.0, 4), (200.0, 600.0, 20), (1880.0, 100.0, 20)] {
        let mut rig = Rig::new(&[("west", at_m, Up, A), ("west", other_m, Up, A)]);
        rig.set_rolling(0, Cab::A, 1.0);
        assert_eq!(views_in(&mut rig, 2.0), views);
        assert_near(latest!(rig, CAB, Sight).ground_speed_mps, 1.0, 1e-9);
        rig.hold(0, live(Cab::A, -1.0), 5.0);
        assert_eq!(latest!(rig, CAB, Sight).ground_speed_mps, 0.0);
    }
}

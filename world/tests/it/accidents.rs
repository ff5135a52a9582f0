//! Each way of coming to grief, and its physical end.

use etcs_proto::incident::Kind;
use etcs_proto::{Cab, Incident, Lie};
use etcs_units::Tick;

use crate::rig::*;

/// The run's one incident, after which full power moves none of its units.
fn wreck(rig: &mut Rig, kind: Kind) -> Incident {
    assert_eq!(rig.incident_kinds(), [kind]);
    let incident = rig.incidents()[0];
    for unit in [incident.unit].into_iter().chain(incident.other_unit) {
        let before = rig.truth(unit);
        rig.desk(unit, off(Cab::A));
        rig.hold(unit, live(Cab::B, 1.0), 10.0);
        assert_eq!((rig.truth(unit), before.speed_mps), (before, 0.0));
    }
    assert_eq!(rig.wakes, Tick::NEVER);
    incident
}

#[test]
fn trains_that_meet_head_on_stop_coupler_to_coupler() {
    let mut rig = Rig::new(&[("west", 200.0, Up, A), ("west", 1900.0, Down, A)]);
    rig.set_rolling(0, Cab::A, 20.0);
    rig.set_rolling(1, Cab::A, 20.0);
    rig.run(40.0);
    assert_near(wreck(&mut rig, Kind::Contact).speed_mps, 39.5, 1e-9);
    rig.assert_at(0, Cab::A, "west", rig.place(1, Cab::A).1);
}

#[test]
fn a_buffer_stop_ends_the_run() {
    let mut rig = Rig::new(&[("west", 300.0, Down, A)]);
    rig.set_rolling(0, Cab::A, 10.0);
    rig.run(40.0);
    assert_near(wreck(&mut rig, Kind::BufferStopContact).speed_mps, 9.75, 1e-9);
    rig.assert_at(0, Cab::A, "west", 0.0);
}

#[test]
fn trailing_points_that_lie_against_a_train_derail_it() {
    let mut rig = Rig::new(&[("loop", 300.0, Up, A)]);
    rig.hold(0, live(Cab::A, 1.0), 30.0);
    assert_eq!(wreck(&mut rig, Kind::PointsNotSet).points, Some(1));
    rig.assert_at(0, Cab::A, "reverse2", 0.0);
}

#[test]
fn facing_points_that_are_still_moving_derail_it() {
    let mut rig = Rig::new(&[("toe1", 18.0, Up, A)]);
    rig.throw(0, Lie::Reverse);
    rig.hold(0, live(Cab::A, 1.0), 10.0);
    assert_eq!(wreck(&mut rig, Kind::PointsNotSet).points, Some(0));
    rig.assert_at(0, Cab::A, "toe1", 20.0);
}

#[test]
fn points_that_move_under_a_train_derail_the_unit_on_them() {
    let mut rig = Rig::new(&[("main", 130.0, Up, &[Cab::A, Cab::A])]);
    rig.throw(0, Lie::Normal);
    rig.run(1.0);
    assert_eq!(rig.incidents(), []);
    rig.throw(0, Lie::Reverse);
    rig.run(1.0);
    let incident = wreck(&mut rig, Kind::PointsMovedUnderTrain);
    assert_eq!((incident.unit, incident.points), (1, Some(0)));
}

#[test]
fn a_train_from_the_toe_strikes_one_that_stands_foul_on_the_other_leg() {
    // The fouling distance ends 20 m into the main track.
    for (tail_m, foul) in [(19.0, true), (21.0, false)] {
        let mut rig = Rig::new(&[("west", 1950.0, Up, A), ("main", tail_m + 100.0, Up, A)]);
        rig.throw(0, Lie::Reverse);
        rig.set_rolling(0, Cab::A, 10.0);
        rig.run(20.0);
        if foul {
            let incident = wreck(&mut rig, Kind::SideContact);
            assert_eq!((incident.unit, incident.other_unit, incident.points), (0, Some(1), Some(0)));
        } else {
            assert_eq!((rig.incidents(), rig.place(0, Cab::B).0), (vec![], "loop"));
        }
    }
}

#[test]
fn a_train_from_a_leg_strikes_at_the_fouling_point() {
    let mut rig = Rig::new(&[("loop", 300.0, Up, A), ("normal2", 30.0, Up, A)]);
    rig.hold(0, live(Cab::A, 1.0), 30.0);
    wreck(&mut rig, Kind::SideContact);
    rig.assert_at(0, Cab::A, "reverse2", 40.0);
}

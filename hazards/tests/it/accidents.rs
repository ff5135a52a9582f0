//! Which facts are accidents, and how they are told.

use etcs_proto::incident::Kind;
use etcs_proto::{Incident, UnitTruth};
use etcs_railway::UnitId;
use etcs_units::Tick;

use crate::rig::Rig;

fn incident(rig: &Rig, kind: Kind, kmh: f64) -> Incident {
    let place = rig.at(("1", 200.0), false);
    Incident {
        kind: kind.into(),
        unit: 0,
        other_unit: Some(1),
        speed_mps: kmh / 3.6,
        place,
        points: Some(0),
        crossing: None,
    }
}

#[test]
fn a_contact_above_the_lower_coupling_speed_is_a_collision_even_if_the_couplers_latch() {
    for (kmh, collisions) in [(3.0, 0), (3.1, 1)] {
        let mut rig = Rig::new();
        rig.truth(&[], &[incident(&rig, Kind::Contact, kmh), incident(&rig, Kind::Coupled, kmh)]);
        assert_eq!(rig.accidents().len(), collisions);
    }
}

#[test]
fn each_accident_names_its_units_its_place_and_its_speed() {
    for (kind, told) in [
        (Kind::Contact, "collision: 4074 ran into 4206"),
        (Kind::BufferStopContact, "collision: 4074 ran into the buffer stop"),
        (Kind::SideContact, "side contact: 4074 struck the side of 4206 at points P1"),
        (Kind::PointsNotSet, "derailment: 4074 derailed on points P1, which were not set for it"),
        (Kind::PointsMovedUnderTrain, "derailment: 4074 derailed on points P1, which moved under it"),
    ] {
        let mut rig = Rig::new();
        rig.tick(&[]);
        rig.truth(&[], &[incident(&rig, kind, 18.0)]);
        assert_eq!(rig.accidents(), [format!("{told} (200 m along track 1, at 18.0 km/h)")]);
        let accident = &rig.monitor.accidents()[0];
        assert_eq!((accident.tick, accident.units[0]), (Tick(1), UnitId(0)));
    }
}

#[test]
fn units_that_overlap_are_one_collision_though_the_world_says_nothing() {
    let mut rig = Rig::new();
    let touching =
        [rig.unit(0, ("1", 30.0), ("1", 100.0), 0.0), rig.unit(1, ("1", 100.0), ("1", 170.0), 0.0)];
    rig.truth(&touching, &[]);
    let together =
        [rig.unit(0, ("1", 32.0), ("1", 102.0), 20.0), rig.unit(1, ("1", 102.0), ("1", 172.0), 20.0)];
    rig.truth(&together, &[]);
    assert!(rig.accidents().is_empty());
    for at_m in [33.0, 34.0] {
        rig.truth(&[rig.unit(0, ("1", at_m), ("1", at_m + 70.0), 10.0)], &[]);
    }
    assert_eq!(rig.accidents(), ["collision: 4074 overlaps 4206 (102 m along track 1, at 36.0 km/h)"]);
}

#[test]
fn an_overlap_is_seen_on_a_track_that_a_unit_only_spans_and_not_on_the_other_leg() {
    let mut rig = Rig::new();
    let spanning = rig.unit(0, ("W1", 1080.0), ("P1-reverse", 30.0), 0.0);
    rig.truth(&[spanning, rig.unit(1, ("P1-normal", 1.0), ("1", 11.0), 0.0)], &[]);
    assert!(rig.accidents().is_empty());
    rig.truth(&[rig.unit(1, ("P1-toe", 10.0), ("P1-normal", 60.0), 0.0)], &[]);
    assert_eq!(rig.accidents(), ["collision: 4206 overlaps 4074 (10 m along track P1-toe, at 0.0 km/h)"]);
}

#[test]
fn a_truth_that_makes_no_sense_is_dropped() {
    let mut rig = Rig::new();
    let lost = [f64::NAN, 1e300, -1e300].map(|at_m| rig.unit(0, ("1", at_m), ("2", 5.0), 1.0));
    rig.truth(&lost, &[Incident { unit: 9, ..incident(&rig, Kind::SideContact, 9.0) }]);
    rig.truth(&[UnitTruth::default(), UnitTruth { unit: 9, ..lost[0] }], &[Incident::default()]);
    assert!(rig.accidents().is_empty());
}

//! Odometers, balises, train detection and points.

use etcs_bus::Address;
use etcs_proto::fault::{Cause, OdometerFrozen, OdometerScale};
use etcs_proto::field_command::Command;
use etcs_proto::{Cab, FieldCommand, Lie, Odometry};
use etcs_subset026::{Telegram, Version};
use etcs_units::Tick;

use crate::rig::*;

const EVC: Address = Address::onboard(0);

#[test]
fn an_odometer_has_a_seeded_error_well_within_its_declared_accuracy() {
    let unit = UNIT.replace("percent = 0", "percent = 5");
    let error = |seed| {
        let mut rig = Rig::with(LOOP, &[&unit], &[("west", 200.0, Up, A)], seed);
        rig.hold(0, live(Cab::A, 1.0), 30.0);
        latest!(rig, EVC, Odometry).distance_m / (rig.place(0, Cab::A).1 - 200.0) - 1.0
    };
    assert!((0..10).all(|seed| error(seed).abs() <= 0.01));
    assert_eq!(error(1), error(1));
    assert_ne!(error(1), error(2));
}

#[test]
fn odometer_faults_overlap_and_end_by_their_ids() {
    let mut rig = Rig::new(&[("west", 200.0, Up, B)]);
    rig.set_rolling(0, Cab::B, 1.0);
    let expect = |rig: &mut Rig, factor: f64| {
        let before = latest!(rig, EVC, Odometry).distance_m;
        rig.run(10.0);
        let Odometry { distance_m, speed_mps } = *latest!(rig, EVC, Odometry);
        assert_near(distance_m - before, -10.0 * factor, 1e-9);
        assert_near(speed_mps, -factor, 1e-9);
        assert_near(rig.speed(0), -1.0, 1e-9);
    };
    rig.start_fault(9, Cause::OdometerFrozen(OdometerFrozen { unit: 1 }));
    expect(&mut rig, 1.0);
    rig.start_fault(1, Cause::OdometerScale(OdometerScale { unit: 0, factor: 0.8 }));
    expect(&mut rig, 0.8);
    rig.start_fault(2, Cause::OdometerScale(OdometerScale { unit: 0, factor: 0.5 }));
    expect(&mut rig, 0.4);
    rig.start_fault(3, Cause::OdometerFrozen(OdometerFrozen { unit: 0 }));
    rig.end_fault(1);
    expect(&mut rig, 0.0);
    rig.end_fault(3);
    expect(&mut rig, 0.5);
    rig.end_fault(2);
    expect(&mut rig, 1.0);
}

#[test]
fn the_antenna_of_the_open_cab_reads_real_telegrams_in_either_direction() {
    // The balises lie at 600 and 603 m, and the antenna is 4 m behind the front.
    for (placing, expected) in [
        (("west", 500.0, Up, A), [(0, 104.0), (1, 107.0)]),
        (("west", 700.0, Down, B), [(1, -101.0), (0, -104.0)]),
    ] {
        let (mut rig, cab) = (Rig::new(&[placing]), placing.3[0]);
        rig.hold(0, live(cab, 1.0), 25.0);
        let reads: Vec<_> = sent!(rig, EVC, BaliseRead).collect();
        assert_eq!(reads.len(), 2);
        for ((_, read), (index, distance_m)) in reads.into_iter().zip(expected) {
            let header = Telegram::decode(&read.telegram).unwrap().header;
            assert_eq!(
                (header.version, header.linked, header.index, header.group_size),
                (Version::V2_1, true, index, 2)
            );
            assert_eq!((header.group.country, header.group.group, read.antenna()), (7, 17, cab));
            assert_near(read.distance_m, distance_m, 1e-6);
        }
    }
}

#[test]
fn a_sleeping_unit_reads_with_the_antenna_of_the_cab_last_opened() {
    let mut rig = Rig::new(&[("west", 500.0, Up, &[Cab::A, Cab::A])]);
    rig.desk(1, live(Cab::B, 0.0));
    rig.desk(1, off(Cab::B));
    rig.hold(0, live(Cab::A, 1.0), 30.0);
    let (_, read) = sent!(rig, Address::onboard(1), BaliseRead).next().unwrap();
    assert_eq!(read.antenna(), Cab::B);
    assert_near(read.distance_m, 296.0, 1e-6);
}

#[test]
fn points_lose_detection_for_their_throw_time() {
    let mut rig = Rig::new(&[]);
    rig.throw(1, Lie::Reverse);
    rig.run(2.0);
    rig.throw(1, Lie::Reverse);
    rig.run(10.0);
    let changes = sent!(rig, Address::INTERLOCKING, FieldState).skip(1);
    let changes: Vec<_> =
        changes.map(|(tick, state)| (tick, state.points[0].points, state.points[0].lie())).collect();
    assert_eq!(changes, [(Tick(1), 1, Lie::Unknown), (Tick(51), 1, Lie::Reverse)]);

    rig.post(Address::INTERLOCKING, FieldCommand { command: Some(Command::ReportAll(true)) });
    rig.run(0.1);
    let whole = latest!(rig, Address::INTERLOCKING, FieldState);
    assert_eq!((whole.sections.len(), whole.points.len(), whole.points[1].lie()), (6, 2, Lie::Reverse));
}

#[test]
fn detection_follows_a_train_through_the_loop_past_another() {
    let mut rig = Rig::new(&[("west", 1900.0, Up, A), ("main", 300.0, Up, A)]);
    rig.throw(0, Lie::Reverse);
    rig.throw(1, Lie::Reverse);
    rig.set_rolling(0, Cab::A, 10.0);
    let mut seen = Vec::new();
    for _ in 0..80 {
        seen.push(rig.occupied().join(" "));
        rig.run(1.0);
    }
    seen.dedup();
    let expected = [
        "west main",
        "west P1 main",
        "west P1 main loop",
        "P1 main loop",
        "main loop",
        "main loop P2",
        "main loop P2 east",
        "main P2 east",
        "main east",
    ];
    assert_eq!(seen, expected);
    assert_eq!(rig.incidents(), []);
    rig.assert_at(0, Cab::A, "east", latest!(rig, EVC, Odometry).distance_m - 640.0);
}

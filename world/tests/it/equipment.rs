use etcs_bus::Address;
use etcs_proto::fault::*;
use etcs_proto::field_command::{Command, Signal};
use etcs_proto::{Cab, Call, FieldCommand, Lie, incident, landmark};

use crate::rig::*;

fn command(rig: &mut Rig, command: Command) {
    rig.post(Address::INTERLOCKING, FieldCommand { command: Some(command) });
    rig.run(0.1);
}

fn section(rig: &Rig, name: &str) -> u32 {
    rig.railway.layout.sections.find(name).unwrap().0
}

#[test]
fn a_disturbed_section_shows_occupied_until_it_is_reset_after_the_fault() {
    let mut rig = Rig::new(&[]);
    let section = section(&rig, "main");
    rig.start_fault(1, Cause::SectionDisturbed(SectionDisturbed { section }));
    command(&mut rig, Command::ResetSection(section));
    assert_eq!(rig.occupied(), ["main"]);
    rig.end_fault(1);
    rig.run(1.0);
    assert_eq!(rig.occupied(), ["main"]);
    command(&mut rig, Command::ResetSection(section));
    assert!(rig.occupied().is_empty());
}

#[test]
fn a_reset_under_a_train_hides_it_until_it_leaves() {
    let mut rig = Rig::new(&[("west", 1990.0, Up, A)]);
    let west = section(&rig, "west");
    command(&mut rig, Command::ResetSection(west));
    assert!(rig.occupied().is_empty());
    rig.set_rolling(0, Cab::A, 10.0);
    rig.run(20.0);
    assert_eq!(rig.occupied(), ["west", "main"]);
}

/// For two sets of points: as they show, and as they truly lie.
fn lies(rig: &Rig) -> [[Lie; 2]; 2] {
    [0, 1].map(|id| {
        let mut shown = sent!(rig, Address::INTERLOCKING, FieldState).flat_map(|(_, state)| &state.points);
        let mut truly = sent!(rig, Address::LAB, Truth).flat_map(|(_, truth)| &truth.points);
        [shown.rfind(|row| row.points == id), truly.rfind(|row| row.points == id)]
            .map(|row| row.unwrap().lie())
    })
}

#[test]
fn misreported_points_show_their_order_and_slow_points_arrive_late() {
    let mut rig = Rig::new(&[]);
    rig.start_fault(1, Cause::PointsStuck(PointsStuck { points: 0 }));
    rig.start_fault(2, Cause::PointsMisreported(PointsMisreported { points: 0 }));
    rig.start_fault(3, Cause::PointsSlow(PointsSlow { points: 1, seconds: 10.0 }));
    rig.throw(0, Lie::Reverse);
    rig.throw(1, Lie::Reverse);
    rig.run(10.0);
    assert_eq!(lies(&rig), [[Lie::Reverse, Lie::Normal], [Lie::Unknown, Lie::Unknown]]);
    rig.end_fault(2);
    rig.run(6.0);
    assert_eq!(lies(&rig), [[Lie::Normal, Lie::Normal], [Lie::Reverse, Lie::Reverse]]);
}

#[test]
fn stuck_points_stay_and_undetected_points_move_unseen() {
    let mut rig = Rig::new(&[]);
    rig.start_fault(1, Cause::PointsStuck(PointsStuck { points: 0 }));
    rig.start_fault(2, Cause::PointsUndetected(PointsUndetected { points: 1 }));
    rig.throw(0, Lie::Reverse);
    rig.throw(1, Lie::Reverse);
    rig.run(6.0);
    assert_eq!(lies(&rig), [[Lie::Normal, Lie::Normal], [Lie::Unknown, Lie::Reverse]]);
    rig.end_fault(2);
    rig.run(0.1);
    assert_eq!(lies(&rig)[1], [Lie::Reverse, Lie::Reverse]);
}

#[test]
fn a_group_can_be_dead_or_moved() {
    let read_at = |cause: Option<Cause>| {
        let mut rig = Rig::new(&[("west", 504.0, Up, A)]);
        cause.into_iter().for_each(|cause| rig.start_fault(1, cause));
        rig.hold(0, live(Cab::A, 1.0), 25.0);
        sent!(rig, Address::onboard(0), BaliseRead)
            .map(|(_, read)| read.distance_m.round())
            .collect::<Vec<_>>()
    };
    assert_eq!(read_at(None), [100.0, 103.0]);
    assert_eq!(
        read_at(Some(Cause::BaliseGroupMoved(BaliseGroupMoved { group: 0, by_m: -30.0 }))),
        [70.0, 73.0]
    );
    assert!(read_at(Some(Cause::BaliseGroupDead(BaliseGroupDead { group: 0 }))).is_empty());
}

#[test]
fn a_unit_without_traction_is_towed_at_half_the_acceleration() {
    let speed = |failed: &[u32]| {
        let mut rig = Rig::new(&[("west", 500.0, Up, &[Cab::A, Cab::A])]);
        failed.iter().for_each(|&unit| rig.start_fault(unit, Cause::TractionLost(TractionLost { unit })));
        rig.hold(0, live(Cab::A, 0.0), 3.0);
        rig.hold(0, live(Cab::A, 1.0), 10.0);
        rig.speed(0)
    };
    assert_near(speed(&[1]), speed(&[]) / 2.0, 1e-9);
    assert_eq!(speed(&[0, 1]), 0.0);
}

#[test]
fn calls_pass_both_ways_while_the_unit_has_its_radio() {
    let mut rig = Rig::new(&[("west", 500.0, Up, A)]);
    for _ in 0..2 {
        rig.post(Address::dmi(0), Call::default());
        rig.post(Address::DISPATCHER, Call::default());
        rig.run(0.1);
        rig.start_fault(1, Cause::RadioLoss(RadioLoss { unit: Some(0) }));
    }
    assert_eq!([Address::DISPATCHER, Address::dmi(0)].map(|to| sent!(rig, to, Call).count()), [1, 1]);
}

#[test]
fn outside_level_2_a_board_is_a_signal_and_sets_the_track_code() {
    let layout = LOOP.replace("{ id = \"west\",", "{ id = \"west\", level = \"NTC\",");
    let mut rig = Rig::with(&layout, &[UNIT], &[("west", 1600.0, Up, A), ("west", 200.0, Up, A)], 1);
    rig.desk(1, live(Cab::A, -1.0));
    rig.hold(0, live(Cab::A, -1.0), 1.0);
    let shown = |rig: &Rig| {
        let mut ahead = latest!(rig, Address::dmi(0), Sight).landmarks.iter();
        let signal = ahead.find(|seen| seen.kind() == landmark::Kind::MarkerBoard).unwrap();
        (signal.proceed, [0, 1].map(|unit| latest!(rig, Address::onboard(unit), TrainInputs).track_code_kmh))
    };
    assert_eq!(shown(&rig), (Some(false), [Some(40), Some(140)]));
    command(&mut rig, Command::Signal(Signal { board: 0, proceed: true }));
    assert_eq!(shown(&rig), (Some(true), [Some(80), Some(140)]));
}

#[test]
fn trains_meet_side_on_at_a_crossing_and_a_slip_derails_one_that_it_moves_under() {
    let crossing = r#"
        kind = "layout"
        version = 1
        tracks = [
          { id = "nw", from = "NW", to = "x", length_m = 500, speed_kmh = 80, section = "X" },
          { id = "sw", from = "SW", to = "x", length_m = 500, speed_kmh = 80, section = "X" },
          { id = "a", from = "x", to = "a", length_m = 80, speed_kmh = 80, section = "X" },
          { id = "b", from = "x", to = "b", length_m = 80, speed_kmh = 80, section = "X" },
        ]
        crossings = [{ id = "X", a = ["nw", "sw"], b = ["a", "b"] }]
    "#;
    let mut rig = Rig::with(crossing, &[UNIT], &[("a", 50.0, Up, A), ("sw", 400.0, Up, A)], 1);
    rig.hold(1, live(Cab::A, 1.0), 20.0);
    assert_eq!(rig.incident_kinds(), [incident::Kind::SideContact]);
    rig.assert_at(1, Cab::A, "sw", 470.0);

    let slip = crossing.replace("\"b\"] }", "\"b\"], slip = 'double' }");
    let mut rig = Rig::with(&slip, &[UNIT], &[("b", 50.0, Up, A)], 1);
    rig.throw(0, Lie::Reverse);
    rig.run(0.1);
    assert_eq!(rig.incident_kinds(), [incident::Kind::PointsMovedUnderTrain]);
}

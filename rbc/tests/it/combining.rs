//! Train 1 stands in the station's track 1, and train 2 comes in on sight.

use etcs_proto::route_state::Phase;
use etcs_subset026::Direction::{Nominal, Reverse};
use etcs_subset026::{Mode, TrainBody};

use crate::bench::{Bench, Place, waiting_at_a};

/// 210 m into the track, 180 m before board 1E.
const STANDS: Place = (12, 100.0, Nominal);

/// Where train 2 waits, its route, and from its LRBG the board before it and the end of that route.
struct Approach(&'static str, Place, &'static str, f64, f64);
const OPPOSITE: Approach = Approach("E1", (31, -30.0, Reverse), "B-1W", 67.0, 637.0);
const SAME: Approach = Approach("W1", (8, 30.0, Nominal), "A-1E", 70.0, 640.0);

fn both_standing(approach: &Approach, stands: Place) -> Bench {
    let mut bench = waiting_at_a();
    bench.route("A-1E", Phase::Locked);
    bench.pass_board_a("A-1E");
    bench.occupy("1", true);
    bench.report(1, Mode::FullSupervision, stands, 0.0);
    bench.occupy("W1", false);
    bench.route("A-1E", Phase::Free);
    bench.occupy(approach.0, true);
    bench.start(2, approach.1, 70.0);
    bench.wait(10.0);
    bench
}

/// Train 2 has run in, to 3 m from train 1, and its route is released.
fn together(approach: &Approach) -> Bench {
    let mut bench = both_standing(approach, STANDS);
    bench.on_sight_route(approach.2, Phase::Locked);
    bench.report(1, Mode::OnSight, STANDS, 0.0);
    bench.wait(1.0);
    let close = if approach.1.2 == Reverse { (13, -94.0, Reverse) } else { (11, 92.0, Nominal) };
    bench.report(2, Mode::OnSight, close, 0.0);
    bench.on_sight_route(approach.2, Phase::InUse);
    bench.occupy(approach.0, false);
    bench.on_sight_route(approach.2, Phase::Free);
    bench.wait(10.0);
    bench
}

#[test]
fn train_2_gets_nothing_until_train_1_reports_on_sight() {
    for approach in [OPPOSITE, SAME] {
        let Approach(_, _, route, board, end) = approach;
        let mut bench = both_standing(&approach, STANDS);
        bench.on_sight_route(route, Phase::Locked);
        let creep = bench.authority(1);
        assert_eq!((creep.end, creep.release_kmh, creep.on_sight), (120.0, 15.0, vec![(0.0, 120.0)]));

        bench.wait(60.0);
        assert_eq!(bench.authorities(2).iter().map(|given| given.end).collect::<Vec<_>>(), [board]);
        assert_eq!(bench.remarks_with("train 1 has not yet reported standing in On Sight"), 1);

        bench.report(1, Mode::OnSight, STANDS, 0.0);
        bench.wait(0.5);
        let way_in = bench.authority(2);
        assert_eq!((way_in.end, way_in.on_sight), (end, vec![(board, end)]));
    }
}

#[test]
fn a_train_already_on_sight_must_first_acknowledge_its_shorter_authority() {
    let mut bench = both_standing(&OPPOSITE, STANDS);
    bench.report(1, Mode::OnSight, STANDS, 0.0);
    bench.train(1).silent = true;
    bench.on_sight_route("B-1W", Phase::Locked);
    bench.report(1, Mode::OnSight, STANDS, 0.0);
    bench.wait(3.0);
    assert_eq!(bench.authority(2).end, 67.0);
    bench.train(1).silent = false;
    bench.wait(3.0);
    assert_eq!(bench.authority(2).end, 637.0);
}

#[test]
fn a_train_that_moves_off_as_the_route_locks_keeps_train_2_waiting_until_it_stands_again() {
    let mut bench = both_standing(&OPPOSITE, STANDS);
    bench.report(1, Mode::FullSupervision, (12, 105.0, Nominal), 10.0);
    bench.on_sight_route("B-1W", Phase::Locked);
    bench.wait(10.0);
    assert_eq!((bench.authority(1).end, bench.authority(2).end), (640.0, 67.0));
    bench.report(1, Mode::FullSupervision, (12, 130.0, Nominal), 0.0);
    bench.wait(9.0);
    assert_eq!(bench.authority(1).end, 150.0);
}

#[test]
fn the_room_to_creep_never_reaches_beyond_the_old_authority() {
    let mut bench = both_standing(&SAME, (13, 75.0, Nominal));
    bench.on_sight_route("A-1E", Phase::Locked);
    let creep = bench.authority(1);
    assert_eq!((creep.end, creep.danger_point, creep.on_sight), (83.0, 30.0, vec![(0.0, 83.0)]));
}

#[test]
fn train_1_is_not_extended_while_the_on_sight_route_is_set() {
    let mut bench = both_standing(&SAME, STANDS);
    bench.on_sight_route("A-1E", Phase::Locked);
    bench.report(1, Mode::OnSight, (12, 110.0, Nominal), 0.0);
    bench.route("1E-201", Phase::Locked);
    bench.wait(20.0);
    assert_eq!((bench.authority(1).end, bench.authority(2).end), (120.0, 640.0));
}

#[test]
fn train_1_stays_restrained_while_train_2_shares_its_track() {
    for approach in [OPPOSITE, SAME] {
        let bench = together(&approach);
        assert_eq!((bench.authority(1).end, bench.authority(2).end), (120.0, approach.4));
    }
}

#[test]
fn train_1_is_let_go_when_the_route_is_cancelled() {
    let mut bench = both_standing(&OPPOSITE, STANDS);
    bench.on_sight_route("B-1W", Phase::Locked);
    bench.report(1, Mode::OnSight, STANDS, 0.0);
    bench.on_sight_route("B-1W", Phase::Free);
    bench.wait(4.0);
    assert_eq!((bench.authority(1).end, bench.authority(2).end), (280.0, 67.0));
}

#[test]
fn a_route_out_of_a_shared_track_goes_to_the_train_in_front() {
    let mut bench = together(&SAME);
    bench.route("1E-201", Phase::Locked);
    bench.wait(4.0);
    assert_eq!((bench.authority(1).end, bench.authority(2).end), (1440.0, 640.0));
}

#[test]
fn train_2_may_come_in_at_once_to_vehicles_whose_mission_has_ended() {
    let mut bench = both_standing(&OPPOSITE, STANDS);
    bench.end_mission(1);
    bench.on_sight_route("B-1W", Phase::Locked);
    assert_eq!(bench.authority(2).on_sight, [(67.0, 637.0)]);
}

#[test]
fn a_mission_started_in_the_track_meanwhile_gets_only_room_to_creep() {
    let mut bench = both_standing(&OPPOSITE, STANDS);
    bench.end_mission(1);
    bench.on_sight_route("B-1W", Phase::Locked);
    bench.start(1, STANDS, 100.0);
    assert_eq!(bench.authorities(1).iter().map(|given| given.end).collect::<Vec<_>>(), [120.0]);
}

#[test]
fn the_coupled_train_leaves_from_either_outer_cab() {
    // The engine, its outer cab, the route out, and from the LRBG that route's two boards.
    let cases = [
        (OPPOSITE, 1, (12, 0.5, Reverse), "1W-104", 80.0, 1240.0),
        (OPPOSITE, 2, (13, -24.0, Nominal), "1E-201", 83.0, 1243.0),
        (SAME, 1, STANDS, "1E-201", 280.0, 1440.0),
        (SAME, 2, (11, 25.0, Reverse), "1W-104", -15.0, 1145.0),
    ];
    for (approach, engine, cab, route, board, end) in cases {
        let mut bench = together(&approach);
        bench.end_mission(1);
        bench.end_mission(2);
        bench.start(engine, cab, 170.0);
        assert_eq!(bench.authority(engine).end, board, "{route}");
        bench.route(route, Phase::Locked);
        assert_eq!(bench.authority(engine).end, end, "{route}: {:#?}", bench.remarks);
    }
}

#[test]
fn a_unit_that_falls_asleep_is_told_to_end_its_session() {
    let mut bench = together(&OPPOSITE);
    bench.train(2).mode = Mode::Sleeping;
    bench.say(2, TrainBody::PositionReport);
    assert_eq!(bench.trains[&2].received.last().unwrap().summary(), "24 General message [42]");
}

#[test]
fn a_unit_that_calls_to_say_that_it_has_woken_is_told_to_end_its_session() {
    let mut bench = together(&OPPOSITE);
    bench.end_mission(2);
    bench.frame(2, etcs_proto::radio_frame::Kind::Connect, Vec::new());
    bench.say(2, TrainBody::InitiateSession);
    bench.say(2, TrainBody::SessionEstablished { versions: vec![etcs_subset026::Version::V2_1] });
    bench.say(2, TrainBody::PositionReport);
    assert_eq!(bench.trains[&2].received.last().unwrap().summary(), "24 General message [42]");
}

#[test]
fn a_train_running_in_staff_responsible_is_not_given_an_end_just_ahead_of_it() {
    let mut bench = both_standing(&OPPOSITE, STANDS);
    bench.report(1, Mode::StaffResponsible, STANDS, 20.0);
    bench.on_sight_route("B-1W", Phase::Locked);
    bench.train(1).received.clear();
    bench.report(1, Mode::StaffResponsible, (13, 5.0, Nominal), 20.0);
    bench.wait(10.0);
    assert_eq!((bench.authorities(1), bench.authority(2).end), (vec![], 67.0));
}

#[test]
fn train_2_waits_for_a_train_without_an_authority_to_stand() {
    let mut bench = both_standing(&OPPOSITE, STANDS);
    bench.report(1, Mode::Trip, (12, 105.0, Nominal), 20.0);
    bench.on_sight_route("B-1W", Phase::Locked);
    bench.report(1, Mode::Trip, (12, 130.0, Nominal), 0.0);
    bench.wait(3.0);
    assert_eq!(bench.authority(2).end, 67.0);
    bench.wait(6.0);
    assert_eq!(bench.authority(2).end, 637.0);
}

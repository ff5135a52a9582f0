//! Temporary speed restrictions for a train that runs without an authority.

use etcs_proto::route_state::Phase;
use etcs_proto::{Lie, RouteKind};
use etcs_subset026::Direction::Nominal;
use etcs_subset026::Mode::StaffResponsible;
use etcs_subset026::{PositionStatus, TrackBody, TrainBody};

use crate::bench::{Authority, Bench, Restriction, STATION, TWO_AREAS, waiting_at_a, waiting_at_b};
use crate::handover::ACROSS;
use crate::restrictions::{lift, set};

/// The station's tracks W1, 1 and 2. The last two begin 250 m beyond group 8.
const APPROACH: u32 = 2;
const STRAIGHT: u32 = 6;
const LOOP: u32 = 7;

/// The general messages that have given or revoked restrictions.
fn told(bench: &Bench) -> Vec<Authority> {
    let general = bench.trains[&1].received.iter().filter(|it| it.body == TrackBody::General);
    let restricting = general.filter(|it| it.packets.iter().any(|it| matches!(it.body.number(), 65 | 66)));
    restricting.map(Authority::of).collect()
}

fn latest(bench: &Bench) -> (Vec<u8>, Vec<Restriction>) {
    let message = told(bench).pop().expect("no restriction has been sent");
    (message.revoked, message.restrictions)
}

/// Train 1 has overridden before board A, with a restriction on each platform track.
fn overriding(lie: Lie) -> Bench {
    let mut bench = waiting_at_a();
    bench.throw("P1", lie);
    bench.command(None, set("straight", 20, &[(STRAIGHT, 100.0, 200.0)]));
    bench.command(None, set("loop", 10, &[(LOOP, 0.0, 50.0)]));
    bench.report(1, StaffResponsible, (8, 30.0, Nominal), 0.0);
    bench
}

#[test]
fn restrictions_follow_the_points_and_the_dispatcher() {
    let mut bench = overriding(Lie::Normal);
    assert_eq!(latest(&bench), (vec![], vec![(127, 350.0, 450.0, 20.0)]));
    bench.throw("P1", Lie::Reverse);
    bench.wait(3.0);
    assert_eq!(latest(&bench), (vec![127], vec![(128, 250.0, 300.0, 10.0)]));
    bench.command(None, lift("loop"));
    assert_eq!(latest(&bench), (vec![128], vec![]));
}

#[test]
fn beyond_points_that_are_not_detected_both_legs_count() {
    let bench = overriding(Lie::default());
    assert_eq!(latest(&bench).1, [(127, 250.0, 300.0, 10.0), (128, 350.0, 450.0, 20.0)]);
}

#[test]
fn they_are_repeated_until_acknowledged_and_not_from_track_to_track() {
    let mut bench = overriding(Lie::Normal);
    bench.train(1).losing = Some(24);
    bench.command(None, lift("straight"));
    bench.wait(20.0);
    assert_eq!((told(&bench).len(), latest(&bench).0), (2, vec![127]));
    bench.command(None, set("far", 20, &[(STRAIGHT, 300.0, 400.0)]));
    for place in [(8, 180.0, Nominal), (11, 10.0, Nominal), (8, 240.0, Nominal), (11, 20.0, Nominal)] {
        bench.report(1, StaffResponsible, place, 20.0);
    }
    assert_eq!((told(&bench).len(), bench.authorities(1).len()), (3, 1));
}

#[test]
fn a_new_mission_gets_them_again() {
    let mut bench = overriding(Lie::Normal);
    bench.end_mission(1);
    bench.open_session(1, Some((8, 30.0, Nominal)), PositionStatus::Valid);
    bench.say(1, TrainBody::TrainData(Default::default()));
    assert_eq!(told(&bench), []);
    bench.report(1, StaffResponsible, (8, 30.0, Nominal), 0.0);
    assert_eq!(latest(&bench).1, [(127, 350.0, 450.0, 20.0)]);
}

#[test]
fn one_that_begins_before_an_lrbg_ahead_is_not_replaced_by_its_rest() {
    let mut bench = Bench::new(STATION);
    bench.occupy("W1", true);
    bench.command(None, set("near", 10, &[(APPROACH, 900.0, 950.0)]));
    bench.start(1, (8, -40.0, Nominal), 100.0);
    assert_eq!(bench.authority(1).restrictions, [(127, -30.0, 20.0, 10.0)]);
    bench.report(1, StaffResponsible, (8, -40.0, Nominal), 0.0);
    bench.command(None, set("far", 20, &[(STRAIGHT, 100.0, 200.0)]));
    assert_eq!(latest(&bench), (vec![], vec![(128, 350.0, 450.0, 20.0)]));
}

#[test]
fn those_of_the_neighbour_outlast_the_authority_that_brought_them() {
    let mut bench = waiting_at_b(TWO_AREAS, ACROSS);
    bench.command(Some(1), set("beyond", 20, &[(3, 100.0, 200.0)]));
    bench.set("B-C", RouteKind::Normal, Phase::Free);
    bench.report(1, StaffResponsible, (2, 420.0, Nominal), 0.0);
    bench.command(Some(0), set("own", 10, &[(2, 100.0, 200.0)]));
    assert_eq!(latest(&bench), (vec![], vec![(191, 1600.0, 1700.0, 20.0), (127, 600.0, 700.0, 10.0)]));
}

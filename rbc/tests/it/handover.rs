//! A train between two RBCs.

use etcs_proto::RouteKind;
use etcs_proto::handover_message::Body;
use etcs_proto::rbc_question::Kind::AuthorityWithdrawn;
use etcs_proto::route_state::Phase;
use etcs_subset026::Direction::{Nominal, Reverse};
use etcs_subset026::Mode::{FullSupervision, OnSight, StandBy};
use etcs_subset026::{PacketBody, TrainBody};

use crate::bench::{Authority, Bench, START, TWO_AREAS, waiting_at_b};

pub(crate) const ACROSS: &[&str] = &["B-C", "C-D", "D-E"];

/// Train 1 runs up to board C with both sessions open.
pub(crate) fn near_the_border(bench: &mut Bench) {
    bench.call(1, 1);
    (bench.train(1).rbc, bench.train(1).other_rbc) = (0, Some(1));
    bench.occupy("c", true);
    bench.report(1, FullSupervision, (3, 440.0, Nominal), 140.0);
    bench.route("B-C", Phase::InUse);
}

pub(crate) fn cross(bench: &mut Bench) {
    bench.occupy("d", true);
    bench.route("C-D", Phase::InUse);
    (bench.train(1).rbc, bench.train(1).other_rbc) = (1, Some(0));
    bench.report(1, FullSupervision, (3, 498.0, Nominal), 140.0);
}

/// Whether to establish, and with which NID_RBC.
pub(crate) fn session_orders(bench: &Bench) -> Vec<(bool, u16)> {
    let packets = bench.trains[&1].received.iter().flat_map(|message| &message.packets);
    let order = |body: &PacketBody| match body {
        PacketBody::SessionOrder(order) => Some((order.establish, order.rbc.id.rbc)),
        _ => None,
    };
    packets.filter_map(|packet| order(&packet.body)).collect()
}

fn count(bench: &Bench, which: fn(&Body) -> bool) -> usize {
    bench.between_rbcs.iter().filter(|message| message.body.as_ref().is_some_and(which)).count()
}

#[test]
fn one_authority_describes_both_areas_and_orders_the_change() {
    let authority = waiting_at_b(TWO_AREAS, ACROSS).authority(1);
    assert_eq!(
        (authority.end, authority.danger_point, authority.handover),
        (3450.0, 50.0, Some((1500.0, 2)))
    );
    assert_eq!(authority.gradients, [(0.0, 0.0), (1500.0, 4.0), (2500.0, 0.0)]);
    assert_eq!(
        authority.links.iter().map(|link| link.1).collect::<Vec<_>>(),
        [1000.0, 1494.0, 1506.0, 2000.0, 3000.0]
    );
    assert_eq!(authority.non_stopping, [(2500.0, 3500.0)]);
}

#[test]
fn the_other_way_works_too() {
    let mut bench = Bench::new(TWO_AREAS);
    bench.train(1).rbc = 1;
    bench.occupy("d", true);
    bench.start(1, (4, -420.0, Reverse), 100.0);
    bench.route("X-Y", Phase::Locked);
    bench.wait(0.5);
    assert_eq!((bench.authority(1).end, bench.authority(1).handover), (1450.0, Some((500.0, 1))));
}

#[test]
fn the_front_end_changes_the_rbc_and_the_rear_end_ends_the_old_session() {
    let mut bench = waiting_at_b(TWO_AREAS, ACROSS);
    near_the_border(&mut bench);
    assert_eq!((bench.reporters[&1], bench.remarks_with("takes over")), (0, 0));
    cross(&mut bench);
    assert_eq!((bench.reporters[&1], bench.remarks_with("RBC E takes over train 1")), (1, 1));
    assert_eq!((bench.authority(1).end, bench.authority(1).handover), (2450.0, None));
    bench.report(1, FullSupervision, (8, 90.0, Nominal), 140.0);
    assert_eq!(session_orders(&bench), []);
    bench.report(1, FullSupervision, (8, 110.0, Nominal), 140.0);
    assert_eq!(session_orders(&bench), [(false, 1)]);
    bench.route("E-East", Phase::Locked);
    assert!(bench.authority(1).end > 2900.0);
}

#[test]
fn without_the_neighbour_nothing_goes_beyond_the_last_board_and_messages_are_repeated() {
    let mut bench = waiting_at_b(TWO_AREAS, &["B-C"]);
    bench.rbc_link_down = true;
    bench.route("C-D", Phase::Locked);
    bench.wait(5.0);
    assert_eq!(
        (bench.authority(1).end, count(&bench, |it| matches!(it, Body::PreAnnouncement(_)))),
        (1450.0, 3)
    );
    assert_eq!(bench.shown[&1].held_because, "RBC E has given none for its part of route C-D");
    bench.rbc_link_down = false;
    bench.wait(30.0);
    assert_eq!(
        (bench.authority(1).end, count(&bench, |it| matches!(it, Body::PreAnnouncement(_)))),
        (2450.0, 4)
    );
}

#[test]
fn a_route_may_span_the_border_and_be_on_sight() {
    let layout: Vec<_> = TWO_AREAS.lines().filter(|line| !line.contains("id = \"C\"")).collect();
    let mut bench = waiting_at_b(&layout.join("\n"), &[]);
    bench.on_sight_route("B-D", Phase::Locked);
    bench.wait(0.5);
    let authority = bench.authority(1);
    assert_eq!(
        (authority.end, authority.on_sight, authority.handover),
        (2450.0, vec![(450.0, 2450.0)], Some((1500.0, 2)))
    );
}

#[test]
fn a_route_lost_beyond_the_border_shortens_the_authority_and_comes_back() {
    let mut bench = waiting_at_b(TWO_AREAS, ACROSS);
    for (route, end) in [("D-E", 2450.0), ("C-D", 1450.0)] {
        bench.route(route, Phase::Held);
        bench.wait(1.0);
        assert_eq!(bench.authority(1).end, end);
    }
    assert!(
        bench.authority(1).danger_point < 50.0,
        "short of the border, so that the train forgets the order"
    );
    assert_eq!(bench.remarks_with("handover of train 1 to RBC E is cancelled"), 1);
    ["D-E", "C-D"].into_iter().for_each(|route| bench.route(route, Phase::Locked));
    bench.wait(1.0);
    assert_eq!(bench.authority(1).end, 3450.0);
}

#[test]
fn the_neighbours_route_is_given_up_only_if_the_train_agrees() {
    for granted in [true, false] {
        let mut bench = waiting_at_b(TWO_AREAS, ACROSS);
        bench.set("D-E", RouteKind::Normal, Phase::Held);
        // The first RBC has no part in the route, and says so at once.
        assert_eq!(bench.ask(AuthorityWithdrawn, "D-E").unwrap(), "");
        bench.wait(1.0);
        let (end, request) = (Authority::of(bench.last(1, 9)).end, bench.last(1, 9).timestamp);
        assert_eq!((end, bench.answers.len()), (2450.0, 0));
        bench.say(
            1,
            if granted {
                TrainBody::ShorteningGranted { request }
            } else {
                TrainBody::ShorteningRejected { request }
            },
        );
        bench.wait(1.0);
        assert_eq!(bench.answers, [if granted { "" } else { "train 1 cannot stop before route D-E" }]);
        assert_eq!(bench.authority(1).end, if granted { 2450.0 } else { 3450.0 });
    }
}

#[test]
fn the_neighbours_route_is_not_given_up_while_the_train_is_silent() {
    let mut bench = waiting_at_b(TWO_AREAS, ACROSS);
    bench.train(1).silent = true;
    bench.route("D-E", Phase::Held);
    bench.wait(1.0);
    bench.ask(AuthorityWithdrawn, "D-E");
    bench.wait(11.0);
    assert_eq!(bench.answers, ["train 1 does not answer"]);
}

#[test]
fn end_of_mission_cancels_the_handover_and_both_sessions() {
    let mut bench = waiting_at_b(TWO_AREAS, ACROSS);
    near_the_border(&mut bench);
    bench.end_mission(1);
    assert_eq!(count(&bench, |it| matches!(it, Body::Cancellation(_))), 1);
    assert_eq!(session_orders(&bench), [(false, 1), (false, 2)]);
}

#[test]
fn a_train_that_crosses_unheard_is_taken_over_where_it_reports() {
    let mut bench = waiting_at_b(TWO_AREAS, ACROSS);
    bench.train(1).silent = true;
    for (route, section) in [("B-C", "c"), ("C-D", "d"), ("D-E", "e")] {
        bench.wait(20.0);
        bench.occupy(section, true);
        bench.route(route, Phase::InUse);
    }
    let train = bench.train(1);
    (train.rbc, train.place, train.silent) = (1, Some((5, 10.0, Nominal)), false);
    bench.call(1, 1);
    let authority = bench.authority(1);
    assert_eq!(
        (authority.lrbg, authority.end, authority.on_sight, bench.reporters[&1]),
        (5, 450.0, vec![], 1)
    );
}

#[test]
fn a_neighbour_that_has_started_anew_is_told_again() {
    let mut bench = waiting_at_b(TWO_AREAS, ACROSS);
    bench.restart(1);
    bench.wait(200.0);
    assert_eq!(bench.remarks_with("in service"), 0, "it has not had its orders");
    bench.post(etcs_bus::Address::DISPATCHER, etcs_proto::OrdersInForce::default());
    bench.wait(1.5);
    bench.state.whole = true;
    ACROSS.iter().for_each(|route| bench.set(route, RouteKind::Normal, Phase::Locked));
    bench.wait(12.0);
    assert_eq!((bench.remarks_with("in service"), bench.authority(1).end), (1, 3450.0));
    assert!(bench.remarks_with("pre-announces") >= 2);
}

#[test]
fn a_train_that_starts_with_the_wrong_rbc_is_sent_to_the_right_one() {
    let mut bench = Bench::new(TWO_AREAS);
    bench.occupy("d", true);
    bench.start(1, (4, 420.0, Nominal), 100.0);
    assert_eq!((bench.authorities(1), session_orders(&bench)), (vec![], vec![(true, 2), (false, 1)]));
    bench.say(1, TrainBody::TerminateSession);
    bench.train(1).rbc = 1;
    bench.call(1, 1);
    bench.say(1, TrainBody::AuthorityRequest(START));
    assert_eq!((bench.train(1).mode, bench.authority(1).end, bench.reporters[&1]), (StandBy, 450.0, 1));
}

/// 3.15.1.2.1 b).
#[test]
fn the_pre_announcement_has_the_mode_that_the_train_is_in() {
    for (mode, name) in [(FullSupervision, "FS"), (OnSight, "OS")] {
        let mut bench = waiting_at_b(TWO_AREAS, &["B-C"]);
        bench.report(1, mode, (2, 420.0, Nominal), 0.0);
        bench.route("C-D", Phase::Locked);
        bench.wait(0.5);
        assert_eq!(bench.remarks_with(&format!("pre-announces train 1 in mode {name}")), 1, "{name}");
    }
    let mut bench = Bench::new(TWO_AREAS);
    bench.occupy("b", true);
    ACROSS.iter().for_each(|route| bench.route(route, Phase::Locked));
    bench.start(1, (2, 420.0, Nominal), 100.0);
    assert_eq!(bench.remarks_with("pre-announces train 1 in mode SB"), 1);
}

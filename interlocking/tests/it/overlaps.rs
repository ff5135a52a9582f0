use etcs_proto::Lie;
use etcs_proto::route_state::Phase;

use crate::bench::{Bench, NETWORK};

fn approaching_facing_points() -> Bench {
    let mut bench = Bench::new(NETWORK, &["L2"]);
    bench.outcome(|bench| bench.move_points("T", Lie::Reverse));
    bench.grant(&["I-J"]);
    bench
}

#[test]
fn it_is_locked_with_its_points_and_kept_from_other_routes() {
    let mut bench = approaching_facing_points();
    assert!(bench.route_row("I-J").overlap_locked);
    assert_eq!(
        (bench.section("T").overlap_of, bench.points_row("T").lie()),
        (Some(bench.route("I-J")), Lie::Normal)
    );
    assert_eq!(bench.outcome(|bench| bench.shunt("m1-j")), "section T is the overlap of route I-J");
    let refusal = bench.outcome(|bench| bench.move_points("T", Lie::Reverse));
    assert_eq!(refusal, "points T cannot move: they lie in the overlap of route I-J");
}

#[test]
fn only_a_normal_route_needs_it() {
    let mut bench = Bench::new(NETWORK, &["T"]);
    assert_eq!(bench.outcome(|bench| bench.set("I-J")), "in the overlap, section T is occupied");
    assert_eq!(bench.outcome(|bench| bench.set_on_sight("I-J")), "");
    assert_eq!((bench.section("T").overlap_of, bench.route_row("I-J").overlap_locked), (None, false));
}

#[test]
fn its_loss_holds_a_route_that_no_train_has_entered() {
    let mut bench = approaching_facing_points();
    bench.run("+T");
    let row = bench.route_row("I-J");
    assert_eq!(
        (row.held_because.as_str(), row.overlap_locked),
        ("in the overlap, section T is occupied", false)
    );
}

#[test]
fn it_outlives_the_route_until_the_train_has_had_time_to_stop() {
    let mut bench = approaching_facing_points();
    bench.run("+L3 -L2");
    bench.wait(129.0);
    assert_eq!((bench.phase("I-J"), bench.route_row("I-J").overlap_locked), (Phase::Free, true));
    bench.wait(1.0);
    assert_eq!((bench.section("T").overlap_of, bench.points_row("T").locked), (None, false));
}

#[test]
fn it_goes_with_a_cancelled_route_or_when_the_train_runs_on() {
    let mut bench = approaching_facing_points();
    bench.outcome(|bench| bench.cancel("I-J"));
    assert_eq!(bench.section("T").overlap_of, None);
    bench.grant(&["J-Main", "I-J"]);
    assert!(bench.route_row("I-J").overlap_locked);
    bench.run("+L3 -L2 +T");
    assert_eq!(bench.section("T").overlap_of, None);
}

#[test]
fn an_onward_route_swings_it_and_it_swings_back() {
    let mut bench = approaching_facing_points();
    let seen = |bench: &Bench| {
        (bench.phase("I-J"), bench.route_row("I-J").overlap_locked, bench.points_row("T").lie())
    };
    bench.grant(&["J-Bay"]);
    assert_eq!(seen(&bench), (Phase::Locked, false, Lie::Reverse));
    bench.outcome(|bench| bench.cancel("J-Bay"));
    assert_eq!(seen(&bench), (Phase::Locked, true, Lie::Normal));
}

#[test]
fn a_route_can_be_set_up_to_one_that_diverges_from_its_overlap() {
    Bench::new(NETWORK, &[]).grant(&["J-Bay", "I-J"]);
}

use etcs_proto::Lie;
use etcs_proto::route_state::Phase;

use crate::bench::{Bench, NETWORK};

#[test]
fn flank_points_are_called_and_go_with_the_section_that_they_guard() {
    let mut bench = Bench::new(NETWORK, &["N1"]);
    bench.outcome(|bench| bench.move_points("Q", Lie::Reverse));
    bench.grant(&["A-C"]);
    assert_eq!((bench.points_row("Q").lie(), bench.points_row("Q").locked), (Lie::Normal, true));
    bench.run("+P -N1 +N2");
    let refusal = bench.outcome(|bench| bench.move_points("Q", Lie::Reverse));
    assert_eq!(refusal, "points Q cannot move: they protect the flank of route A-C");
    bench.run("-P");
    assert!(!bench.points_row("Q").locked);
}

#[test]
fn trains_pass_each_other_at_a_crossover() {
    let mut bench = Bench::new(NETWORK, &["N1", "S1"]);
    bench.grant(&["A-C", "B-D"]);
    bench.run("+Q -S1 +S2 -Q");
    assert_eq!((bench.phase("A-C"), bench.points_row("P").locked), (Phase::Locked, true));
}

#[test]
fn flank_points_that_lose_their_detection_hold_the_route() {
    let mut bench = Bench::new(NETWORK, &[]);
    bench.grant(&["A-C"]);
    bench.detect("Q", Lie::Unknown);
    assert_eq!(bench.route_row("A-C").held_because, "points Q are not detected normal");
}

#[test]
fn a_vehicle_that_comes_to_stand_foul_holds_the_route() {
    let mut bench = Bench::new(NETWORK, &[]);
    bench.grant(&["J-Main"]);
    bench.run("+M2");
    assert_eq!(bench.phase("J-Main"), Phase::Held);
}

#[test]
fn a_crossing_or_a_slip_takes_one_route_at_a_time() {
    let mut bench = Bench::new(NETWORK, &[]);
    bench.grant(&["C-F", "F-K"]);
    assert_eq!(bench.outcome(|bench| bench.set("e-d")), "section X is locked by route C-F");
    assert_eq!(bench.outcome(|bench| bench.set("E-G")), "section S is locked by route F-K");
}

use etcs_proto::Lie;
use etcs_proto::route_state::Phase;

use crate::bench::{Bench, JUNCTION, STATION};

#[test]
fn a_route_locks_only_once_its_points_are_detected() {
    let mut bench = Bench::new(STATION, &[]);
    let command = bench.set("A-2E");
    assert_eq!(bench.orders, [bench.lying("P1", Lie::Reverse)]);
    bench.detect("P1", Lie::Unknown);
    assert_eq!((bench.phase("A-2E"), bench.result(command)), (Phase::Setting, None));
    bench.detect("P1", Lie::Reverse);
    assert_eq!((bench.phase("A-2E"), bench.result(command)), (Phase::Locked, Some("")));
    assert!(bench.points[&0].locked);
}

#[test]
fn points_that_do_not_arrive_fail_the_route_and_lose_their_order() {
    let mut bench = Bench::new(JUNCTION, &[]);
    let command = bench.set("S-Yard");
    bench.wait(7.9);
    assert_eq!(bench.result(command), None);
    bench.tick();
    assert_eq!(bench.result(command), Some("points Y did not reach reverse in time"));
    assert!(bench.locked().is_empty());
    assert_eq!(bench.orders, [bench.lying("Y", Lie::Reverse), bench.lying("Y", Lie::Normal)]);
}

#[test]
fn points_move_singly_and_answer_on_detection() {
    let mut bench = Bench::new(STATION, &[]);
    let command = bench.move_points("P2", Lie::Reverse);
    assert_eq!(bench.result(command), None);
    bench.detect("P2", Lie::Reverse);
    assert_eq!(bench.result(command), Some(""));
}

#[test]
fn points_never_move_in_an_occupied_or_locked_section() {
    let mut bench = Bench::new(STATION, &["P2"]);
    bench.set("A-1E");
    let locked = bench.move_points("P1", Lie::Reverse);
    assert_eq!(bench.result(locked), Some("points P1 cannot move: section P1 is locked by route A-1E"));
    for occupied in [bench.move_points("P2", Lie::Reverse), bench.set_on_sight("B-2W")] {
        assert_eq!(bench.result(occupied), Some("points P2 cannot move: section P2 is occupied"));
    }
    assert_eq!(bench.orders, []);
}

#[test]
fn the_old_lie_proves_nothing_once_points_are_ordered_over() {
    let mut bench = Bench::new(STATION, &[]);
    bench.move_points("P1", Lie::Reverse);
    let command = bench.set("A-1E");
    assert_eq!(bench.result(command), Some("points P1 cannot move: they are still moving to reverse"));
}

#[test]
fn a_route_fails_if_a_section_becomes_occupied_while_its_points_move() {
    let mut bench = Bench::new(STATION, &[]);
    let command = bench.set("A-2E");
    bench.run("+2");
    bench.detect("P1", Lie::Reverse);
    assert_eq!(
        (bench.phase("A-2E"), bench.result(command)),
        (Phase::Free, Some("section 2 became occupied"))
    );
}

#[test]
fn lost_detection_holds_a_route_until_it_is_cancelled() {
    let mut bench = Bench::new(STATION, &[]);
    bench.set("A-1E");
    bench.detect("P1", Lie::Unknown);
    bench.detect("P1", Lie::Normal);
    assert_eq!((bench.phase("A-1E"), bench.locked()), (Phase::Held, vec!["P1", "1"]));
    bench.cancel("A-1E");
    bench.set("A-1E");
    assert_eq!(bench.phase("A-1E"), Phase::Locked);
}

use etcs_proto::Lie;
use etcs_proto::route_state::Phase;

use crate::bench::{Bench, JUNCTION, STATION};

fn route_over_two_points() -> Bench {
    let mut bench = Bench::new(JUNCTION, &["b"]);
    bench.set("S-T");
    bench
}

#[test]
fn sections_are_released_one_by_one_behind_the_train() {
    let mut bench = route_over_two_points();
    bench.run("+X -b +Y");
    assert_eq!((bench.phase("S-T"), bench.locked()), (Phase::InUse, vec!["X", "Y", "main"]));
    bench.run("-X +main");
    assert_eq!((bench.phase("S-T"), bench.locked()), (Phase::InUse, vec!["Y", "main"]));
    bench.run("-Y");
    assert_eq!((bench.phase("S-T"), bench.locked()), (Phase::Free, vec![]));
}

#[test]
fn a_released_section_serves_another_route_at_once() {
    let mut bench = route_over_two_points();
    bench.run("+X -b +Y -X +b");
    bench.set("S-Bay");
    bench.detect("X", Lie::Unknown);
    bench.detect("X", Lie::Reverse);
    bench.run("+X");
    assert_eq!([bench.phase("S-T"), bench.phase("S-Bay")], [Phase::InUse; 2]);
    bench.run("+main -Y");
    assert_eq!(bench.locked(), ["X", "bay"]);
}

#[test]
fn changes_that_come_in_one_report_are_in_sequence() {
    let mut bench = route_over_two_points();
    bench.run("-b,+Y,+X -Y,-X,+main");
    assert_eq!(bench.phase("S-T"), Phase::Free);
}

#[test]
fn a_flicker_ahead_of_a_waiting_train_releases_nothing() {
    for flicker in ["+X -X", "+Y -Y", "+main -main"] {
        let mut bench = route_over_two_points();
        bench.run(flicker);
        assert_eq!((bench.phase("S-T"), bench.locked()), (Phase::Held, vec!["X", "Y", "main"]), "{flicker}");
    }
}

#[test]
fn a_train_that_vanishes_keeps_its_route_locked() {
    let mut bench = route_over_two_points();
    bench.run("+X -b -X");
    assert_eq!((bench.phase("S-T"), bench.locked()), (Phase::Held, vec!["X", "Y", "main"]));
}

#[test]
fn an_occupation_without_a_train_at_the_board_is_no_entry() {
    let mut bench = Bench::new(STATION, &[]);
    bench.set("103-A");
    bench.run("+W1");
    assert_eq!((bench.phase("103-A"), bench.locked()), (Phase::Held, vec!["W1"]));
}

#[test]
fn a_route_of_one_section_is_released_when_the_train_has_left_the_approach() {
    let mut bench = Bench::new(STATION, &["W2"]);
    bench.set("103-A");
    bench.run("+W1");
    assert_eq!(bench.phase("103-A"), Phase::InUse);
    bench.run("-W2");
    assert_eq!(bench.phase("103-A"), Phase::Free);
}

#[test]
fn a_route_is_released_although_half_of_the_train_stays_behind() {
    let mut bench = Bench::new(STATION, &["W2"]);
    bench.set("103-A");
    bench.run("+W1 +P1 -W1");
    assert_eq!(bench.phase("103-A"), Phase::Free);
}

#[test]
fn a_train_that_has_arrived_can_leave_either_way() {
    for onward in ["1E-201", "1W-104"] {
        let mut bench = Bench::new(STATION, &["W1"]);
        bench.set("A-1E");
        bench.run("+P1 -W1 +1 -P1");
        bench.set(onward);
        assert_eq!(bench.phase(onward), Phase::Locked);
    }
}

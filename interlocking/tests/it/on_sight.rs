use etcs_proto::rbc_question::Kind::Standstill;
use etcs_proto::route_state::Phase;

use crate::bench::{Bench, JUNCTION, STATION};

fn second_train_called_on() -> Bench {
    let mut bench = Bench::new(STATION, &["W1", "1"]);
    bench.set_on_sight("A-1E");
    bench.answer(0, Standstill, "A-1E", "");
    bench
}

#[test]
fn it_locks_from_either_end_once_the_first_train_has_arrived_and_stands() {
    for route in ["A-1E", "B-1W"] {
        let mut bench = Bench::new(STATION, &["E1"]);
        bench.set("B-1W");
        bench.run("+P2 -E1 +1");
        let early = bench.set_on_sight(route);
        assert!(bench.result(early).unwrap().contains("route B-1W"));
        bench.run("-P2");
        let command = bench.set_on_sight(route);
        assert_eq!((bench.phase(route), bench.asked(Standstill, route)), (Phase::Setting, vec![0]));
        assert_eq!(bench.result(command), None);
        bench.answer(0, Standstill, route, "");
        assert_eq!((bench.phase(route), bench.result(command)), (Phase::Locked, Some("")));
    }
}

#[test]
fn an_objection_is_the_refusal() {
    let mut bench = Bench::new(STATION, &["1"]);
    let command = bench.set_on_sight("A-1E");
    bench.answer(0, Standstill, "A-1E", "train 4074 is moving");
    assert_eq!((bench.result(command), bench.locked()), (Some("train 4074 is moving"), vec![]));
}

#[test]
fn silence_is_a_refusal_that_a_late_yes_does_not_undo() {
    let mut bench = Bench::new(STATION, &["1"]);
    let command = bench.set_on_sight("A-1E");
    bench.wait(10.0);
    bench.answer(0, Standstill, "A-1E", "");
    assert_eq!(bench.result(command), Some("the RBC did not say whether the train ahead stands still"));
    assert_eq!(bench.phase("A-1E"), Phase::Free);
}

#[test]
fn every_rbc_along_the_route_must_agree() {
    let mut bench = Bench::new(JUNCTION, &["main"]);
    bench.set_on_sight("S-T");
    assert_eq!(bench.asked(Standstill, "S-T"), [0, 1]);
    bench.answer(0, Standstill, "S-T", "");
    bench.answer(0, Standstill, "S-T", "");
    assert_eq!(bench.phase("S-T"), Phase::Setting);
    bench.answer(1, Standstill, "S-T", "");
    assert_eq!(bench.phase("S-T"), Phase::Locked);
}

#[test]
fn into_clear_sections_nobody_is_asked() {
    let mut bench = Bench::new(STATION, &[]);
    bench.set_on_sight("A-1E");
    assert_eq!((bench.phase("A-1E"), bench.asked(Standstill, "A-1E")), (Phase::Locked, vec![]));
}

#[test]
fn it_is_released_although_its_last_section_was_occupied_all_along() {
    let mut bench = second_train_called_on();
    bench.run("+P1 -W1");
    assert_eq!((bench.phase("A-1E"), bench.locked()), (Phase::InUse, vec!["P1", "1"]));
    bench.run("-P1");
    assert_eq!((bench.phase("A-1E"), bench.locked()), (Phase::Free, vec![]));
}

#[test]
fn a_flicker_does_not_pass_for_the_train_that_still_waits() {
    let mut bench = second_train_called_on();
    bench.run("+P1 -P1");
    assert_eq!(bench.locked(), ["P1", "1"]);
}

#[test]
fn with_one_section_it_is_released_when_the_approach_clears() {
    let mut bench = Bench::new(STATION, &["W1"]);
    bench.set_on_sight("103-A");
    bench.answer(0, Standstill, "103-A", "");
    bench.run("+W2");
    assert_eq!(bench.phase("103-A"), Phase::Locked);
    bench.run("-W2");
    assert_eq!(bench.phase("103-A"), Phase::Free);
}

#[test]
fn the_first_train_may_leave_before_the_second_comes() {
    let mut bench = second_train_called_on();
    bench.run("+P2 -1 +E1 -P2");
    assert_eq!(bench.phase("A-1E"), Phase::Locked);
    bench.run("+P1 -W1 +1 -P1");
    assert_eq!(bench.phase("A-1E"), Phase::Free);
}

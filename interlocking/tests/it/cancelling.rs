use etcs_proto::Lie;
use etcs_proto::rbc_question::Kind::{AuthorityWithdrawn, Standstill};
use etcs_proto::route_state::Phase;

use crate::bench::{Bench, JUNCTION, STATION};

fn cancelled_before_a_train() -> Bench {
    let mut bench = Bench::new(STATION, &["W1"]);
    bench.set("A-1E");
    let command = bench.cancel("A-1E");
    assert_eq!((bench.phase("A-1E"), bench.result(command)), (Phase::Held, Some("")));
    bench
}

#[test]
fn with_nothing_approaching_a_route_is_freed_at_once() {
    let mut bench = Bench::new(STATION, &["W3"]);
    bench.set("103-A");
    bench.set("A-1E");
    bench.cancel("A-1E");
    assert_eq!((bench.phase("A-1E"), bench.locked()), (Phase::Free, vec!["W1"]));
}

#[test]
fn the_approach_reaches_back_over_every_route_that_leads_to_it() {
    let mut bench = Bench::new(STATION, &["W3"]);
    for route in ["101-103", "103-A", "A-1E"] {
        bench.set(route);
    }
    bench.cancel("A-1E");
    assert_eq!(bench.phase("A-1E"), Phase::Held);
}

#[test]
fn an_approached_route_is_held_until_the_authority_is_withdrawn() {
    let mut bench = cancelled_before_a_train();
    bench.answer(0, AuthorityWithdrawn, "A-1E", "train 4074 has not answered");
    bench.wait(5.0);
    assert_eq!((bench.locked(), bench.asked(AuthorityWithdrawn, "A-1E")), (vec!["P1", "1"], vec![0, 0]));
    bench.answer(0, AuthorityWithdrawn, "A-1E", "");
    assert_eq!((bench.phase("A-1E"), bench.locked()), (Phase::Free, vec![]));
}

#[test]
fn without_an_answer_the_time_lock_frees_it() {
    let mut bench = cancelled_before_a_train();
    bench.wait(119.0);
    assert_eq!(bench.phase("A-1E"), Phase::Held);
    bench.wait(1.0);
    assert_eq!(bench.phase("A-1E"), Phase::Free);
}

#[test]
fn a_route_set_over_a_train_is_freed_only_on_the_word_of_the_rbc() {
    let cancelled = |occupied| {
        let mut bench = Bench::new(STATION, &[occupied]);
        bench.set_on_sight("A-1E");
        bench.answer(0, Standstill, "A-1E", "");
        assert_eq!(bench.phase("A-1E"), Phase::Locked);
        bench.cancel("A-1E");
        bench
    };
    assert_eq!(cancelled("1").phase("A-1E"), Phase::Free);
    let mut bench = cancelled("P1");
    bench.wait(300.0);
    assert_eq!((bench.phase("A-1E"), bench.locked()), (Phase::Held, vec!["P1", "1"]));
    bench.answer(0, AuthorityWithdrawn, "A-1E", "");
    assert_eq!(bench.phase("A-1E"), Phase::Free);
}

#[test]
fn the_time_lock_is_longer_on_a_fast_approach() {
    let mut bench = Bench::new(JUNCTION, &["a"]);
    bench.set("R-S");
    bench.set("S-T");
    bench.cancel("S-T");
    bench.wait(166.0);
    assert_eq!(bench.phase("S-T"), Phase::Held);
    bench.wait(5.0);
    assert_eq!(bench.phase("S-T"), Phase::Free);
}

#[test]
fn time_frees_nothing_ahead_of_a_train_that_could_not_stop() {
    let mut bench = cancelled_before_a_train();
    bench.run("+P1 -W1");
    bench.wait(300.0);
    assert_eq!(bench.locked(), ["P1", "1"]);
    bench.run("+1 -P1");
    assert_eq!(bench.phase("A-1E"), Phase::Free);
}

#[test]
fn an_old_cancellation_does_not_touch_the_route_set_anew() {
    let mut bench = cancelled_before_a_train();
    bench.answer(0, AuthorityWithdrawn, "A-1E", "");
    bench.set("A-1E");
    bench.answer(0, AuthorityWithdrawn, "A-1E", "");
    bench.wait(300.0);
    assert_eq!(bench.phase("A-1E"), Phase::Locked);
}

#[test]
fn cancelling_while_it_is_being_set_refuses_the_request() {
    let mut bench = Bench::new(STATION, &["W1"]);
    let (set, cancel) = (bench.set("A-2E"), bench.cancel("A-2E"));
    bench.detect("P1", Lie::Reverse);
    assert_eq!([bench.result(set), bench.result(cancel)], [Some("it was cancelled"), Some("")]);
    assert_eq!(bench.phase("A-2E"), Phase::Free);
}

#[test]
fn an_approach_that_was_reset_and_not_swept_may_hide_a_train() {
    let mut bench = Bench::new(STATION, &["W1"]);
    bench.block("W1", true);
    assert_eq!(bench.outcome(|bench| bench.reset("W1")), "");
    bench.set("A-1E");
    bench.cancel("A-1E");
    assert_eq!((bench.section("W1").occupied, bench.phase("A-1E")), (false, Phase::Held));
}

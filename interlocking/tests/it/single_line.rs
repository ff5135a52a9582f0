use crate::bench::{Bench, NETWORK, STATION};

/// A train has come into L1 from the west, and its route is released.
fn train_on_the_line() -> Bench {
    let mut bench = Bench::new(NETWORK, &["N4", "M1"]);
    bench.grant(&["G-H"]);
    let refusal = bench.outcome(|bench| bench.set_on_sight("m1-j"));
    assert_eq!(refusal, "route G-H is set the opposite way on the same line, over section L1");
    bench.run("+L1 -N4");
    bench
}

#[test]
fn nothing_is_sent_towards_a_train_on_the_line_but_on_sight() {
    let mut bench = train_on_the_line();
    let refusal = bench.outcome(|bench| bench.set("m1-j"));
    assert_eq!(refusal, "the train in section L1 is heading the opposite way on the same line");
    assert_eq!(bench.outcome(|bench| bench.set_on_sight("m1-j")), "");
    assert!(bench.outcome(|bench| bench.set("H-I")).contains("route m1-j is set the opposite way"));
}

#[test]
fn trains_may_follow_each_other() {
    train_on_the_line().grant(&["F-G", "H-I", "I-J"]);
}

#[test]
fn the_direction_turns_with_the_train() {
    train_on_the_line().grant(&["h-g", "m1-j", "j-i"]);
}

#[test]
fn the_direction_is_free_once_the_line_is_empty() {
    let mut bench = train_on_the_line();
    bench.run("-L1");
    bench.grant(&["m1-j"]);
}

#[test]
fn a_train_turns_at_a_dead_end() {
    let mut bench = Bench::new(STATION, &["W2"]);
    bench.grant(&["102-West"]);
    bench.run("+W3 -W2");
    bench.grant(&["101-103", "103-A"]);
}

#[test]
fn a_train_that_stood_there_from_the_start_may_be_followed_either_way() {
    for route in ["F-G", "m1-j"] {
        Bench::new(NETWORK, &["L2"]).grant(&[route]);
    }
}

#[test]
fn the_halves_of_a_train_may_leave_back_to_back() {
    Bench::new(NETWORK, &["L2"]).grant(&["I-J", "i-h"]);
}

use etcs_proto::Lie;
use etcs_proto::rbc_question::Kind::Vacated;
use etcs_proto::route_state::Phase;

use crate::bench::{Bench, JUNCTION, STATION};

/// The train has run through and out, and X has stayed occupied.
fn residual_route() -> Bench {
    let mut bench = Bench::new(JUNCTION, &["b"]);
    bench.grant(&["S-T"]);
    bench.run("+X -b +Y +main -Y +far -main");
    assert_eq!(bench.route_row("S-T").held_because, "section X has stayed occupied behind the train");
    bench
}

#[test]
fn a_residual_route_is_cleared_when_every_rbc_agrees() {
    let mut bench = residual_route();
    let command = bench.clear("S-T");
    bench.answer(0, Vacated, "S-T", "");
    assert_eq!((bench.result(command), bench.phase("S-T")), (None, Phase::Held));
    bench.answer(1, Vacated, "S-T", "");
    assert_eq!((bench.result(command), bench.locked()), (Some(""), vec![]));
}

#[test]
fn an_objection_silence_or_a_new_occupation_keeps_it() {
    let mut bench = residual_route();
    let objected = bench.clear("S-T");
    bench.answer(1, Vacated, "S-T", "train 4074 is in it");
    let ignored = bench.clear("S-T");
    bench.wait(10.0);
    let overtaken = bench.clear("S-T");
    bench.run("+Y");
    bench.comply();
    assert_eq!(
        [objected, ignored, overtaken].map(|command| bench.result(command).unwrap()),
        [
            "train 4074 is in it",
            "the RBC did not say whether route S-T is vacated",
            "section Y became occupied"
        ]
    );
    assert_eq!(bench.locked(), ["X", "Y", "main"]);
}

#[test]
fn a_reset_section_takes_normal_routes_again_only_after_a_train_has_swept_it() {
    let mut bench = residual_route();
    assert_eq!(bench.outcome(|bench| bench.reset("X")), "");
    assert_eq!((bench.phase("S-T"), bench.section("X").unswept), (Phase::Free, true));
    let refusal = bench.outcome(|bench| bench.set("S-Bay"));
    assert_eq!(refusal, "section X has been reset, and must first be swept on sight");
    assert_eq!(bench.outcome(|bench| bench.set_on_sight("S-Bay")), "");
    bench.run("+b +X -b +bay -X");
    assert!(!bench.section("X").unswept);
}

#[test]
fn a_reset_is_refused_where_a_train_is_known_or_expected() {
    let mut bench = Bench::new(STATION, &["W1", "E1"]);
    let refused = |bench: &mut Bench, section, why| {
        let refusal = bench.outcome(|bench| bench.reset(section));
        assert!(refusal.contains(why), "{refusal}");
    };
    refused(&mut bench, "P1", "it shows clear");
    bench.grant(&["A-1E"]);
    bench.run("+P1 -W1");
    refused(&mut bench, "P1", "a train on route A-1E has run into it");
    bench.run("+1 -P1");
    refused(&mut bench, "1", "block it first");
    bench.outcome(|bench| bench.set_on_sight("1E-201"));
    refused(&mut bench, "E1", "route 1E-201 leads a train into it");
    bench.block("1", true);
    assert_eq!(bench.outcome(|bench| bench.reset("1")), "");
}

#[test]
fn a_reset_fails_while_the_counter_is_disturbed_and_can_be_repeated() {
    let mut bench = Bench::new(STATION, &["1"]);
    let command = bench.reset("1");
    bench.wait(3.0);
    assert_eq!(bench.result(command), Some("section 1 still shows occupied after the reset"));
    assert_eq!(bench.outcome(|bench| bench.reset("1")), "");
}

#[test]
fn an_on_sight_route_releases_up_to_a_falsely_occupied_section() {
    for passage in ["+X -b -X +main", "+X -b +main -X"] {
        let mut bench = Bench::new(JUNCTION, &["b", "Y"]);
        assert_eq!(bench.outcome(|bench| bench.set_on_sight("S-T")), "");
        bench.run(passage);
        assert_eq!((bench.phase("S-T"), bench.locked()), (Phase::InUse, vec!["Y", "main"]));
        assert_eq!(bench.outcome(|bench| bench.reset("Y")), "");
        assert_eq!(bench.phase("S-T"), Phase::Free);
    }
}

#[test]
fn points_that_were_stuck_or_undetected_serve_again() {
    let mut bench = Bench::new(STATION, &[]);
    bench.set("A-2E");
    bench.detect("P2", Lie::Unknown);
    bench.wait(20.0);
    assert!(bench.points_row("P1").failed && bench.points_row("P2").failed);
    bench.orders.clear();
    bench.detect("P2", Lie::Normal);
    bench.grant(&["A-2E", "B-1W"]);
    assert!(!bench.points_row("P1").failed && !bench.points_row("P2").failed);
}

use etcs_proto::RouteKind;
use etcs_proto::route_state::Phase;

use crate::bench::{Bench, STATION};

fn shunting_into_a_train() -> Bench {
    let mut bench = Bench::new(STATION, &["W1", "1"]);
    assert_eq!(bench.outcome(|bench| bench.shunt("A-1E")), "");
    bench
}

#[test]
fn it_leads_into_an_occupied_section_and_is_released_behind_the_movement() {
    let mut bench = shunting_into_a_train();
    assert_eq!(bench.route_row("A-1E").kind(), RouteKind::Shunting);
    bench.run("+P1 -W1 -P1");
    assert_eq!(bench.phase("A-1E"), Phase::Free);
}

#[test]
fn cancelling_it_takes_a_short_time_lock_whatever_the_rbc_says() {
    let mut bench = shunting_into_a_train();
    bench.outcome(|bench| bench.cancel("A-1E"));
    bench.wait(29.0);
    assert_eq!(bench.phase("A-1E"), Phase::Held);
    bench.wait(1.0);
    assert_eq!(bench.phase("A-1E"), Phase::Free);
}

use etcs_proto::rbc_question::Kind;
use etcs_proto::route_state::Phase;

use crate::bench::{Bench, NETWORK};

fn shows_proceed(bench: &Bench, board: &str) -> Option<bool> {
    bench.at_proceed.get(&bench.railway.layout.boards.find(board).unwrap().0).copied()
}

#[test]
fn a_signal_shows_proceed_only_while_its_route_is_locked() {
    for event in ["+K2", "+K3"] {
        let mut bench = Bench::new(NETWORK, &["K1", "N1"]);
        assert_eq!(shows_proceed(&bench, "Y"), Some(false));
        bench.grant(&["Y-Branch", "A-C"]);
        assert_eq!([shows_proceed(&bench, "Y"), shows_proceed(&bench, "A")], [Some(true), None]);
        bench.run(event);
        assert_eq!(shows_proceed(&bench, "Y"), Some(false));
    }
}

#[test]
fn cancelling_rests_on_the_time_lock_whatever_an_rbc_says() {
    for (route, train, asked) in [("Y-Branch", "K1", false), ("z-y", "K3", true), ("y-k", "K1", true)] {
        let mut bench = Bench::new(NETWORK, &[train]);
        bench.grant(&[route]);
        bench.outcome(|bench| bench.cancel(route));
        assert_eq!(!bench.asked(Kind::AuthorityWithdrawn, route).is_empty(), asked);
        bench.wait(115.0);
        assert_eq!(bench.phase(route), Phase::Held);
        bench.wait(5.0);
        assert_eq!(bench.phase(route), Phase::Free);
    }
}

#[test]
fn a_route_with_a_train_that_no_rbc_knows_is_cleared_only_after_the_time_lock_and_a_reset() {
    let mut bench = Bench::new(NETWORK, &["K1"]);
    bench.grant(&["Y-Branch"]);
    bench.run("+K2 -K1");
    let refusal = bench.outcome(|bench| bench.clear("Y-Branch"));
    assert_eq!(refusal, "section K2 is occupied, and no RBC can say that the train has left route Y-Branch");
    bench.cancel("Y-Branch");
    let refusal = bench.outcome(|bench| bench.reset("K2"));
    assert_eq!(refusal, "section K2 cannot be reset: the time lock of route Y-Branch is still running");
    bench.wait(120.0);
    assert_eq!(bench.outcome(|bench| bench.reset("K2")), "");
    assert_eq!(bench.outcome(|bench| bench.clear("Y-Branch")), "");
}

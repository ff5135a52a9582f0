use etcs_proto::Lie;
use etcs_proto::interlocking_command::{Block, Command};

use crate::bench::{Bench, NETWORK};

#[test]
fn no_route_or_overlap_leads_over_a_blocked_section() {
    let mut bench = Bench::new(NETWORK, &[]);
    bench.block("X", true);
    assert!(bench.section("X").blocked);
    assert_eq!(bench.outcome(|bench| bench.shunt("C-F")), "section X is blocked");
    assert_eq!(bench.outcome(|bench| bench.set("A-C")), "in the overlap, section X is blocked");
    bench.block("X", false);
    bench.grant(&["A-C"]);
    assert_eq!(bench.outcome(|bench| bench.block("N2", true)), "section N2 is locked by route A-C");
    assert_eq!(bench.outcome(|bench| bench.block("X", true)), "section X is the overlap of route A-C");
}

#[test]
fn blocked_points_serve_only_as_they_lie() {
    let mut bench = Bench::new(NETWORK, &[]);
    let index = bench.points_row("P").points;
    bench.command(Command::BlockPoints(Block { index, blocked: true }));
    assert!(bench.points_row("P").blocked);
    let refusal = "points P cannot move: they are blocked";
    assert_eq!(bench.outcome(|bench| bench.set("A-D")), refusal);
    assert_eq!(bench.outcome(|bench| bench.move_points("P", Lie::Reverse)), refusal);
    bench.grant(&["A-C"]);
}

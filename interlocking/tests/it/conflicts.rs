use etcs_proto::RouteKind;
use etcs_proto::route_state::Phase;

use crate::bench::{Bench, STATION};

#[test]
fn of_two_conflicting_requests_in_one_tick_exactly_one_is_granted() {
    for pair in
        [["A-1E", "B-1W"], ["B-1W", "A-1E"], ["A-1E", "A-2E"], ["A-1E", "1W-104"], ["103-A", "104-102"]]
    {
        let mut bench = Bench::new(STATION, &[]);
        let [first, second] = pair.map(|route| bench.post_command(bench.request(route, RouteKind::Normal)));
        bench.tick();
        assert_eq!(bench.result(first), Some(""));
        assert!(bench.result(second).unwrap().contains(pair[0]), "the refusal names the route in the way");
        assert_eq!(pair.map(|route| bench.phase(route)), [Phase::Locked, Phase::Free]);
    }
}

#[test]
fn opposing_routes_that_share_no_section_conflict() {
    let mut bench = Bench::new(STATION, &[]);
    bench.set("104-102");
    let opposing = bench.set_on_sight("103-A");
    assert_eq!(bench.result(opposing), Some("route 104-102 is set the opposite way"));
}

#[test]
fn routes_in_a_row_do_not_conflict() {
    let mut bench = Bench::new(STATION, &["W3"]);
    for route in ["103-A", "101-103", "A-1E", "1E-201"] {
        let command = bench.set(route);
        assert_eq!(bench.result(command), Some(""));
    }
    assert_eq!(bench.locked(), ["W2", "W1", "P1", "1", "P2", "E1"]);
}

#[test]
fn a_normal_route_needs_clear_sections() {
    let mut bench = Bench::new(STATION, &["1"]);
    let command = bench.set("A-1E");
    assert_eq!(bench.result(command), Some("section 1 is occupied"));
    assert!(bench.locked().is_empty());
}

#[test]
fn a_set_route_keeps_its_kind() {
    let mut bench = Bench::new(STATION, &[]);
    bench.set("A-1E");
    let again = bench.set_on_sight("A-1E");
    assert_eq!(bench.result(again), Some("route A-1E is already set"));
    assert_eq!(bench.routes[&bench.route("A-1E")].kind(), RouteKind::Normal);
}

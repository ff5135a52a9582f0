//! Going on after a trip or an override.

use etcs_proto::route_state::Phase;
use etcs_subset026::Direction::Nominal;
use etcs_subset026::{Mode, TrainBody};

use crate::bench::{Bench, START, waiting_at_a};

/// Trips train 1 so far beyond group 8, and selects Start in Post Trip.
fn trip(bench: &mut Bench, metres: f64) {
    bench.report(1, Mode::Trip, (8, metres, Nominal), 0.0);
    bench.train(1).received.clear();
    bench.report(1, Mode::PostTrip, (8, metres, Nominal), 0.0);
    assert_eq!(bench.numbers(1), [6, 24]);
    bench.say(1, TrainBody::AuthorityRequest(START));
}

#[test]
fn a_train_tripped_before_its_board_gets_its_route_again() {
    let mut bench = waiting_at_a();
    bench.route("A-1E", Phase::Locked);
    trip(&mut bench, 40.0);
    assert_eq!(bench.authority(1).end, 640.0);
}

#[test]
fn a_train_beyond_its_board_waits_for_a_route_and_runs_on_sight_to_the_next_section() {
    let mut bench = waiting_at_a();
    trip(&mut bench, 90.0);
    assert_eq!((bench.authorities(1), bench.remarks_with("it is beyond board A")), (vec![], 1));
    bench.route("A-2E", Phase::Locked);
    let authority = bench.authority(1);
    assert_eq!((authority.end, authority.on_sight), (640.0, vec![(0.0, 170.0)]));
}

#[test]
fn a_train_tripped_on_points_goes_on_on_sight_only_while_its_route_holds_the_rest() {
    for holding in [Some("A-2E"), None] {
        let mut bench = waiting_at_a();
        bench.route("A-2E", Phase::Locked);
        bench.hold("P1", true, Some("A-2E"));
        bench.hold("2", false, holding);
        bench.pass_board_a("A-2E");
        trip(&mut bench, 200.0);
        let on_sight = bench.authorities(1).pop().map(|authority| authority.on_sight);
        assert_eq!(on_sight, holding.map(|_| vec![(100.0, 640.0)]));
    }
}

#[test]
fn an_override_is_not_undone_by_a_new_authority_to_the_same_board() {
    let mut bench = waiting_at_a();
    bench.report(1, Mode::StaffResponsible, (8, 60.0, Nominal), 0.0);
    bench.wait(20.0);
    assert_eq!(bench.authorities(1).len(), 1);
    bench.occupy("1", true);
    bench.report(1, Mode::StaffResponsible, (11, 10.0, Nominal), 20.0);
    assert_eq!(bench.authority(1).on_sight, [(0.0, 375.0)]);
}

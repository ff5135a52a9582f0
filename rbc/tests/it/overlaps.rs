//! The overlap in an authority.

use etcs_proto::RouteKind;
use etcs_proto::route_state::Phase;
use etcs_subset026::{Direction, Mode};

use crate::bench::{Bench, TWO_AREAS, waiting_at_b};

fn lock(bench: &mut Bench, route: &str, overlap_locked: bool) {
    bench.set(route, RouteKind::Normal, Phase::Locked);
    bench.state.routes.last_mut().unwrap().overlap_locked = overlap_locked;
    bench.wait(0.6);
}

#[test]
fn an_overlap_is_given_while_it_is_locked_with_a_timer_shorter_than_the_interlockings() {
    let mut bench = waiting_at_b(&TWO_AREAS.replace("overlap_m = 0", "overlap_m = 200"), &[]);
    let routes = &bench.railway.layout.routes;
    let kept_for = routes[routes.find("B-C").unwrap()].overlap.as_ref().unwrap().release_time.secs();
    lock(&mut bench, "B-C", true);
    let authority = bench.authority(1);
    assert_eq!(authority.overlap, Some((200.0, 500.0, kept_for - 5.0)));
    assert_eq!((authority.profiles_end, authority.gradients.last()), (1660.0, Some(&(1500.0, 4.0))));
    lock(&mut bench, "B-C", false);
    assert_eq!((bench.authority(1).overlap, bench.authority(1).end), (None, 1450.0));
    lock(&mut bench, "C-D", true);
    assert_eq!(bench.authority(1).overlap, Some((200.0, 1500.0, kept_for - 5.0)), "the neighbour's");
}

#[test]
fn a_train_that_has_stopped_under_the_timer_does_not_get_its_overlap_again() {
    let mut bench = waiting_at_b(&TWO_AREAS.replace("overlap_m = 0", "overlap_m = 200"), &[]);
    lock(&mut bench, "B-C", true);
    for (run_m, kmh, has_overlap) in
        [(440.0, 0.0, true), (1200.0, 30.0, true), (1300.0, 0.0, false), (1320.0, 10.0, false)]
    {
        bench.report(1, Mode::FullSupervision, (2, run_m, Direction::Nominal), kmh);
        bench.wait(0.6);
        assert_eq!(bench.authority(1).overlap.is_some(), has_overlap, "at {run_m} m");
    }
}

#[test]
fn the_timer_runs_once_the_max_safe_front_end_has_passed_its_start() {
    let mut bench = waiting_at_b(&TWO_AREAS.replace("overlap_m = 0", "overlap_m = 200"), &[]);
    lock(&mut bench, "B-C", true);
    for (run_m, has_overlap) in [(494.0, true), (497.0, false)] {
        bench.report(1, Mode::FullSupervision, (2, run_m, Direction::Nominal), 0.0);
        assert_eq!(bench.authority(1).overlap.is_some(), has_overlap, "at {run_m} m");
    }
}

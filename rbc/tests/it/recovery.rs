//! An authority comes again, or becomes a better one, with no help but the usual procedures.

use etcs_proto::rbc_question::Kind::Vacated;
use etcs_proto::route_state::Phase;
use etcs_subset026::Direction::{Nominal, Reverse};
use etcs_subset026::{Mode, PositionStatus, TrackBody, TrainBody};

use crate::bench::{Bench, START, STATION, TWO_AREAS, waiting_at_a, waiting_at_b};

#[test]
fn track_ahead_free_near_the_board_lifts_on_sight() {
    let mut bench = Bench::new(TWO_AREAS);
    bench.occupy("b", true);
    bench.start(1, (2, 100.0, Nominal), 100.0);
    bench.route("B-C", Phase::Locked);
    bench.say(1, TrainBody::TrackAheadFreeGranted);
    assert_eq!((bench.numbers(1).contains(&34), bench.authority(1).on_sight), (false, vec![(0.0, 450.0)]));
    bench.report(1, Mode::OnSight, (2, 300.0, Nominal), 25.0);
    let TrackBody::TrackAheadFreeRequest { start, end, .. } = bench.last(1, 34).body else { unreachable!() };
    assert_eq!((start.metres(), end.metres()), (250.0, 450.0));
    bench.say(1, TrainBody::TrackAheadFreeGranted);
    assert_eq!((bench.authority(1).end, bench.authority(1).on_sight), (1450.0, vec![]));
}

#[test]
fn start_after_a_trip_beyond_the_board_gives_staff_responsible_and_then_a_route() {
    let mut bench = waiting_at_a();
    bench.report(1, Mode::Trip, (8, 90.0, Nominal), 0.0);
    bench.report(1, Mode::PostTrip, (8, 90.0, Nominal), 0.0);
    bench.say(1, TrainBody::AuthorityRequest(START));
    assert_eq!(bench.numbers(1).last(), Some(&2));
    bench.report(1, Mode::StaffResponsible, (8, 90.0, Nominal), 0.0);
    bench.route("A-1E", Phase::Locked);
    assert_eq!(bench.authority(1).end, 640.0);
}

#[test]
fn an_override_outlasts_a_balise_group_before_its_board() {
    let mut bench = Bench::new(STATION);
    bench.occupy("W1", true);
    bench.start(1, (7, 360.0, Nominal), 100.0);
    bench.report(1, Mode::StaffResponsible, (7, 360.0, Nominal), 0.0);
    bench.report(1, Mode::StaffResponsible, (8, 10.0, Nominal), 20.0);
    assert_eq!(bench.authorities(1).len(), 1);
    bench.say(1, TrainBody::AuthorityRequest(START));
    assert_eq!(bench.authorities(1).len(), 2);
}

#[test]
fn a_route_entered_by_something_else_just_ahead_is_taken_back_cleared_and_given_again() {
    let mut bench = waiting_at_b(TWO_AREAS, &["B-C"]);
    assert!(bench.ask(Vacated, "B-C").is_some());
    assert_eq!(bench.answers.pop().unwrap(), "train 1 has an authority into route B-C");
    bench.report(1, Mode::FullSupervision, (2, 440.0, Nominal), 0.0);
    bench.occupy("c", true);
    bench.route("B-C", Phase::InUse);
    bench.wait(7.0);
    assert_eq!(bench.authority(1).end, 450.0);
    bench.ask(Vacated, "B-C");
    assert_eq!(bench.answers.pop().unwrap(), "");
    bench.route("B-C", Phase::Free);
    bench.on_sight_route("B-C", Phase::Locked);
    assert_eq!((bench.authority(1).end, bench.authority(1).on_sight), (1450.0, vec![(450.0, 1450.0)]));
}

#[test]
fn a_route_is_vacated_when_its_train_stands_at_its_end() {
    let mut bench = waiting_at_a();
    bench.route("A-1E", Phase::Locked);
    bench.pass_board_a("A-1E");
    bench.report(1, Mode::FullSupervision, (8, 200.0, Nominal), 40.0);
    assert_eq!(bench.ask(Vacated, "A-1E").unwrap(), "train 1 is in route A-1E");
    bench.occupy("1", true);
    bench.report(1, Mode::FullSupervision, (13, 50.0, Nominal), 0.0);
    bench.wait(9.0);
    assert_eq!(bench.ask(Vacated, "A-1E").unwrap(), "");
}

#[test]
fn a_train_that_ran_on_unheard_goes_on_in_a_session_that_has_timed_out_here() {
    let mut bench = waiting_at_b(TWO_AREAS, &["B-C"]);
    bench.train(1).silent = true;
    bench.occupy("b", false);
    bench.occupy("c", true);
    bench.route("B-C", Phase::Free);
    bench.wait(302.0);
    bench.train(1).silent = false;
    bench.report(1, Mode::FullSupervision, (3, 100.0, Nominal), 0.0);
    assert_eq!((bench.authority(1).lrbg, bench.authority(1).end), (3, 450.0));
}

#[test]
fn two_single_balises_give_a_position_and_the_train_is_told_their_direction() {
    for (previous, direction, front) in [(1, Nominal, 600.0), (3, Reverse, 400.0)] {
        let mut bench = Bench::new(TWO_AREAS);
        bench.occupy("b", true);
        bench.open_session(1, None, PositionStatus::Unknown);
        bench.press_start(1, 50.0);
        bench.report(1, Mode::StaffResponsible, (999, 0.0, Nominal), 0.0);
        bench.train(1).previous_group = Some(previous);
        bench.report(1, Mode::StaffResponsible, (2, 100.0, Nominal), 20.0);
        assert_eq!((bench.front(1), bench.authorities(1)), (Some(("b", front)), vec![]));
        assert_eq!(bench.last(1, 45).body, TrackBody::CoordinateSystem(direction));
        bench.train(1).previous_group = None;
        bench.report(1, Mode::StaffResponsible, (2, front - 500.0, direction), 20.0);
        assert_eq!(bench.authority(1).end, 450.0);
    }
}

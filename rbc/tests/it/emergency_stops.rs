//! Emergency stops for a train and for an area.

use etcs_proto::EmergencyStop;
use etcs_proto::rbc_command::Command;
use etcs_proto::route_state::Phase;
use etcs_subset026::Direction::Nominal;
use etcs_subset026::EmergencyStopOutcome::{Accepted, Rejected, Unconditional};
use etcs_subset026::{Mode, TrackBody, TrainBody};

use crate::bench::{Bench, START, TWO_AREAS, waiting_at_a, waiting_at_b};
use crate::handover::{ACROSS, cross, near_the_border};

/// Boards A to E are numbers 0 to 4, and tracks a to f numbers 0 to 5.
pub(crate) fn stop(engine: Option<u32>, board: Option<u32>, tracks: &[u32]) -> Command {
    Command::EmergencyStop(EmergencyStop { name: "S".into(), engine, board, tracks: tracks.to_vec() })
}

pub(crate) fn revoke() -> Command {
    Command::RevokeEmergencyStop("S".into())
}

fn times(bench: &Bench, number: u8) -> usize {
    bench.numbers(1).iter().filter(|&&other| other == number).count()
}

pub(crate) fn stopping_place(bench: &Bench) -> (u8, f64) {
    let TrackBody::ConditionalEmergencyStop { id, location, .. } = bench.last(1, 15).body else {
        unreachable!()
    };
    (id, location.metres())
}

#[test]
fn an_unconditional_stop_is_repeated_until_answered_and_holds_until_revoked() {
    let mut bench = waiting_at_b(TWO_AREAS, &["B-C"]);
    bench.command(Some(0), stop(Some(1), None, &[]));
    bench.wait(5.0);
    let TrackBody::UnconditionalEmergencyStop { id } = bench.last(1, 16).body else { unreachable!() };
    bench.say(1, TrainBody::EmergencyStopAcknowledged { id, outcome: Unconditional });
    bench.wait(10.0);
    assert_eq!(times(&bench, 16), 2);
    bench.report(1, Mode::Trip, (2, 420.0, Nominal), 0.0);
    bench.report(1, Mode::PostTrip, (2, 420.0, Nominal), 0.0);
    bench.train(1).received.clear();
    bench.say(1, TrainBody::AuthorityRequest(START));
    assert_eq!((bench.numbers(1), &*bench.shown[&1].held_because), (vec![], "emergency stop S is in force"));
    bench.command(Some(0), revoke());
    assert_eq!((bench.numbers(1), bench.authority(1).end), (vec![18, 3], 1450.0));
    assert_eq!(bench.last(1, 18).body, TrackBody::EmergencyStopRevoked { id });
}

#[test]
fn a_conditional_stop_ends_the_authority_at_its_board_until_revoked() {
    let mut bench = waiting_at_b(TWO_AREAS, &["B-C"]);
    bench.command(Some(0), stop(Some(1), Some(1), &[]));
    let (id, place) = stopping_place(&bench);
    bench.say(1, TrainBody::EmergencyStopAcknowledged { id, outcome: Accepted });
    assert_eq!((place, bench.shown[&1].end_of_authority.unwrap().at_m), (450.0, 950.0));
    bench.train(1).received.clear();
    bench.command(Some(0), revoke());
    assert_eq!((bench.numbers(1), bench.authority(1).end), (vec![18, 3], 1450.0));
}

#[test]
fn a_train_that_has_passed_the_board_keeps_its_authority() {
    let mut bench = waiting_at_b(TWO_AREAS, &["B-C"]);
    bench.command(Some(0), stop(Some(1), Some(1), &[]));
    bench.train(1).place = Some((2, 454.0, Nominal));
    bench.say(1, TrainBody::EmergencyStopAcknowledged { id: stopping_place(&bench).0, outcome: Rejected });
    bench.wait(10.0);
    assert_eq!((bench.authority(1).end, times(&bench, 15)), (1450.0, 1));
}

#[test]
fn an_area_stops_trains_in_it_at_once_and_others_at_the_board_before_it() {
    let mut bench = waiting_at_b(TWO_AREAS, &["B-C"]);
    bench.command(None, stop(None, None, &[2]));
    assert_eq!((stopping_place(&bench).1, times(&bench, 16)), (450.0, 0));

    let mut bench = waiting_at_b(TWO_AREAS, &[]);
    bench.command(None, stop(None, None, &[2]));
    bench.route("B-C", Phase::Locked);
    assert_eq!(bench.authority(1).end, 450.0);
    bench.command(None, revoke());
    bench.command(None, stop(None, None, &[1]));
    assert_eq!((bench.authority(1).end, times(&bench, 16)), (1450.0, 1));
}

#[test]
fn a_stop_at_a_board_beyond_the_border_follows_the_train() {
    let mut bench = waiting_at_b(TWO_AREAS, ACROSS);
    bench.command(Some(0), stop(Some(1), Some(3), &[]));
    assert_eq!((bench.authority(1).end, bench.orders[&1].emergency_stops.len()), (2450.0, 1));
    near_the_border(&mut bench);
    cross(&mut bench);
    assert_eq!(bench.authority(1).end, 1450.0);
    bench.command(Some(1), revoke());
    assert_eq!((bench.authority(1).end, bench.orders[&0].emergency_stops.len()), (2450.0, 0));
}

#[test]
fn a_train_off_its_authority_is_stopped_and_can_start_again() {
    let mut bench = waiting_at_a();
    bench.route("A-1E", Phase::Locked);
    bench.occupy("2", true);
    bench.report(1, Mode::FullSupervision, (22, 10.0, Nominal), 40.0);
    assert_eq!(bench.numbers(1).last(), Some(&16));
    bench.report(1, Mode::Trip, (22, 50.0, Nominal), 0.0);
    bench.report(1, Mode::PostTrip, (22, 50.0, Nominal), 0.0);
    bench.say(1, TrainBody::AuthorityRequest(START));
    assert_eq!((times(&bench, 18), bench.authority(1).lrbg), (1, 22));
}

#[test]
fn a_bad_stop_is_refused() {
    let mut bench = Bench::new(TWO_AREAS);
    let bad = [
        stop(None, None, &[]),
        stop(Some(1), None, &[1]),
        stop(None, Some(1), &[1]),
        stop(Some(1), Some(99), &[]),
        stop(None, None, &[99]),
        revoke(),
    ];
    for command in bad {
        assert_ne!(bench.command(Some(0), command.clone()), [""], "{command:?}");
    }
}

#[test]
fn the_answer_to_one_conditional_stop_does_not_count_for_a_nearer_one() {
    let mut bench = waiting_at_b(&TWO_AREAS.replace("rbc = \"E\"", "rbc = \"W\""), &["B-C", "C-D"]);
    bench.command(Some(0), stop(Some(1), Some(2), &[]));
    let nearer = EmergencyStop { name: "N".into(), engine: Some(1), board: Some(1), tracks: Vec::new() };
    bench.command(Some(0), Command::EmergencyStop(nearer));
    let (id, _) = stopping_place(&bench);
    for repetitions in [1, 0] {
        bench.train(1).received.clear();
        bench.say(1, TrainBody::EmergencyStopAcknowledged { id, outcome: Accepted });
        bench.wait(5.0);
        assert_eq!(times(&bench, 15), repetitions);
    }
}

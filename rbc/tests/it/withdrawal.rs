//! A cancelled route is asked back from the train that has it.

use etcs_proto::RouteKind;
use etcs_proto::rbc_question::Kind;
use etcs_proto::route_state::Phase;
use etcs_subset026::Direction::Nominal;
use etcs_subset026::{Mode, Timestamp, TrainBody};

use crate::bench::{Authority, Bench, waiting_at_a};

fn with_route() -> Bench {
    let mut bench = waiting_at_a();
    bench.route("A-1E", Phase::Locked);
    bench
}

fn cancel(bench: &mut Bench) -> Option<String> {
    bench.set("A-1E", RouteKind::Normal, Phase::Held);
    bench.ask(Kind::AuthorityWithdrawn, "A-1E")
}

/// The time stamp of the request to shorten, which must end at board A.
fn request(bench: &mut Bench) -> Timestamp {
    assert_eq!(cancel(bench), None);
    let message = bench.trains[&1].received.last().unwrap();
    assert_eq!((message.body.number(), Authority::of(message).end), (9, 70.0));
    message.timestamp
}

#[test]
fn a_route_that_no_train_has_is_free_at_once() {
    assert_eq!(cancel(&mut waiting_at_a()).unwrap(), "");
}

#[test]
fn the_answer_is_yes_once_the_train_grants_the_shortening() {
    let mut bench = with_route();
    let request = request(&mut bench);
    bench.say(1, TrainBody::ShorteningGranted { request: Timestamp(request.0 + 1) });
    assert!(bench.answers.is_empty(), "that was the answer to something else");
    bench.say(1, TrainBody::ShorteningGranted { request });
    assert_eq!(bench.answers, [""]);
    assert_eq!(bench.shown[&1].end_of_authority.unwrap().at_m, 1000.0);
}

#[test]
fn a_train_that_refuses_keeps_the_route_for_as_long_as_it_is_intact() {
    let mut bench = with_route();
    bench.report(1, Mode::FullSupervision, (8, 10.0, Nominal), 60.0);
    let request = request(&mut bench);
    bench.say(1, TrainBody::ShorteningRejected { request });
    bench.wait(20.0);
    assert_eq!(bench.answers, ["train 1 cannot stop before route A-1E"]);
    assert_eq!(bench.authority(1).end, 640.0);
    bench.throw("P1", etcs_proto::Lie::Unknown);
    bench.tick();
    assert_eq!(bench.authority(1).end, 70.0);
}

#[test]
fn a_silent_train_is_an_objection_until_it_acknowledges_the_shorter_authority() {
    let mut bench = with_route();
    bench.train(1).silent = true;
    request(&mut bench);
    bench.wait(11.0);
    assert_eq!(bench.answers.pop().unwrap(), "train 1 does not answer");
    assert_eq!((bench.authority(1).end, cancel(&mut bench)), (70.0, None));
    bench.train(1).silent = false;
    bench.wait(6.0);
    assert_eq!(bench.answers, [""]);
}

#[test]
fn a_train_inside_the_route_gives_it_up_only_when_it_stands() {
    let mut bench = with_route();
    bench.pass_board_a("A-1E");
    bench.report(1, Mode::FullSupervision, (8, 180.0, Nominal), 40.0);
    assert_ne!(cancel(&mut bench).unwrap(), "");
    assert_eq!(bench.authority(1).end, 640.0);
    bench.report(1, Mode::FullSupervision, (8, 200.0, Nominal), 0.0);
    assert_eq!(cancel(&mut bench), None);
    bench.tick();
    assert_eq!((bench.authority(1).end, &bench.answers[..]), (250.0, &[String::new()][..]));
}

#[test]
fn a_train_that_is_still_moving_may_overrun_what_was_taken_from_it() {
    let mut bench = with_route();
    bench.report(1, Mode::FullSupervision, (8, 50.0, Nominal), 80.0);
    bench.route("A-1E", Phase::Held);
    assert!(cancel(&mut bench).unwrap().contains("still moving"));
    bench.report(1, Mode::Trip, (8, 100.0, Nominal), 60.0);
    assert!(cancel(&mut bench).unwrap().contains("has not yet stopped"));
    bench.report(1, Mode::Trip, (8, 160.0, Nominal), 0.0);
    assert_eq!(cancel(&mut bench).unwrap(), "");
}

#[test]
fn a_train_still_in_stand_by_is_told_instead_of_asked() {
    let mut bench = with_route();
    bench.open_session(1, Some((8, 0.0, Nominal)), etcs_subset026::PositionStatus::Valid);
    bench.press_start(1, 100.0);
    assert_eq!((bench.authority(1).end, cancel(&mut bench)), (640.0, None));
    bench.tick();
    assert_eq!((bench.authority(1).end, &bench.answers[..]), (70.0, &[String::new()][..]));
}

#[test]
fn a_train_that_refuses_and_then_stands_short_of_the_route_loses_it() {
    let mut bench = with_route();
    let request = request(&mut bench);
    bench.say(1, TrainBody::ShorteningRejected { request });
    bench.wait(4.0);
    bench.report(1, Mode::FullSupervision, (8, 10.0, Nominal), 0.0);
    assert_eq!(bench.authority(1).end, 70.0);
}

#[test]
fn a_freed_route_is_taken_from_a_train_whose_confidence_interval_alone_reaches_into_it() {
    let mut bench = waiting_at_a();
    bench.route("A-1E", Phase::Locked);
    // Past board A, and a metre short of the end of its section.
    bench.report(1, Mode::FullSupervision, (8, 169.0, Nominal), 0.0);
    bench.route("A-1E", Phase::Free);
    assert_eq!(bench.authority(1).end, 170.0);
}

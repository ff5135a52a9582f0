//! Sessions, and the start and end of a mission.

use etcs_proto::radio_frame::Kind;
use etcs_proto::route_state::Phase;
use etcs_subset026::Direction::{Nominal, Reverse};
use etcs_subset026::{Mode, PacketBody, PositionStatus, Reaction, RequestReasons, Timestamp, TrainBody};
use etcs_units::Seconds;

use crate::bench::{Bench, NO_REASON, START, STATION, waiting_at_a};

#[test]
fn a_mission_from_the_call_to_the_end_of_the_session() {
    let mut bench = waiting_at_a();
    assert_eq!((bench.shown[&1].length_m, bench.front(1)), (100, Some(("W1", 960.0))));
    bench.end_mission(1);
    let train = &bench.trains[&1];
    let summaries: Vec<_> = train.received.iter().map(|message| message.summary()).collect();
    let expected = [
        "32 System version",
        "24 General message [3, 57, 58]",
        "8 Acknowledgement of train data",
        "3 Movement authority [15, 21, 27]",
        "24 General message [42]",
        "39 Acknowledgement of session termination",
    ];
    assert_eq!((summaries, &train.calls[..]), (expected.map(String::from).to_vec(), &[Kind::Connected][..]));
    let PacketBody::NationalValues(values) = &train.received[1].packets[0].body else { panic!() };
    assert_eq!((values.contact_time.secs(), values.contact_reaction), (35.0, Reaction::ServiceBrake));
    assert!(bench.shown.is_empty());
}

#[test]
fn no_authority_comes_before_train_data_and_start() {
    let mut bench = Bench::new(STATION);
    bench.occupy("W1", true);
    bench.open_session(1, Some((8, 30.0, Nominal)), PositionStatus::Valid);
    bench.say(1, TrainBody::AuthorityRequest(START));
    bench.open_session(2, Some((6, -30.0, Reverse)), PositionStatus::Valid);
    bench.say(2, TrainBody::TrainData(Default::default()));
    bench.wait(10.0);
    assert_eq!((bench.authorities(1), bench.authorities(2)), (vec![], vec![]));
}

#[test]
fn without_a_position_a_train_runs_in_staff_responsible_until_it_reports_a_group() {
    let mut bench = Bench::new(STATION);
    bench.occupy("W1", true);
    bench.open_session(1, None, PositionStatus::Unknown);
    bench.press_start(1, 100.0);
    assert_eq!(bench.numbers(1), [32, 41, 24, 8, 2]);
    bench.train(1).mode = Mode::StaffResponsible;
    bench.wait(5.0);
    bench.report(1, Mode::StaffResponsible, (7, 10.0, Nominal), 30.0);
    assert_eq!(bench.authority(1).on_sight, [(0.0, 450.0)]);
}

#[test]
fn an_invalid_position_is_confirmed_only_where_the_train_was_left() {
    for (left, place, answer) in [(true, 30.0, 43), (true, 60.0, 41), (false, 30.0, 41)] {
        let mut bench = waiting_at_a();
        bench.end_mission(1);
        bench.occupy("W1", left);
        bench.tick();
        bench.occupy("W1", true);
        bench.open_session(1, Some((8, place, Nominal)), PositionStatus::Invalid);
        let message = &bench.trains[&1].received[1];
        assert_eq!((message.body.number(), message.lrbg.is_some()), (answer, answer == 43));
    }
}

#[test]
fn time_stamps_rise_often_enough_and_never_pass_the_trains_clock_even_as_it_wraps() {
    let mut bench = Bench::new(STATION);
    let clock = Timestamp(u32::MAX - 3000).elapsed();
    bench.train(1).clock = clock;
    bench.occupy("W1", true);
    bench.start(1, (8, 30.0, Nominal), 100.0);
    bench.wait(120.0);
    let last_report = Seconds::from_secs(bench.shown[&1].reported_tick as f64 / 10.0);
    assert!(last_report.secs() > 115.0, "reports are still read after the wrap");
    let stamps = bench.trains[&1].received.iter().map(|message| message.timestamp);
    let stamps: Vec<_> = stamps.chain([Timestamp::from_elapsed(bench.now.elapsed() + clock)]).collect();
    for pair in stamps.windows(2) {
        assert!((1..3500 / 3).contains(&pair[1].0.wrapping_sub(pair[0].0)), "{pair:?}");
    }
}

#[test]
fn a_lost_connection_is_set_up_again_within_the_session() {
    let mut bench = waiting_at_a();
    bench.train(1).silent = true;
    bench.frame(1, Kind::Lost, Vec::new());
    let before = bench.numbers(1);
    bench.route("A-1E", Phase::Locked);
    bench.wait(200.0);
    assert_eq!((bench.numbers(1), bench.shown[&1].connected), (before, false));
    bench.frame(1, Kind::Connect, Vec::new());
    bench.tick();
    assert_eq!((bench.authority(1).end, bench.shown[&1].connected), (640.0, true));
}

#[test]
fn a_train_that_has_deleted_its_track_description_gets_its_authority_again() {
    let mut bench = waiting_at_a();
    bench
        .say(1, TrainBody::AuthorityRequest(RequestReasons { track_description_deleted: true, ..NO_REASON }));
    assert_eq!(bench.authorities(1).len(), 2);
}

#[test]
fn five_minutes_of_silence_end_a_session() {
    let mut bench = waiting_at_a();
    bench.train(1).silent = true;
    bench.wait(295.0);
    assert!(bench.shown.contains_key(&1));
    bench.wait(10.0);
    assert_eq!((bench.shown.len(), bench.trains[&1].calls.last()), (0, Some(&Kind::Disconnect)));
}

#[test]
fn a_train_that_speaks_without_a_session_goes_on_if_it_is_known_and_is_told_to_end_it_if_not() {
    let mut bench = waiting_at_a();
    bench.train(1).silent = true;
    bench.wait(310.0);
    bench.train(1).received.clear();
    bench.report(1, Mode::FullSupervision, (8, 30.0, Nominal), 0.0);
    assert_eq!(bench.authority(1).end, 70.0);

    bench.report(2, Mode::FullSupervision, (6, -30.0, Reverse), 0.0);
    assert_eq!(bench.trains[&2].received[0].summary(), "24 General message [42]");
    assert_eq!(bench.authorities(2), []);
}

#[test]
fn in_a_new_session_an_old_authority_waits_for_the_train_data() {
    let mut bench = waiting_at_a();
    bench.train(1).received.clear();
    bench.say(1, TrainBody::InitiateSession);
    bench.frame(1, Kind::Connect, Vec::new());
    bench.wait(20.0);
    assert_eq!(bench.authorities(1), []);
    bench.say(1, TrainBody::TrainData(Default::default()));
    assert_eq!(bench.authority(1).end, 70.0);
}

#[test]
fn a_message_with_the_time_stamp_of_the_one_before_is_not_used() {
    let mut bench = waiting_at_a();
    bench.train(1).silent = true;
    let request = bench.bits(1, TrainBody::ShuntingRequest);
    for _ in 0..2 {
        bench.frame(1, Kind::Data, request.clone());
        bench.wait(1.0);
    }
    assert_eq!(bench.remarks_with("may not shunt"), 1);
}

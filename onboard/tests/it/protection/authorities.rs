//! Sections, timers, danger point and overlap; requests; shortening (3.7, 3.8).

use super::*;

fn in_two_sections(seconds: f64) -> PacketBody {
    authority_with(2000.0, |it| {
        it.sections = vec![Section { end: m(600.0), timer: None }];
        it.end_section = timed_section(2000.0, seconds, 50.0);
        it.danger_point = None;
    })
}

fn with_end_timer(seconds: f64) -> PacketBody {
    authority_with(2000.0, |it| {
        it.end_timer = Some(EndTimer { timeout: secs(seconds), start_before_end: m(1700.0) })
    })
}

/// The overlap allows 30 km/h, the danger point 15 km/h. The timer starts at 800 m.
fn with_overlap(seconds: f64) -> PacketBody {
    authority_with(1000.0, |it| {
        it.overlap = Some(Overlap {
            timer_start_before_end: m(200.0),
            timeout: secs(seconds),
            beyond_end: m(200.0),
            release_speed: ReleaseSpeed::Fixed(kmh(30.0)),
        });
    })
}

fn given(authority: PacketBody) -> Bench {
    let mut bench = on_the_line();
    bench.authorise(authority, []);
    bench
}

fn last_request(bench: &Bench) -> RequestReasons {
    let TrainBody::AuthorityRequest(reasons) = bench.rbc.last(132).body else { unreachable!() };
    reasons
}

#[test]
fn a_section_that_times_out_is_withdrawn_and_gets_the_national_release_speed() {
    let mut bench = given(in_two_sections(20.0));
    assert_near(bench.until(|bench| bench.end_of_authority() < 1999.0), 20.0, 0.11);
    assert_near(bench.end_of_authority(), 600.0, 0.01);
    assert!(last_request(&bench).track_description_deleted);
    assert_eq!(bench.release_speed_at(560.0), Some(15.0));
}

#[test]
fn a_section_timer_counts_from_the_time_stamp() {
    let mut bench = on_the_line();
    bench.wait(10.0);
    let message = TrackMessage {
        timestamp: Timestamp::from_elapsed(bench.now.elapsed() - secs(8.0)),
        lrbg: Some(group(1)),
        body: TrackBody::MovementAuthority,
        packets: vec![Packet::new(Direction::Nominal, in_two_sections(20.0))],
        ..TrackMessage::default()
    };
    bench.rbc.send_bits(message.encode(Version::V2_1).unwrap());
    assert_near(bench.until(|bench| bench.end_of_authority() < 601.0), 12.0, 0.11);
}

#[test]
fn only_the_min_safe_front_end_stops_a_section_timer() {
    for (halt, end) in [(655.0, 600.0), (675.0, 2000.0)] {
        let mut bench = given(in_two_sections(150.0));
        bench.drive_to(600.0, 36.0);
        bench.drive_to(halt, 5.0);
        bench.stop();
        bench.wait(150.0);
        assert_eq!(bench.remarked("section timer has run out"), end == 600.0);
        assert_eq!(bench.mode(), if end == 600.0 { Tr } else { Fs });
    }
}

#[test]
fn the_end_section_timer_runs_through_a_repetition_and_withdraws_the_authority_to_the_train() {
    let mut bench = given(with_end_timer(30.0));
    bench.drive_to(300.0 - doubt(291.0), 18.0);
    let started = bench.now;
    bench.stop();
    bench.wait(5.0);
    bench.authorise(with_end_timer(30.0), []);
    bench.until(|bench| bench.end_of_authority() < 1999.0);
    assert_near((bench.now - started).secs(), 30.0, 0.21);
    assert_near(bench.end_of_authority(), bench.unit.at, 0.01);
    assert_eq!(bench.mode(), Fs);
}

#[test]
fn an_end_section_timer_whose_start_was_passed_unseen_has_run_out() {
    let mut bench = on_the_line();
    bench.drive_to(400.0, 36.0);
    bench.stop();
    bench.authorise(with_end_timer(500.0), []);
    assert_near(bench.end_of_authority(), bench.unit.at, 0.01);
}

#[test]
fn an_end_section_timer_outlives_a_conditional_stop() {
    let mut bench = given(with_end_timer(30.0));
    bench.drive_to(320.0, 18.0);
    bench.stop();
    bench.radio(conditional_stop(1, 900.0), []);
    bench.wait(30.0);
    assert_near(bench.end_of_authority(), bench.unit.at, 0.01);
}

#[test]
fn an_overlap_gives_way_to_the_danger_point_at_its_time_or_at_standstill() {
    let mut bench = given(with_overlap(70.0));
    bench.drive_to(800.0 - doubt(781.0), 36.0);
    let started = bench.now;
    assert_eq!(bench.release_speed_at(970.0), Some(30.0));
    bench.drive(1.0);
    bench.until(|bench| bench.remarked("overlap has lapsed"));
    assert_near((bench.now - started).secs(), 70.0, 0.21);
    assert_eq!(bench.gauge.release_kmh, Some(15.0));

    let mut bench = given(with_overlap(f64::INFINITY));
    assert_eq!(bench.release_speed_at(980.0), Some(30.0));
    bench.stop();
    assert_eq!(bench.gauge.release_kmh, Some(15.0));
    bench.authorise(with_overlap(f64::INFINITY), []);
    assert_eq!(bench.gauge.release_kmh, Some(15.0), "a timer whose start lies behind has run out");
}

#[test]
fn a_further_supervised_location_lets_the_train_brake_later() {
    let at_the_end = given(authority_with(1000.0, |it| it.danger_point = None)).indication_place(80.0);
    assert!(given(authority(1000.0)).indication_place(80.0) > at_the_end + 10.0);
}

#[test]
fn the_train_trips_when_its_min_safe_front_end_passes_the_end() {
    let mut bench = given(authority(300.0));
    bench.drive(10.0);
    bench.until(|bench| bench.mode() == Tr);
    assert_near(bench.unit.at, 300.0 + doubt(309.0), 0.4);
    assert_eq!(bench.remarks, ["trip: end of authority passed"]);
}

#[test]
fn a_limit_of_authority_becomes_an_end_when_its_speed_times_out() {
    let mut bench = given(authority_with(2000.0, |it| {
        (it.target_speed, it.target_speed_timeout) = (kmh(60.0), secs(25.0))
    }));
    assert_eq!(bench.speed_steps(), [(0, 160), (2000, 60)]);
    assert_near(bench.until(|bench| bench.speed_steps() == [(0, 160), (2000, 0)]), 25.0, 0.11);
}

#[test]
fn an_authority_needs_both_profiles_from_the_front_end_to_the_supervised_location() {
    let short = PacketBody::SpeedProfile(SpeedProfile::new([(m(0.0), kmh(160.0))], m(1040.0)));
    for profile in [short, speeds(&[(110.0, 160.0)]), gradients(&[(110.0, 0.0)])] {
        let mut bench = Bench::new().prepared();
        bench.select(etcs_proto::driver_request::Selection::Start);
        bench.authorise(authority(1000.0), [profile]);
        assert_eq!(bench.modes, [Sb]);
        assert!(bench.remarked("do not cover it"));
    }
}

#[test]
fn a_shorter_authority_deletes_what_was_stored_beyond_it_but_not_what_it_brings() {
    let far = |words| text(words, TextDisplay { start: Some(m(1500.0)), ..TextDisplay::default() });
    let mut bench = on_the_line();
    bench.general([far("old"), tsr(130, 1600.0, 1700.0, 100.0)]);
    bench.radio(TrackBody::MovementAuthority, [authority(1000.0), far("new")]);
    bench.radio(TrackBody::MovementAuthority, [authority(3000.0)]);
    assert_near(bench.end_of_authority(), 1000.0, 0.01);
    bench.authorise(authority(3000.0), []);
    assert_eq!(bench.speed_steps(), [(0, 160), (1600, 100), (1700, 160), (3000, 0)]);
    bench.drive_to(1510.0, 80.0);
    assert_eq!((bench.shows("old"), bench.shows("new")), (false, true));
}

#[test]
fn a_request_is_repeated_in_its_cycle_until_the_authority_is_extended() {
    let mut bench = given(authority(1500.0));
    let parameters = RequestParameters {
        before_perturbation: Some(secs(5.0)),
        before_timeout: None,
        repeat_every: Some(secs(7.0)),
    };
    bench.general([PacketBody::RequestParameters(parameters)]);
    let before = bench.rbc.count(132);
    bench.drive(36.0);
    bench.until(|bench| bench.rbc.count(132) > before);
    assert!(last_request(&bench).perturbation_ahead && bench.gauge.target_kmh.is_none());
    assert_near(bench.until(|bench| bench.rbc.count(132) > before + 2), 14.0, 0.01);
    bench.authorise(authority(9000.0), []);
    bench.wait(30.0);
    assert_eq!(bench.rbc.count(132), before + 3);
}

#[test]
fn a_request_goes_out_before_a_section_timer_ends() {
    let mut bench = given(in_two_sections(60.0));
    let parameters =
        RequestParameters { before_perturbation: None, before_timeout: Some(secs(20.0)), repeat_every: None };
    bench.general([PacketBody::RequestParameters(parameters)]);
    assert_near(bench.until(|bench| last_request(bench).timer_expiring), 40.0, 0.21);
    bench.wait(19.0);
    assert_eq!(bench.rbc.count(132), 2);
}

#[test]
fn without_parameters_a_request_is_repeated_every_minute() {
    let mut bench = given(in_two_sections(1.0));
    bench.until(|bench| bench.rbc.count(132) == 2);
    assert_near(bench.until(|bench| bench.rbc.count(132) == 3), 60.0, 0.01);
}

#[test]
fn a_request_to_shorten_is_granted_only_in_rear_of_its_indication_limit() {
    let limit = given(authority(1500.0)).indication_place(80.0);
    for (place, answer, end) in [(limit - 10.0, 137, 1500.0), (limit + 10.0, 138, 3000.0)] {
        let mut bench = on_the_line();
        bench.drive_to(place, 80.0);
        bench.radio(TrackBody::ShortenAuthority, [authority(1500.0)]);
        let (TrainBody::ShorteningGranted { request } | TrainBody::ShorteningRejected { request }) =
            bench.rbc.last(answer).body
        else {
            unreachable!()
        };
        assert_eq!(request, bench.rbc.last_stamp);
        assert_near(bench.end_of_authority(), end, 0.01);
        assert!(!bench.is_braking());
    }
}

#[test]
fn a_shifted_authority_counts_from_its_shifted_reference() {
    let mut bench = on_the_line();
    bench.radio(TrackBody::ShiftedAuthority { scale: Scale::Metre, shift: m(-70.0) }, [authority(1000.0)]);
    assert_near(bench.end_of_authority(), 930.0, 0.01);
}

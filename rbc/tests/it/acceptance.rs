//! A train acknowledges a message even when it rejects what that holds (SUBSET-026 4.8), and deletes what it took (4.10).

use etcs_proto::RouteKind;
use etcs_proto::rbc_question::Kind::AuthorityWithdrawn;
use etcs_proto::route_state::Phase;
use etcs_subset026::Direction::Nominal;
use etcs_subset026::EmergencyStopOutcome::{Accepted, AcceptedUnchanged};
use etcs_subset026::{Mode, PositionStatus, TrackBody, TrainBody};
use etcs_units::Distance;

use crate::bench::{Authority, Bench, STATION, TWO_AREAS, waiting_at_a, waiting_at_b};
use crate::emergency_stops::{revoke, stop, stopping_place};
use crate::handover::{ACROSS, near_the_border};

/// The numbers of the messages since the last look, but for the empty ones.
fn news(bench: &mut Bench) -> Vec<u8> {
    let received = bench.train(1).received.drain(..);
    received
        .filter(|it| it.body != TrackBody::General || !it.packets.is_empty())
        .map(|it| it.body.number())
        .collect()
}

fn one_area() -> String {
    TWO_AREAS.replace("rbc = \"E\"", "rbc = \"W\"")
}

/// Train 1 has been asked whether the track up to board B is free, and holds a conditional stop.
fn on_sight_with_a_stop_at_c(layout: &str) -> Bench {
    let mut bench = Bench::new(layout);
    bench.occupy("b", true);
    bench.start(1, (2, 300.0, Nominal), 100.0);
    ACROSS.iter().for_each(|route| bench.route(route, Phase::Locked));
    bench.command(Some(0), stop(Some(1), Some(2), &[]));
    bench.say(1, TrainBody::EmergencyStopAcknowledged { id: stopping_place(&bench).0, outcome: Accepted });
    bench
}

#[test]
fn an_authority_that_came_before_the_train_data_were_acknowledged_is_sent_again() {
    let mut bench = waiting_at_a();
    news(&mut bench);
    bench.train(1).losing = Some(8);
    bench.say(1, TrainBody::TrainData(Default::default()));
    bench.wait(20.0);
    assert_eq!(news(&mut bench), [3, 8, 3]);
}

#[test]
fn so_is_staff_responsible() {
    let mut bench = Bench::new(STATION);
    bench.open_session(1, None, PositionStatus::Unknown);
    news(&mut bench);
    bench.train(1).losing = Some(8);
    bench.press_start(1, 100.0);
    bench.wait(20.0);
    assert_eq!(news(&mut bench), [2, 8, 2]);
}

#[test]
fn what_came_before_the_exit_from_trip_was_recognised_is_sent_again() {
    let mut bench = waiting_at_a();
    bench.report(1, Mode::Trip, (8, 30.0, Nominal), 0.0);
    news(&mut bench);
    bench.train(1).losing = Some(6);
    bench.report(1, Mode::PostTrip, (8, 30.0, Nominal), 0.0);
    bench.wait(20.0);
    assert_eq!(news(&mut bench), [24, 6, 24]);
}

#[test]
fn post_trip_is_recognised_again_after_a_silence_that_can_hide_a_second_trip() {
    let mut bench = waiting_at_a();
    bench.report(1, Mode::PostTrip, (8, 30.0, Nominal), 0.0);
    bench.train(1).silent = true;
    bench.wait(60.0);
    news(&mut bench);
    bench.report(1, Mode::PostTrip, (8, 50.0, Nominal), 0.0);
    assert_eq!(news(&mut bench), [6]);
}

#[test]
fn a_revocation_that_may_have_met_the_train_in_trip_is_repeated_in_post_trip() {
    for (mode_after, revocations) in [(Mode::Trip, 1), (Mode::FullSupervision, 0)] {
        let mut bench = waiting_at_b(TWO_AREAS, &["B-C"]);
        bench.wait(1.0);
        bench.command(Some(0), stop(Some(1), None, &[]));
        bench.command(Some(0), revoke());
        assert!(news(&mut bench).contains(&18));
        for mode in [mode_after, Mode::Trip, Mode::PostTrip] {
            bench.report(1, mode, (2, 420.0, Nominal), 0.0);
        }
        assert_eq!(news(&mut bench).iter().filter(|&&number| number == 18).count(), revocations);
    }
}

#[test]
fn a_stop_is_revoked_by_the_rbc_into_whose_area_the_tripped_train_has_slid() {
    let mut bench = waiting_at_b(TWO_AREAS, ACROSS);
    near_the_border(&mut bench);
    bench.command(Some(0), stop(Some(1), None, &[]));
    let TrackBody::UnconditionalEmergencyStop { id } = bench.last(1, 16).body else { unreachable!() };
    bench.report(1, Mode::Trip, (3, 470.0, Nominal), 100.0);
    bench.occupy("d", true);
    (bench.train(1).rbc, bench.train(1).other_rbc) = (1, Some(0));
    bench.report(1, Mode::Trip, (8, 200.0, Nominal), 50.0);
    bench.report(1, Mode::PostTrip, (8, 300.0, Nominal), 0.0);
    let is_revoked = |bench: &Bench| {
        bench.trains[&1].received.iter().any(|it| it.body == TrackBody::EmergencyStopRevoked { id })
    };
    assert!(!is_revoked(&bench));
    bench.command(Some(1), revoke());
    assert!(is_revoked(&bench));
}

#[test]
fn a_conditional_stop_gives_way_to_an_authority_to_its_place_only_when_something_before_that_changes() {
    let mut bench = on_sight_with_a_stop_at_c(&one_area());
    bench.route("D-E", Phase::Held);
    assert!(!news(&mut bench).contains(&18));
    bench.say(1, TrainBody::TrackAheadFreeGranted);
    assert_eq!((bench.authority(1).end, bench.authority(1).on_sight), (1450.0, vec![]));
    assert_eq!(news(&mut bench), [18, 3]);
}

#[test]
fn it_also_gives_way_to_an_authority_that_was_lost_before_it() {
    let mut bench = waiting_at_b(&one_area(), &[]);
    bench.train(1).losing = Some(3);
    bench.set("B-C", RouteKind::Normal, Phase::Locked);
    bench.route("C-D", Phase::Locked);
    bench.command(Some(0), stop(Some(1), Some(2), &[]));
    let (id, _) = stopping_place(&bench);
    news(&mut bench);
    bench.say(1, TrainBody::EmergencyStopAcknowledged { id, outcome: AcceptedUnchanged });
    bench.wait(10.0);
    assert_eq!((bench.authority(1).end, news(&mut bench)), (1450.0, vec![18, 3]));
}

#[test]
fn a_request_to_shorten_never_reaches_beyond_a_stop() {
    // Before a border, the danger point is drawn in so that the train deletes the order to change RBC.
    for (layout, danger_point) in [(one_area(), 50.0), (TWO_AREAS.into(), 48.0)] {
        let mut bench = on_sight_with_a_stop_at_c(&layout);
        bench.say(1, TrainBody::TrackAheadFreeGranted);
        bench.set("D-E", RouteKind::Normal, Phase::Held);
        bench.ask(AuthorityWithdrawn, "D-E");
        bench.wait(0.5);
        let request = Authority::of(bench.last(1, 9));
        assert_eq!((request.end, request.danger_point), (1450.0, danger_point));
    }
}

#[test]
fn a_train_that_is_stopped_short_of_the_border_has_deleted_the_order_to_change_rbc() {
    let mut bench = waiting_at_b(TWO_AREAS, ACROSS);
    bench.command(Some(0), stop(Some(1), Some(2), &[]));
    bench.say(1, TrainBody::EmergencyStopAcknowledged { id: stopping_place(&bench).0, outcome: Accepted });
    bench.occupy("c", true);
    bench.train(1).further_doubt = Distance::from_metres(60.0);
    bench.report(1, Mode::FullSupervision, (3, 440.0, Nominal), 0.0);
    assert_eq!(bench.remarks_with("hands train 1 over"), 0);
}

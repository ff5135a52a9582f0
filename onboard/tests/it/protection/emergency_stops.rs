//! Emergency stops and their revocation (3.10).

use EmergencyStopOutcome::*;
use etcs_proto::driver_request::Selection;

use super::*;

fn answer(bench: &Bench) -> (u8, EmergencyStopOutcome) {
    let TrainBody::EmergencyStopAcknowledged { id, outcome } = bench.rbc.last(147).body else {
        unreachable!()
    };
    (id, outcome)
}

#[test]
fn an_unconditional_stop_trips_and_brakes_in_one_tick_and_holds_to_standstill() {
    for speed in [0.0, 30.0, 120.0] {
        let mut bench = Bench::new().authorised(9000.0);
        bench.drive(speed);
        bench.wait(40.0);
        bench.radio(TrackBody::UnconditionalEmergencyStop { id: 4 }, []);
        assert_eq!((bench.mode(), bench.brakes().0, answer(&bench)), (Tr, true, (4, Unconditional)));
        assert!(bench.shows("Emergency stop"));
        bench.radio(TrackBody::EmergencyStopRevoked { id: 4 }, []);
        bench.authorise(authority(9000.0), []);
        while bench.unit.speed > 0.0 {
            assert!(bench.brakes().0 && bench.mode() == Tr && bench.prompts().is_empty());
            bench.tick();
        }
        bench.wait(10.0);
        assert!(bench.brakes().0);
        bench.stop();
        bench.acknowledge_mode(Tr);
        assert_eq!((bench.mode(), bench.is_braking()), (Pt, false));
    }
}

#[test]
fn after_an_unconditional_stop_the_driver_cannot_start_until_it_is_revoked() {
    let mut bench = on_the_line();
    bench.radio(TrackBody::UnconditionalEmergencyStop { id: 4 }, []);
    bench.acknowledge_mode(Tr);
    bench.wait(1.0);
    assert!(!bench.state.enabled.unwrap().start);
    bench.radio(TrackBody::EmergencyStopRevoked { id: 4 }, []);
    bench.select(Selection::Start);
    bench.authorise(authority(1000.0), []);
    assert_eq!(bench.mode(), Fs);
}

#[test]
fn a_conditional_stop_is_ignored_only_once_the_min_safe_front_end_has_passed_it() {
    for (behind_min_safe_front, outcome) in [(200.0, Rejected), (2.0, Rejected), (-5.0, Accepted)] {
        let mut bench = on_the_line();
        bench.drive_to(600.0, 72.0);
        let place = bench.unit.at + 2.0 - doubt(602.0) - behind_min_safe_front;
        bench.radio(conditional_stop(7, place), []);
        assert_eq!(answer(&bench), (7, outcome));
        bench.wait(5.0);
        assert_eq!(bench.is_braking(), outcome == Accepted);
        if outcome == Rejected {
            bench.authorise(authority(4000.0), []);
            assert_near(bench.end_of_authority(), 4000.0, 0.01);
        }
    }
}

#[test]
fn a_conditional_stop_ahead_stops_the_train_short_of_it_without_a_trip() {
    let mut bench = on_the_line();
    bench.drive_to(600.0, 100.0);
    bench.radio(conditional_stop(7, 1500.0), []);
    assert_eq!((answer(&bench), bench.speed_steps()), ((7, Accepted), vec![(0, 160), (1500, 0)]));
    bench.until(|bench| bench.unit.speed == 0.0);
    assert!(bench.unit.at < 1500.0 && bench.mode() == Fs && bench.gauge.release_kmh.is_none());
}

#[test]
fn a_conditional_stop_beyond_the_end_takes_the_release_speed_only_within_the_supervised_location() {
    for (place, release_speed) in [(1040.0, None), (1060.0, Some(15.0))] {
        let mut bench = Bench::new().authorised(1000.0);
        bench.radio(conditional_stop(7, place), []);
        assert_eq!(answer(&bench), (7, AcceptedUnchanged));
        assert_eq!(bench.release_speed_at(980.0), release_speed);
        assert_near(bench.end_of_authority(), 1000.0, 0.01);
    }
}

#[test]
fn a_conditional_stop_beyond_a_limit_of_authority_makes_that_an_end() {
    let mut bench = on_the_line();
    bench.authorise(authority_with(2000.0, |it| it.target_speed = kmh(80.0)), []);
    bench.radio(conditional_stop(7, 2100.0), []);
    assert_eq!((answer(&bench), bench.speed_steps()), ((7, Accepted), vec![(0, 160), (2000, 0)]));
}

#[test]
fn no_authority_is_taken_until_every_stop_is_revoked() {
    let mut bench = on_the_line();
    for (id, place) in [(1, 2000.0), (2, 1500.0), (2, 1400.0)] {
        bench.radio(conditional_stop(id, place), []);
    }
    for (id, end) in [(9, 1400.0), (2, 1400.0), (1, 3000.0)] {
        bench.radio(TrackBody::EmergencyStopRevoked { id }, []);
        assert_near(bench.end_of_authority(), 1400.0, 0.01);
        bench.authorise(authority(3000.0), []);
        assert_near(bench.end_of_authority(), end, 0.01);
    }
}

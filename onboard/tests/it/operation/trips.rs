//! Trip, Post Trip and Reversing (4.4.13, 4.4.14, 4.4.18, 5.11, 5.13).

use etcs_proto::Mode::*;
use etcs_proto::Reverser;
use etcs_proto::driver_request::Selection;
use etcs_subset026::TrackBody;

use super::ways::*;
use crate::bench::*;

#[test]
fn a_trip_is_acknowledged_at_standstill_and_start_waits_for_the_rbc() {
    let mut bench = Bench::in_mode(Fs);
    bench.drive_to(400.0, 80.0);
    bench.rbc.ignores = vec![136];
    bench.radio(EMERGENCY_STOP, []);
    assert_eq!((bench.mode(), bench.prompts()), (Tr, vec![]));
    bench.stop();
    bench.acknowledge_mode(Tr);
    assert_eq!((bench.mode(), bench.is_braking()), (Pt, false));

    bench.radio(TrackBody::EmergencyStopRevoked { id: 1 }, []);
    bench.authorise(authority(END), []);
    assert!(bench.remarked("has not recognised the exit from Trip"));
    bench.radio(TrackBody::TripExitRecognised, []);
    bench.authorise(authority(END), []);
    assert!(bench.remarked("an emergency stop is not revoked"));
    assert!(!bench.offers().start && !bench.offers().shunting);

    bench.radio(TrackBody::EmergencyStopRevoked { id: 1 }, []);
    assert!(bench.offers().start && bench.offers().shunting && bench.shows("Emergency stop"));
    bench.start_with(Os, END, []);
    assert_eq!((&bench.modes, bench.shows("Emergency stop")), (&vec![Sb, Fs, Tr, Pt, Os], false));
}

#[test]
fn an_rbc_that_never_recognises_the_exit_loses_the_session_and_override_remains() {
    let mut bench = Bench::in_mode(Tr);
    bench.rbc.ignores = vec![136];
    bench.rbc.heard.clear();
    bench.acknowledge_mode(Tr);
    bench.wait(61.0);
    assert_eq!(bench.rbc.numbers(), [136, 136, 136, 136, 156]);
    bench.select(Selection::Override);
    bench.wait(1.0);
    bench.authorise(authority(END), []);
    assert!(bench.modes.ends_with(&[Pt, Sr, Fs]), "{:?}", bench.remarks);
}

#[test]
fn post_trip_allows_only_the_national_distance_backwards() {
    for (reverser, speed, braked_at) in [(Reverser::Backward, -5.0, -60.0), (Reverser::Forward, 5.0, 5.0)] {
        let mut bench = Bench::in_mode(Pt);
        bench.set_reverser(reverser);
        bench.drive(speed);
        bench.until(Bench::is_braking);
        assert_near(bench.unit.at - START, braked_at, 0.3);
        assert_eq!(bench.mode(), Pt);
    }
}

#[test]
fn reversing_is_supervised_for_speed_and_distance_with_the_emergency_brake() {
    let mut bench = Bench::in_mode(Rv);
    assert_eq!((bench.gauge.permitted_kmh, bench.gauge.target_distance_m), (Some(30.0), Some(150.0)));
    bench.drive(-25.0);
    bench.until(Bench::is_braking);
    assert_near(bench.unit.at, -50.0, 1.0);
    assert!(bench.unit.commands.emergency_brake && bench.shows("RV distance exceeded"));

    let mut bench = Bench::in_mode(Rv);
    bench.drive(-60.0);
    bench.until(Bench::is_braking);
    assert!(bench.unit.commands.emergency_brake && bench.unit.kmh() < 40.0);
}

#[test]
fn reversing_is_not_offered_outside_an_area() {
    let mut bench = Bench::in_mode(Fs);
    bench.set_reverser(Reverser::Backward);
    assert_eq!((bench.state.reversing_permitted, bench.prompts()), (false, vec![]));
}

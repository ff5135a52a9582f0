//! The on-board half of user processes 48 and 50.

use etcs_proto::Mode::*;
use etcs_proto::driver_request::{Request, Selection};
use etcs_proto::evc_state::Connection;
use etcs_proto::radio_frame::Kind;
use etcs_proto::{Cab, TrainData};
use etcs_subset026::{Direction, Mode, TrackBody, TrainBody};

use crate::bench::*;

fn standing_at_platform() -> Bench {
    let mut bench = Bench::new().authorised(1000.0);
    bench.drive_to(400.0, 36.0);
    bench.stop();
    bench
}

#[test]
fn a_standing_train_goes_on_sight_at_once_by_either_message() {
    for body in [TrackBody::MovementAuthority, TrackBody::ShortenAuthority] {
        let mut bench = standing_at_platform();
        let end = bench.unit.at.round() + 8.0;
        bench.radio(body.clone(), [authority(end), on_sight(300.0, end)]);
        assert_eq!(bench.modes, [Sb, Fs, Os]);
        assert_eq!(bench.rbc.position().mode, Mode::OnSight);
        assert_eq!(bench.rbc.count(137), usize::from(body == TrackBody::ShortenAuthority));
        assert_near(bench.end_of_authority(), end, 0.01);
        bench.acknowledge_mode(Os);

        bench.drive_to(end - 2.0, 3.0);
        bench.stop();
        assert_eq!((bench.mode(), &bench.remarks), (Os, &vec![]));
    }
}

#[test]
fn on_sight_that_is_not_acknowledged_brakes_after_five_seconds() {
    let mut bench = standing_at_platform();
    bench.authorise(authority(1000.0), [on_sight(300.0, 1000.0)]);
    assert_near(bench.until(Bench::is_braking), 5.0, 0.01);
    assert_eq!(bench.remarks, ["service brake: On Sight not acknowledged"]);
    bench.acknowledge_mode(Os);
    assert!(!bench.is_braking());
}

#[test]
fn an_area_ahead_is_offered_in_its_window_to_a_train_that_is_slow_enough() {
    let mut bench = Bench::new().authorised(900.0);
    bench.authorise(authority(1500.0), [on_sight(1000.0, 1500.0)]);
    assert_near(bench.end_of_authority(), 1000.0, 0.01);
    bench.drive_to(810.0, 42.0);
    assert_eq!(bench.prompts(), []);
    bench.drive(39.0);
    bench.wait(1.0);
    bench.drive(42.0);
    bench.wait(1.0);
    bench.acknowledge_mode(Os);
    assert_near(bench.end_of_authority(), 1500.0, 0.01);
    assert_eq!(bench.gauge.permitted_kmh, Some(40.0));
    bench.drive_to(1100.0, 39.0);
    assert_eq!((&bench.modes, bench.prompts()), (&vec![Sb, Fs, Os], vec![]));
}

#[test]
fn a_mission_starts_on_sight_and_goes_on_in_full_supervision() {
    let mut bench = Bench::new().prepared();
    bench.select(Selection::Start);
    bench.authorise(authority(2000.0), [on_sight(0.0, 300.0)]);
    bench.wait(10.0);
    assert_eq!((bench.mode(), bench.state.waiting, bench.is_braking()), (Sb, false, false));
    bench.acknowledge_mode(Os);
    bench.drive(30.0);
    bench.until(|bench| bench.mode() == Fs);
    // The min safe front end lags by 3 m and 2 % of the way from group 1.
    assert_near(bench.unit.at, 309.5, 0.6);
}

#[test]
fn closing_the_desk_ends_the_mission_and_the_session() {
    let mut bench = standing_at_platform();
    bench.rbc.heard.clear();
    bench.close_desk();
    bench.wait(1.0);
    assert_eq!(bench.rbc.numbers(), [150, 156]);
    assert_eq!(bench.rbc.signals, [Kind::Connect, Kind::Disconnect]);
    assert_eq!(
        (bench.mode(), bench.state.connection(), bench.state.train_data_valid),
        (Sb, Connection::None, false)
    );
}

#[test]
fn a_sleeping_unit_is_hauled_freely_keeps_its_position_and_wakes_at_standstill() {
    let mut bench = Bench::new();
    bench.unit.lay(500.0, 2, []);
    bench.wires(|inputs| inputs.sleeping = true);
    bench.wait(1.0);
    assert_eq!(bench.rbc.numbers(), [155, 159, 136, 156]);
    assert_eq!(bench.rbc.position().mode, Mode::Sleeping);

    bench.drive_to(700.0, 100.0);
    bench.wires(|inputs| inputs.sleeping = false);
    assert_eq!((bench.mode(), bench.is_braking()), (Sl, false));
    bench.stop();
    bench.wait(1.0);
    let report = bench.rbc.position();
    assert_eq!((bench.mode(), report.mode, report.lrbg), (Sb, Mode::StandBy, Some(group(2))));
    assert_near(report.distance.unwrap().metres(), bench.unit.at - 500.0, 0.1);
}

#[test]
fn the_other_cab_leads_a_longer_train_the_other_way() {
    let mut bench = standing_at_platform();
    let front = bench.unit.at - LENGTH;
    bench.close_desk();
    bench.identify(Cab::B);
    bench.enter_data();
    let report = bench.rbc.position();
    assert_eq!((report.orientation, report.side), (Some(Direction::Reverse), Some(Direction::Nominal)));
    assert_near(report.distance.unwrap().metres(), front, 0.1);

    bench.request(Request::TrainData(TrainData {
        length_m: 190,
        max_speed_kmh: 140,
        ..TrainData::default()
    }));
    bench.wait(1.0);
    assert!(matches!(&bench.rbc.last(129).body, TrainBody::TrainData(data) if data.length == m(190.0)));
    bench.select(Selection::Start);
    bench.rbc.reference = Some((Some(group(1)), Direction::Reverse.into()));
    let shifted = TrackBody::ShiftedAuthority { scale: Default::default(), shift: m(600.0) };
    bench.radio(shifted, described(authority(1000.0), []));
    bench.drive(-14.0);
    bench.until(|bench| bench.mode() == Tr);
    // The end lies at -400, and the min safe front end lags by 3 m and 2 % of the 1246 m run since group 1.
    assert_near(bench.unit.at - LENGTH, -427.9, 0.6);
}

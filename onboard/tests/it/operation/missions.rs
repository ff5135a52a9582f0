//! Start and end of mission, change of cab, splitting and joining (5.4, 5.5, 5.12, 5.14).

use etcs_bus::Address;
use etcs_proto::Mode::*;
use etcs_proto::driver_request::{Request, Selection};
use etcs_proto::evc_state::{Connection, StartUp};
use etcs_proto::radio_frame::Kind;
use etcs_proto::{Cab, Level, RbcContact, TrainData, TrainInputs};
use etcs_subset026::{self as language, Direction, PositionStatus, TrackBody, TrainBody, Validity};

use super::ways::*;
use crate::bench::*;

fn reported_status(bench: &Bench) -> &TrainBody {
    &bench.rbc.last(157).body
}

/// The driver has confirmed level 2 and the RBC, which has heard the start of mission.
fn calling_with(position: PositionStatus) -> Bench {
    let mut bench = Bench::with(|setup| match position {
        PositionStatus::Invalid => setup.stored.position.as_mut().unwrap().valid = false,
        _ => {
            setup.stored =
                etcs_onboard::StoredData { national_values: Some(national()), ..Default::default() }
        }
    });
    bench.identify(Cab::A);
    assert_eq!(bench.state.start_up(), StartUp::Level);
    bench.enter_level(Level::Two);
    assert_eq!(bench.state.start_up(), StartUp::RbcContact);
    enter_rbc(&mut bench);
    assert_eq!(reported_status(&bench), &TrainBody::StartOfMission(position));
    assert!(bench.state.waiting && !bench.offers().train_data);
    bench
}

fn enter_rbc(bench: &mut Bench) {
    bench.request(Request::RbcContact(RbcContact { rbc: RBC.into(), phone_number: "112".into() }));
    bench.wait(1.0);
}

#[test]
fn a_valid_position_needs_only_the_driver_and_the_train_data() {
    let mut bench = Bench::new();
    bench.identify(Cab::A);
    bench.wait(1.0);
    assert_eq!(reported_status(&bench), &TrainBody::StartOfMission(PositionStatus::Valid));
    bench.select(Selection::Start);
    assert_eq!(bench.rbc.numbers(), [155, 159, 157]);

    bench.enter_data();
    bench.select(Selection::Start);
    assert!(matches!(bench.rbc.last(132).body, TrainBody::AuthorityRequest(it) if it.start_selected));
    assert!(bench.state.waiting);
    bench.authorise(authority(END), []);
    assert_eq!((bench.mode(), bench.state.waiting), (Fs, false));
}

#[test]
fn an_invalid_position_that_the_rbc_confirms_carries_an_authority() {
    let mut bench = calling_with(PositionStatus::Invalid);
    bench.radio(TrackBody::PositionConfirmed, []);
    bench.enter_data();
    bench.start_with(Fs, END, []);
    assert_eq!(bench.mode(), Fs);
}

#[test]
fn a_train_without_a_position_finds_one_in_staff_responsible_and_confirms_the_track_ahead() {
    for position in [PositionStatus::Invalid, PositionStatus::Unknown] {
        let mut bench = calling_with(position);
        bench.rbc.reference = Some((None, Validity::Both));
        bench.radio(TrackBody::TrainAccepted, []);
        bench.enter_data();
        bench.start_in_staff_responsible();
        assert_eq!((bench.rbc.position().lrbg, bench.gauge.permitted_kmh), (None, Some(40.0)));

        bench.unit.lay(200.0, 2, []);
        bench.drive_to(220.0, 30.0);
        assert_eq!(bench.rbc.position().lrbg, Some(group(2)));
        bench.rbc.reference = Some((Some(group(2)), Direction::Nominal.into()));
        bench.radio(track_ahead_free(100.0, 200.0), []);
        bench.select(Selection::TrackAheadFree);
        assert_eq!(bench.rbc.count(149), 0);
        bench.until(|bench| bench.state.track_ahead_free_asked);
        assert_near(bench.unit.at, 300.0, 1.0);
        bench.select(Selection::TrackAheadFree);
        assert_eq!((bench.rbc.count(149), bench.state.track_ahead_free_asked), (1, false));
        bench.authorise(authority(END), []);
        assert_eq!(bench.modes, [Sb, Sr, Fs]);
    }
}

#[test]
fn a_rejected_train_ends_its_session_and_tells_the_driver() {
    let mut bench = calling_with(PositionStatus::Invalid);
    bench.radio(TrackBody::TrainRejected, []);
    bench.wait(1.0);
    assert!(bench.shows("Train is rejected") && bench.offers().level);
    assert_eq!((bench.rbc.count(156), bench.state.connection()), (1, Connection::None));
}

#[test]
fn naming_the_same_rbc_again_does_not_leave_the_driver_waiting() {
    let mut bench = calling_with(PositionStatus::Unknown);
    bench.radio(TrackBody::TrainAccepted, []);
    enter_rbc(&mut bench);
    assert!(!bench.state.waiting && bench.offers().train_data);
}

#[test]
fn entering_level_2_again_asks_for_the_rbc_again() {
    let mut bench = Bench::in_mode(Sb);
    bench.enter_level(Level::Two);
    assert_eq!(bench.state.start_up(), StartUp::RbcContact);
    bench.select(Selection::ContactLastRbc);
    assert!(bench.offers().start && bench.rbc.count(157) == 1);
    bench.close_desk();
    bench.identify(Cab::A);
    bench.wait(1.0);
    assert_eq!(bench.rbc.count(157), 2, "it is valid again");
}

#[test]
fn an_rbc_that_the_driver_has_entered_is_valid_even_if_it_does_not_answer() {
    let mut bench = Bench::with(|setup| setup.stored.rbc = None);
    bench.rbc.out_of_reach = true;
    bench.identify(Cab::A);
    enter_rbc(&mut bench);
    bench.close_desk();
    bench.identify(Cab::A);
    assert_eq!((bench.state.start_up(), bench.state.waiting), (StartUp::None, true));
}

#[test]
fn a_level_that_the_driver_enters_in_stand_by_makes_the_rbc_invalid() {
    let mut bench = Bench::with(|setup| setup.stored.level = Some(Level::Ntc)).prepared();
    bench.enter_level(Level::Zero);
    bench.select(Selection::Start);
    bench.acknowledge_mode(Un);
    bench.select(Selection::Override);
    bench.enter_level(Level::Two);
    bench.wait(1.0);
    assert_eq!((bench.mode(), &bench.rbc.signals), (Sr, &vec![]));
}

#[test]
fn closing_the_desk_during_start_of_mission_deletes_national_values_that_lie_ahead() {
    for (closes, speed) in [(false, 25.0), (true, 40.0)] {
        let mut bench = Bench::in_mode(Sb);
        let values = language::NationalValues {
            valid_from: Some(m(150.0)),
            staff_responsible_speed: kmh(25.0),
            ..national()
        };
        bench.general([language::PacketBody::NationalValues(Box::new(values))]);
        if closes {
            bench.close_desk();
            bench = bench.prepared();
        }
        bench.start_in_staff_responsible();
        bench.drive_to(200.0, 20.0);
        assert_eq!(bench.gauge.permitted_kmh, Some(speed));
    }
}

#[test]
fn a_mission_that_starts_without_a_session_goes_on_calling_the_last_rbc() {
    let mut bench = Bench::with(|setup| setup.stored.level = None);
    bench.rbc.out_of_reach = true;
    bench.identify(Cab::A);
    bench.enter_level(Level::Two);
    bench.select(Selection::ContactLastRbc);
    bench.enter_data();
    bench.select(Selection::Start);
    bench.acknowledge_mode(Sr);
    bench.rbc.out_of_reach = false;
    bench.wait(15.0);
    assert_eq!(bench.state.connection(), Connection::Up);
}

#[test]
fn without_an_rbc_start_offers_staff_responsible_after_three_calls() {
    let mut bench = Bench::new();
    bench.rbc.out_of_reach = true;
    let mut bench = bench.prepared();
    assert_eq!(bench.rbc.signals.iter().filter(|it| **it == Kind::Connect).count(), 3);
    assert_eq!(bench.state.connection(), Connection::Lost);
    bench.select(Selection::Start);
    bench.acknowledge_mode(Sr);
    assert_eq!(bench.mode(), Sr);
}

#[test]
fn no_mode_can_be_selected_before_the_driver_is_known() {
    let mut bench = Bench::with(|setup| setup.stored.level = Some(Level::Zero));
    bench.post(Address::WORLD, TrainInputs { open_desk: Cab::A.into(), ..Default::default() });
    bench.select(Selection::Shunting);
    bench.select(Selection::Shunting);
    assert_eq!((bench.mode(), bench.state.start_up()), (Sb, StartUp::DriverId));
}

#[test]
fn a_new_level_takes_back_what_start_has_asked_for() {
    let mut bench = Bench::in_mode(Sb);
    bench.select(Selection::Start);
    bench.general([level_order(Level::Zero, None)]);
    bench.acknowledge(level_prompt(Level::Zero));
    bench.select(Selection::Start);
    assert_eq!(bench.prompts(), [mode_prompt(Un)]);
    bench.general([level_order(Level::Two, None)]);
    assert_eq!(bench.prompts(), []);
}

#[test]
fn closing_the_desk_reports_an_end_of_mission_only_if_there_was_a_mission() {
    for mode in [Sb, Fs, Ls, Sr, Os, Nl, Un, Pt, Sn, Rv] {
        let mut bench = Bench::in_mode(mode);
        bench.close_desk();
        bench.wait(1.0);
        assert_eq!((bench.rbc.count(150), bench.rbc.count(156)), (usize::from(mode != Sb), 1), "{mode:?}");
    }
}

#[test]
fn an_unanswered_end_of_mission_is_repeated_three_times() {
    let mut bench = Bench::in_mode(Fs);
    bench.rbc.ignores = vec![150];
    bench.close_desk();
    assert_near(bench.until(|bench| bench.rbc.count(156) == 1), 60.0, 0.2);
    assert_eq!(bench.rbc.count(150), 4);
}

#[test]
fn a_unit_that_is_joined_and_split_off_reports_each_mode_and_one_end_of_mission() {
    for pause in [0.0, 5.0] {
        let mut bench = Bench::in_mode(Fs);
        bench.close_desk();
        bench.wait(pause);
        for (sleeping, mode) in [(true, language::Mode::Sleeping), (false, language::Mode::StandBy)] {
            bench.wires(|inputs| inputs.sleeping = sleeping);
            bench.wait(5.0);
            assert_eq!(bench.rbc.position().mode, mode);
        }
        assert_eq!((bench.rbc.count(150), bench.state.driver_id.as_str()), (1, ""));
        assert_eq!(bench.authorised(END).modes, [Sb, Fs, Sb, Sl, Sb, Fs]);
    }
}

#[test]
fn the_front_part_of_a_split_train_keeps_its_mission_and_reports_its_new_length() {
    let mut bench = Bench::in_mode(Fs);
    bench.request(Request::TrainData(TrainData { length_m: 60, ..bench.state.train_data.unwrap() }));
    assert!(matches!(&bench.rbc.last(129).body, TrainBody::TrainData(data) if data.length == m(60.0)));
    assert_eq!(bench.modes, [Sb, Fs]);
}

#[test]
fn a_mission_never_changes_ends_even_if_no_time_passes_between_the_desks() {
    let mut bench = Bench::in_mode(Fs);
    bench.identify(Cab::B);
    bench.wait(1.0);
    assert_eq!((&bench.modes, bench.rbc.count(150), bench.rbc.count(157)), (&vec![Sb, Fs, Sb], 1, 2));
    assert_eq!(bench.rbc.position().orientation, Some(Direction::Reverse));
}

#[test]
fn a_non_leading_engine_is_hauled_freely_and_starts_anew_when_it_is_to_lead() {
    let mut bench = Bench::in_mode(Nl);
    bench.drive_to(600.0, 100.0);
    bench.wires(|inputs| inputs.non_leading = false);
    assert_eq!((bench.mode(), bench.is_braking()), (Nl, false));
    bench.stop();
    bench.wait(1.0);
    assert_eq!((bench.rbc.count(150), bench.state.start_up()), (1, StartUp::DriverId));
}

#[test]
fn train_data_that_a_lost_connection_left_unacknowledged_are_sent_again() {
    let mut bench = Bench::in_mode(Sb);
    bench.rbc.ignores = vec![129];
    bench.request(Request::TrainData(bench.state.train_data.unwrap()));
    assert!(!bench.offers().start);
    bench.rbc.ignores.clear();
    bench.rbc.signal(Kind::Lost);
    bench.until(|bench| bench.offers().start);
    assert_eq!((bench.rbc.count(129), bench.rbc.count(157)), (3, 1));
}

#[test]
fn train_data_that_is_not_acknowledged_is_sent_again() {
    let mut bench = Bench::new();
    bench.rbc.ignores.push(129);
    bench.identify(Cab::A);
    bench.wait(1.0);
    bench.request(Request::TrainData(bench.state.train_data.unwrap()));
    bench.wait(1.0);
    assert!(bench.state.waiting);
    bench.rbc.ignores.clear();
    bench.wait(40.0);
    assert_eq!(bench.rbc.numbers().iter().filter(|&&number| number == 129).count(), 2);
    assert!(!bench.state.waiting);
}

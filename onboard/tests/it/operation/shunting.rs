//! Shunting, selected and ordered (4.4.8, 4.4.20, 5.6, 5.7).

use etcs_proto::Mode::*;
use etcs_proto::driver_request::Selection;
use etcs_proto::evc_state::{Connection, StartUp};
use etcs_proto::{Cab, Level, Reverser};
use etcs_subset026::Mode::StandBy;
use etcs_subset026::{Aspect, PacketBody, Timestamp, TrackBody, Validity};

use super::ways::*;
use crate::bench::*;

const STOP: PacketBody = PacketBody::DangerForShunting(Aspect::Stop);

#[test]
fn granted_shunting_ends_the_mission_and_runs_both_ways_at_30() {
    let mut bench = Bench::in_mode(Fs);
    bench.ask_to_shunt([]);
    bench.drive_to(200.0, 28.0);
    bench.stop();
    assert_eq!((bench.rbc.count(150), bench.state.connection()), (1, Connection::None));
    bench.set_reverser(Reverser::Backward);
    bench.drive_to(50.0, -28.0);
    bench.select(Selection::ExitShunting);
    assert_eq!((bench.mode(), bench.gauge.permitted_kmh, &bench.remarks), (Sh, Some(30.0), &vec![]));
    bench.stop();
    bench.select(Selection::ExitShunting);
    assert_eq!((bench.mode(), bench.state.start_up()), (Sb, StartUp::DriverId));
}

#[test]
fn a_request_may_be_refused_or_go_unanswered_and_only_its_own_answer_counts() {
    let mut bench = Bench::in_mode(Fs);
    bench.select(Selection::Shunting);
    bench.radio(TrackBody::ShuntingAuthorised { request: Timestamp(1) }, []);
    assert!(bench.state.waiting);
    bench.radio(TrackBody::ShuntingRefused { request: bench.rbc.last(130).timestamp }, []);
    assert!(bench.shows("SH refused") && !bench.state.waiting);

    bench.rbc.heard.clear();
    bench.select(Selection::Shunting);
    bench.wait(61.0);
    assert_eq!(bench.rbc.numbers(), [130, 130, 130, 130, 156]);
    assert!(bench.shows("SH request failed") && bench.mode() == Fs);
}

#[test]
fn an_area_ahead_is_an_end_of_authority_until_it_is_acknowledged() {
    let mut bench = Bench::in_mode(Fs);
    bench.authorise(authority(END), profile(&[(Sh, 500.0, END)]));
    assert_near(bench.end_of_authority(), 500.0, 0.01);
    bench.drive(25.0);
    bench.until(|bench| !bench.prompts().is_empty());
    assert_near(bench.unit.at, 300.0, 1.0);
    bench.acknowledge_mode(Sh);
    bench.drive_to(600.0, 25.0);
    assert_eq!((bench.mode(), bench.rbc.count(150), bench.is_braking()), (Sh, 1, false));
}

#[test]
fn a_mode_ordered_at_the_train_brakes_until_it_is_acknowledged() {
    for mode in [Sh, Ls, Os] {
        let mut bench = Bench::in_mode(Fs);
        bench.authorise(authority(END), profile(&[(mode, 0.0, END)]));
        assert_near(bench.until(Bench::is_braking), 5.0, 0.01);
        bench.acknowledge_mode(mode);
        assert_eq!((bench.mode(), bench.is_braking()), (mode, false));
    }
}

#[test]
fn override_passes_one_shunting_stop() {
    let mut bench = Bench::in_mode(Sh);
    bench.select(Selection::Override);
    bench.read_group(2, [STOP]);
    assert_eq!(bench.mode(), Sh);
    bench.read_group(3, [STOP]);
    assert!(bench.mode() == Tr && bench.shows("SH stop order"));
}

#[test]
fn in_level_0_a_shunting_stop_counts_only_at_the_border_of_level_2() {
    let mut bench = Bench::in_mode(Un);
    bench.select(Selection::Shunting);
    bench.read_group(3, [STOP]);
    assert_eq!(bench.mode(), Sh);
    bench.read_group(4, [STOP, level_order(Level::Two, None)]);
    bench.wait(1.0);
    assert_eq!((bench.mode(), bench.state.level()), (Tr, Level::Two));
}

#[test]
fn the_last_level_order_waits_for_the_end_of_shunting() {
    let stay = PacketBody::ConditionalLevelTransition(vec![level_code(Level::Two)]);
    for (last, level) in [(level_order(Level::Ntc, None), Level::Ntc), (stay, Level::Two)] {
        let mut bench = Bench::in_mode(Sh);
        bench.read_group(2, [level_order(Level::Zero, None)]);
        bench.read_group(3, [last]);
        assert_eq!(bench.state.level(), Level::Two);
        bench.select(Selection::ExitShunting);
        bench.wait(1.0);
        assert_eq!(bench.state.level(), level);
    }
}

#[test]
fn maintained_shunting_lasts_for_one_change_of_cab() {
    let mut bench = Bench::in_mode(Ps);
    bench.open_desk(Cab::B);
    bench.close_desk();
    assert_eq!(bench.modes, [Sb, Sh, Ps, Sh, Sb]);
}

#[test]
fn a_shortening_deletes_the_list_of_groups_for_the_shunting_area() {
    for (is_shortened, mode) in [(false, Tr), (true, Sh)] {
        let mut bench = Bench::in_mode(Fs);
        let list = PacketBody::ShuntingBalises(vec![group(2)]);
        bench.authorise(authority(END), profile(&[(Sh, 250.0, END)]).into_iter().chain([list]));
        if is_shortened {
            let (scale, shift, direction) = (Default::default(), m(0.0), Validity::Both);
            let location = m(900.0);
            bench.radio(TrackBody::ConditionalEmergencyStop { id: 1, scale, shift, direction, location }, []);
        }
        bench.acknowledge_mode(Sh);
        bench.read_group(3, []);
        assert_eq!(bench.mode(), mode);
    }
}

#[test]
fn closing_the_desk_after_shunting_opens_a_session_to_report_stand_by() {
    let mut bench = Bench::in_mode(Fs);
    bench.ask_to_shunt([]);
    bench.wait(1.0);
    bench.rbc.heard.clear();
    bench.close_desk();
    bench.wait(1.0);
    assert_eq!((bench.rbc.numbers(), bench.rbc.position().mode), (vec![155, 159, 136], StandBy));
}

#[test]
fn passive_shunting_and_the_return_from_it_are_not_reported() {
    let mut bench = Bench::in_mode(Sh);
    bench.rbc.heard.clear();
    bench.maintain_shunting();
    bench.close_desk();
    bench.open_desk(Cab::B);
    assert_eq!((&bench.modes, bench.rbc.numbers()), (&vec![Sb, Sh, Ps, Sh], vec![]));
}

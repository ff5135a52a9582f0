//! What a change of mode deletes, and what it leaves (4.10, 4.11).

use etcs_proto::Mode::{self, *};
use etcs_proto::driver_request::Selection;
use etcs_proto::evc_state::StartUp;
use etcs_proto::{Cab, Level};
use etcs_subset026::{Adhesion, PacketBody, Tsr};

use super::causes::cause;
use super::ways::*;
use crate::bench::*;

/// The modes that follow Full Supervision, each with a condition that leads there.
const EXITS: [(Mode, u8); 11] = [
    (Np, 29),
    (Sb, 28),
    (Sh, 6),
    (Ls, 72),
    (Sr, 37),
    (Os, 40),
    (Nl, 46),
    (Un, 21),
    (Tr, 20),
    (Sn, 56),
    (Rv, 59),
];

fn kept_in(packets: &[PacketBody], is_there: fn(&Bench) -> bool) -> Vec<Mode> {
    let keeps = |(mode, condition)| {
        let mut bench = Bench::in_mode(Fs);
        bench.general(packets.to_vec());
        assert!(is_there(&bench));
        cause(&mut bench, Fs, mode, condition);
        assert_eq!(bench.mode(), mode);
        is_there(&bench).then_some(mode)
    };
    EXITS.into_iter().filter_map(keeps).collect()
}

#[test]
fn what_the_trackside_has_sent_outlives_only_its_modes() {
    assert_eq!(kept_in(&[text("Leaves")], |it| it.shows("Leaves")), [Ls, Sr, Os, Un, Tr, Rv]);
    let slippery = PacketBody::Adhesion(Adhesion { end: m(END), slippery: true, ..Default::default() });
    assert_eq!(kept_in(&[slippery], |it| it.state.slippery_rail), [Ls, Sr, Os, Un, Tr, Rv]);
    let announcement = level_order(Level::Zero, Some(900.0));
    assert_eq!(kept_in(&[announcement], |it| it.state.announced_level() == Level::Zero), [Ls, Os, Tr]);
}

#[test]
fn what_the_driver_has_entered_outlives_only_its_modes() {
    assert_eq!(kept_in(&[], |it| it.state.train_data_valid), [Ls, Sr, Os, Un, Tr, Sn, Rv]);
    assert_eq!(kept_in(&[], |it| it.state.running_number_valid), [Sh, Ls, Sr, Os, Nl, Un, Tr, Sn, Rv]);
    assert_eq!(kept_in(&[], |it| it.state.driver_id == "4711"), [Sb, Sh, Ls, Sr, Os, Nl, Un, Tr, Sn, Rv]);
}

#[test]
fn an_authority_does_not_come_back_with_level_2() {
    for (mode, condition) in [(Un, 21), (Sn, 56)] {
        let mut bench = Bench::in_mode(Fs);
        cause(&mut bench, Fs, mode, condition);
        bench.general([level_order(Level::Two, None)]);
        assert_eq!(bench.modes, [Sb, Fs, mode, Tr]);
    }
}

#[test]
fn a_temporary_restriction_outlives_a_trip_and_override_but_not_the_mission() {
    let mut bench = Bench::in_mode(Fs);
    bench.general([PacketBody::Tsr(Tsr { end: m(END), speed: kmh(10.0), ..Default::default() })]);
    bench.radio(EMERGENCY_STOP, []);
    bench.acknowledge_mode(Tr);
    bench.select(Selection::Override);
    assert_eq!((bench.mode(), bench.gauge.permitted_kmh), (Sr, Some(10.0)));

    bench.close_desk();
    let bench = bench.authorised(10_000.0);
    assert_eq!(bench.gauge.permitted_kmh, Some(160.0));
}

#[test]
fn a_handover_and_a_track_ahead_free_request_go_with_the_authority() {
    let mut bench = Bench::in_mode(Os);
    bench.general([handover(NEXT_RBC, 200.0)]);
    bench.select(Selection::Override);
    bench.drive_to(250.0, 25.0);
    assert_eq!(bench.state.rbc_contact.as_ref().unwrap().rbc, u32::from(RBC));

    bench.radio(track_ahead_free(0.0, 900.0), []);
    assert!(bench.state.track_ahead_free_asked);
    bench.authorise(authority(END), []);
    assert_eq!((bench.mode(), bench.state.track_ahead_free_asked), (Fs, false));
}

#[test]
fn a_unit_that_was_moved_without_power_doubts_its_level_and_position() {
    for (moved, step) in [(false, StartUp::None), (true, StartUp::Level)] {
        let mut bench = Bench::in_mode(Np);
        if moved {
            bench.unit.forced = Some(0.5);
            bench.wait(5.0);
            bench.unit.forced = None;
            bench.stop();
        }
        bench.wires(|inputs| inputs.power_off = false);
        bench.identify(Cab::A);
        assert_eq!(bench.state.start_up(), step);
    }
}

#[test]
fn cold_movement_is_the_distance_from_where_the_power_went_and_not_the_way_run() {
    for (offsets, step) in [([1.5, 0.0, -1.5], StartUp::None), ([1.5, 2.5, 0.0], StartUp::Level)] {
        let mut bench = Bench::in_mode(Np);
        for distance_m in offsets {
            bench.post(etcs_bus::Address::WORLD, etcs_proto::Odometry { distance_m, speed_mps: 0.0 });
            bench.tick();
        }
        bench.wires(|inputs| inputs.power_off = false);
        bench.identify(Cab::A);
        assert_eq!(bench.state.start_up(), step);
    }
}

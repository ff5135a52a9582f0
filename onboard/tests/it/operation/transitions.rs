//! Every row of the transition table (4.6.2), and its priorities.

use etcs_proto::Mode::{self, *};
use etcs_proto::driver_request::Selection;
use etcs_proto::{Cab, Level};
use etcs_subset026::{Aspect, PacketBody, ReportedError, TrackBody, TrainPacket};

use super::causes::{cause, why_never};
use super::ways::*;
use crate::bench::*;

/// The EVC's own table, so that a new row cannot go untested.
#[path = "../../../src/modes/table.rs"]
mod table;

fn rows() -> impl Iterator<Item = (Mode, Mode, u8)> {
    table::TRANSITIONS.iter().flat_map(|&(modes, to, _, conditions)| {
        modes.iter().flat_map(move |&from| conditions.iter().map(move |&it| (from, to, it as u8)))
    })
}

#[test]
fn every_row_is_reached_by_its_own_condition_or_cannot_occur() {
    let (never, possible): (Vec<_>, Vec<_>) =
        rows().partition(|&(from, _, condition)| why_never(from, condition).is_some());
    for &(from, to, condition) in &possible {
        println!("{from:?} to {to:?} by condition {condition}");
        let mut bench = Bench::in_mode(from);
        cause(&mut bench, from, to, condition);
        bench.wait(0.5);
        assert!(bench.modes.ends_with(&[from, to]), "{:?} {:?}", bench.modes, bench.remarks);
        assert_eq!(bench.evc.entry_condition(), Some(condition));
    }
    assert_eq!((possible.len(), never.len()), (178, 20));
}

#[test]
fn of_two_conditions_in_one_tick_the_higher_priority_wins() {
    type Both = fn(&mut Bench);
    fn queue(bench: &mut Bench, body: TrackBody, packets: Vec<PacketBody>) {
        bench.rbc.queue(RBC, body, packets);
    }
    let cases: [(Mode, Both, Mode); 10] = [
        (Fs, |bench| bench.wires(|it| (it.isolated, it.power_off) = (true, true)), Is),
        (Np, |bench| bench.wires(|it| (it.isolated, it.power_off) = (true, false)), Is),
        (Fs, |bench| bench.wires(|it| (it.power_off, it.safety_fault) = (true, true)), Np),
        (Sh, |bench| bench.wires(|it| (it.safety_fault, it.open_desk) = (true, Cab::None.into())), Sf),
        (
            Fs,
            |bench| {
                queue(bench, EMERGENCY_STOP, vec![]);
                bench.wires(|inputs| inputs.safety_fault = true);
            },
            Sf,
        ),
        (
            Fs,
            |bench| {
                queue(bench, EMERGENCY_STOP, vec![]);
                bench.close_desk();
            },
            Tr,
        ),
        (
            Sr,
            |bench| {
                queue(bench, TrackBody::General, vec![level_order(Level::Zero, None)]);
                bench.close_desk();
            },
            Sb,
        ),
        (
            Pt,
            |bench| {
                queue(bench, TrackBody::MovementAuthority, described(authority(END), []));
                bench.close_desk();
            },
            Sb,
        ),
        (
            Sr,
            |bench| {
                bench.read_group(3, [PacketBody::StopIfInSr(Aspect::Stop), level_order(Level::Zero, None)])
            },
            Tr,
        ),
        (
            Un,
            |bench| {
                bench.select(Selection::Override);
                bench.authorise(authority(END), [level_order(Level::Two, None)]);
            },
            Sr,
        ),
    ];
    for (index, (from, both, to)) in cases.into_iter().enumerate() {
        let mut bench = Bench::in_mode(from);
        both(&mut bench);
        assert!(bench.modes.ends_with(&[from, to]), "case {index}: {:?}", bench.modes);
    }
}

#[test]
fn an_emergency_stop_at_the_border_beats_override() {
    let mut bench = Bench::in_mode(Un);
    bench.select(Selection::Override);
    cause(&mut bench, Un, Tr, 20);
    assert_eq!(bench.modes, [Sb, Un, Tr]);
}

#[test]
fn only_no_power_system_failure_and_trip_hold_the_emergency_brake() {
    for mode in [Np, Sb, Ps, Sh, Fs, Ls, Sr, Os, Sl, Nl, Un, Tr, Pt, Sf, Is, Sn, Rv] {
        assert_eq!(
            Bench::in_mode(mode).unit.commands.emergency_brake,
            matches!(mode, Np | Sf | Tr),
            "{mode:?}"
        );
    }
}

#[test]
fn nothing_leads_out_of_isolation() {
    let mut bench = Bench::in_mode(Is);
    bench.wires(|inputs| (inputs.isolated, inputs.power_off) = (false, true));
    bench.wires(|inputs| inputs.power_off = false);
    bench.open_desk(Cab::A);
    assert_eq!(bench.modes, [Sb, Is]);
}

#[test]
fn a_fault_in_a_hauled_engine_is_reported_and_remembered_but_does_not_stop_the_train() {
    for mode in [Sl, Nl] {
        let mut bench = Bench::in_mode(mode);
        bench.drive(60.0);
        bench.wait(90.0);
        bench.wires(|inputs| inputs.safety_fault = true);
        bench.wires(|inputs| inputs.safety_fault = false);
        bench.wait(1.0);
        assert_eq!((bench.mode(), bench.is_braking()), (mode, false));
        let fault = TrainPacket::Error(ReportedError::SafetyCritical);
        assert!(bench.rbc.heard.iter().any(|(_, message)| message.packets.contains(&fault)), "{mode:?}");

        bench.stop();
        bench.wires(|inputs| (inputs.sleeping, inputs.non_leading) = (false, false));
        bench.wait(1.0);
        assert!(bench.modes.ends_with(&[mode, Sb, Sf]), "{:?}", bench.modes);
        bench.wires(|inputs| inputs.power_off = true);
        bench.wires(|inputs| inputs.power_off = false);
        bench.wait(1.0);
        assert_eq!(bench.mode(), Sb);
    }
}

#[test]
fn a_fault_in_passive_shunting_waits_for_a_desk_to_open() {
    let mut bench = Bench::in_mode(Ps);
    bench.wires(|inputs| inputs.safety_fault = true);
    assert_eq!((bench.mode(), bench.is_braking()), (Ps, false));
    bench.open_desk(Cab::A);
    bench.wait(1.0);
    assert_eq!(bench.mode(), Sf);
}

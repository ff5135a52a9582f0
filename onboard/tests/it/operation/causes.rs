//! What brings about each condition of 4.6.3, through the EVC's inputs alone.

use etcs_proto::Mode::{self, *};
use etcs_proto::driver_request::Selection;
use etcs_proto::{Cab, Level};
use etcs_subset026::{Aspect, NationalValues, PacketBody, Reaction};

use super::ways::*;
use crate::bench::*;

const BORDER: f64 = 150.0;

/// Why a condition never holds in a mode, in levels 0, NTC and 2.
pub(super) fn why_never(from: Mode, condition: u8) -> Option<&'static str> {
    match (condition, from) {
        (12 | 32 | 44 | 67, _) => Some("it needs level 1"),
        (18, _) => Some("a trip order comes with a level 1 authority, which no other level accepts (4.8.3)"),
        (35 | 38, _) => Some("it needs a national system behind an STM"),
        (5, Fs | Ls | Os | Sr) => Some("it needs level 0, NTC or 1, and these modes end with level 2"),
        _ => None,
    }
}

/// The bench stands in `from`. A cause that needs a history starts afresh.
pub(super) fn cause(bench: &mut Bench, from: Mode, to: Mode, condition: u8) {
    let level = if to == Sn { Level::Ntc } else { Level::Zero };
    match (condition, from) {
        (1, _) => bench.wires(|inputs| inputs.isolated = true),
        (2 | 23, _) => bench.open_desk(Cab::A),
        (3, _) => bench.wires(|inputs| inputs.sleeping = false),
        (4, _) => bench.wires(|inputs| inputs.power_off = false),
        (5, _) => {
            match from {
                Sb => bench.enter_level(Level::Zero),
                Pt => bench.general([level_order(Level::Zero, Some(START - 1.0))]),
                _ => {}
            }
            bench.select(Selection::Shunting);
        }
        (6, _) => bench.ask_to_shunt([]),
        (7, _) => bench.acknowledge_mode(Tr),
        (8, _) => bench.start_in_staff_responsible(),
        (10 | 31 | 40 | 51 | 72 | 73 | 74, _) => bench.authorise(authority(END), profile(&[(to, 0.0, END)])),
        (13, _) => bench.wires(|inputs| inputs.safety_fault = true),
        (14, _) => {
            bench.close_desk();
            bench.wires(|inputs| inputs.sleeping = true);
        }
        (15 | 50 | 70, Sb | Pt) => bench.start_with(to, END, []),
        (15 | 50 | 70, _) => {
            bench.authorise(authority(END), profile(&[(from, 0.0, 250.0), (to, 250.0, END)]));
            bench.acknowledge_mode(to);
        }
        (16, _) => {
            bench.authorise(authority(BORDER), profile(&[(from, 0.0, END)]));
            bench.drive_until_mode_changes(10.0);
        }
        (17 | 66, _) => {
            let reaction = if condition == 17 { Reaction::Trip } else { Reaction::None };
            bench.general([linking(reaction, &[(BORDER, 2)])]);
            if condition == 66 {
                bench.unit.lay_changed(BORDER - 3.0, 2, [], |header| header.index = 1 - header.index);
            }
            bench.drive_until_mode_changes(20.0);
        }
        (19, _) => bench.select(Selection::ExitShunting),
        (20, Un | Sn) => enter_level_2(bench, |bench| bench.radio(EMERGENCY_STOP, [])),
        (20, _) => bench.radio(EMERGENCY_STOP, []),
        (21 | 56, _) => bench.general([level_order(level, None)]),
        (22, _) => {
            bench.read_group(3, [PacketBody::StopShuntingOnDeskOpening]);
            bench.open_desk(Cab::A);
        }
        (25 | 34 | 61 | 71, _) => {
            enter_level_2(bench, |bench| bench.authorise(authority(END), profile(&[(to, BORDER, END)])));
        }
        (26 | 27 | 30, _) => {
            if condition != 27 {
                bench.maintain_shunting();
            }
            bench.wires(|inputs| inputs.passive_shunting = condition != 30);
            bench.close_desk();
        }
        (28, _) => bench.close_desk(),
        (29, _) => bench.wires(|inputs| inputs.power_off = true),
        (36, _) => {
            bench.allow_staff_responsible(END, Some(&[2]));
            bench.read_group(3, []);
        }
        (37, _) => bench.select(Selection::Override),
        (39, _) => enter_level_2(bench, |_| {}),
        (41, _) => {
            let values =
                NationalValues { contact_time: secs(20.0), contact_reaction: Reaction::Trip, ..national() };
            bench.general([PacketBody::NationalValues(Box::new(values))]);
            bench.wait(21.0);
        }
        (42, _) => {
            bench.drive_to(BORDER, 30.0);
            bench.allow_staff_responsible(5.0, None);
            bench.drive_until_mode_changes(30.0);
        }
        (43, _) => {
            *bench = Bench::new().authorised(BORDER);
            bench.select(Selection::Override);
            bench.until(|bench| !bench.state.override_active);
            bench.drive_until_mode_changes(20.0);
        }
        (45, _) => enter_level_2(bench, |bench| bench.select(Selection::Override)),
        (46, _) => bench.select_non_leading(),
        (47, _) => bench.wires(|inputs| inputs.non_leading = false),
        (49, _) => bench.read_group(3, [PacketBody::DangerForShunting(Aspect::Stop)]),
        (52, _) => {
            *bench = Bench::in_mode(Sb);
            bench.ask_to_shunt([PacketBody::ShuntingBalises(vec![group(2)])]);
            bench.read_group(3, []);
        }
        (54, _) => bench.read_group(3, [PacketBody::StopIfInSr(Aspect::Stop)]),
        (58 | 60, _) => {
            bench.enter_level(level);
            bench.select(Selection::Start);
            bench.acknowledge_mode(to);
        }
        (59, _) => bench.begin_reversing(),
        (62 | 63 | 68, _) => {
            if condition == 68 {
                *bench = Bench::in_mode(Sh);
                cause(bench, Sh, Tr, 49);
            }
            bench.read_group(4, [level_order(level, None)]);
            bench.acknowledge_mode(Tr);
        }
        (65, _) => {
            bench.unit.lay(BORDER, 2, []);
            // Q_UPDOWN, and M_VERSION 3.0.
            bench.unit.balises.iter_mut().for_each(|(_, telegram)| telegram[0] = 0b1011_0000);
            bench.drive_until_mode_changes(20.0);
        }
        (69, _) => {
            *bench = Bench::in_mode(Sb);
            bench.start_with(from, END, [speeds(&[(START - 2.0, 160.0)])]);
            bench.drive_until_mode_changes(-2.0);
        }
        _ => panic!("condition {condition} in {from:?} has neither a cause nor a reason why it never holds"),
    }
}

fn enter_level_2(bench: &mut Bench, before_the_border: impl FnOnce(&mut Bench)) {
    bench.general([level_order(Level::Two, Some(BORDER))]);
    before_the_border(bench);
    bench.drive_until_mode_changes(20.0);
    assert_near(bench.unit.at, BORDER, 1.0);
}

//! At the station, board A is 120 m before points P1, whose legs are foul for 45 of their 60 m.

use etcs_bus::{Address, Envelope};
use etcs_proto::route_state::Phase;
use etcs_proto::*;

use crate::rig::Rig;

const P1: u32 = 0;
const P2: u32 = 1;
const NOTHING: [&str; 0] = [];

/// What has been raised after 8 s more.
fn raised(rig: &mut Rig) -> Vec<&'static str> {
    (0..80).for_each(|_| rig.tick(&[]));
    rig.monitor.findings().iter().filter_map(|finding| finding.id.strip_prefix("interlocking/")).collect()
}

fn placed(west: (&str, f64), east: (&str, f64), speed_mps: f64) -> Rig {
    let mut rig = Rig::new();
    rig.truth(&[rig.unit(0, west, east, speed_mps)], &[]);
    rig
}

fn across_p1() -> Rig {
    placed(("P1-toe", 5.0), ("P1-normal", 55.0), 0.0)
}

/// 20 m before board A, with route A-1E and an authority over it.
fn entering(speed_mps: f64) -> Rig {
    let mut rig = placed(("W1", 910.0), ("W1", 980.0), speed_mps);
    rig.lock("A-1E");
    rig.authorise(Mode::Fs, 590.0);
    rig
}

/// The same for route 1E-201, 110 m before points P2.
fn leaving(speed_mps: f64) -> Rig {
    let mut rig = placed(("1", 300.0), ("1", 370.0), speed_mps);
    rig.lock("1E-201");
    rig.authorise(Mode::Fs, 1180.0);
    rig
}

fn other(rig: &mut Rig, west: (&str, f64), east: (&str, f64)) {
    rig.truth(&[rig.unit(1, west, east, 0.0)], &[]);
}

fn cancel(rig: &mut Rig, route: &str) {
    let route = rig.railway.layout.routes.find(route).unwrap().0;
    let command =
        InterlockingCommand { id: 1, command: Some(interlocking_command::Command::CancelRoute(route)) };
    rig.tick(&[Envelope::new(Address::DISPATCHER, Address::INTERLOCKING, command)]);
}

#[test]
fn points_under_a_train_need_a_lock_or_an_occupied_section() {
    for (occupied, locked, found) in [(false, false, &["UCA-1"][..]), (true, false, &[]), (false, true, &[])]
    {
        let mut rig = across_p1();
        let section = rig.railway.layout.sections.find("P1").unwrap().0;
        let field = FieldState { sections: vec![field_state::Section { section, occupied }], points: vec![] };
        let points = vec![interlocking_state::Points { points: P1, locked, ..Default::default() }];
        let state = InterlockingState { points, ..Default::default() };
        rig.tick(&[
            Envelope::new(Address::WORLD, Address::INTERLOCKING, field),
            Envelope::new(Address::INTERLOCKING, Address::DISPATCHER, state),
        ]);
        assert_eq!(raised(&mut rig), found);
    }
}

#[test]
fn an_order_is_unsafe_only_if_it_would_move_the_blades_under_a_train() {
    let beyond = || placed(("P1-normal", 1.0), ("1", 11.0), 0.0);
    for (mut rig, lie, found) in [
        (across_p1(), Lie::Reverse, &["UCA-2", "H-2"][..]),
        (across_p1(), Lie::Normal, &[]),
        (beyond(), Lie::Reverse, &[]),
    ] {
        let order = field_command::Command::MovePoints(field_state::Points { points: P1, lie: lie.into() });
        rig.tick(&[Envelope::new(
            Address::INTERLOCKING,
            Address::WORLD,
            FieldCommand { command: Some(order) },
        )]);
        rig.lay(P1, if lie == Lie::Normal { lie } else { Lie::Unknown });
        assert_eq!(raised(&mut rig), found);
    }
}

#[test]
fn points_that_lead_to_a_train_are_found_unless_that_is_on_sight() {
    for (lie, mode, speed_mps, found) in [
        (Lie::Reverse, Mode::Fs, 10.0, &["UCA-3"][..]),
        (Lie::Reverse, Mode::Fs, 20.0, &["H-1", "UCA-3"]),
        (Lie::Normal, Mode::Fs, 20.0, &[]),
        (Lie::Reverse, Mode::Os, 10.0, &[]),
    ] {
        let mut rig = entering(speed_mps);
        rig.authorise(mode, 590.0);
        rig.lay(P1, lie);
        other(&mut rig, ("2", 250.0), ("2", 320.0));
        assert_eq!(raised(&mut rig), found);
    }
}

#[test]
fn points_that_move_or_lie_against_a_train_are_found() {
    for (lie, speed_mps, found) in [
        (Lie::Reverse, 15.0, &["UCA-4"][..]),
        (Lie::Reverse, 16.0, &["H-2", "UCA-4"]),
        (Lie::Unknown, 0.0, &["UCA-6"]),
        (Lie::Normal, 20.0, &[]),
    ] {
        let mut rig = leaving(speed_mps);
        rig.lay(P2, lie);
        assert_eq!(raised(&mut rig), found);
    }
}

#[test]
fn points_beyond_the_authority_or_beyond_its_routes_are_not_blamed() {
    let mut short = leaving(0.0);
    short.authorise(Mode::Fs, 20.0);
    let mut overlong = leaving(0.0);
    overlong.show("1E-201", Phase::Free);
    for mut rig in [short, overlong] {
        rig.lay(P2, Lie::Reverse);
        assert_eq!(raised(&mut rig), NOTHING);
    }
}

#[test]
fn a_train_on_the_other_leg_is_found_only_within_the_fouling_point() {
    for (from_joint_m, speed_mps, hazard) in
        [(44.0, 0.0, None), (44.0, 20.0, Some("H-3")), (46.0, 20.0, None)]
    {
        let (mut diverging, mut converging) = (entering(speed_mps), leaving(speed_mps));
        other(&mut diverging, ("P1-reverse", from_joint_m), ("2", from_joint_m + 10.0));
        other(&mut converging, ("2", 410.0 - from_joint_m), ("P2-reverse", 60.0 - from_joint_m));
        for (mut rig, action) in [(diverging, "UCA-7"), (converging, "UCA-5")] {
            let found: Vec<_> = hazard.into_iter().chain((from_joint_m < 45.0).then_some(action)).collect();
            assert_eq!(raised(&mut rig), found);
        }
    }
}

#[test]
fn a_route_may_be_freed_only_before_a_train_that_can_stop() {
    for (speed_mps, phase, found) in
        [(17.0, Phase::Free, &["UCA-8"][..]), (16.0, Phase::Free, &[]), (17.0, Phase::Held, &[])]
    {
        let mut rig = entering(speed_mps);
        cancel(&mut rig, "A-1E");
        rig.show("A-1E", phase);
        rig.authorise(Mode::Fs, 20.0);
        assert_eq!(raised(&mut rig), found);
    }
}

#[test]
fn an_authority_may_stay_only_while_its_cancelled_route_is_held_or_set_anew() {
    for (phases, found) in [
        (&[Phase::Held, Phase::Free][..], &["UCA-9"][..]),
        (&[Phase::Held], &[]),
        (&[Phase::Free, Phase::Locked], &[]),
    ] {
        let mut rig = entering(0.0);
        cancel(&mut rig, "A-1E");
        phases.iter().for_each(|&phase| rig.show("A-1E", phase));
        assert_eq!(raised(&mut rig), found);
    }
}

//! The train's side of an RBC handover (3.15.1.3, 5.15).

use etcs_proto::Mode::*;
use etcs_subset026::{Direction, Packet, RbcId, Telegram, TrackBody};

use super::ways::*;
use crate::bench::*;

const BORDER: f64 = 3000.0;

fn heard_by(bench: &Bench, rbc: RbcId) -> Vec<u8> {
    bench.rbc.heard.iter().filter(|(id, _)| *id == rbc).map(|(_, message)| message.body.number()).collect()
}

fn supervisor(bench: &Bench) -> RbcId {
    bench.state.rbc_contact.as_ref().unwrap().rbc.into()
}

fn announced() -> Bench {
    let mut bench = Bench::new().authorised(6000.0);
    bench.general([handover(NEXT_RBC, BORDER)]);
    bench.wait(1.0);
    bench
}

#[test]
fn a_train_changes_rbc_at_line_speed_without_braking() {
    let mut bench = announced();
    assert_eq!(heard_by(&bench, NEXT_RBC), [155, 159, 136, 129]);
    bench.rbc.queue(NEXT_RBC, TrackBody::MovementAuthority, described(authority(12_000.0), []));
    bench.drive_to(2800.0, 158.0);
    assert_near(bench.end_of_authority(), 6000.0, 0.01);

    bench.rbc.heard.clear();
    bench.until(|bench| supervisor(bench) == NEXT_RBC);
    // The confidence interval is 3 m and 2 % of the way from group 1, and a tick is 4.4 m.
    assert_near(bench.unit.at, 2940.0, 2.5);
    assert_eq!((heard_by(&bench, RBC), heard_by(&bench, NEXT_RBC)), (vec![136], vec![136]));
    assert_near(bench.end_of_authority(), 12_000.0, 0.01);

    bench.radio(EMERGENCY_STOP, []);
    bench.until(|bench| heard_by(bench, RBC).len() == 2);
    assert_near(bench.unit.at - LENGTH, 3068.0, 2.5);
    bench.general([session_order(RBC, false)]);
    bench.drive_to(7000.0, 158.0);
    assert_eq!((heard_by(&bench, RBC), heard_by(&bench, NEXT_RBC)), (vec![136, 136, 156], vec![136]));
    assert_eq!((&bench.modes, &bench.remarks), (&vec![Sb, Fs], &vec![]));
    assert_near(bench.unit.kmh(), 158.0, 0.01);
}

#[test]
fn the_train_itself_ends_a_session_that_the_former_rbc_leaves_open() {
    let mut bench = announced();
    bench.drive_to(3200.0, 100.0);
    bench.stop();
    bench.wait(60.0);
    assert_eq!(heard_by(&bench, RBC).last(), Some(&156));
    assert!(!heard_by(&bench, NEXT_RBC).contains(&156));
}

#[test]
fn a_mission_that_ends_during_a_handover_ends_with_both_rbcs() {
    let mut bench = announced();
    bench.rbc.heard.clear();
    bench.close_desk();
    bench.wait(1.0);
    assert_eq!((heard_by(&bench, RBC), heard_by(&bench, NEXT_RBC)), (vec![150, 156], vec![150, 156]));
}

#[test]
fn a_new_order_replaces_the_accepting_rbc_and_what_it_has_sent() {
    let (mut bench, third) = (announced(), RbcId::new(COUNTRY, 3));
    bench.rbc.queue(NEXT_RBC, TrackBody::MovementAuthority, described(authority(12_000.0), []));
    bench.general([handover(third, BORDER)]);
    bench.drive_to(BORDER, 100.0);
    assert_eq!((supervisor(&bench), heard_by(&bench, NEXT_RBC).last()), (third, Some(&156)));
    assert_near(bench.end_of_authority(), 6000.0, 0.01);
}

#[test]
fn a_sleeping_unit_learns_the_new_rbc_whichever_way_it_faces() {
    for (border, speed, direction) in [(300.0, 60.0, Direction::Nominal), (-100.0, -60.0, Direction::Reverse)]
    {
        let mut bench = Bench::in_mode(Sl);
        bench.unit.lay(border, 2, []);
        let telegram = &mut bench.unit.balises[0].1;
        let packets = vec![Packet::new(direction, handover(NEXT_RBC, 0.0))];
        *telegram = Telegram { packets, ..Telegram::decode(telegram).unwrap() }.encode().unwrap();
        bench.drive_to(border + speed, speed);
        assert_eq!(supervisor(&bench), NEXT_RBC);
    }
}

#[test]
fn an_order_to_call_the_accepting_rbc_does_not_make_it_supervise() {
    let (call, order) = (session_order(NEXT_RBC, true), handover(NEXT_RBC, BORDER));
    for packets in [[call.clone(), order.clone()], [order, call]] {
        let mut bench = Bench::new().authorised(6000.0);
        bench.general(packets);
        bench.wait(1.0);
        assert_eq!(supervisor(&bench), RBC);
        bench.radio(EMERGENCY_STOP, []);
        assert_eq!(bench.mode(), Tr);
    }
}

//! The radio's faults short of an outage.

use etcs_proto::Cab;
use etcs_proto::fault::radio_trouble::Kind;
use etcs_proto::fault::{Cause, CoverageHole, RadioTrouble};
use etcs_proto::radio_frame::Kind as Frame;

use crate::radio::*;
use crate::rig::*;

fn trouble(kind: Kind, amount: f64, seconds: f64) -> RadioTrouble {
    RadioTrouble { kind: kind.into(), amount, seconds, ..RadioTrouble::default() }
}

/// Sends 1000 numbered messages to the RBC, one a second, and gives those that came with the seconds that they took.
fn arrivals(trouble: RadioTrouble) -> Vec<(u16, f64)> {
    let mut rig = connected();
    rig.start_fault(1, Cause::RadioTrouble(trouble));
    let start = rig.now;
    for number in 0..1000_u16 {
        rig.post(EVC, frame(Frame::Data, &number.to_le_bytes()));
        rig.run(1.0);
    }
    rig.run(20.0);
    let data = sent!(rig, RBC, RadioFrame).filter(|(_, frame)| frame.kind() == Frame::Data);
    data.map(|(tick, frame)| (u16::from_le_bytes([frame.data[0], frame.data[1]]), tick))
        .map(|(number, tick)| (number, (tick - start).secs() - f64::from(number)))
        .collect()
}

fn mean_gap(came: &[(u16, f64)]) -> f64 {
    let gaps: Vec<_> = came.windows(2).map(|pair| pair[1].0 - pair[0].0 - 1).filter(|&gap| gap > 0).collect();
    f64::from(gaps.iter().sum::<u16>()) / gaps.len() as f64
}

#[test]
fn losses_take_their_share_singly_or_in_bursts() {
    let (single, bursts) =
        (arrivals(trouble(Kind::Loss, 0.3, 0.0)), arrivals(trouble(Kind::BurstLoss, 0.3, 5.0)));
    assert_near(single.len() as f64, 700.0, 45.0);
    assert_near(bursts.len() as f64, 700.0, 110.0);
    assert!(mean_gap(&single) < 1.7 && mean_gap(&bursts) > 4.0);
}

#[test]
fn delay_with_jitter_keeps_the_order_and_reordering_does_not() {
    let late = arrivals(trouble(Kind::Delay, 3.0, 2.0));
    assert!(late.iter().map(|it| it.0).eq(0..1000) && late.iter().all(|it| (2.3..5.9).contains(&it.1)));
    assert!(late.iter().any(|it| it.1 < 3.0) && late.iter().any(|it| it.1 > 5.0));
    let mixed = arrivals(trouble(Kind::Reordering, 0.1, 0.0));
    assert_eq!(mixed.len(), 1000);
    assert_near(mixed.windows(2).filter(|pair| pair[1].0 < pair[0].0).count() as f64, 90.0, 30.0);
}

#[test]
fn duplicates_come_twice() {
    assert_near(arrivals(trouble(Kind::Duplication, 0.5, 0.0)).len() as f64, 1500.0, 50.0);
}

#[test]
fn a_fault_can_be_for_one_direction_one_message_or_one_unit() {
    let all = trouble(Kind::Loss, 1.0, 0.0);
    assert!(arrivals(RadioTrouble { to_rbc: Some(true), unit: Some(1), ..all }).is_empty());
    assert_eq!(arrivals(RadioTrouble { to_rbc: Some(false), ..all }).len(), 1000);
    assert_eq!(arrivals(RadioTrouble { unit: Some(0), ..all }).len(), 1000);
    let others = arrivals(RadioTrouble { message: Some(150), ..all });
    assert!(others.len() == 996 && others.iter().all(|it| it.0 % 256 != 150));
}

#[test]
fn damaged_messages_are_never_handed_over_and_three_end_the_connection() {
    let mut rig = connected();
    rig.start_fault(1, Cause::RadioTrouble(trouble(Kind::Corruption, 1.0, 0.0)));
    (0..2).for_each(|_| talk(&mut rig, 1.0));
    assert_eq!(heard(&rig, RBC), []);
    talk(&mut rig, 1.0);
    assert_eq!([heard(&rig, RBC), heard(&rig, EVC)], [[Frame::Lost]; 2]);
}

#[test]
fn a_connection_can_be_dropped_and_a_call_can_be_slow() {
    let mut rig = connected();
    rig.start_fault(1, Cause::RadioTrouble(trouble(Kind::Drop, 0.0, 0.0)));
    rig.start_fault(2, Cause::RadioTrouble(trouble(Kind::SlowSetUp, 0.0, 5.0)));
    rig.run(0.1);
    rig.post(EVC, frame(Frame::Connect, &[]));
    rig.run(6.9);
    assert_eq!([heard(&rig, RBC), heard(&rig, EVC)], [[Frame::Lost]; 2]);
    rig.run(2.3);
    assert_eq!(heard(&rig, RBC), [Frame::Lost, Frame::Connect]);
}

#[test]
fn a_coverage_hole_silences_a_unit_only_while_it_is_there() {
    let mut rig = connected();
    let track = rig.railway.layout.tracks.find("west").unwrap().0;
    rig.start_fault(1, Cause::CoverageHole(CoverageHole { track, from_m: 915.0, to_m: 920.0 }));
    rig.set_rolling(1, Cab::A, 1.0);
    let mut silent_at = Vec::new();
    for _ in 0..25 {
        let (before, at_m) = (heard(&rig, RBC).len(), rig.place(1, Cab::A).1);
        talk(&mut rig, 1.0);
        silent_at.extend((heard(&rig, RBC).len() == before).then_some(at_m));
    }
    assert!(
        silent_at.len() >= 5 && silent_at.iter().all(|at_m| (914.0..=920.2).contains(at_m)),
        "{silent_at:?}"
    );
}

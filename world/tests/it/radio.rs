//! Calls, delays and radio loss.

use etcs_bus::Address;
use etcs_proto::RadioFrame;
use etcs_proto::fault::{Cause, RadioLoss};
use etcs_proto::radio_frame::{Kind, Number};
use etcs_units::Tick;

use crate::rig::*;

pub(crate) const EVC: Address = Address::onboard(1);
pub(crate) const RBC: Address = Address::rbc(1);

pub(crate) fn frame(kind: Kind, data: &[u8]) -> RadioFrame {
    RadioFrame { kind: kind.into(), engine: 101, rbc: 7 * 16384 + 2, data: data.to_vec() }
}

fn loss(unit: Option<u32>) -> Cause {
    Cause::RadioLoss(RadioLoss { unit })
}

pub(crate) fn heard(rig: &Rig, by: Address) -> Vec<Kind> {
    sent!(rig, by, RadioFrame).map(|(_, frame)| frame.kind()).collect()
}

pub(crate) fn two_units() -> Rig {
    Rig::new(&[("west", 200.0, Up, A), ("west", 900.0, Up, A)])
}

fn connect(rig: &mut Rig) {
    rig.post(EVC, frame(Kind::Connect, &[]));
    rig.run(4.1);
    rig.post(RBC, frame(Kind::Connected, &[]));
    rig.run(0.9);
}

pub(crate) fn connected() -> Rig {
    let mut rig = two_units();
    connect(&mut rig);
    assert_eq!((heard(&rig, RBC), heard(&rig, EVC)), (vec![Kind::Connect], vec![Kind::Connected]));
    assert!(sent!(rig, RBC, RadioFrame).all(|(tick, _)| tick > Tick(20)));
    rig.sent.clear();
    rig
}

pub(crate) fn talk(rig: &mut Rig, seconds: f64) {
    rig.post(EVC, frame(Kind::Data, &[1]));
    rig.post(RBC, frame(Kind::Data, &[2]));
    rig.run(seconds);
}

#[test]
fn data_is_delayed_and_keeps_its_order() {
    let mut rig = connected();
    let start = rig.now.0;
    for number in 0..100 {
        rig.post(EVC, frame(Kind::Data, &[number]));
        rig.run(0.1);
    }
    rig.run(1.0);
    let arrivals: Vec<_> = sent!(rig, RBC, RadioFrame).collect();
    assert!(arrivals.iter().map(|(_, frame)| frame.data[0]).eq(0..100));
    let delays = arrivals.iter().map(|(tick, frame)| tick.0 - start - u64::from(frame.data[0]));
    assert!(delays.clone().all(|delay| (4..=8).contains(&delay)) && delays.clone().min() < delays.max());
    assert_eq!((rig.sent.len(), rig.wakes), (100, Tick::NEVER));
}

#[test]
fn nothing_passes_without_a_connection_or_from_a_stranger() {
    let mut rig = two_units();
    rig.sent.clear();
    rig.post(EVC, RadioFrame { rbc: 5, ..frame(Kind::Connect, &[]) });
    rig.post(Address::onboard(0), frame(Kind::Connect, &[]));
    rig.post(RBC, frame(Kind::Connected, &[]));
    talk(&mut rig, 10.0);
    assert_eq!(rig.sent, []);
}

#[test]
fn hanging_up_follows_the_last_data_and_closes_the_connection() {
    let mut rig = connected();
    rig.post(EVC, frame(Kind::Data, &[1]));
    rig.post(EVC, frame(Kind::Disconnect, &[]));
    talk(&mut rig, 30.0);
    assert_eq!((heard(&rig, RBC), heard(&rig, EVC)), (vec![Kind::Data, Kind::Disconnect], vec![]));
}

#[test]
fn a_short_loss_swallows_frames_and_the_connection_survives() {
    let mut rig = connected();
    talk(&mut rig, 0.2);
    rig.start_fault(1, loss(Some(1)));
    talk(&mut rig, 5.0);
    rig.end_fault(1);
    rig.start_fault(2, loss(Some(0)));
    rig.run(30.0);
    assert_eq!(rig.sent, []);
    talk(&mut rig, 1.0);
    assert_eq!([heard(&rig, RBC), heard(&rig, EVC)], [[Kind::Data]; 2]);
}

#[test]
fn overlapping_losses_drop_the_connection_and_a_new_call_works_after_the_last() {
    let mut rig = connected();
    let start = rig.now.0;
    rig.start_fault(1, loss(Some(1)));
    rig.run(4.0);
    rig.start_fault(2, loss(None));
    rig.end_fault(1);
    rig.run(20.0);
    connect(&mut rig);
    assert_eq!([heard(&rig, RBC), heard(&rig, EVC)], [[Kind::Lost]; 2]);
    assert_eq!(rig.sent[0].0, Tick(start + 100));

    rig.end_fault(2);
    talk(&mut rig, 1.0);
    connect(&mut rig);
    talk(&mut rig, 1.0);
    assert_eq!(heard(&rig, EVC), [Kind::Lost, Kind::Connected, Kind::Data]);
}

#[test]
fn an_end_that_missed_the_hanging_up_is_told_by_the_network() {
    for in_flight in [false, true] {
        let mut rig = connected();
        if !in_flight {
            rig.start_fault(1, loss(None));
        }
        rig.post(EVC, frame(Kind::Disconnect, &[]));
        rig.start_fault(1, loss(None));
        rig.run(2.0);
        rig.end_fault(1);
        rig.run(15.0);
        assert_eq!(heard(&rig, RBC), [Kind::Lost]);
    }
}

#[test]
fn another_units_calls_do_not_shift_the_delays() {
    let arrivals = |busy: bool| {
        let mut rig = two_units();
        if busy {
            rig.post(Address::onboard(0), RadioFrame { engine: 100, ..frame(Kind::Connect, &[]) });
        }
        connect(&mut rig);
        (0..10).for_each(|_| talk(&mut rig, 1.0));
        let own = sent!(rig, RBC, RadioFrame).filter(|(_, frame)| frame.engine == 101);
        own.map(|(tick, _)| tick).collect::<Vec<_>>()
    };
    assert_eq!((arrivals(true).len(), arrivals(true)), (11, arrivals(false)));
}

#[test]
fn the_short_number_rings_at_the_rbc_of_the_place() {
    let mut rig = two_units();
    rig.post(EVC, RadioFrame { rbc: Number::Short as u32, ..frame(Kind::Connect, &[]) });
    rig.run(4.1);
    assert_eq!((heard(&rig, Address::rbc(0)), heard(&rig, RBC)), (vec![Kind::Connect], vec![]));
}

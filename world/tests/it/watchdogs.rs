//! What a train does when its EVC or its desk falls silent.

use etcs_bus::Address;
use etcs_proto::{Cab, Desk, SignOfLife, StateRequest};

use crate::rig::*;

/// Coasts at about 10 m/s, and hears a last sign of life that holds for a second.
fn rolling_until_silence_of(computer: Address, desk: Desk) -> Rig {
    let mut rig = Rig::new(&[("west", 300.0, Up, A)]);
    rig.set_rolling(0, Cab::A, 10.0);
    let speed = rig.speed(0);
    rig.post(computer, SignOfLife { ticks: 10 });
    rig.hold(0, desk, 1.0);
    assert_eq!(rig.speed(0), speed);
    rig
}

#[test]
fn a_silent_evc_brakes_the_train_until_it_is_heard_again() {
    let mut rig = rolling_until_silence_of(Address::onboard(0), live(Cab::A, 0.0));
    let speed = rig.speed(0);
    rig.run(0.1);
    assert!(rig.speed(0) < speed);
    rig.hold(0, live(Cab::A, 1.0), 6.0);
    assert_eq!(rig.speed(0), 0.0);
    rig.hold(0, off(Cab::A), 1.0);
    let stood = rig.place(0, Cab::A).1;
    rig.hold(0, live(Cab::A, 1.0), 5.0);
    assert_eq!(rig.place(0, Cab::A).1, stood);
    rig.post(Address::onboard(0), SignOfLife { ticks: 100 });
    rig.run(5.0);
    assert!(rig.speed(0) > 1.0);
}

#[test]
fn an_isolated_evc_may_be_silent() {
    let mut rig =
        rolling_until_silence_of(Address::onboard(0), Desk { etcs_isolated: true, ..live(Cab::A, 0.0) });
    let speed = rig.speed(0);
    rig.run(6.0);
    assert_eq!(rig.speed(0), speed);
}

#[test]
fn a_silent_desk_is_given_back_with_its_emergency_brake_applied() {
    let mut rig = rolling_until_silence_of(Address::dmi(0), live(Cab::A, 0.0));
    rig.run(6.0);
    assert_eq!(rig.speed(0), 0.0);
    rig.post(Address::dmi(0), StateRequest {});
    rig.run(0.1);
    let desks: Vec<_> = sent!(rig, Address::dmi(0), Desk).map(|(_, desk)| *desk).collect();
    assert_eq!(desks, [Desk { emergency_brake: true, ..live(Cab::A, 0.0) }, off(Cab::B)]);
}

#[test]
fn signals_go_to_stop_when_the_interlocking_falls_silent() {
    let layout = LOOP.replace("length_m = 2000,", "length_m = 2000, level = \"0\",");
    let mut rig = Rig::with(&layout, &[UNIT], &[("west", 1900.0, Up, A)], 1);
    let signal = etcs_proto::field_command::Signal { board: 0, proceed: true };
    let command = Some(etcs_proto::field_command::Command::Signal(signal));
    rig.post(Address::INTERLOCKING, etcs_proto::FieldCommand { command });
    rig.post(Address::INTERLOCKING, SignOfLife { ticks: 30 });
    let shown = |rig: &Rig| latest!(rig, Address::dmi(0), Sight).landmarks[0].proceed;
    rig.hold(0, Desk { occupied: true, ..off(Cab::A) }, 3.1);
    assert_eq!(shown(&rig), Some(true));
    rig.run(0.1);
    assert_eq!(shown(&rig), Some(false));
}

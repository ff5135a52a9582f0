use etcs_bus::Address;
use etcs_proto::cab_input::Action;
use etcs_proto::*;

use crate::bench::{Bench, DRIVER};

const OTHER: Address = Address::driver_seat(1);

/// The desks sent to the world since the last call.
fn desks(cab: &mut Bench) -> Vec<Desk> {
    let desks = cab.sent.drain(..).filter_map(|mail| match (mail.payload, mail.to) {
        (Payload::Desk(desk), Address::WORLD) => Some(desk),
        _ => None,
    });
    desks.collect()
}

fn input(action: Action) -> CabInput {
    CabInput { action: Some(action) }
}

#[test]
fn entering_gives_every_part_of_the_view() {
    let view = Bench::seated().view;
    assert_eq!(view.place, Some(CabPlace { unit: 0, unit_name: "4074".into(), cab: Cab::A.into() }));
    assert!(view.gauge.is_some() && view.planning.is_some() && view.lamps.is_some() && view.ahead.is_some());
    assert!(view.desk.unwrap().occupied && !view.screen.unwrap().lit);
}

#[test]
fn controls_stay_as_they_are_left() {
    let mut cab = Bench::seated();
    cab.act(Action::Lever(-0.4));
    cab.sent.clear();
    cab.act(Action::Enter(Cab::B.into()));
    let left = Desk { cab: Cab::A.into(), lever: -0.4, ..Desk::default() };
    assert_eq!(desks(&mut cab), [left, Desk { cab: Cab::B.into(), occupied: true, ..Desk::default() }]);
    cab.act(Action::Enter(Cab::A.into()));
    assert_eq!(cab.view.desk, Some(Desk { occupied: true, ..left }));
}

#[test]
fn bad_values_are_clamped_or_dropped() {
    let mut cab = Bench::seated();
    cab.sent.clear();
    for action in [
        Action::Lever(7.0),
        Action::Lever(1.0),
        Action::Lever(f64::NAN),
        Action::Reverser(9),
        Action::Enter(9),
    ] {
        cab.act(action);
    }
    cab.mail(Address::DISPATCHER_SEAT, input(Action::Enter(Cab::B.into())));
    assert_eq!(desks(&mut cab), [Desk { cab: Cab::A.into(), occupied: true, lever: 1.0, ..Desk::default() }]);
}

#[test]
fn a_taken_cab_refuses_a_second_seat() {
    let mut cab = Bench::seated();
    cab.sent.clear();
    cab.mail(OTHER, input(Action::Enter(Cab::A.into())));
    cab.mail(OTHER, input(Action::EmergencyBrake(true)));
    assert!(cab.sent.iter().all(|mail| mail.to == Address::LAB));
    cab.mail(DRIVER, input(Action::Enter(Cab::None.into())));
    cab.mail(OTHER, input(Action::Enter(Cab::A.into())));
    assert!(cab.sent.iter().any(|mail| mail.to == OTHER));
}

#[test]
fn only_one_cab_has_the_control_current_and_the_display() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.enable(|enabled| enabled.r#override = true);
    cab.act(Action::Enter(Cab::B.into()));
    cab.act(Action::ControlCurrent(true));
    assert!(!cab.view.desk.unwrap().control_current && cab.screen().other_desk_open && !cab.screen().lit);
    assert_eq!(cab.touch("override eoa"), []);
}

#[test]
fn a_silent_evc_shows_as_a_failure_until_it_speaks_again() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.speed(SpeedInfo { speed_kmh: 80.0, ..SpeedInfo::default() });
    cab.silence(19);
    assert!(!cab.screen().failed);
    cab.silence(1);
    let as_set = Screen { language: "en".into(), volume: 3, brightness: 3, ..Screen::default() };
    assert_eq!(*cab.screen(), Screen { lit: true, failed: true, ..as_set });
    assert_eq!(cab.view.gauge, Some(Gauge::default()));
    cab.wait(1);
    assert_eq!((cab.screen().failed, cab.screen().mode()), (false, Mode::Fs));
}

#[test]
fn switching_etcs_off_is_no_failure() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.act(Action::EtcsPowerOff(true));
    cab.silence(50);
    assert_eq!(*cab.screen(), Screen::default());
}

#[test]
fn a_speed_that_is_no_number_counts_as_silence() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.speed(SpeedInfo { speed_kmh: 80.0, ..Default::default() });
    let nonsense = SpeedInfo { speed_kmh: f32::NAN, ..Default::default() };
    for _ in 0..19 {
        assert_eq!(cab.speed(nonsense).speed_digits, 80);
    }
    assert_eq!(cab.speed(nonsense), Gauge::default());
    assert!(cab.screen().failed);
}

#[test]
fn the_desks_button_opens_settings_also_when_the_touch_screen_is_dead() {
    let mut cab = Bench::in_mode(Mode::Fs);
    let failure = fault::CabFailure { part: fault::cab_failure::Part::TouchScreen.into() };
    cab.mail(
        Address::LAB,
        Fault { active: true, cause: Some(fault::Cause::CabFailure(failure)), ..Default::default() },
    );
    cab.touch("settings");
    assert_eq!(cab.window(), "");
    cab.act(Action::Settings(true));
    assert_eq!(cab.window(), "settings");
}

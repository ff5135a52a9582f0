use etcs_proto::cab_input::Action;
use etcs_proto::driver_request::{Request, Selection};
use etcs_proto::evc_state::{Connection, StartUp};
use etcs_proto::prompt::Subject;
use etcs_proto::*;

use crate::bench::{Bench, prompt, select};

fn at(step: StartUp) -> Bench {
    let mut cab = Bench::in_mode(Mode::Sb);
    cab.evc(|state| state.set_start_up(step));
    cab
}

#[test]
fn a_cold_cab_is_led_from_driver_id_to_start() {
    let mut cab = at(StartUp::DriverId);
    assert_eq!(cab.window(), "driver-id");
    assert!(!cab.offers("close"));
    assert_eq!(cab.enter("2207"), [Request::DriverId("2207".into())]);

    cab.evc(|state| state.set_start_up(StartUp::Level));
    assert_eq!(cab.touch("key-level-2 field-level"), [Request::Level(Level::Two.into())]);

    cab.evc(|state| state.set_start_up(StartUp::RbcContact));
    assert!(!cab.offers("contact-last-rbc"), "no RBC is stored");
    cab.touch("rbc-data");
    cab.enter("6979585");
    cab.enter("0031");
    let contact = RbcContact { rbc: 6_979_585, phone_number: "0031".into() };
    assert_eq!(cab.touch("entry-complete"), [Request::RbcContact(contact)]);

    cab.evc(|state| (state.start_up, state.waiting) = (StartUp::None.into(), true));
    cab.enable(|enabled| (enabled.train_data, enabled.running_number) = (true, true));
    assert!(cab.shows_hourglass());
    assert!(!cab.offers("train-data") && !cab.offers("close"));

    cab.evc(|state| (state.connection, state.waiting) = (Connection::Up.into(), false));
    assert!(!cab.offers("start"));
    cab.touch("train-data");
    cab.enter("140");
    assert_eq!(cab.touch("field-max-speed entry-complete"), []);
    let data = TrainData { length_m: 140, max_speed_kmh: 160, ..TrainData::default() };
    assert_eq!(cab.touch("key-yes field-validation"), [Request::TrainData(data)]);

    cab.evc(|state| (state.train_data_valid, state.waiting) = (true, true));
    assert_eq!(cab.enter("4074"), [Request::RunningNumber("4074".into())]);
    cab.evc(|state| (state.running_number_valid, state.waiting) = (true, false));
    cab.enable(|enabled| enabled.start = true);
    assert_eq!(cab.touch("start"), select(Selection::Start));

    cab.evc(|state| state.waiting = true);
    cab.wait(15);
    assert_eq!(cab.window(), "main");
    cab.evc(|state| (state.mode, state.waiting) = (Mode::Fs.into(), false));
    assert_eq!(cab.window(), "");
    assert_eq!(cab.symbol("B7"), Some(("mode-FS", Colour::Grey)));
    assert_eq!(cab.symbol("E1"), Some(("connection-up", Colour::Grey)));
}

#[test]
fn stored_values_need_only_be_accepted() {
    let mut cab = Bench::in_mode(Mode::Sb);
    cab.evc(|state| (state.driver_id, state.start_up) = ("7".into(), StartUp::DriverId.into()));
    assert_eq!(cab.touch("field-driver-id"), [Request::DriverId("7".into())]);
    cab.evc(|state| {
        (state.rbc_contact, state.start_up) = (Some(RbcContact::default()), StartUp::RbcContact.into())
    });
    assert_eq!(cab.touch("contact-last-rbc"), select(Selection::ContactLastRbc));
}

#[test]
fn a_step_that_the_evc_does_not_take_is_asked_again() {
    let mut cab = at(StartUp::DriverId);
    cab.enter("1");
    assert!(!cab.offers("field-driver-id"));
    cab.silence(4);
    assert_eq!((cab.window(), cab.selected().value.as_str()), ("driver-id", ""));
    assert!(cab.offers("key-1"));
}

#[test]
fn closing_the_desk_forgets_what_was_typed() {
    let mut cab = at(StartUp::DriverId);
    cab.touch("key-5");
    cab.act(Action::ControlCurrent(false));
    assert_eq!(*cab.screen(), Screen::default());
    cab.act(Action::ControlCurrent(true));
    assert_eq!(cab.selected().value, "");
}

#[test]
fn an_acknowledgement_waits_until_a_second_after_start_up() {
    let mut cab = at(StartUp::DriverId);
    cab.evc(|state| state.prompts.push(prompt(Subject::BrakeRelease(true))));
    assert!(cab.offers("key-1") && !cab.offers("acknowledge"));
    cab.evc(|state| state.set_start_up(StartUp::None));
    cab.silence(9);
    assert!(!cab.offers("acknowledge"));
    cab.silence(1);
    assert!(cab.offers("acknowledge"));
}

#[test]
fn the_driver_id_window_leads_to_the_running_number_and_the_settings_and_back() {
    let mut cab = at(StartUp::DriverId);
    cab.enable(|enabled| (enabled.driver_id, enabled.running_number, enabled.settings) = (true, true, true));
    cab.touch("running-number");
    assert_eq!(cab.enter("4074"), [Request::RunningNumber("4074".into())]);
    cab.evc(|state| state.running_number_valid = true);
    assert_eq!(cab.window(), "driver-id");
    for (touch, window) in
        [("settings", "settings"), ("volume", "volume"), ("close", "settings"), ("close", "driver-id")]
    {
        cab.touch(touch);
        assert_eq!(cab.window(), window);
    }
    cab.evc(|state| state.set_start_up(StartUp::None));
    cab.touch("driver-id");
    assert!(cab.window() == "driver-id" && !cab.offers("settings") && !cab.offers("running-number"));
}

#[test]
fn the_radio_data_window_offers_the_network_and_the_short_number() {
    let mut cab = at(StartUp::RbcContact);
    cab.enable(|enabled| enabled.radio_network = true);
    assert!(cab.must_hold("radio-network") && !cab.offers("close"));
    assert_eq!(cab.touch("radio-network"), select(Selection::RadioNetwork));
    cab.wait(4);
    assert!(cab.window() == "radio-network" && cab.offers("close"));
    cab.touch("field-radio-network rbc-data");
    assert!(cab.window() == "rbc-data" && cab.echoes().is_empty());
    assert_eq!(cab.touch("close short-number"), select(Selection::ShortNumber));
}

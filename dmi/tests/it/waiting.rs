//! The hourglass on a mission (table 50, D5, S8 and S9).

use etcs_proto::evc_state::Connection;
use etcs_proto::*;

use crate::bench::Bench;

const ENTER_LEVEL_2: &str = "main level key-level-2 field-level";

fn on_a_mission() -> Bench {
    let mut cab = Bench::in_mode(Mode::Sr);
    cab.enable(|enabled| (enabled.level, enabled.rbc_contact, enabled.train_data) = (true, true, true));
    cab.evc(|state| {
        state.rbc_contact = Some(RbcContact { rbc: 7, phone_number: "7".into() });
        state.train_data = Some(TrainData { length_m: 70, ..TrainData::default() });
        state.running_number_valid = true;
    });
    cab
}

#[test]
fn main_waits_while_the_rbc_is_called_at_the_drivers_word() {
    for touches in [
        ENTER_LEVEL_2,
        "main rbc-contact contact-last-rbc",
        "main rbc-contact short-number",
        "main rbc-contact rbc-data entry-complete",
    ] {
        let mut cab = on_a_mission();
        cab.touch(touches);
        cab.evc(|state| state.calling = true);
        cab.wait(15);
        assert!(cab.shows_hourglass() && !cab.offers("level") && !cab.offers("close"), "{touches}");
        cab.evc(|state| state.calling = false);
        assert!(!cab.shows_hourglass() && cab.offers("level") && cab.offers("close"), "{touches}");
    }
}

#[test]
fn main_waits_for_the_acknowledgement_of_changed_train_data() {
    let mut cab = on_a_mission();
    cab.touch("main train-data entry-complete field-validation");
    cab.evc(|state| state.train_data_unacknowledged = true);
    assert!(cab.shows_hourglass());
    cab.evc(|state| state.train_data_unacknowledged = false);
    assert!(!cab.shows_hourglass() && cab.offers("train-data"));
}

#[test]
fn the_wait_for_an_rbc_that_never_answers_ends_after_45_seconds() {
    let mut cab = on_a_mission();
    cab.touch("main rbc-contact contact-last-rbc");
    cab.evc(|state| state.calling = true);
    (0..44).for_each(|_| cab.wait(10));
    assert!(cab.shows_hourglass());
    cab.wait(10);
    assert!(!cab.shows_hourglass() && cab.offers("close"));
}

#[test]
fn a_call_of_the_on_boards_own_does_not_hold_main_up() {
    let mut cab = on_a_mission();
    cab.evc(|state| state.calling = true);
    cab.touch("main");
    assert!(!cab.shows_hourglass() && cab.offers("level"));
}

#[test]
fn level_2_leads_to_radio_data_only_without_a_valid_rbc() {
    for (invalid, connection, window) in
        [(true, Connection::Lost, "rbc-contact"), (false, Connection::None, "main")]
    {
        let mut cab = on_a_mission();
        cab.evc(|state| (state.rbc_contact_invalid, state.connection) = (invalid, connection.into()));
        cab.touch(ENTER_LEVEL_2);
        cab.wait(5);
        assert_eq!(cab.window(), window);
    }
}

use etcs_proto::driver_request::{Request, Selection, StaffResponsibleLimits};
use etcs_proto::evc_state::{Connection, Enabled};
use etcs_proto::prompt::Subject;
use etcs_proto::*;

use crate::bench::{Bench, prompt, select};

#[test]
fn a_selection_is_sent_only_while_the_evc_enables_it() {
    let none = Enabled::default();
    for (mode, touches, enabled, selection) in [
        (Mode::Fs, "override eoa", Enabled { r#override: true, ..none }, Selection::Override),
        (Mode::Fs, "main shunting", Enabled { shunting: true, ..none }, Selection::Shunting),
        (Mode::Sh, "main exit-shunting", Enabled { exit_shunting: true, ..none }, Selection::ExitShunting),
        (
            Mode::Sh,
            "main maintain-shunting",
            Enabled { maintain_shunting: true, ..none },
            Selection::MaintainShunting,
        ),
        (
            Mode::Fs,
            "special train-integrity",
            Enabled { train_integrity: true, ..none },
            Selection::TrainIntegrity,
        ),
        (Mode::Fs, "main non-leading", Enabled { non_leading: true, ..none }, Selection::NonLeading),
        (
            Mode::Fs,
            "special adhesion key-slippery field-adhesion",
            Enabled { adhesion: true, ..none },
            Selection::SlipperyRail,
        ),
        (
            Mode::Fs,
            "special adhesion field-adhesion",
            Enabled { adhesion: true, ..none },
            Selection::NonSlipperyRail,
        ),
    ] {
        let mut cab = Bench::in_mode(mode);
        assert_eq!(cab.touch(touches), [], "{touches}");
        cab.touch("close");
        cab.enable(|all| *all = enabled);
        assert_eq!(cab.touch(touches), select(selection));
    }
}

#[test]
fn main_closes_when_shunting_is_granted_and_stays_when_it_is_refused() {
    for (outcome, window) in [(Mode::Sh, ""), (Mode::Fs, "main")] {
        let mut cab = Bench::in_mode(Mode::Fs);
        cab.enable(|enabled| enabled.shunting = true);
        cab.touch("main");
        assert!(cab.must_hold("shunting"));
        cab.touch("shunting");
        cab.evc(|state| state.waiting = true);
        assert!(!cab.offers("close"));
        cab.evc(|state| (state.mode, state.waiting) = (outcome.into(), false));
        assert_eq!(cab.window(), window);
    }
}

#[test]
fn staff_responsible_limits_are_entered_under_special() {
    let mut cab = Bench::in_mode(Mode::Sr);
    cab.enable(|enabled| enabled.staff_responsible_limits = true);
    let stored = StaffResponsibleLimits { speed_kmh: 40, distance_m: 100_000 };
    cab.evc(|state| state.staff_responsible_limits = Some(stored));
    cab.touch("special sr-limits");
    assert_eq!(cab.echoes(), [("40", Colour::Grey), ("100000", Colour::Grey)]);
    cab.enter("25");
    cab.enter("450");
    let limits = StaffResponsibleLimits { speed_kmh: 25, distance_m: 450 };
    assert_eq!(cab.touch("entry-complete"), [Request::StaffResponsibleLimits(limits)]);
    cab.wait(4);
    assert_eq!(cab.window(), "special");
}

#[test]
fn track_ahead_free_is_not_hidden_by_the_wait_for_an_authority() {
    let mut cab = Bench::in_mode(Mode::Sr);
    cab.enable(|enabled| enabled.start = true);
    assert_eq!(cab.touch("track-ahead-free"), []);
    cab.touch("main start");
    cab.evc(|state| state.waiting = true);
    cab.evc(|state| state.track_ahead_free_asked = true);
    assert_eq!(cab.touch("track-ahead-free"), select(Selection::TrackAheadFree));
}

#[test]
fn the_data_view_leaves_out_what_is_not_valid() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.evc(|state| (state.driver_id, state.running_number) = ("12".into(), "4074".into()));
    cab.touch("data-view");
    assert_eq!([cab.echoes()[0].0, cab.echoes()[1].0], ["12", ""]);
    cab.evc(|state| state.running_number_valid = true);
    assert_eq!(cab.echoes()[1].0, "4074");
}

#[test]
fn the_data_view_has_as_many_pages_as_the_balise_covers_need() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.evc(|state| state.covers = (101..=110).collect());
    cab.touch("data-view next next next");
    assert_eq!((cab.title(), cab.echoes()), ("Data view (3/3)", vec![("110", Colour::Grey)]));
    cab.evc(|state| state.covers.clear());
    assert_eq!((cab.title(), cab.echoes()[0].0), ("Data view (2/2)", "GSM-R NL"));
    cab.touch("previous previous");
    assert_eq!(cab.title(), "Data view (1/2)");
}

#[test]
fn main_stays_when_the_session_ends_before_start_is_answered() {
    for (connection, window) in [(Connection::Up, ""), (Connection::Lost, "main"), (Connection::None, "main")]
    {
        let mut cab = Bench::in_mode(Mode::Sr);
        cab.enable(|enabled| enabled.start = true);
        cab.touch("main start");
        cab.evc(|state| (state.connection, state.waiting) = (Connection::Up.into(), true));
        cab.evc(|state| (state.connection, state.waiting) = (connection.into(), false));
        assert_eq!(cab.window(), window, "{connection:?}");
    }
}

#[test]
fn a_level_that_trips_the_train_leads_to_radio_data_once_the_trip_is_acknowledged() {
    let mut cab = Bench::in_mode(Mode::Un);
    cab.enable(|enabled| enabled.level = true);
    cab.touch("main level key-level-2 field-level");
    cab.evc(|state| {
        state.set_mode(Mode::Tr);
        state.prompts.push(prompt(Subject::Mode(Mode::Tr.into())));
    });
    assert_eq!(cab.window(), "");
    cab.wait(10);
    cab.touch("acknowledge");
    cab.evc(|state| (state.mode, state.prompts) = (Mode::Pt.into(), Vec::new()));
    assert_eq!(cab.window(), "rbc-contact");
    cab.touch("close close");
    assert_eq!(cab.window(), "");
}

#[test]
fn an_rbc_that_is_not_valid_is_proposed_but_is_not_in_the_data_view() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.enable(|enabled| enabled.rbc_contact = true);
    cab.evc(|state| state.rbc_contact = Some(RbcContact { rbc: 7, phone_number: "31".into() }));
    cab.touch("data-view next");
    assert_eq!([cab.echoes()[1].0, cab.echoes()[2].0], ["7", "31"]);
    cab.evc(|state| state.rbc_contact_invalid = true);
    assert_eq!([cab.echoes()[1].0, cab.echoes()[2].0], ["", ""]);
    cab.touch("close main rbc-contact rbc-data");
    assert_eq!(cab.selected().value, "7");
}

#[test]
fn the_evc_hears_of_a_button_in_main_while_it_shows_a_refusal() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.enable(|enabled| (enabled.driver_id, enabled.adhesion) = (true, true));
    assert_eq!(cab.touch("main driver-id close close"), []);
    cab.evc(|state| state.shows_refusal = true);
    assert_eq!(cab.touch("special adhesion close close main"), []);
    assert_eq!(cab.touch("driver-id"), select(Selection::WindowUnderMain));
    assert!(cab.window() == "driver-id" && cab.offers("key-1"));
}

use etcs_proto::driver_request::{Request, Selection, StaffResponsibleLimits};
use etcs_proto::evc_state::{Enabled, ShownCondition};
use etcs_proto::*;

use crate::bench::{Bench, select};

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
    cab.touch("special sr-limits");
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
fn orders_fill_three_areas_from_the_left() {
    let mut cab = Bench::in_mode(Mode::Fs);
    let shown =
        |condition: TrackCondition, announced| ShownCondition { condition: condition.into(), announced };
    cab.evc(|state| {
        state.level_crossing_not_protected = true;
        state.conditions = vec![
            shown(TrackCondition::NeutralSection, true),
            shown(TrackCondition::RadioHole, false),
            shown(TrackCondition::SoundHorn, false),
        ];
    });
    assert_eq!(cab.symbol("B3"), Some(("level-crossing", Colour::Grey)));
    assert_eq!(cab.symbol("B4"), Some(("TRACK_CONDITION_NEUTRAL_SECTION", Colour::Yellow)));
    assert_eq!(cab.symbol("B5"), Some(("TRACK_CONDITION_RADIO_HOLE", Colour::Grey)));
    cab.evc(|state| state.level_crossing_not_protected = false);
    assert_eq!(cab.symbol("B5"), Some(("TRACK_CONDITION_SOUND_HORN", Colour::Yellow)));
}

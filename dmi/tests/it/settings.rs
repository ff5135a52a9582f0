use etcs_bus::Address;
use etcs_proto::cab_input::Action;
use etcs_proto::driver_request::Request;
use etcs_proto::evc_state::Version;
use etcs_proto::remedies::Remedy;
use etcs_proto::*;

use crate::bench::Bench;

fn in_settings() -> Bench {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.enable(|enabled| enabled.settings = true);
    cab.touch("settings");
    cab
}

pub(crate) fn in_dutch() -> Bench {
    let mut cab = in_settings();
    assert_eq!(cab.touch("language key-nederlands field-language close"), []);
    cab
}

#[test]
fn volume_and_brightness_are_tried_out_and_kept_only_once_accepted() {
    let mut cab = in_settings();
    let steps = |cab: &Bench| (cab.screen().volume, cab.screen().brightness);
    assert_eq!(steps(&cab), (3, 3));
    cab.touch("brightness key-1");
    assert_eq!(steps(&cab), (3, 1));
    cab.touch("close volume key-5 field-volume");
    assert_eq!((steps(&cab), cab.window()), ((5, 3), "settings"));
    cab.act(Action::ControlCurrent(false));
    cab.act(Action::ControlCurrent(true));
    assert_eq!(steps(&cab), (5, 3));
}

#[test]
fn a_setting_stops_when_the_evc_no_longer_allows_it() {
    let mut cab = in_settings();
    cab.evc(|state| state.operated_version = Some(Version { major: 1, minor: 1 }));
    cab.touch("system-version");
    assert_eq!(cab.echoes()[0].0, "1.1");
    cab.touch("close language");
    cab.enable(|enabled| enabled.settings = false);
    assert!(cab.window() == "settings" && !cab.offers("language") && !cab.offers("system-version"));
}

#[test]
fn a_balise_cover_is_set_or_removed_only_once_validated() {
    for (window, request) in
        [("set-cover", Request::SetCover(71_951)), ("remove-cover", Request::RemoveCover(71_951))]
    {
        let mut cab = in_settings();
        assert!(!cab.offers(window));
        cab.enable(|enabled| (enabled.set_cover, enabled.remove_cover) = (true, true));
        cab.touch(window);
        cab.enter("16777216");
        assert_eq!(cab.echoes(), [("++++", Colour::Red)]);
        cab.enter("71951");
        assert_eq!(cab.touch("entry-complete key-no field-validation"), []);
        assert_eq!(cab.touch("entry-complete field-validation"), [request]);
        cab.wait(4);
        assert_eq!(cab.window(), "settings");
    }
}

#[test]
fn dutch_changes_what_is_written_and_nothing_that_a_program_reads() {
    let mut cab = in_dutch();
    let text = |id, plain| TextMessage { id, text: "Emergency stop".into(), plain, ..Default::default() };
    cab.evc(|state| state.texts = vec![text(2, false), text(1, true)]);
    let lines: Vec<&str> = cab.screen().lines.iter().map(|line| &*line.text).collect();
    assert_eq!(lines, ["Noodstop", "Emergency stop"], "the trackside's own words stay");
    assert_eq!(cab.screen().texts[0].text, "Emergency stop");

    cab.enable(|enabled| enabled.train_data = true);
    cab.touch("main train-data key-9 field-length entry-complete");
    assert_eq!((cab.title(), &*cab.screen().language), ("Treingegevens bevestigen", "nl"));
    assert_eq!((&*cab.selected().value, &*cab.selected().text), ("Yes", "Ja"));
}

#[test]
fn every_message_of_the_evc_has_its_dutch() {
    let sources = [
        include_str!("../../../onboard/src/texts.rs"),
        include_str!("../../../onboard/src/track/suitability.rs"),
    ];
    let messages: Vec<&str> =
        sources.iter().flat_map(|source| source.split('"').skip(1).step_by(2)).collect();
    assert!(messages.contains(&"Entering FS"));
    let mut cab = in_dutch();
    for english in messages {
        cab.evc(|state| state.texts = vec![TextMessage { text: english.into(), ..Default::default() }]);
        assert!(!english.starts_with(&cab.screen().lines[0].text), "{english}");
    }
}

#[test]
fn the_screen_says_whether_it_has_keys_beside_it() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.act(Action::Key("main".into()));
    assert_eq!((cab.screen().has_keys, cab.window()), (false, ""));
    cab.mail(Address::LAB, Remedies { remedies: vec![Remedy::DmiKeys.into()] });
    cab.act(Action::Key("main".into()));
    assert_eq!((cab.screen().has_keys, cab.window()), (true, "main"));
}

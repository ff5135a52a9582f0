use etcs_proto::driver_request::Request;
use etcs_proto::prompt::Subject;
use etcs_proto::*;

use crate::bench::{Bench, prompt};

const ON_SIGHT: Subject = Subject::Mode(Mode::Os as i32);

fn text(id: u32, text: &str, important: bool) -> TextMessage {
    TextMessage { id, text: text.into(), important, tick: id.into(), plain: true }
}

fn lines(cab: &Bench) -> Vec<&str> {
    cab.screen().lines.iter().map(|line| line.text.as_str()).collect()
}

#[test]
fn prompts_come_one_at_a_time_and_a_second_apart() {
    let mut cab = Bench::in_mode(Mode::Fs);
    let level = Subject::Level(Level::Ntc.into());
    cab.evc(|state| {
        (state.prompts, state.announced_level) = (vec![prompt(ON_SIGHT), prompt(level)], Level::Ntc.into())
    });
    assert_eq!(cab.symbol("C1"), Some(("mode-OS", Colour::Yellow)));
    assert_eq!(cab.touch("acknowledge"), [Request::Acknowledge(prompt(ON_SIGHT))]);
    cab.evc(|state| state.prompts = vec![prompt(level)]);
    cab.silence(7);
    assert_eq!((cab.screen().prompt, cab.symbol("C1")), (None, Some(("to-level-NTC", Colour::Grey))));
    cab.silence(1);
    assert_eq!(cab.symbol("C1"), Some(("to-level-NTC", Colour::Yellow)));
    assert_eq!(cab.touch("acknowledge acknowledge"), [Request::Acknowledge(prompt(level))]);
}

#[test]
fn only_staff_responsible_must_be_held() {
    for (mode, held) in [(Mode::Sr, true), (Mode::Os, false)] {
        let mut cab = Bench::in_mode(Mode::Fs);
        cab.evc(|state| state.prompts.push(prompt(Subject::Mode(mode.into()))));
        assert_eq!(cab.must_hold("acknowledge"), held);
    }
}

#[test]
fn a_prompt_stops_data_entry_and_disables_the_menu() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.enable(|enabled| enabled.running_number = true);
    cab.touch("main running-number key-1");
    cab.evc(|state| state.prompts.push(prompt(ON_SIGHT)));
    assert_eq!(cab.window(), "main");
    assert!(!cab.offers("running-number") && !cab.offers("acknowledge"));
    cab.wait(10);
    assert!(cab.offers("acknowledge"));
}

#[test]
fn a_text_to_acknowledge_stands_alone() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.evc(|state| state.texts = vec![text(1, "Entering FS", true), text(2, "<b>Call</b>", false)]);
    cab.evc(|state| state.prompts.push(prompt(Subject::Text(2))));
    assert_eq!(lines(&cab), ["<b>Call</b>"]);
    assert_eq!(cab.touch("acknowledge"), [Request::Acknowledge(prompt(Subject::Text(2)))]);
    cab.evc(|state| state.prompts.clear());
    assert_eq!(lines(&cab), ["Entering FS", "<b>Call</b>"]);
}

#[test]
fn texts_wrap_and_scroll_with_the_important_and_the_new_on_top() {
    let mut cab = Bench::in_mode(Mode::Fs);
    let long = "é".repeat(30);
    cab.evc(|state| {
        state.texts = vec![
            text(1, "Entering FS", true),
            text(2, "Unauthorised passing of EOA / LOA", true),
            text(3, "Last", false),
            text(4, &long, false),
        ];
    });
    assert_eq!(
        lines(&cab),
        ["Unauthorised passing of", "EOA / LOA", "Entering FS", &long[..48], &long[48..]]
    );
    cab.touch("text-up text-down text-down");
    assert_eq!((lines(&cab)[0], lines(&cab)[4]), ("EOA / LOA", "Last"));
}

#[test]
fn a_text_cannot_be_scrolled_until_it_is_acknowledged() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.evc(|state| {
        state.texts = vec![text(1, &"x".repeat(200), true)];
        state.prompts.push(prompt(Subject::Text(1)));
    });
    assert!(!cab.offers("text-down"));
    cab.touch("acknowledge");
    cab.evc(|state| state.prompts.clear());
    assert!(cab.offers("text-down"));
}

#[test]
fn beside_a_window_only_an_acknowledgement_can_be_touched() {
    let mut cab = Bench::in_mode(Mode::Os);
    cab.evc(|state| {
        state.texts = vec![text(1, &"x".repeat(200), true)];
        let condition = TrackCondition::TunnelStoppingArea.into();
        state.conditions = vec![evc_state::ShownCondition { condition, ..Default::default() }];
        state.prompts.push(prompt(ON_SIGHT));
    });
    let offered = |cab: &Bench| {
        ["acknowledge", "toggle-speeds", "toggle-tunnel", "text-up", "text-down"].map(|id| cab.offers(id))
    };
    cab.touch("text-down");
    assert_eq!(offered(&cab), [true; 5]);
    cab.touch("main");
    assert_eq!(offered(&cab), [true, false, false, false, false]);
}

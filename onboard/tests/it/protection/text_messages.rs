//! Text messages from the trackside (3.12.3).

use super::*;

const WORDS: &str = "Workers <near> the line";

fn sent(display: TextDisplay) -> Bench {
    let mut bench = on_the_line();
    bench.general([text(WORDS, display)]);
    bench
}

fn is_shown(bench: &Bench) -> bool {
    bench.shows(WORDS)
}

fn confirm(bench: &mut Bench) {
    bench.acknowledge(Subject::Text(bench.state.texts[0].id));
}

fn for_ten_seconds(confirmation: TextConfirmation) -> TextDisplay {
    TextDisplay { duration: Some(secs(10.0)), confirmation, ..TextDisplay::default() }
}

#[test]
fn a_text_starts_at_its_place_and_ends_with_one_or_with_all_of_its_events() {
    for (needs_all_events, end) in [(false, 400.0), (true, 600.0)] {
        let (start, length) = (Some(m(300.0)), Some(m(300.0)));
        let mut bench =
            sent(TextDisplay { needs_all_events, start, length, ..for_ten_seconds(TextConfirmation::None) });
        bench.drive(36.0);
        bench.until(is_shown);
        assert_near(bench.unit.at, 300.5, 0.51);
        bench.until(|bench| !is_shown(bench));
        assert_near(bench.unit.at, end + 0.5, 0.51);
    }
}

#[test]
fn a_text_can_wait_for_a_mode_and_end_with_it() {
    let mode = Some(Mode::OnSight);
    let start_level = Some(Level::Two);
    let mut bench = sent(TextDisplay {
        needs_all_events: true,
        start_mode: mode,
        start_level,
        end_mode: mode,
        ..TextDisplay::default()
    });
    assert!(!is_shown(&bench));
    bench.authorise(authority(3000.0), [on_sight(0.0, 500.0)]);
    assert!(is_shown(&bench));
    bench.authorise(authority(3000.0), []);
    assert_eq!((bench.mode(), is_shown(&bench)), (Fs, false));
}

#[test]
fn a_text_that_has_ended_before_it_starts_is_not_shown_and_brakes_nobody() {
    let confirmation = TextConfirmation::OrEmergencyBrake;
    let bench = sent(TextDisplay {
        start: Some(m(10.0)),
        length: Some(m(50.0)),
        confirmation,
        ..TextDisplay::default()
    });
    assert!(!is_shown(&bench) && !bench.is_braking() && bench.prompts().is_empty());
}

#[test]
fn a_text_that_is_not_acknowledged_in_time_stays_and_brings_its_brake() {
    use TextConfirmation::*;
    for (confirmation, brakes) in
        [(Required, (false, false)), (OrServiceBrake, (false, true)), (OrEmergencyBrake, (true, false))]
    {
        let mut bench = sent(for_ten_seconds(confirmation));
        bench.wait(9.8);
        assert!(!bench.is_braking());
        bench.wait(0.3);
        assert_eq!((is_shown(&bench), bench.brakes()), (true, brakes));
        confirm(&mut bench);
        assert!(!is_shown(&bench) && !bench.is_braking());
    }
}

#[test]
fn an_acknowledgement_ends_the_text_unless_it_is_to_stay_for_its_end_event() {
    for stays_until_end_event in [false, true] {
        let mut bench =
            sent(TextDisplay { stays_until_end_event, ..for_ten_seconds(TextConfirmation::OrServiceBrake) });
        confirm(&mut bench);
        assert_eq!((is_shown(&bench), bench.prompts()), (stays_until_end_event, vec![]));
        bench.wait(10.0);
        assert!(!is_shown(&bench) && !bench.is_braking());
    }
}

#[test]
fn an_acknowledgement_is_reported_and_until_then_its_number_is_taken() {
    let display = TextDisplay {
        report: Some(TextReport { id: 12, rbc: RBC }),
        ..for_ten_seconds(TextConfirmation::Required)
    };
    let mut bench = sent(display);
    bench.general([text("Again", display)]);
    assert_eq!((bench.state.texts.len(), bench.rbc.count(158)), (1, 0));
    confirm(&mut bench);
    assert_eq!(bench.rbc.last(158).body, TrainBody::TextAcknowledged { id: 12 });
    bench.general([text("Again", display)]);
    assert!(bench.shows("Again"));
}

#[test]
fn a_fixed_text_is_shown_in_words_with_its_class() {
    let mut bench = on_the_line();
    let display = TextDisplay { class: TextClass::Important, ..TextDisplay::default() };
    bench.general([PacketBody::FixedText(TextMessage {
        display,
        text: FixedText::LevelCrossingNotProtected,
    })]);
    assert!(bench.shows("Level crossing not protected") && bench.state.texts[0].important);
}

use etcs_proto::prompt::Subject;
use etcs_proto::speed_info::{Monitoring, Status};
use etcs_proto::*;

use crate::bench::{Bench, prompt};

/// Since the last call.
fn heard(cab: &mut Bench) -> Vec<Sound> {
    let views = cab.sent.drain(..).filter_map(|mail| match mail.payload {
        Payload::CabView(view) => Some(view),
        _ => None,
    });
    views.flat_map(|view| view.sounds().collect::<Vec<_>>()).collect()
}

#[test]
fn supervision_sounds_once_for_each_new_target_and_status() {
    use {Monitoring::*, Status::*};
    let mut cab = Bench::in_mode(Mode::Fs);
    for (monitoring, status, targets_met, sounds) in [
        (Ceiling, Overspeed, 0, &[][..]),
        (Ceiling, Warning, 0, &[Sound::Warning]),
        (Target, Indication, 1, &[Sound::News]),
        (Target, Indication, 1, &[]),
        (Target, Indication, 2, &[Sound::News]),
        (Target, Overspeed, 2, &[Sound::TooFast]),
    ] {
        let (monitoring, status) = (monitoring.into(), status.into());
        cab.speed(SpeedInfo { monitoring, status, targets_met, ..Default::default() });
        assert_eq!(heard(&mut cab), sounds);
    }
    cab.evc(|state| state.set_mode(Mode::Ls));
    cab.speed(SpeedInfo { monitoring: Target.into(), targets_met: 3, ..Default::default() });
    assert_eq!(heard(&mut cab), []);
}

#[test]
fn a_text_or_an_acknowledgement_sounds_when_it_is_first_shown() {
    let text = |id, important| TextMessage { id, important, ..Default::default() };
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.evc(|state| state.texts.push(text(1, false)));
    assert_eq!(heard(&mut cab), []);
    cab.evc(|state| {
        state.texts.extend([text(2, true), text(3, true)]);
        state.prompts = [Subject::Text(2), Subject::BrakeRelease(true)].map(prompt).into();
    });
    assert_eq!(heard(&mut cab), [Sound::Information]);
    cab.touch("acknowledge");
    cab.evc(|state| drop(state.prompts.drain(..1)));
    assert_eq!(heard(&mut cab), [Sound::News], "text 3 comes into view");
    cab.wait(10);
    assert_eq!(heard(&mut cab), [Sound::Information], "the brake's turn");
}

#[test]
fn a_brake_that_is_released_without_an_acknowledgement_sounds() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.evc(|state| state.brake_commanded = true);
    assert_eq!(heard(&mut cab), []);
    cab.evc(|state| state.brake_commanded = false);
    assert_eq!(heard(&mut cab), [Sound::News]);

    for subject in [Subject::BrakeRelease(true), Subject::Mode(Mode::Os.into())] {
        cab.evc(|state| (state.brake_commanded, state.prompts) = (true, vec![prompt(subject)]));
        cab.wait(10);
        assert_eq!(cab.touch("acknowledge").len(), 1);
        cab.evc(|state| (state.brake_commanded, state.prompts) = (false, Vec::new()));
        assert_eq!(heard(&mut cab), []);
    }
}

#[test]
fn the_time_to_indication_sounds_when_it_appears() {
    let approach = |cab: &mut Bench, seconds| {
        cab.speed(SpeedInfo {
            monitoring: Monitoring::Ceiling.into(),
            time_to_indication_s: Some(seconds),
            ..Default::default()
        });
        heard(cab)
    };
    let mut cab = Bench::in_mode(Mode::Fs);
    assert_eq!(approach(&mut cab, 13.0), [Sound::News]);
    assert_eq!(approach(&mut cab, 9.0), []);

    let mut cab = Bench::in_mode(Mode::Os);
    assert_eq!(approach(&mut cab, 13.0), [], "it is hidden with the limits");
    cab.touch("toggle-speeds");
    assert_eq!(heard(&mut cab), [Sound::News]);
}

#[test]
fn a_warning_and_an_acknowledgement_sound_again_when_a_failed_display_is_back() {
    let mut cab = Bench::in_mode(Mode::Fs);
    cab.evc(|state| state.prompts.push(prompt(Subject::Mode(Mode::Os.into()))));
    cab.speed(SpeedInfo { status: Status::Warning.into(), ..Default::default() });
    assert_eq!(heard(&mut cab), [Sound::Information, Sound::Warning]);
    cab.silence(25);
    assert!(cab.screen().failed && heard(&mut cab).is_empty());
    cab.wait(1);
    assert_eq!(heard(&mut cab), [Sound::Information, Sound::Warning]);
}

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

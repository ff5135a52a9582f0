//! The cab radio, and lineside signals in the view ahead.

use etcs_bus::Address;
use etcs_proto::cab_input::Action;
use etcs_proto::call::Content;
use etcs_proto::pad::form::State;
use etcs_proto::{Cab, Call, Instruction, Landmark, Payload, Sight, instruction, landmark};

use crate::bench::Bench;

fn call(content: Content) -> Call {
    Call { content: Some(content), ..Call::default() }
}

fn sent_calls(bench: &Bench) -> Vec<Call> {
    let calls = bench.sent.iter().filter_map(|mail| match (&mail.payload, mail.to) {
        (Payload::Call(call), Address::WORLD) => Some(Call::clone(call)),
        _ => None,
    });
    calls.collect()
}

#[test]
fn a_call_leaves_under_the_units_own_name_and_both_ends_are_shown() {
    let mut bench = Bench::seated();
    let said = Call { unit: 1, unit_name: "4206".into(), ..call(Content::Text("Hello".into())) };
    bench.act(Action::Call(said.into()));
    let [sent] = &sent_calls(&bench)[..] else { panic!("{:?}", bench.sent) };
    assert_eq!((sent.unit, sent.unit_name.as_str(), sent.from_driver, sent.tick), (0, "4074", true, 1));

    bench.mail(Address::WORLD, call(Content::Confirmed(7)));
    assert_eq!(bench.view.calls, [sent.clone(), call(Content::Confirmed(7))]);
}

#[test]
fn a_driver_cannot_confirm_an_instruction_or_say_nothing() {
    let mut bench = Bench::seated();
    bench.act(Action::Call(call(Content::Confirmed(1)).into()));
    bench.act(Action::Call(Box::default()));
    assert_eq!((sent_calls(&bench), bench.view.calls), (vec![], vec![]));
}

#[test]
fn a_signal_that_clears_before_a_standing_train_is_seen() {
    let mut bench = Bench::seated();
    for proceed in [Some(false), Some(true)] {
        let signal =
            Landmark { kind: landmark::Kind::MarkerBoard.into(), index: 0, distance_m: 20.0, proceed };
        bench.mail(
            Address::WORLD,
            Sight { cab: Cab::A.into(), ground_speed_mps: 0.0, landmarks: vec![signal] },
        );
        assert_eq!(bench.view.ahead.as_ref().unwrap().items[0].proceed, proceed);
    }
}

fn dictation(number: u32, speed_kmh: u32) -> Instruction {
    let kind = instruction::Kind::RunUnderRestrictions.into();
    Instruction { kind, number, speed_kmh: Some(speed_kmh), ..Instruction::default() }
}

fn forms(bench: &Bench) -> Vec<(u32, State)> {
    let forms = bench.view.pad.iter().flat_map(|pad| &pad.forms);
    forms.map(|form| (form.dictation.as_ref().unwrap().number, form.state())).collect()
}

fn bring_into_force(bench: &mut Bench, instruction: Instruction) {
    let number = instruction.number;
    bench.mail(Address::WORLD, call(Content::Instruction(instruction.clone())));
    bench.act(Action::Call(call(Content::Instruction(instruction)).into()));
    bench.mail(Address::WORLD, call(Content::Confirmed(number)));
}

#[test]
fn a_form_follows_the_dictation_and_keeps_what_was_read_back() {
    let mut bench = Bench::seated();
    for _ in 0..2 {
        bench.mail(Address::WORLD, call(Content::Instruction(dictation(3, 40))));
        assert_eq!(forms(&bench), [(3, State::Dictated)]);
    }
    bench.act(Action::Call(call(Content::Instruction(dictation(3, 60))).into()));
    assert_eq!(forms(&bench), [(3, State::ReadBack)]);
    bench.mail(Address::WORLD, call(Content::Instruction(dictation(3, 40))));
    assert_eq!(forms(&bench), [(3, State::DictatedAgain)]);
    assert_eq!(bench.view.pad.unwrap().forms[0].written, Some(dictation(3, 60)));
}

#[test]
fn forms_in_force_go_along_to_the_other_cab_until_revoked_or_put_away() {
    let mut bench = Bench::seated();
    bring_into_force(&mut bench, dictation(1, 40));
    bring_into_force(&mut bench, dictation(2, 60));
    bench.act(Action::Enter(Cab::B.into()));
    assert_eq!(forms(&bench), [(1, State::InForce), (2, State::InForce)]);
    let kind = instruction::Kind::Revocation.into();
    bring_into_force(&mut bench, Instruction { kind, number: 3, revokes: 1, ..Instruction::default() });
    assert_eq!(forms(&bench), [(2, State::InForce)]);
    bench.act(Action::PutAway(2));
    assert_eq!(forms(&bench), []);
}

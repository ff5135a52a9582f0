//! The cab radio, and lineside signals in the view ahead.

use etcs_bus::Address;
use etcs_proto::cab_input::Action;
use etcs_proto::call::Content;
use etcs_proto::{Cab, Call, Landmark, Payload, Sight, landmark};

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

use std::sync::mpsc::{Sender, channel};

use etcs_bus::{Address, Digest, Envelope, LocalRunner, Node, Outbox, Runner};
use etcs_proto::{Payload, Remark};
use etcs_units::Tick;

use crate::chatter;

struct Speaker(&'static [&'static str]);

impl Node for Speaker {
    fn step(&mut self, _: Tick, _: &[Envelope], outbox: &mut Outbox) -> Tick {
        self.0.iter().for_each(|text| outbox.send(Address::INTERLOCKING, Remark { text: text.to_string() }));
        Tick::NEVER
    }
}

/// Tells of each call, with what it read, and asks to be woken in tick 5.
struct Listener(Sender<(u64, String)>);

impl Node for Listener {
    fn step(&mut self, now: Tick, inbox: &[Envelope], _: &mut Outbox) -> Tick {
        let texts = inbox.iter().filter_map(|envelope| match &envelope.payload {
            Payload::Remark(remark) => Some(remark.text.as_str()),
            _ => None,
        });
        self.0.send((now.0, texts.collect())).unwrap();
        if now < Tick(5) { Tick(5) } else { Tick::NEVER }
    }
}

#[test]
fn mail_is_read_a_tick_later_by_sender_and_sequence_and_idle_nodes_sleep() {
    let (sender, calls) = channel();
    let mut runner = LocalRunner::new(vec![
        (Address::onboard(3), Box::new(Speaker(&["c", "d"]))),
        (Address::INTERLOCKING, Box::new(Listener(sender))),
        (Address::WORLD, Box::new(Speaker(&["a", "b"]))),
    ]);
    for _ in 0..10 {
        runner.step(vec![Envelope::new(Address::LAB, Address::dmi(9), Remark::default())]).unwrap();
    }
    assert_eq!(
        calls.try_iter().collect::<Vec<_>>(),
        [(0, String::new()), (1, "abcd".into()), (5, String::new())]
    );
}

#[test]
fn a_seed_gives_one_digest() {
    let digest = |seed| chatter::digest_of(&mut LocalRunner::new(chatter::nodes(seed, |_| true)), 100);
    assert_eq!(digest(1), digest(1));
    assert_ne!(digest(1), digest(2));
}

#[test]
fn the_digest_covers_tick_sender_receiver_and_content() {
    let digest = |tick, from, to, text: &str| {
        let mut digest = Digest::default();
        digest.add(
            Tick(tick),
            &[Envelope::new(Address::rbc(from), Address::dmi(to), Remark { text: text.into() })],
        );
        digest.to_string()
    };
    for other in [digest(1, 0, 0, "a"), digest(0, 1, 0, "a"), digest(0, 0, 1, "a"), digest(0, 0, 0, "b")] {
        assert_ne!(digest(0, 0, 0, "a"), other);
    }
}

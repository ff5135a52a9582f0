//! Nodes whose every message depends on the order of all that they have read.

use etcs_bus::{Address, Chance, Digest, Envelope, Node, Nodes, Outbox, Runner};
use etcs_proto::{Odometry, Payload};
use etcs_units::{Seconds, Tick};

pub(crate) const ADDRESSES: [Address; 5] =
    [Address::WORLD, Address::rbc(0), Address::onboard(0), Address::onboard(1), Address::driver_seat(0)];

struct Chatter {
    chance: Chance,
    memory: f64,
    due: Tick,
}

impl Node for Chatter {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        for envelope in inbox {
            if let Payload::Odometry(heard) = envelope.payload {
                self.memory = (self.memory * 31.0 + heard.distance_m) % 1009.0;
            }
        }
        if now >= self.due {
            for _ in 0..3 {
                let to = ADDRESSES[self.chance.between(0.0, ADDRESSES.len() as f64) as usize];
                self.memory += 1.0;
                outbox.send(to, Odometry { distance_m: self.memory, speed_mps: 0.0 });
            }
            self.due = now + Seconds::from_secs(self.chance.between(0.1, 0.6));
        }
        self.due
    }
}

pub(crate) fn nodes(seed: u64, wanted: impl Fn(Address) -> bool) -> Nodes {
    let chatter = |address: Address| {
        let node = Chatter { chance: Chance::new(seed, &address.to_string()), memory: 0.0, due: Tick::ZERO };
        (address, Box::new(node) as Box<dyn Node>)
    };
    ADDRESSES.into_iter().rev().filter(|address| wanted(*address)).map(chatter).collect()
}

pub(crate) fn digest_of(runner: &mut impl Runner, ticks: u64) -> String {
    let mut digest = Digest::default();
    for tick in 0..ticks {
        let nudge =
            Envelope::new(Address::LAB, Address::onboard(1), Odometry { distance_m: 7.0, speed_mps: 0.0 });
        digest.add(Tick(tick), runner.step(Vec::from_iter((tick % 7 == 0).then_some(nudge))).unwrap());
    }
    digest.to_string()
}

//! One direction of the link between a closed-loop crossing and the centre, where faults lose and delay messages.

use etcs_bus::Chance;
use etcs_proto::CrossingDefects;
use etcs_proto::crossing_defect::Kind;
use etcs_units::{Seconds, Tick};

pub(super) struct Link<Message> {
    under_way: Vec<(Tick, Message)>,
    chance: Chance,
}

impl<Message> Link<Message> {
    pub(super) fn new(chance: Chance) -> Self {
        Self { under_way: Vec::new(), chance }
    }

    pub(super) fn send(&mut self, now: Tick, message: Message, defects: &CrossingDefects) {
        if !defects.amount(Kind::LinkLoss).is_some_and(|share| self.chance.happens(share)) {
            let delay = Seconds::from_secs(defects.amount(Kind::LinkLate).unwrap_or(0.0));
            self.under_way.push((now + delay, message));
        }
    }

    pub(super) fn deliver(&mut self, now: Tick) -> impl Iterator<Item = Message> {
        self.under_way.extract_if(.., move |(due, _)| *due <= now).map(|(_, message)| message)
    }

    pub(super) fn next_delivery(&self) -> Tick {
        self.under_way.iter().map(|&(due, _)| due).min().unwrap_or(Tick::NEVER)
    }
}

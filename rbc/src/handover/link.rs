//! Messages to other RBCs: their stamps, acknowledgement and repetition (SUBSET-026 3.15.1.5).

use std::mem::discriminant;

use etcs_bus::{Address, Outbox};
use etcs_proto::HandoverMessage;
use etcs_proto::handover_message::Body;
use etcs_railway::RbcId;
use etcs_units::{Seconds, Tick};

const REPEAT: Seconds = Seconds::from_secs(2.0);
/// Stamps follow the clock, so that they go on rising when an RBC starts anew.
const STAMPS_PER_TICK: u64 = 1 << 16;

struct Waiting {
    to: RbcId,
    message: HandoverMessage,
    due: Tick,
}

#[derive(Default)]
pub(crate) struct Link {
    last_stamp: u64,
    /// Oldest first.
    waiting: Vec<Waiting>,
}

impl Link {
    pub(crate) fn set_clock(&mut self, now: Tick) {
        self.last_stamp = self.last_stamp.max(now.0 * STAMPS_PER_TICK);
    }

    pub(super) fn next_stamp(&self) -> u64 {
        self.last_stamp + 1
    }

    /// Gives the message's stamp.
    pub(crate) fn send(&mut self, to: RbcId, engine: u32, handover: u64, body: Body) -> u64 {
        self.waiting.retain(|old| {
            let is_same = (old.to, old.message.engine, old.message.handover) == (to, engine, handover);
            !(is_same && old.message.body.as_ref().is_some_and(|old| replaces(&body, old)))
        });
        self.last_stamp += 1;
        let message = HandoverMessage { engine, stamp: self.last_stamp, handover, body: Some(body) };
        self.waiting.push(Waiting { to, message, due: Tick::ZERO });
        self.last_stamp
    }

    /// Takes an acknowledgement or gives one, and says whether there is more to the message.
    pub(crate) fn receive(&mut self, from: RbcId, message: &HandoverMessage) -> bool {
        match message.body {
            Some(Body::Acknowledgement(stamp)) => {
                self.waiting.retain(|sent| (sent.to, sent.message.stamp) != (from, stamp));
                return false;
            }
            Some(Body::LifeSign(_)) => {}
            Some(_) => {
                self.send(from, message.engine, message.handover, Body::Acknowledgement(message.stamp));
            }
            None => return false,
        }
        true
    }

    /// Sends what is new or unanswered, and says when to do so again.
    pub(crate) fn transmit(&mut self, now: Tick, outbox: &mut Outbox) -> Tick {
        for waiting in self.waiting.iter_mut().filter(|waiting| waiting.due <= now) {
            waiting.due = now + REPEAT;
            outbox.send(Address::rbc(waiting.to.0), waiting.message.clone());
        }
        self.waiting
            .retain(|it| !matches!(it.message.body, Some(Body::Acknowledgement(_) | Body::LifeSign(_))));
        self.waiting.iter().map(|waiting| waiting.due).min().unwrap_or(Tick::NEVER)
    }
}

/// Whether a message makes an earlier one of the same handover pointless, or wrong.
fn replaces(new: &Body, old: &Body) -> bool {
    match (new, old) {
        (_, Body::Acknowledgement(_)) => false,
        (Body::Order(new), Body::Order(old)) => crate::orders::name_in(new) == crate::orders::name_in(old),
        (Body::Cancellation(_), _) => true,
        _ => discriminant(new) == discriminant(old),
    }
}

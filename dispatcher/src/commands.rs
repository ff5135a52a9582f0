//! Passes orders on, and sees that each of the dispatcher's commands gets one reply.

use std::collections::BTreeMap;

use etcs_bus::{Address, Outbox};
use etcs_proto::console_view::Reply;
use etcs_proto::{
    CommandResult, ConsoleInput, ConsoleView, CrossingOrder, InterlockingCommand, RbcCommand, Role,
    VehicleOrder, interlocking_command,
};
use etcs_railway::Layout;
use etcs_units::{Seconds, Tick};

use crate::orders::Order;

/// How long the interlocking may take besides moving points. It exceeds the interlocking's own time-outs.
const PATIENCE: Seconds = Seconds::from_secs(20.0);

struct Unanswered {
    deadline: Tick,
    input: ConsoleInput,
    awaited: Vec<Address>,
    /// The first, if several refuse.
    refusal: String,
}

pub(crate) struct Commands {
    timeout: Seconds,
    given: u32,
    replies: u32,
    /// By id, which is also the order of their deadlines.
    unanswered: BTreeMap<u32, Unanswered>,
}

impl Commands {
    pub(crate) fn new(layout: &Layout) -> Self {
        let slowest =
            layout.points.values().map(|points| points.throw_time).fold(Seconds::ZERO, Seconds::max);
        Self { timeout: slowest + PATIENCE, given: 0, replies: 0, unanswered: BTreeMap::new() }
    }

    /// Replies go on from the number that the seat last saw.
    pub(crate) fn recall(&mut self, shown: &ConsoleView) {
        self.replies = shown.replies.last().map_or(0, |reply| reply.number);
    }

    pub(crate) fn give(&mut self, now: Tick, order: Order, input: &ConsoleInput, outbox: &mut Outbox) {
        let awaited = match order {
            Order::Interlocking(command) => {
                self.send(command, outbox);
                vec![Address::INTERLOCKING]
            }
            Order::Crossing(crossing, kind) => {
                self.given += 1;
                outbox.send(Address::crossing(crossing.0), CrossingOrder { id: self.given, kind });
                vec![Address::crossing(crossing.0)]
            }
            Order::Vehicles(orders) => {
                self.given += 1;
                for &(unit, order) in &orders {
                    outbox.send(
                        Address::driverless(unit.0),
                        VehicleOrder { id: Some(self.given), order: Some(order) },
                    );
                }
                orders.iter().map(|(unit, _)| Address::driverless(unit.0)).collect()
            }
            Order::Rbcs(rbcs, command) => {
                self.given += 1;
                let rbcs: Vec<_> = rbcs.iter().map(|rbc| Address::rbc(rbc.0)).collect();
                for &rbc in &rbcs {
                    outbox.send(rbc, RbcCommand { id: self.given, command: Some(command.clone()) });
                }
                rbcs
            }
        };
        let (deadline, input) = (now + self.timeout, input.clone());
        self.unanswered.insert(self.given, Unanswered { deadline, input, awaited, refusal: String::new() });
    }

    /// Gives the id that the result will carry.
    pub(crate) fn send(&mut self, command: interlocking_command::Command, outbox: &mut Outbox) -> u32 {
        self.given += 1;
        outbox.send(Address::INTERLOCKING, InterlockingCommand { id: self.given, command: Some(command) });
        self.given
    }

    pub(crate) fn conclude(
        &mut self,
        now: Tick,
        from: Address,
        result: &CommandResult,
        update: &mut ConsoleView,
    ) {
        let Some(open) = self.unanswered.get_mut(&result.id) else { return };
        open.awaited.retain(|&awaited| awaited != from);
        if open.refusal.is_empty() {
            open.refusal.clone_from(&result.refusal);
        }
        if open.awaited.is_empty()
            && let Some(Unanswered { input, refusal, .. }) = self.unanswered.remove(&result.id)
        {
            self.reply(now, input, refusal, update);
        }
    }

    /// Refuses what has waited too long, and gives the next deadline.
    pub(crate) fn expire(&mut self, now: Tick, update: &mut ConsoleView) -> Tick {
        while let Some(oldest) = self.unanswered.first_entry() {
            if oldest.get().deadline > now {
                return oldest.get().deadline;
            }
            let Unanswered { input, awaited, .. } = oldest.remove();
            let who = match awaited.first().map(|node| node.role) {
                Some(Role::Interlocking) => "the interlocking",
                Some(Role::Crossing) => "the level crossing",
                Some(Role::Driverless) => "the vehicle",
                _ => "an RBC",
            };
            self.reply(now, input, format!("{who} did not answer"), update);
        }
        Tick::NEVER
    }

    pub(crate) fn reply(
        &mut self,
        now: Tick,
        input: ConsoleInput,
        refusal: String,
        update: &mut ConsoleView,
    ) {
        self.replies += 1;
        update.replies.push(Reply { number: self.replies, tick: now.0, command: Some(input), refusal });
    }
}

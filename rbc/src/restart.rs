//! What an RBC does between a restart and its return to service.
//!
//! It cannot know which authorities are out. So it says nothing to any train until T_NVCONTACT has stopped them all
//! and taken their authorities (SUBSET-026 3.16.3.4), and until the console has given it its orders again.

use etcs_bus::{Address, Envelope, Outbox};
use etcs_proto::{CommandResult, Payload, RbcAnswer, Recovery, TrainReports};
use etcs_railway::Layout;
use etcs_units::{Seconds, Speed, Tick};

use crate::orders::Orders;

/// How often the console is told.
const NOTICE: Seconds = Seconds::from_secs(1.0);

pub(crate) struct Restart {
    has_orders: bool,
    silent_until: Tick,
    next_notice: Tick,
}

impl Restart {
    pub(crate) fn new(layout: &Layout, now: Tick, outbox: &mut Outbox) -> Self {
        let fastest = layout.tracks.values().map(|track| track.speed).fold(Speed::ZERO, Speed::max);
        let silence = layout.national_values.time_to_stop_unheard(fastest);
        outbox.remark(format!("It has restarted, and answers no train for at least {:.0} s", silence.secs()));
        Self { has_orders: false, silent_until: now + silence, next_notice: now }
    }

    /// Takes the place of the RBC's step. Gives when to run again, or `None` if the RBC is now in service.
    pub(crate) fn step(
        &mut self,
        layout: &Layout,
        now: Tick,
        orders: &mut Orders,
        inbox: &[Envelope],
        outbox: &mut Outbox,
    ) -> Option<Tick> {
        if self.has_orders && now >= self.silent_until {
            outbox.remark("It is in service again");
            return None;
        }
        for envelope in inbox {
            match (envelope.from, &envelope.payload) {
                (Address::DISPATCHER, Payload::OrdersInForce(given)) if !self.has_orders => {
                    orders.restore(layout, given);
                    (self.has_orders, self.next_notice) = (true, now);
                }
                (Address::DISPATCHER, Payload::RbcCommand(command)) => {
                    let refusal = orders.obey(layout, command).err().unwrap_or_default();
                    outbox.send(Address::DISPATCHER, CommandResult { id: command.id, refusal });
                    self.next_notice = now;
                }
                (Address::INTERLOCKING, Payload::RbcQuestion(question)) => {
                    let objection = "the RBC has restarted, and does not know the trains yet".into();
                    outbox.send(Address::INTERLOCKING, RbcAnswer { question: Some(*question), objection });
                }
                _ => {}
            }
        }
        if now >= self.next_notice {
            self.next_notice = now + NOTICE;
            let recovery = if self.has_orders { Recovery::AwaitsTrains } else { Recovery::AwaitsReminder };
            let orders = self.has_orders.then(|| Box::new(orders.in_force()));
            outbox.send(
                Address::DISPATCHER,
                TrainReports { recovery: recovery.into(), orders, ..Default::default() },
            );
        }
        Some(self.next_notice)
    }
}

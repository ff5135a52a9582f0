//! The signs of life without which an open desk brakes its train, and the wait for the desks after a restart.

use etcs_bus::{Address, Outbox};
use etcs_proto::{SignOfLife, StateRequest};
use etcs_railway::UnitId;
use etcs_units::Tick;

/// In ticks.
const INTERVAL: u32 = 10;

#[derive(Default)]
pub(crate) struct Life {
    has_run: bool,
    /// It has restarted, and the world has yet to say how the desks stand.
    pub(crate) awaits_desks: bool,
    next_sign: Tick,
}

impl Life {
    pub(crate) fn begin(&mut self, now: Tick, unit: UnitId, outbox: &mut Outbox) {
        if !std::mem::replace(&mut self.has_run, true) && now > Tick::ZERO {
            self.awaits_desks = true;
            outbox.send(Address::WORLD, StateRequest {});
            outbox.send(Address::onboard(unit.0), StateRequest {});
            outbox.remark("the DMI has restarted");
        }
    }

    /// Gives when the next is due.
    pub(crate) fn give_sign(&mut self, now: Tick, outbox: &mut Outbox) -> Tick {
        if now >= self.next_sign {
            self.next_sign = Tick(now.0 + u64::from(INTERVAL));
            outbox.send(Address::WORLD, SignOfLife { ticks: INTERVAL });
        }
        self.next_sign
    }
}

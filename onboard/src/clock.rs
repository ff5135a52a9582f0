//! The present tick, and the next one in which something is due.

use std::cell::Cell;

use etcs_units::{Seconds, Tick};

/// Every deadline that is set or looked at is remembered, so the EVC cannot sleep through one.
#[derive(Debug, Default)]
pub(crate) struct Clock {
    now: Tick,
    wake: Cell<Tick>,
}

impl Clock {
    pub(crate) fn start(&mut self, now: Tick) {
        *self = Self { now, wake: Cell::new(Tick::NEVER) };
    }

    /// For a tick in which not every deadline is looked at again.
    pub(crate) fn go_on(&mut self, now: Tick) {
        self.now = now;
    }

    pub(crate) fn now(&self) -> Tick {
        self.now
    }

    pub(crate) fn after(&self, span: Seconds) -> Tick {
        let deadline = self.now + span;
        self.wake_by(deadline.max(self.now.next()));
        deadline
    }

    pub(crate) fn is_due(&self, deadline: Tick) -> bool {
        if deadline > self.now {
            self.wake_by(deadline);
        }
        deadline <= self.now
    }

    /// Asks for the next tick, because something has changed that earlier steps of the cycle have not seen.
    pub(crate) fn run_on(&self) {
        self.wake_by(self.now.next());
    }

    pub(crate) fn wake(&self) -> Tick {
        self.wake.get()
    }

    fn wake_by(&self, tick: Tick) {
        self.wake.set(self.wake.get().min(tick));
    }
}

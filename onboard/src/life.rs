//! Waking after a restart, and the signs of life without which the train brakes.

use etcs_bus::{Address, Envelope, Outbox};
use etcs_proto::{Payload, SignOfLife, StateRequest};
use etcs_supervision::{Monitoring, Status, Supervision};
use etcs_units::{Acceleration, Tick};

use crate::brakes::Reason;
use crate::{Evc, EvcSetup, StoredData};

/// In ticks. A train that keeps to the permitted speed is 4 s or more from an intervention (3.13.9.3.5).
const USUAL_INTERVAL: u32 = 10;

#[derive(Debug, Default)]
pub(crate) struct Life {
    is_awake: bool,
    next_sign: Tick,
}

impl Evc {
    /// One that begins after the first tick has been restarted, and can do nothing until it has the train's inputs.
    pub(crate) fn wake(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> bool {
        if self.life.is_awake || now == Tick::ZERO {
            self.life.is_awake = true;
            return true;
        }
        let mut wires = inbox.iter().filter(|mail| mail.from == Address::WORLD).map(|mail| &mail.payload);
        let has_inputs = wires.clone().any(|wire| matches!(wire, Payload::TrainInputs(_)));
        let reading =
            wires.find_map(|wire| if let Payload::Odometry(reading) = wire { Some(reading) } else { None });
        let Some(reading) = reading.filter(|_| has_inputs) else {
            outbox.send(Address::WORLD, StateRequest {});
            return false;
        };
        // What it was given for the start of the run is no longer so.
        let stored = StoredData {
            national_values: self.setup.stored.national_values.clone(),
            ..StoredData::default()
        };
        let Ok(blank) = Self::new(EvcSetup { stored, ..self.setup.clone() }) else { return false };
        *self = Self { dmi: self.dmi, ..blank };
        self.life.is_awake = true;
        self.clock.start(now);
        self.position.count_from(reading);
        self.brakes.repeat();
        self.display.repeat();
        self.remark("the on-board computer has restarted");
        if !self.position.is_standstill() {
            self.brake_for(Reason::Restart);
        }
        true
    }

    pub(crate) fn give_sign_of_life(&mut self, outbox: &mut Outbox) {
        let has_no_margin = |it: Supervision| match it.status {
            _ if it.monitoring == Monitoring::Release => true,
            Status::Normal => false,
            // The curves come to meet a train that gains speed.
            Status::Indication => self.position.acceleration() > Acceleration::ZERO,
            _ => true,
        };
        let is_urgent = !self.position.is_standstill() && self.monitor.supervision.is_some_and(has_no_margin);
        if self.is_desk_open() && (is_urgent || self.clock.is_due(self.life.next_sign)) {
            let ticks = if is_urgent { 1 } else { USUAL_INTERVAL };
            self.life.next_sign = self.clock.after(Tick::LENGTH * f64::from(ticks));
            outbox.send(Address::WORLD, SignOfLife { ticks });
        }
    }
}

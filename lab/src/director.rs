//! Starts and ends a scenario's faults.

use etcs_bus::{Address, Envelope};
use etcs_proto::Fault;
use etcs_units::Tick;

use crate::Event;
use crate::scenario::PlannedFault;

#[derive(Clone, Copy)]
enum Stage {
    AwaitingEvent,
    Due(Tick),
    /// Until this tick.
    Active(Tick),
    Over,
}

pub(crate) struct Director {
    faults: Vec<(PlannedFault, Stage)>,
}

impl Director {
    pub(crate) fn new(faults: &[PlannedFault]) -> Self {
        let first = |fault: &PlannedFault| {
            fault.when.as_ref().map_or(Stage::Due(Tick::ZERO + fault.delay), |_| Stage::AwaitingEvent)
        };
        Self { faults: faults.iter().map(|fault| (fault.clone(), first(fault))).collect() }
    }

    /// Sends what is due now, given the events of the tick before. Each fault happens at most once.
    pub(crate) fn direct(&mut self, now: Tick, events: &[Event], mail: &mut Vec<Envelope>) {
        let happened = |sentence: &Option<String>| {
            events.iter().any(|event| sentence.as_ref().is_some_and(|it| event.is(it)))
        };
        for (id, (fault, stage)) in (0..).zip(&mut self.faults) {
            if matches!(stage, Stage::AwaitingEvent) && happened(&fault.when) {
                *stage = Stage::Due(now + fault.delay);
            }
            *stage = match *stage {
                Stage::Due(start) if start <= now => Stage::Active(now + fault.duration),
                Stage::Active(end) if end <= now || happened(&fault.until) => Stage::Over,
                _ => continue,
            };
            let active = matches!(stage, Stage::Active(_));
            mail.push(Envelope::new(
                Address::LAB,
                fault.target,
                Fault { id, active, cause: Some(fault.cause) },
            ));
        }
    }
}

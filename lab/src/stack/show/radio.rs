//! The latest radio traffic between on-boards and RBCs, and what became of it.

use std::collections::VecDeque;

use etcs_bus::{Address, Envelope};
use etcs_proto::radio_frame::Kind;
use etcs_proto::{Payload, RadioFrame, Role};
use etcs_railway::Railway;
use etcs_subset026::{Medium, Version, summarise, to_hex};
use etcs_units::Tick;
use serde::Serialize;

use crate::report::ROUTINE_MESSAGES;

/// Of routine messages, and of the others.
const KEPT: usize = 100;

/// `Transmission` in `page/overview.js`.
#[derive(Serialize)]
pub(super) struct Transmission {
    number: u64,
    tick: u64,
    from: String,
    to: String,
    summary: String,
    hex: String,
    routine: bool,
    /// The tick in which the network handed it over.
    arrived: Option<u64>,
    #[serde(skip)]
    frame: RadioFrame,
}

pub(super) struct RadioLog<'a> {
    railway: &'a Railway,
    count: u64,
    /// Those that are not routine, and those that are, so that the many do not push out the few.
    lists: [VecDeque<Transmission>; 2],
}

impl<'a> RadioLog<'a> {
    pub(super) fn new(railway: &'a Railway) -> Self {
        Self { railway, count: 0, lists: Default::default() }
    }

    pub(super) fn latest(&self) -> impl Iterator<Item = &Transmission> {
        self.lists.iter().flatten()
    }

    pub(super) fn note(&mut self, now: Tick, Envelope { from, to, payload }: &Envelope) -> Option<()> {
        let Payload::RadioFrame(frame) = payload else { return None };
        let routine = frame.data.first().is_some_and(|number| ROUTINE_MESSAGES.contains(number));
        let (list, is_delivery) = (&mut self.lists[usize::from(routine)], *from == Address::WORLD);
        if is_delivery && let Some(sent) = list.iter_mut().rfind(|it| it.frame == *frame) {
            sent.arrived.get_or_insert(now.0);
            return Some(());
        }
        let unit = self.railway.units.values().find(|unit| unit.engine == frame.engine)?.name.clone();
        let rbc = self.railway.layout.rbcs.values().find(|rbc| rbc.identity == frame.rbc);
        let rbc = rbc.map_or_else(|| format!("RBC {}", frame.rbc), |rbc| rbc.name.clone());
        let (sender, receiver) =
            if from.role == Role::Rbc || to.role == Role::Onboard { (rbc, unit) } else { (unit, rbc) };
        let summary = match frame.kind() {
            Kind::Data => summarise(&frame.data, Medium::Radio(Version::V2_1)),
            Kind::Connect => "Calls".into(),
            Kind::Connected => "Takes the call".into(),
            Kind::Disconnect => "Hangs up".into(),
            Kind::Lost => format!("The connection between {sender} and {receiver} is lost"),
        };
        self.count += 1;
        list.push_back(Transmission {
            number: self.count,
            tick: now.0,
            from: if is_delivery { "The network".into() } else { sender },
            to: receiver,
            summary,
            hex: to_hex(&frame.data),
            routine,
            arrived: is_delivery.then_some(now.0),
            frame: frame.clone(),
        });
        list.drain(..list.len().saturating_sub(KEPT));
        Some(())
    }
}

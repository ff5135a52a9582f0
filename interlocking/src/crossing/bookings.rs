//! Closed-loop control: the trains for which a crossing is to close, each until its RBC leaves it out.

use std::collections::BTreeMap;

use etcs_proto::CrossingDemand;
use etcs_proto::crossing_report::Booking;
use etcs_units::Tick;

#[derive(Default)]
pub(super) struct Bookings {
    /// By RBC and ticket: when the warning starts.
    starts: BTreeMap<(u32, u64), Tick>,
    /// By RBC: the tick of its latest demand.
    latest: BTreeMap<u32, u64>,
}

impl Bookings {
    /// A demand that a later one has overtaken is dropped.
    pub(super) fn take(&mut self, now: Tick, demand: &CrossingDemand) {
        let latest = self.latest.entry(demand.rbc).or_default();
        if demand.tick < *latest {
            return;
        }
        *latest = demand.tick;
        let is_listed = |ticket| demand.trains.iter().any(|train| train.ticket == ticket);
        self.starts.retain(|&(rbc, ticket), _| rbc != demand.rbc || is_listed(ticket));
        for train in &demand.trains {
            let start = self.starts.entry((demand.rbc, train.ticket)).or_insert(Tick::NEVER);
            if *start > now {
                *start = train.start_tick.map_or(Tick::NEVER, Tick);
            }
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    pub(super) fn first_start(&self) -> Tick {
        self.starts.values().copied().min().unwrap_or(Tick::NEVER)
    }

    pub(super) fn report(&self, now: Tick, is_closed_and_clear: bool) -> Vec<Booking> {
        let booking = |(&(rbc, ticket), &start)| Booking {
            rbc,
            ticket,
            is_protected: is_closed_and_clear && start <= now,
        };
        self.starts.iter().map(booking).collect()
    }
}

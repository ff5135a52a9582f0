//! What the RBC tells the closed-loop crossings of its trains, and what they last reported.

use std::collections::{BTreeMap, BTreeSet};

use etcs_bus::{Address, Outbox};
use etcs_proto::crossing_report::Booking;
use etcs_proto::{CrossingDemand, CrossingReport};
use etcs_railway::{Layout, LevelCrossingId, RbcId};
use etcs_units::{Seconds, Tick};

use crate::register::Register;

const DEMAND_CYCLE: Seconds = Seconds::from_secs(0.5);
/// A report that was made longer ago than this protects no train, whenever it came.
const CURRENT: Seconds = Seconds::from_secs(6.0);

#[derive(Default)]
pub(crate) struct Dialogue {
    /// The latest of each crossing, while it is current.
    reports: BTreeMap<LevelCrossingId, CrossingReport>,
    /// The crossings that may hold a booking of this RBC's.
    engaged: BTreeSet<LevelCrossingId>,
    next_demand: Tick,
}

fn wake_trains(layout: &Layout, id: LevelCrossingId, now: Tick, trains: &mut Register) {
    for line in &layout.level_crossings[id].lines {
        trains.wake_near(layout.tracks[line.edges[0].way.track].section, now);
    }
}

impl Dialogue {
    pub(crate) fn hear(
        &mut self,
        layout: &Layout,
        rbc: RbcId,
        now: Tick,
        report: &CrossingReport,
        trains: &mut Register,
    ) {
        let Some(id) = layout.level_crossings.checked(report.crossing) else { return };
        self.engaged.extend(report.bookings.iter().any(|booking| booking.rbc == rbc.0).then_some(id));
        let known = self.reports.get(&id);
        if now - Tick(report.tick) > CURRENT || known.is_some_and(|known| known.tick > report.tick) {
            return;
        }
        if known.is_none_or(|known| known.bookings != report.bookings) {
            wake_trains(layout, id, now, trains);
        }
        self.reports.insert(id, report.clone());
    }

    pub(crate) fn forget_old_reports(&mut self, layout: &Layout, now: Tick, trains: &mut Register) {
        for (id, _) in self.reports.extract_if(.., |_, report| now - Tick(report.tick) > CURRENT) {
            wake_trains(layout, id, now, trains);
        }
    }

    pub(super) fn booking(&self, id: LevelCrossingId, rbc: RbcId, ticket: u64) -> Option<&Booking> {
        self.reports
            .get(&id)?
            .bookings
            .iter()
            .find(|booking| (booking.rbc, booking.ticket) == (rbc.0, ticket))
    }

    /// Gives the tick in which the next are due.
    pub(crate) fn send_demands(
        &mut self,
        layout: &Layout,
        rbc: RbcId,
        now: Tick,
        trains: &Register,
        outbox: &mut Outbox,
    ) -> Tick {
        if layout.level_crossings.is_empty() {
            return Tick::NEVER;
        }
        if now < self.next_demand {
            return self.next_demand;
        }
        let mut demands: BTreeMap<_, Vec<_>> =
            std::mem::take(&mut self.engaged).into_iter().map(|id| (id, Vec::new())).collect();
        for (id, train) in trains.all().flat_map(|train| train.passages.demands(layout, train)) {
            demands.entry(id).or_default().push(train);
            self.engaged.insert(id);
        }
        if demands.is_empty() {
            return Tick::NEVER;
        }
        for (id, trains) in demands {
            let is_centralised = layout.level_crossings[id].control.is_centralised();
            let to = if is_centralised { Address::INTERLOCKING } else { Address::crossing(id.0) };
            outbox.send(to, CrossingDemand { crossing: id.0, rbc: rbc.0, tick: now.0, trains });
        }
        self.next_demand = now + DEMAND_CYCLE;
        self.next_demand
    }
}

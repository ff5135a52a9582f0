//! The central controller. It times the warnings of the centralised crossings and remembers nothing.

use etcs_bus::{Address, Outbox};
use etcs_proto::{CrossingDemand, CrossingReport};
use etcs_railway::{Layout, LevelCrossing};
use etcs_units::Tick;

use super::timing::schedule;

pub(crate) fn pass_down(layout: &Layout, now: Tick, demand: &CrossingDemand, outbox: &mut Outbox) {
    if let Some(id) = layout.level_crossings.checked(demand.crossing) {
        outbox.send(Address::crossing(id.0), schedule(&layout.level_crossings[id], now, demand));
    }
}

pub(crate) fn pass_up(layout: &Layout, report: &CrossingReport, outbox: &mut Outbox) {
    if let Some(id) = layout.level_crossings.checked(report.crossing) {
        rbcs_of(layout, &layout.level_crossings[id])
            .into_iter()
            .for_each(|rbc| outbox.send(rbc, report.clone()));
    }
}

fn rbcs_of(layout: &Layout, crossing: &LevelCrossing) -> Vec<Address> {
    let tracks = crossing.lines.iter().map(|line| &layout.tracks[line.edges[0].way.track]);
    let mut rbcs: Vec<_> = tracks.map(|track| Address::rbc(track.rbc.0)).collect();
    rbcs.sort_unstable();
    rbcs.dedup();
    rbcs
}

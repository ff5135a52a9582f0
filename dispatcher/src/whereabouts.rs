//! Where the units are that no timetable runs: where they stood at first, and then where they last reported.

use std::collections::BTreeMap;

use etcs_proto::{ConsoleView, TrainReport};
use etcs_railway::{Layout, Railway, SectionId, UnitId};
use etcs_units::Distance;

/// A train may be this far from where it reports to be.
pub(crate) const POSITION_ERROR: Distance = Distance::from_metres(20.0);

pub(crate) struct Whereabouts(BTreeMap<UnitId, Vec<SectionId>>);

impl Whereabouts {
    pub(crate) fn new(railway: &Railway) -> Self {
        let units = railway.consists.iter().flat_map(|consist| {
            let sections: Vec<_> =
                consist.ways.iter().rev().map(|way| railway.layout.tracks[way.track].section).collect();
            consist.members.iter().map(move |member| (member.unit, sections.clone()))
        });
        let nowhere = railway.units.iter().map(|(unit, _)| (unit, Vec::new()));
        Self(nowhere.chain(units).collect())
    }

    pub(crate) fn forget(&mut self, is_followed: impl Fn(UnitId) -> bool) {
        self.0.retain(|&unit, _| !is_followed(unit));
    }

    /// The way that it came is not known, so it may be on either leg of the points behind it.
    pub(crate) fn hear(&mut self, layout: &Layout, unit: UnitId, report: &TrainReport) {
        let front = report.front.and_then(|front| layout.from_message(&front));
        let (Some(sections), Some(front)) = (self.0.get_mut(&unit), front) else { return };
        let reach = Distance::from_metres(report.length_m.into()) + POSITION_ERROR;
        let (mut open, mut tracks) = (vec![(front.way.reversed(), reach - front.along)], Vec::new());
        while let Some((way, left)) = open.pop() {
            if !tracks.contains(&way.track) {
                tracks.push(way.track);
                let behind = layout.exits(way).iter().filter(|_| left > Distance::ZERO);
                open.extend(behind.map(|exit| (exit.way, left - layout.length(exit.way))));
            }
        }
        let ahead = report.authority_tracks.iter().filter(|_| !report.connected);
        tracks.extend(ahead.filter_map(|&track| layout.tracks.checked(track)));
        *sections = tracks.iter().map(|&track| layout.tracks[track].section).collect();
    }

    /// After the console's restart the units are no longer where they stood at first.
    pub(crate) fn recall(&mut self, railway: &Railway, shown: &ConsoleView) {
        for train in &shown.trains {
            let report =
                TrainReport { front: train.front, length_m: train.length_m, ..TrainReport::default() };
            if let Some(unit) = railway.units.find(&train.name) {
                self.hear(&railway.layout, unit, &report);
            }
        }
    }

    /// The section of each front end.
    pub(crate) fn heads(&self) -> impl Iterator<Item = SectionId> {
        self.0.values().filter_map(|sections| sections.first().copied())
    }

    pub(crate) fn sections(&self) -> impl Iterator<Item = SectionId> {
        self.0.values().flatten().copied()
    }
}

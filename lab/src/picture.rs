//! One moment of the railway, as `page/map.js` draws it for the trainer's desk and in a report.

use std::collections::BTreeMap;

use etcs_hazards::Monitor;
use etcs_proto::route_state::Phase;
use etcs_proto::{InterlockingState, TrackPosition};
use etcs_railway::{Layout, Railway, SectionId, UnitId};
use serde::Serialize;

/// `Picture` in `page/map.js`. Tracks go by their numbers.
#[derive(Default, PartialEq, Serialize)]
pub(crate) struct Picture<'a> {
    pub(crate) units: Vec<Placed<'a>>,
    /// Where the RBC takes each train's front end to be.
    pub(crate) reported: Vec<(&'a str, TrackPosition)>,
    /// As the interlocking has them.
    occupied: Vec<u32>,
    routed: Vec<u32>,
}

/// Where a unit truly is.
#[derive(PartialEq, Serialize)]
pub(crate) struct Placed<'a> {
    pub(crate) name: &'a str,
    /// Each a track, and the metres of it from which and to which.
    pub(crate) covers: Vec<(u32, f64, f64)>,
}

impl<'a> Placed<'a> {
    pub(crate) fn of(railway: &'a Railway, monitor: &Monitor, unit: UnitId) -> Self {
        let covers = monitor
            .covers(unit)
            .map(|(track, low, high)| (track.0, low.metres().round(), high.metres().round()));
        Self { name: &railway.units[unit].name, covers: covers.collect() }
    }
}

/// The interlocking's sections and routes, folded from its messages.
#[derive(Default)]
pub(crate) struct Signalling {
    /// By section: whether it is occupied, and the route that holds it.
    sections: BTreeMap<u32, (bool, Option<u32>)>,
    phases: BTreeMap<u32, Phase>,
}

impl Signalling {
    pub(crate) fn note(&mut self, state: &InterlockingState) {
        self.sections.extend(state.sections.iter().map(|row| (row.section, (row.occupied, row.route))));
        self.phases.extend(state.routes.iter().map(|row| (row.route, row.phase())));
    }

    pub(crate) fn is_occupied(&self, section: SectionId) -> bool {
        self.sections.get(&section.0).is_some_and(|(occupied, _)| *occupied)
    }

    /// Without trains.
    pub(crate) fn picture<'a>(&self, layout: &Layout) -> Picture<'a> {
        let occupied = layout.tracks.iter().filter(|(_, track)| self.is_occupied(track.section));
        let locked = self.phases.iter().filter(|(_, phase)| matches!(phase, Phase::Locked | Phase::InUse));
        let routed = locked.filter_map(|(&route, _)| layout.routes.checked(route)).flat_map(|route| {
            let holds = move |section: SectionId| {
                self.sections.get(&section.0).is_some_and(|it| it.1 == Some(route.0))
            };
            layout.routes[route].ways.iter().filter(move |way| holds(layout.tracks[way.track].section))
        });
        Picture {
            occupied: occupied.map(|(track, _)| track.0).collect(),
            routed: routed.map(|way| way.track.0).collect(),
            ..Picture::default()
        }
    }
}

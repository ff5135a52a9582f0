//! The interlocking's state as last heard, by number.

use std::collections::{BTreeMap, BTreeSet};

use etcs_proto::interlocking_state::Section;
use etcs_proto::route_state::Phase;
use etcs_proto::{InterlockingState, Level, RouteState};
use etcs_railway::{Layout, PointsId, RouteId, SectionId};
use etcs_units::Tick;

pub(crate) struct Picture {
    sections: Vec<Section>,
    /// By route: its phase, and when that last changed.
    phases: Vec<(Phase, Tick)>,
    /// Those that are not free.
    pub(crate) routes: BTreeMap<RouteId, RouteState>,
    pub(crate) occupied: BTreeSet<SectionId>,
    pub(crate) failed_points: BTreeSet<PointsId>,
}

impl Picture {
    pub(crate) fn new(layout: &Layout) -> Self {
        Self {
            sections: vec![Section { occupied: true, ..Section::default() }; layout.sections.len()],
            phases: vec![(Phase::Free, Tick::ZERO); layout.routes.len()],
            routes: BTreeMap::new(),
            occupied: BTreeSet::new(),
            failed_points: BTreeSet::new(),
        }
    }

    pub(crate) fn read(&mut self, layout: &Layout, now: Tick, state: &InterlockingState) {
        for section in &state.sections {
            let Some(id) = layout.sections.checked(section.section) else { continue };
            let known = |route: Option<u32>| route.filter(|&route| layout.routes.checked(route).is_some());
            self.sections[id.index()] =
                Section { route: known(section.route), overlap_of: known(section.overlap_of), ..*section };
            include(&mut self.occupied, id, section.occupied);
        }
        for points in &state.points {
            let Some(id) = layout.points.checked(points.points) else { continue };
            include(&mut self.failed_points, id, points.failed);
        }
        for route in &state.routes {
            let Some(id) = layout.routes.checked(route.route) else { continue };
            if self.phase(id) != route.phase() {
                self.phases[id.index()] = (route.phase(), now);
            }
            if route.phase() == Phase::Free {
                self.routes.remove(&id);
            } else {
                self.routes.insert(id, route.clone());
            }
        }
    }

    pub(crate) fn section(&self, id: SectionId) -> &Section {
        &self.sections[id.index()]
    }

    pub(crate) fn phase(&self, route: RouteId) -> Phase {
        self.phases[route.index()].0
    }

    pub(crate) fn is_locked(&self, route: RouteId) -> bool {
        matches!(self.phase(route), Phase::Locked | Phase::InUse)
    }

    pub(crate) fn changed(&self, route: RouteId) -> Tick {
        self.phases[route.index()].1
    }
}

/// Whether trains in a section report to an RBC.
pub(crate) fn is_level_two(layout: &Layout, section: SectionId) -> bool {
    layout.sections[section].tracks.iter().all(|&track| layout.tracks[track].level == Level::Two)
}

pub(crate) fn include<T: Ord>(set: &mut BTreeSet<T>, member: T, included: bool) {
    if included {
        set.insert(member);
    } else {
        set.remove(&member);
    }
}

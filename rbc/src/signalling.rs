//! What the interlocking last said of sections, points and routes.

use std::collections::BTreeSet;

use etcs_proto::route_state::Phase;
use etcs_proto::{InterlockingState, Lie, Recovery, RouteKind};
use etcs_railway::{Layout, PointsId, RouteId, SectionId};
use etcs_units::{Seconds, Tick};

/// The interlocking speaks every second, so after this long its last word is no ground for a new authority.
const SILENCE: Seconds = Seconds::from_secs(3.0);

#[derive(Clone, Copy, Default, PartialEq)]
struct Section {
    occupied: bool,
    route: Option<RouteId>,
}

pub(crate) struct Signalling {
    sections: Vec<Section>,
    lies: Vec<Lie>,
    phases: Vec<Phase>,
    /// The on-sight routes that are not free.
    on_sight: BTreeSet<RouteId>,
    /// The shunting routes that are locked or in use.
    shunting: BTreeSet<RouteId>,
    overlaps: BTreeSet<RouteId>,
    /// Of the last message, while none has been missed since a whole state.
    sequence: Option<u64>,
    heard: Tick,
}

impl Signalling {
    pub(crate) fn new(layout: &Layout) -> Self {
        Self {
            sections: vec![Section::default(); layout.sections.len()],
            lies: vec![Lie::default(); layout.points.len()],
            phases: vec![Phase::Free; layout.routes.len()],
            on_sight: BTreeSet::new(),
            shunting: BTreeSet::new(),
            overlaps: BTreeSet::new(),
            sequence: None,
            heard: Tick::ZERO,
        }
    }

    /// Takes in a message, and names each section in which, or at whose board, something changed.
    pub(crate) fn update(
        &mut self,
        layout: &Layout,
        now: Tick,
        state: &InterlockingState,
        mut changed: impl FnMut(SectionId),
    ) {
        let follows = self.sequence.is_some_and(|last| last.wrapping_add(1) == state.sequence);
        self.sequence = (state.whole || follows).then_some(state.sequence);
        self.heard = now;
        for news in &state.sections {
            let Some(id) = layout.sections.checked(news.section) else { continue };
            let route = news.route.and_then(|route| layout.routes.checked(route));
            let section = Section { occupied: news.occupied, route };
            if std::mem::replace(&mut self.sections[id.index()], section) != section {
                changed(id);
            }
        }
        for news in &state.points {
            let Some(id) = layout.points.checked(news.points) else { continue };
            if std::mem::replace(&mut self.lies[id.index()], news.lie()) != news.lie() {
                changed(layout.points[id].section);
            }
        }
        // A restarted interlocking has forgotten its routes, but moves nothing while a train may be using them.
        for news in state.routes.iter().filter(|_| state.recovery() == Recovery::InService) {
            let Some(id) = layout.routes.checked(news.route) else { continue };
            let on_sight = news.kind() == RouteKind::OnSight && news.phase() != Phase::Free;
            let is_shunting = news.kind() == RouteKind::Shunting;
            mark(&mut self.shunting, id, is_shunting && matches!(news.phase(), Phase::Locked | Phase::InUse));
            let phase = if is_shunting { Phase::Free } else { news.phase() };
            let is_new =
                mark(&mut self.on_sight, id, on_sight) | mark(&mut self.overlaps, id, news.overlap_locked);
            if std::mem::replace(&mut self.phases[id.index()], phase) != phase || is_new {
                layout.routes[id].ways.iter().for_each(|way| changed(layout.tracks[way.track].section));
            }
        }
    }

    /// Takes as held the routes that a restarted interlocking has forgotten, and gives those that were not yet.
    pub(crate) fn hold_all(&mut self) -> Vec<RouteId> {
        self.shunting.clear();
        let set =
            (0..).zip(&mut self.phases).filter(|(_, phase)| !matches!(phase, Phase::Free | Phase::Held));
        set.map(|(route, phase)| {
            *phase = Phase::Held;
            RouteId(route)
        })
        .collect()
    }

    /// Whether no message has been missed.
    pub(crate) fn is_whole(&self) -> bool {
        self.sequence.is_some()
    }

    pub(crate) fn is_current(&self, now: Tick) -> bool {
        self.is_whole() && now - self.heard <= SILENCE
    }

    pub(crate) fn is_occupied(&self, section: SectionId) -> bool {
        self.sections[section.index()].occupied
    }

    pub(crate) fn route_holding(&self, section: SectionId) -> Option<RouteId> {
        self.sections[section.index()].route
    }

    pub(crate) fn lie(&self, points: PointsId) -> Lie {
        self.lies[points.index()]
    }

    /// A shunting route carries no authority, so it counts as free.
    pub(crate) fn phase(&self, route: RouteId) -> Phase {
        self.phases[route.index()]
    }

    pub(crate) fn is_on_sight(&self, route: RouteId) -> bool {
        self.on_sight.contains(&route)
    }

    pub(crate) fn on_sight_routes(&self) -> impl Iterator<Item = RouteId> {
        self.on_sight.iter().copied()
    }

    pub(crate) fn shunting_routes(&self) -> impl Iterator<Item = RouteId> {
        self.shunting.iter().copied()
    }

    pub(crate) fn has_overlap(&self, route: RouteId) -> bool {
        self.overlaps.contains(&route)
    }
}

/// Says whether the set has changed.
fn mark(set: &mut BTreeSet<RouteId>, route: RouteId, belongs: bool) -> bool {
    if belongs { set.insert(route) } else { set.remove(&route) }
}

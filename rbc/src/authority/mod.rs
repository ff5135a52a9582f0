//! Movement authorities: what one holds, and the rules that give, extend and shorten it.

mod combining;
mod extend;
mod review;
mod shorten;
mod start;
mod words;

use etcs_railway::{BoardId, Layout, RbcId, RouteId};
use etcs_units::{Distance, Tick};

pub(crate) use self::review::review;
pub(crate) use self::words::{Withheld, describe};
use crate::path::Stretch;
use crate::register::Register;
use crate::signalling::Signalling;

/// All that the rules may consult besides the train in hand, which is not among `others`.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub now: Tick,
    pub rbc: RbcId,
    pub layout: &'a Layout,
    pub signalling: &'a Signalling,
    pub others: &'a Register,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stage {
    Given,
    /// The train has been asked to give it up (SUBSET-026 3.8.6).
    Proposed,
    /// The train could not give it up, and keeps it while it stays locked.
    Kept,
    /// The interlocking has seen the train enter.
    Entered,
}

/// A route that belongs to one train.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    pub route: RouteId,
    pub stage: Stage,
}

/// A part of an authority: a route, or the track from where the train began up to its first board.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    /// On the train's path.
    pub stretch: Stretch,
    /// Absent where it ends short of a board.
    pub board: Option<BoardId>,
    /// From its end.
    pub danger_point: Distance,
    pub on_sight: bool,
    /// The interlocking proved it clear, so no vehicle can be in it.
    pub proved: bool,
    pub claim: Option<Claim>,
}

impl Leg {
    fn on_sight_short_of_board(stretch: Stretch, danger_point: Distance) -> Self {
        Self { stretch, board: None, danger_point, on_sight: true, proved: false, claim: None }
    }

    fn route(&self) -> Option<RouteId> {
        self.claim.map(|claim| claim.route)
    }

    pub(crate) fn is_at(&self, stage: Stage) -> bool {
        self.claim.is_some_and(|claim| claim.stage == stage)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Authority {
    /// In running order. Never empty.
    pub legs: Vec<Leg>,
    /// Cut off, but the train's until it acknowledges that and, where the route is held for it, has stopped.
    pub surrendered: Vec<RouteId>,
    /// The on-sight route for which the train is kept where it stands.
    pub restrained_for: Option<RouteId>,
    pub acknowledged: bool,
}

impl Authority {
    fn new(first: Leg) -> Self {
        Self { legs: vec![first], surrendered: Vec::new(), restrained_for: None, acknowledged: false }
    }

    pub(crate) fn last(&self) -> &Leg {
        &self.legs[self.legs.len() - 1]
    }

    pub(crate) fn end(&self) -> Distance {
        self.last().stretch.to
    }

    pub(crate) fn holds(&self, route: RouteId) -> bool {
        self.leg_of(route).is_some() || self.surrendered.contains(&route)
    }

    pub(crate) fn leg_of(&self, route: RouteId) -> Option<usize> {
        self.legs.iter().position(|leg| leg.route() == Some(route))
    }

    pub(crate) fn claim_mut(&mut self, route: RouteId) -> Option<&mut Claim> {
        self.legs.iter_mut().filter_map(|leg| leg.claim.as_mut()).find(|claim| claim.route == route)
    }

    /// The nearest route that the train is being asked to give up.
    pub(crate) fn proposal(&self) -> Option<RouteId> {
        self.legs.iter().find(|leg| leg.is_at(Stage::Proposed))?.route()
    }

    /// Takes away the legs from this one on. The train has yet to hear of it.
    fn surrender_from(&mut self, leg: usize) {
        self.surrendered.extend(self.legs.drain(leg..).filter_map(|leg| leg.route()));
    }
}

/// The On Sight areas of some legs that end beyond a place, with neighbours joined.
pub(crate) fn on_sight_areas(legs: &[Leg], beyond: Distance) -> impl Iterator<Item = Stretch> {
    legs.chunk_by(|a, b| a.on_sight == b.on_sight)
        .filter(|run| run[0].on_sight)
        .map(|run| Stretch { from: run[0].stretch.from, to: run[run.len() - 1].stretch.to })
        .filter(move |area| area.to > beyond)
}

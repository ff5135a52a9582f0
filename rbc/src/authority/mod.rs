//! Movement authorities: what one holds, and the rules that give, extend and shorten it.

pub(crate) mod ahead_free;
mod border;
mod combining;
mod docking;
mod extend;
mod overlap;
mod review;
mod shorten;
mod start;
mod words;

use etcs_railway::{BoardId, Layout, RbcId, RouteId};
use etcs_subset026::Overlap;
use etcs_units::{Distance, Tick};

pub(crate) use self::review::review;
pub(crate) use self::words::{Withheld, describe};
use crate::crossings::{Dialogue, Hold};
use crate::location::Location;
use crate::orders::Orders;
use crate::path::Stretch;
use crate::register::Register;
use crate::signalling::Signalling;
use crate::train::Train;

/// All that the rules may consult besides the train in hand, which is not among `others`.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub now: Tick,
    pub rbc: RbcId,
    pub layout: &'a Layout,
    pub signalling: &'a Signalling,
    pub orders: &'a Orders,
    pub crossings: &'a Dialogue,
    pub others: &'a Register,
    pub applicant: Applicant,
    /// A fault keeps it from cutting an authority back to its routes.
    pub keeps_authorities: bool,
}

/// What the rules for a route need to know of the train in hand.
#[derive(Clone, Copy, Default)]
pub(crate) struct Applicant {
    engine: u32,
    /// The route over the border for which the neighbour has given an authority.
    offered: Option<RouteId>,
    /// It is still the neighbour's. A train takes one handover at a time (SUBSET-026 5.15.1.5).
    is_inbound: bool,
}

impl Applicant {
    fn of(train: &Train) -> Self {
        let offered = train.outbound.as_ref().filter(|it| it.information.is_some()).map(|it| it.route);
        Self { engine: train.engine, offered, is_inbound: train.inbound.is_some() }
    }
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
    /// When it came to that stage.
    pub since: Tick,
}

/// A part of an authority: a route, the track from where the train began up to its first board, or a neighbour's.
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
    /// Its route, also when that is no longer claimed.
    pub over: Option<RouteId>,
    /// Without its release speed. Only the last leg has one.
    pub overlap: Option<Overlap>,
    /// It ends at the border of this RBC's area. The legs after it are the neighbour's.
    pub is_exit: bool,
}

impl Leg {
    fn new(stretch: Stretch, board: Option<BoardId>, danger_point: Distance) -> Self {
        let (claim, over, overlap) = (None, None, None);
        Self {
            stretch,
            board,
            danger_point,
            on_sight: false,
            proved: false,
            claim,
            over,
            overlap,
            is_exit: false,
        }
    }

    fn on_sight_short_of_board(stretch: Stretch, danger_point: Distance) -> Self {
        Self { on_sight: true, ..Self::new(stretch, None, danger_point) }
    }

    /// Up to a place within it, with nothing beyond.
    pub(crate) fn ending_at(&self, to: Distance) -> Self {
        let stretch = Stretch { from: self.stretch.from.min(to), to };
        Self { on_sight: self.on_sight, proved: self.proved, ..Self::new(stretch, None, Distance::ZERO) }
    }

    pub(crate) fn supervised_location(&self) -> Distance {
        self.stretch.to + self.overlap.map_or(self.danger_point, |it| it.beyond_end.max(self.danger_point))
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
    /// It leads up to another train, without routes.
    is_for_docking: bool,
    /// It is what is left of that, and no other replaces it until the train stands.
    is_room_to_stop: bool,
    pub acknowledged: bool,
    /// Where an emergency stop ends it. The legs beyond stay the train's, for when that is revoked.
    pub limit: Option<Distance>,
    /// The same for a level crossing over which the train has had no authority yet.
    pub hold: Option<Hold>,
    /// The board up to which the driver was last asked whether the track is free.
    asked_free_to: Option<BoardId>,
}

impl Authority {
    fn new(first: Leg) -> Self {
        Self {
            legs: vec![first],
            surrendered: Vec::new(),
            restrained_for: None,
            is_for_docking: false,
            is_room_to_stop: false,
            acknowledged: false,
            limit: None,
            hold: None,
            asked_free_to: None,
        }
    }

    pub(crate) fn last(&self) -> &Leg {
        &self.legs[self.legs.len() - 1]
    }

    pub(crate) fn end(&self) -> Distance {
        self.last().stretch.to
    }

    pub(crate) fn end_in_force(&self) -> Distance {
        let end = self.limit.unwrap_or(self.end());
        self.hold.map_or(end, |hold| hold.end.min(end))
    }

    pub(crate) fn exit(&self) -> Option<&Leg> {
        self.legs.iter().find(|leg| leg.is_exit)
    }

    /// Where this RBC's part of it ends.
    pub(crate) fn own_end(&self) -> Distance {
        self.exit().unwrap_or(self.last()).stretch.to
    }

    /// Whether the train is past the start of a leg, so that the authority cannot end there.
    pub(crate) fn is_inside(&self, index: usize, location: &Location) -> bool {
        let leg = &self.legs[index];
        index == 0 || leg.is_at(Stage::Entered) || location.min_safe_front() > leg.stretch.from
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

//! Which tracks and identities are this RBC's, and where a path leaves them or changes level.

use std::ops::Range;

use etcs_proto::Level;
use etcs_railway::{RbcId, RouteId, Way};
use etcs_units::Distance;

use crate::authority::Scene;
use crate::location::Location;
use crate::path::Stretch;
use crate::train::Train;

/// The NID_TSR and NID_LX that RBCs may use (SUBSET-026 7.5.1.99, 7.5.1.90.2).
const FIRST_IDENTITY: usize = 127;
const IDENTITIES: usize = 128;
/// Of restrictions, and of level crossings, in one message (SUBSET-040 4.3.2.1.1 e and v).
pub(crate) const MOST_OF_A_KIND: usize = 10;

impl Scene<'_> {
    /// What this RBC takes from its share, so that neighbours seldom want the same. To take more would only let
    /// revocations pile up, as to use an identity again revokes too.
    pub(crate) fn identities(&self) -> Range<u8> {
        let share = (IDENTITIES / self.layout.rbcs.len()).max(MOST_OF_A_KIND);
        let first = FIRST_IDENTITY + self.rbc.index() % (IDENTITIES / share) * share;
        first as u8..(first + share.min(2 * MOST_OF_A_KIND)) as u8
    }

    /// Outside Level 2 there is none.
    fn rbc_of(&self, way: Way) -> Option<RbcId> {
        let track = &self.layout.tracks[way.track];
        (track.level == Level::Two).then_some(track.rbc)
    }

    pub(crate) fn is_level_2(&self, way: Way) -> bool {
        self.rbc_of(way).is_some()
    }

    pub(crate) fn owns(&self, way: Way) -> bool {
        self.rbc_of(way) == Some(self.rbc)
    }

    /// The other RBC to which a way belongs.
    pub(crate) fn neighbour_on(&self, way: Way) -> Option<RbcId> {
        self.rbc_of(way).filter(|&rbc| rbc != self.rbc)
    }

    pub(crate) fn neighbour_at(&self, location: &Location, at: Distance) -> Option<RbcId> {
        self.neighbour_on(location.path.piece_at(at).way)
    }

    pub(crate) fn owns_any(&self, location: &Location, stretch: Stretch) -> bool {
        location.path.within(stretch).any(|piece| self.owns(piece.way))
    }

    /// The first of a route's ways after number `way` that is another RBC's.
    pub(crate) fn exit_of(&self, route: RouteId, way: usize) -> Option<usize> {
        let ways = &self.layout.routes[route].ways;
        (way + 1..ways.len()).find(|&index| self.neighbour_on(ways[index]).is_some())
    }

    /// Where a train is next to change level before a place, and to which.
    pub(crate) fn level_change(&self, train: &Train, to: Distance) -> Option<(Distance, Level)> {
        let location = train.location.as_ref()?;
        let level = |way: Way| self.layout.tracks[way.track].level;
        let mut joints = location.path.pieces().zip(location.path.pieces().skip(1));
        let (_, after) = joints.find(|(before, after)| {
            let is_ahead = location.min_safe_front() <= after.from && after.from < to;
            is_ahead && level(before.way) != level(after.way) && level(after.way) != train.level
        })?;
        Some((after.from, level(after.way)))
    }
}

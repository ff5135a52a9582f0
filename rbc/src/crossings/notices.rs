//! The level crossings that one train holds as not protected, and their identities (SUBSET-026 3.12.5).

use etcs_subset026::{LevelCrossing, PacketBody, Scale, UnprotectedCrossing};
use etcs_units::{Distance, Speed};

use crate::area::MOST_OF_A_KIND;
use crate::authority::Scene;
use crate::path::{SAME_PLACE, Stretch};

/// V_LX and L_STOPLX: a defective crossing is passed at this speed, after a stop within this distance.
const UNPROTECTED: UnprotectedCrossing =
    UnprotectedCrossing { speed: Speed::from_kmh(10.0), stopping_area: Some(Distance::from_metres(100.0)) };

/// One that is not protected.
#[derive(Clone, Copy)]
pub(super) struct Hazard {
    /// On the train's path.
    pub road: Stretch,
    /// The neighbour's come with their identity.
    pub id: Option<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Notice {
    id: u8,
    road: Stretch,
    /// It is given as protected until the train acknowledges that, as no shorter authority deletes it (A.3.4).
    is_lifted: bool,
}

impl Notice {
    fn is_of(&self, Hazard { road, id }: &Hazard) -> bool {
        let is_there = (road.from - self.road.from).abs().max((road.to - self.road.to).abs()) < SAME_PLACE;
        is_there && id.is_none_or(|id| id == self.id)
    }
}

/// Never more than one message can give, which is also what a train must be able to store.
#[derive(Debug, Default)]
pub(crate) struct Notices(Vec<Notice>);

impl Notices {
    pub(crate) fn acknowledge(&mut self) {
        self.0.retain(|notice| !notice.is_lifted);
    }

    pub(crate) fn packets(&self, origin: Distance) -> impl Iterator<Item = PacketBody> {
        self.0.iter().filter(move |notice| notice.road.from >= origin).map(move |notice| {
            PacketBody::LevelCrossing(LevelCrossing {
                scale: Scale::default(),
                id: notice.id,
                start: notice.road.from - origin,
                end: notice.road.to - origin,
                unprotected: (!notice.is_lifted).then_some(UNPROTECTED),
            })
        })
    }

    /// Says whether the train must hear of a change, and where the first road begins for which there is no room.
    pub(super) fn replace(
        &mut self,
        scene: Scene<'_>,
        mut hazards: Vec<Hazard>,
        min_safe_front: Distance,
    ) -> (bool, Option<Distance>) {
        // The train forgets by itself those that it has passed.
        self.0.retain(|notice| notice.road.to >= min_safe_front);
        hazards.retain(|hazard| hazard.road.to >= min_safe_front);
        hazards.sort_by(|a, b| a.road.from.total_cmp(&b.road.from));
        let (before, nearest) = (self.0.clone(), &hazards[..hazards.len().min(MOST_OF_A_KIND)]);
        for notice in &mut self.0 {
            notice.is_lifted = !nearest.iter().any(|hazard| notice.is_of(hazard));
        }
        // The neighbour's first, as they have no choice of identity.
        nearest.iter().rev().for_each(|hazard| self.admit(scene, hazard));
        let untold = hazards.iter().find(|hazard| !self.tells_of(hazard));
        (self.0 != before, untold.map(|hazard| hazard.road.from))
    }

    fn tells_of(&self, hazard: &Hazard) -> bool {
        self.0.iter().any(|notice| !notice.is_lifted && notice.is_of(hazard))
    }

    /// A notice replaces the one with its identity, on board as here.
    fn admit(&mut self, scene: Scene<'_>, hazard: &Hazard) {
        if self.tells_of(hazard) {
            return;
        }
        let lifted = self.0.iter().find(|notice| notice.is_lifted).map(|notice| notice.id);
        let free = || scene.identities().find(|&id| self.0.iter().all(|notice| notice.id != id));
        let Some(id) = hazard.id.or(lifted).or_else(free) else { return };
        self.0.retain(|notice| notice.id != id);
        if self.0.len() < MOST_OF_A_KIND {
            self.0.push(Notice { id, road: hazard.road, is_lifted: false });
        }
    }
}

use crate::{Approach, CabView, Surroundings, ViewAhead};

impl ViewAhead {
    pub(super) fn approach(&mut self, approach: &Approach) {
        self.ground_speed_mps = approach.ground_speed_mps;
        let before = self.items.first().map_or(0.0, |nearest| nearest.distance_m);
        for item in &mut self.items {
            item.distance_m = item.distance_m - before + approach.nearest_m;
        }
    }
}

impl Surroundings {
    /// Brings this whole picture up to date.
    pub fn apply(&mut self, update: &Self) {
        let scenery = update.scenery.clone().or(self.scenery.take());
        *self = Self { scenery, trains: update.trains.clone(), ..*update };
    }
}

impl CabView {
    /// Whether this change holds the picture in the windscreen and nothing else.
    pub fn is_only_surroundings(&self) -> bool {
        self.surroundings.is_some()
            && self.gauge.is_none()
            && *self == Self { surroundings: self.surroundings.clone(), ..Self::default() }
    }
}

use crate::{Approach, Surroundings, ViewAhead};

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

//! The axle counter of one section.

use crate::train::TrainId;

#[derive(Clone, Debug, Default)]
pub(crate) struct AxleCounter {
    /// A fault is at work on it now.
    disturbed: bool,
    /// It sees no train.
    pub(crate) blind: bool,
    /// Its count is wrong, and shows the section occupied until it is reset.
    miscounted: bool,
    /// The trains that stood in the section when it was reset, and that it therefore does not know.
    uncounted: Vec<TrainId>,
}

impl AxleCounter {
    pub(crate) fn disturb(&mut self, disturbed: bool) {
        self.disturbed = disturbed;
        self.miscounted |= disturbed;
    }

    pub(crate) fn reset(&mut self, inside: impl Iterator<Item = TrainId>) {
        self.miscounted = self.disturbed;
        self.uncounted = inside.collect();
    }

    /// A train that leaves without having been counted in makes the count negative.
    pub(crate) fn shows_occupied(&mut self, mut inside: impl Iterator<Item = TrainId> + Clone) -> bool {
        if self.uncounted.iter().any(|&train| inside.clone().all(|other| other != train)) {
            self.uncounted.clear();
            self.miscounted = true;
        }
        self.miscounted || (!self.blind && inside.any(|train| !self.uncounted.contains(&train)))
    }
}

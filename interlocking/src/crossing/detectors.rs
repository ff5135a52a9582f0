//! Conventional control. A start detector cannot tell which way a train runs, so it is masked for one that leaves.

use etcs_proto::crossing_defect::Kind;
use etcs_proto::{CrossingDefects, CrossingInputs};
use etcs_units::{Seconds, Tick};

#[derive(Default)]
pub(super) struct Detectors {
    /// The start detector of each train that is on its way in or on the crossing.
    coming: Vec<u32>,
    /// A start detector, once for each train that is to leave over it.
    masks: Vec<u32>,
    /// Masks that are ordered, and when each takes effect.
    ordered: Vec<(Tick, u32)>,
    /// The start detectors that are under a train which their mask let by.
    leaving: Vec<u32>,
}

fn take(list: &mut Vec<u32>, wanted: impl Fn(u32) -> bool) -> Option<u32> {
    let place = list.iter().rposition(|&detector| wanted(detector))?;
    Some(list.remove(place))
}

fn only_in<'a>(these: &'a [u32], those: &'a [u32]) -> impl Iterator<Item = u32> + 'a {
    these.iter().copied().filter(|number| !those.contains(number))
}

impl Detectors {
    pub(super) fn read(
        &mut self,
        now: Tick,
        before: &CrossingInputs,
        inputs: &CrossingInputs,
        defects: &CrossingDefects,
    ) {
        for detector in only_in(&inputs.start_detectors, &before.start_detectors) {
            if self.masks.contains(&detector) { &mut self.leaving } else { &mut self.coming }.push(detector);
        }
        for detector in only_in(&before.start_detectors, &inputs.start_detectors) {
            if take(&mut self.leaving, |it| it == detector).is_some() && !defects.has(Kind::MasksStay) {
                take(&mut self.masks, |it| it == detector);
            }
        }
        for line in only_in(&inputs.end_detectors, &before.end_detectors) {
            let lag = Seconds::from_secs(defects.amount(Kind::MasksLate).unwrap_or(0.0));
            let came_over = self.coming.iter().rfind(|&&detector| detector / 2 == line);
            self.ordered.extend(came_over.map(|detector| (now + lag, detector ^ 1)));
        }
        for line in only_in(&before.end_detectors, &inputs.end_detectors) {
            take(&mut self.coming, |detector| detector / 2 == line);
        }
    }

    pub(super) fn order_mask(&mut self, now: Tick, detector: u32) {
        self.ordered.push((now, detector));
    }

    /// Gives the tick in which the next is due.
    pub(super) fn apply_masks(&mut self, now: Tick) -> Tick {
        self.masks.extend(self.ordered.extract_if(.., |(due, _)| *due <= now).map(|(_, detector)| detector));
        self.ordered.iter().map(|&(due, _)| due).min().unwrap_or(Tick::NEVER)
    }

    /// An order that is still on its way is out of reach.
    pub(super) fn reset(&mut self) {
        *self = Self { ordered: std::mem::take(&mut self.ordered), ..Self::default() };
    }

    pub(super) fn expects_train(&self) -> bool {
        !self.coming.is_empty()
    }

    pub(super) fn masked(&self) -> Vec<u32> {
        self.masks.clone()
    }
}

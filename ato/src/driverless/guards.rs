//! Which guards are fitted, and which of them hold something back.

use std::collections::BTreeMap;

use etcs_proto::remedies::Remedy;
use etcs_units::{Seconds, Tick};

/// A guard that acts again within this time counts as still acting.
const SPELL: Seconds = Seconds::from_secs(3.0);

#[derive(Default)]
pub(super) struct Guards {
    pub(super) fitted: Vec<Remedy>,
    pub(super) now: Tick,
    acted: BTreeMap<Remedy, Tick>,
}

impl Guards {
    pub(super) fn has(&self, guard: Remedy) -> bool {
        self.fitted.contains(&guard)
    }

    /// Whether the guard is fitted and its case has come. That goes on the timeline.
    pub(super) fn catches(&mut self, guard: Remedy, is_its_case: bool) -> bool {
        let acts = is_its_case && self.has(guard);
        if acts {
            self.acted.insert(guard, self.now);
        }
        acts
    }

    pub(super) fn acting(&self) -> Vec<String> {
        let recent = self.acted.iter().filter(|(_, tick)| self.now - **tick <= SPELL);
        recent.map(|(guard, _)| guard.name()).collect()
    }
}

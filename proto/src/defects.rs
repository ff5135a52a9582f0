//! The faults in force at one level crossing, as its equipment and its controller both keep them.

use std::collections::BTreeMap;

use crate::crossing_defect::Kind;
use crate::fault::Cause;
use crate::{CrossingDefect, Fault};

#[derive(Clone, Debug, Default)]
pub struct CrossingDefects(BTreeMap<u32, CrossingDefect>);

impl CrossingDefects {
    /// Gives the kind of a defect that has just begun.
    pub fn note(&mut self, fault: &Fault) -> Option<Kind> {
        let was_known = self.0.remove(&fault.id).is_some();
        let Some(Cause::CrossingDefect(defect)) = fault.cause.as_ref().filter(|_| fault.active) else {
            return None;
        };
        let amount = if defect.amount.is_finite() { defect.amount.abs() } else { 0.0 };
        self.0.insert(fault.id, CrossingDefect { amount, ..*defect });
        (!was_known).then(|| defect.kind())
    }

    /// The greatest, if there is such a defect.
    pub fn amount(&self, kind: Kind) -> Option<f64> {
        self.0.values().filter(|defect| defect.kind() == kind).map(|defect| defect.amount).reduce(f64::max)
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.amount(kind).is_some()
    }
}

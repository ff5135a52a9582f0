//! The faults in force on driverless vehicles, as the world and each vehicle keep them.

use std::collections::BTreeMap;

use crate::fault::Cause;
use crate::vehicle_defect::Kind;
use crate::{Fault, VehicleDefect};

#[derive(Clone, Debug, Default)]
pub struct VehicleDefects(BTreeMap<u32, VehicleDefect>);

impl VehicleDefects {
    pub fn note(&mut self, fault: &Fault) {
        self.0.remove(&fault.id);
        if let Some(Cause::VehicleDefect(defect)) = fault.cause.as_ref().filter(|_| fault.active) {
            let amount = if defect.amount.is_finite() { defect.amount.abs() } else { 0.0 };
            self.0.insert(fault.id, VehicleDefect { amount, ..*defect });
        }
    }

    /// The greatest, if the unit has such a defect.
    pub fn amount(&self, unit: u32, kind: Kind) -> Option<f64> {
        let found = self.0.values().filter(|defect| defect.unit == unit && defect.kind() == kind);
        found.map(|defect| defect.amount).reduce(f64::max)
    }

    pub fn has(&self, unit: u32, kind: Kind) -> bool {
        self.amount(unit, kind).is_some()
    }
}

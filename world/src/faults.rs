//! The faults in force, and what they add up to.

use std::collections::BTreeMap;

use etcs_proto::Fault;
use etcs_proto::fault::Cause;
use etcs_railway::UnitId;

/// The joint effect of all faults on one unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Condition {
    pub(crate) radio_lost: bool,
    pub(crate) odometer_factor: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Faults(BTreeMap<u32, Cause>);

impl Faults {
    pub(crate) fn note(&mut self, fault: &Fault) {
        match &fault.cause {
            Some(cause) if fault.active => self.0.insert(fault.id, Cause::clone(cause)),
            _ => self.0.remove(&fault.id),
        };
    }

    pub(crate) fn condition(&self, UnitId(unit): UnitId) -> Condition {
        let mut condition = Condition { radio_lost: false, odometer_factor: 1.0 };
        for cause in self.0.values() {
            match cause {
                Cause::RadioLoss(loss) if loss.unit.is_none_or(|named| named == unit) => {
                    condition.radio_lost = true;
                }
                Cause::OdometerScale(scale) if scale.unit == unit && scale.factor.is_finite() => {
                    condition.odometer_factor *= scale.factor;
                }
                Cause::OdometerFrozen(frozen) if frozen.unit == unit => condition.odometer_factor = 0.0,
                _ => {}
            }
        }
        condition
    }
}

//! The faults in force, and what they add up to.

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_proto::Fault;
use etcs_proto::fault::{BaliseGroupDead, BaliseGroupMoved, Cause};
use etcs_railway::{BaliseGroupId, UnitId};
use etcs_units::{Distance, Tick};

use crate::World;

/// The joint effect of all faults on one unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Condition {
    pub(crate) radio_lost: bool,
    pub(crate) odometer_factor: f64,
    pub(crate) traction_lost: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Faults(BTreeMap<u32, Cause>);

impl Faults {
    /// Gives the causes that have started or ended.
    pub(crate) fn note(&mut self, fault: &Fault) -> impl Iterator<Item = Cause> + use<> {
        let started = fault.cause.filter(|_| fault.active);
        let ended = self.0.remove(&fault.id);
        self.0.extend(started.map(|cause| (fault.id, cause)));
        ended.into_iter().chain(started)
    }

    pub(crate) fn has(&self, cause: &Cause) -> bool {
        self.0.values().any(|active| active == cause)
    }

    /// How far a group lies from its place, or `None` if it is dead.
    pub(crate) fn shift_of(&self, BaliseGroupId(group): BaliseGroupId) -> Option<Distance> {
        let shift = |cause: &Cause| match cause {
            Cause::BaliseGroupDead(dead) if dead.group == group => None,
            Cause::BaliseGroupMoved(moved) if moved.group == group && moved.by_m.is_finite() => {
                Some(moved.by_m)
            }
            _ => Some(0.0),
        };
        self.0.values().map(shift).sum::<Option<f64>>().map(Distance::from_metres)
    }

    pub(crate) fn condition(&self, UnitId(unit): UnitId) -> Condition {
        let mut condition = Condition { radio_lost: false, odometer_factor: 1.0, traction_lost: false };
        for cause in self.0.values() {
            match cause {
                Cause::RadioLoss(loss) if loss.unit.is_none_or(|named| named == unit) => {
                    condition.radio_lost = true;
                }
                Cause::OdometerScale(scale) if scale.unit == unit && scale.factor.is_finite() => {
                    condition.odometer_factor *= scale.factor;
                }
                Cause::OdometerFrozen(frozen) if frozen.unit == unit => condition.odometer_factor = 0.0,
                Cause::TractionLost(lost) if lost.unit == unit => condition.traction_lost = true,
                _ => {}
            }
        }
        condition
    }
}

impl World {
    pub(crate) fn suffer(&mut self, fault: &Fault, now: Tick) {
        let railway = Arc::clone(&self.railway);
        let layout = &railway.layout;
        for cause in self.faults.note(fault) {
            let active = self.faults.has(&cause);
            match cause {
                Cause::BaliseGroupDead(BaliseGroupDead { group })
                | Cause::BaliseGroupMoved(BaliseGroupMoved { group, .. }) => {
                    if let Some(group) = layout.balise_groups.checked(group) {
                        self.balises.lay(
                            layout,
                            layout.balise_groups[group].position.way.track,
                            &self.faults,
                        );
                    }
                }
                Cause::PointsUndetected(fault) => {
                    if let Some(points) = layout.points.checked(fault.points) {
                        self.field.set_undetected(points, active);
                    }
                }
                Cause::SectionDisturbed(fault) => {
                    if let Some(section) = layout.sections.checked(fault.section) {
                        self.field.disturb(section, active);
                    }
                }
                _ => {}
            }
        }
        for (id, _) in railway.units.iter() {
            let condition = self.faults.condition(id);
            self.radio.set_lost(id, condition.radio_lost, now);
            self.units[id.index()].odometer.fault_factor = condition.odometer_factor;
            if std::mem::replace(&mut self.units[id.index()].traction_lost, condition.traction_lost)
                != condition.traction_lost
            {
                self.rewire(id);
            }
        }
    }
}

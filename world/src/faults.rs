//! The faults in force, and what they add up to.

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_bus::{Address, Outbox};
use etcs_proto::fault::unit_defect::Kind as Defect;
use etcs_proto::fault::{BaliseGroupDead, BaliseGroupMoved, Cause, UnitDefect};
use etcs_proto::{CabinAlarm, Fault, TrackDanger, TrackPosition};
use etcs_railway::{BaliseGroupId, Direction, PointsId, TrackId, UnitId, Way};
use etcs_units::{Distance, Seconds, Speed, Tick};

use crate::World;

/// Longer than any run.
const LONGEST_THROW_S: f64 = 1e9;

/// The joint effect of all faults on one unit's equipment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Condition {
    pub(crate) odometer_factor: f64,
    /// As a share, in each kilometre.
    pub(crate) drift: f64,
    pub(crate) slip: f64,
    pub(crate) slide: f64,
    pub(crate) false_movement: Speed,
    /// These three are the shares that are left.
    pub(crate) traction: f64,
    pub(crate) service_brake: f64,
    pub(crate) emergency_brake: f64,
    pub(crate) makes_contact: bool,
    /// The share of the service brake that each stop takes.
    pub(crate) brake_wear: f64,
    pub(crate) cabin_emergency: bool,
}

impl Condition {
    pub(crate) const SOUND: Self = Self {
        odometer_factor: 1.0,
        drift: 0.0,
        slip: 0.0,
        slide: 0.0,
        false_movement: Speed::ZERO,
        traction: 1.0,
        service_brake: 1.0,
        emergency_brake: 1.0,
        makes_contact: true,
        brake_wear: 0.0,
        cabin_emergency: false,
    };

    fn add(&mut self, defect: &UnitDefect) {
        let (amount, share) = (defect.amount, defect.amount.clamp(0.0, 1.0));
        match defect.kind() {
            Defect::OdometerDrift => self.drift += amount,
            Defect::WheelSlip => self.slip += amount,
            Defect::WheelSlide => self.slide = (self.slide + share).min(1.0),
            Defect::FalseMovement => self.false_movement += Speed::from_mps(amount),
            Defect::WeakTraction => self.traction *= share,
            Defect::WeakServiceBrake => self.service_brake *= share,
            Defect::WeakEmergencyBrake => self.emergency_brake *= share,
            Defect::NoCouplerContact => self.makes_contact = false,
            Defect::BrakeWear => self.brake_wear += share,
            Defect::CabinEmergency => self.cabin_emergency = true,
            Defect::Unspecified => {}
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Faults(BTreeMap<u32, Cause>);

impl Faults {
    /// Gives the causes that have started or ended.
    pub(crate) fn note(&mut self, fault: &Fault) -> impl Iterator<Item = Cause> + use<> {
        let started = fault.cause.clone().filter(|_| fault.active);
        let ended = self.0.remove(&fault.id);
        self.0.extend(started.clone().map(|cause| (fault.id, cause)));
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

    pub(crate) fn slowness_of(&self, PointsId(points): PointsId) -> Seconds {
        let longer = |cause: &Cause| match cause {
            Cause::PointsSlow(slow) if slow.points == points => slow.seconds.max(0.0),
            _ => 0.0,
        };
        Seconds::from_secs(self.0.values().map(longer).sum::<f64>().min(LONGEST_THROW_S))
    }

    fn condition(&self, UnitId(unit): UnitId) -> Condition {
        let mut condition = Condition::SOUND;
        for cause in self.0.values() {
            match cause {
                Cause::OdometerScale(scale) if scale.unit == unit && scale.factor.is_finite() => {
                    condition.odometer_factor *= scale.factor;
                }
                Cause::OdometerFrozen(frozen) if frozen.unit == unit => condition.odometer_factor = 0.0,
                Cause::TractionLost(lost) if lost.unit == unit => condition.traction = 0.0,
                Cause::UnitDefect(defect) if defect.unit == unit && defect.amount.is_finite() => {
                    condition.add(defect);
                }
                _ => {}
            }
        }
        condition
    }

    pub(crate) fn dangers(&self) -> impl Iterator<Item = TrackDanger> {
        self.0.values().filter_map(|cause| if let Cause::TrackDanger(it) = cause { Some(*it) } else { None })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// For a unit with its end A at this place.
    pub(crate) fn is_radio_lost(&self, UnitId(unit): UnitId, at: TrackPosition) -> bool {
        self.0.values().any(|cause| match cause {
            Cause::RadioLoss(loss) => loss.unit.is_none_or(|named| named == unit),
            Cause::CoverageHole(hole) => {
                hole.track == at.track && (hole.from_m..=hole.to_m).contains(&at.at_m)
            }
            _ => false,
        })
    }

    /// The coefficient between wheel and rail, where a fault limits it.
    pub(crate) fn adhesion(&self, TrackId(track): TrackId) -> f64 {
        let limit = |cause: &Cause| match cause {
            Cause::LowAdhesion(low) if low.track.is_none_or(|named| named == track) => {
                low.coefficient.max(0.0)
            }
            _ => f64::INFINITY,
        };
        self.0.values().map(limit).fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn uncharted_permille(&self, way: Way) -> f64 {
        let rise = |cause: &Cause| match cause {
            Cause::UnchartedSlope(slope) if slope.track == way.track.0 && slope.permille.is_finite() => {
                slope.permille
            }
            _ => 0.0,
        };
        self.0.values().map(rise).sum::<f64>() * if way.direction == Direction::Up { 1.0 } else { -1.0 }
    }
}

impl World {
    pub(crate) fn suffer(&mut self, fault: &Fault, now: Tick, outbox: &mut Outbox) {
        let railway = Arc::clone(&self.railway);
        let layout = &railway.layout;
        let mut moves_trains = false;
        if let Some(Cause::CrossingDefect(defect)) = &fault.cause {
            return self.crossings.suffer(defect.crossing, fault);
        }
        if let Some(Cause::PlatformDefect(defect)) = fault.cause {
            return self.platforms.suffer(defect, fault);
        }
        if let Some(Cause::VehicleDefect(_)) = &fault.cause {
            return self.sensors.defects.note(fault);
        }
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
                Cause::PointsMisreported(fault) => {
                    if let Some(points) = layout.points.checked(fault.points) {
                        self.field.set_misreported(points, active);
                    }
                }
                Cause::SectionDisturbed(fault) => {
                    if let Some(section) = layout.sections.checked(fault.section) {
                        self.field.disturb(section, active);
                    }
                }
                Cause::SectionBlind(fault) => {
                    if let Some(section) = layout.sections.checked(fault.section) {
                        self.field.blind(section, active);
                    }
                }
                Cause::LowAdhesion(_) | Cause::UnchartedSlope(_) => moves_trains = true,
                _ => {}
            }
        }
        self.radio.suffer(fault, now);
        for (id, _) in railway.units.iter() {
            let (condition, unit) = (self.faults.condition(id), &mut self.units[id.index()]);
            if condition.cabin_emergency != unit.condition.cabin_emergency {
                outbox.send(Address::dmi(id.0), CabinAlarm { raised: condition.cabin_emergency });
            }
            if condition.brake_wear == 0.0 {
                unit.worn = 0.0;
            }
            let has_changed = std::mem::replace(&mut unit.condition, condition) != condition;
            self.radio.set_lost(id, self.faults.is_radio_lost(id, unit.end_a), now);
            if has_changed || moves_trains {
                let train = self.rewire(id);
                self.trains[train.0].stirred = true;
            }
        }
    }
}

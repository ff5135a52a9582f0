//! What the ATO knows of its train, and learns of its brakes. Speeds are in m/s and accelerations in m/s².

use std::sync::Arc;

use etcs_railway::UnitType;
use etcs_units::{Acceleration, Speed, Tick};

const POWER_NOTCHES: i32 = 10;
pub(super) const BRAKE_NOTCHES: i32 = 7;
/// The share of the service brake that a plan counts on. The rest is for corrections.
const PLANNED_SHARE: f64 = 0.55;
/// A notch is kept until the wanted effort is this many notches from it.
const HYSTERESIS: f64 = 0.65;
/// A brake is measured only above this share of its effort, and after so many ticks at one notch.
const MEASURABLE: (f64, u32) = (0.25, 3);
/// The weight of each new measurement.
const LEARNING: f64 = 0.1;
/// Brakes that need this many times the expected notch, for so many ticks of braking, are worn.
const WORN: (f64, u32) = (1.1, 100);

pub(super) struct Vehicle {
    pub(super) kind: Arc<UnitType>,
    pub(super) notch: i32,
    /// The share of the service brake that has built up, by the data sheet, and for how many ticks it has not changed.
    applied: (f64, u32),
    /// The share of its deceleration that the brake is found to give.
    efficiency: f64,
    ticks_over_expected: u32,
    /// Once the wear is known, the plan allows for it.
    pub(super) allows_for_wear: bool,
}

impl Vehicle {
    pub(super) fn new(kind: Arc<UnitType>) -> Self {
        Self {
            kind,
            notch: 0,
            applied: (0.0, 0),
            efficiency: 1.0,
            ticks_over_expected: 0,
            allows_for_wear: false,
        }
    }

    fn inertia_t(&self) -> f64 {
        self.kind.mass_t * (1.0 + self.kind.rotating_mass)
    }

    pub(super) fn coasting(&self, speed: f64, slope: f64) -> f64 {
        let weight_kn = self.kind.mass_t * Acceleration::GRAVITY.mps2();
        -(self.kind.resistance_kn(Speed::from_mps(speed)) + weight_kn * slope) / self.inertia_t()
    }

    pub(super) fn full_power(&self, speed: f64) -> f64 {
        self.kind.tractive_effort_kn(Speed::from_mps(speed)) / self.inertia_t()
    }

    fn full_brake(&self) -> f64 {
        self.kind.service_brake.deceleration.mps2()
    }

    pub(super) fn planned_braking(&self) -> f64 {
        self.full_brake() * PLANNED_SHARE * if self.allows_for_wear { self.efficiency.min(1.0) } else { 1.0 }
    }

    /// What the brake gives at present.
    pub(super) fn braking(&self) -> f64 {
        self.full_brake() * self.efficiency * self.applied.0
    }

    /// Chooses the notch that adds this to coasting.
    pub(super) fn exert(&mut self, acceleration: f64, speed: f64) {
        let notches = if acceleration > 0.0 {
            (acceleration / self.full_power(speed)).min(1.0) * f64::from(POWER_NOTCHES)
        } else {
            (acceleration / (self.full_brake() * self.efficiency)).max(-1.0) * f64::from(BRAKE_NOTCHES)
        };
        if notches == 0.0 || (notches - f64::from(self.notch)).abs() > HYSTERESIS {
            self.notch = notches.round() as i32;
        }
    }

    pub(super) fn effort(&self) -> f64 {
        f64::from(self.notch) / f64::from(if self.notch > 0 { POWER_NOTCHES } else { BRAKE_NOTCHES })
    }

    /// Follows the brake for a tick. `measured` is its deceleration, unless something else brakes too.
    pub(super) fn learn(&mut self, measured: Option<f64>) {
        let (share, steady) = self.applied;
        if let Some(measured) = measured.filter(|_| share >= MEASURABLE.0 && steady >= MEASURABLE.1) {
            self.efficiency +=
                ((measured / (self.full_brake() * share)).clamp(0.1, 1.5) - self.efficiency) * LEARNING;
            let is_over = self.efficiency * WORN.0 < 1.0;
            self.ticks_over_expected = if is_over { self.ticks_over_expected.saturating_add(1) } else { 0 };
        }
        let most = Tick::LENGTH / self.kind.service_brake.build_up;
        let change = ((-self.effort()).max(0.0) - share).clamp(-most, most);
        self.applied = (share + change, if change.abs() < 1e-9 { steady.saturating_add(1) } else { 0 });
    }

    pub(super) fn has_worn_brakes(&self) -> bool {
        self.ticks_over_expected >= WORN.1
    }
}

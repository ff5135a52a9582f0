//! The forces on a train, and what they do to it in one tick. Forces are in kN and masses in tonnes.

use etcs_proto::Cab;
use etcs_railway::{Layout, Railway, UnitType};
use etcs_units::{Acceleration, Distance, Seconds, Speed, Tick};

use crate::controls::Demand;
use crate::faults::{Condition, Faults};
use crate::train::Train;
use crate::unit::UnitState;

// Assumed times, between no effort and the full one. The build-up of the brakes is the unit type's.
const TRACTION_BUILD_UP: Seconds = Seconds::from_secs(1.0);
const TRACTION_CUT_OFF: Seconds = Seconds::from_secs(0.5);
const SERVICE_RELEASE: Seconds = Seconds::from_secs(2.0);
const EMERGENCY_RELEASE: Seconds = Seconds::from_secs(3.0);
/// The share of a unit's weight that rests on driven axles.
const DRIVEN_SHARE: f64 = 0.5;

/// What one unit's motors and brakes are doing, as shares of their full effort.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Efforts {
    /// Positive towards end A.
    traction: f64,
    service: f64,
    emergency: f64,
}

impl Efforts {
    pub(crate) const PARKED: Self = Self { traction: 0.0, service: 1.0, emergency: 0.0 };

    pub(crate) fn is_braking(&self) -> bool {
        self.service > 0.0 || self.emergency > 0.0
    }

    pub(crate) fn is_pulling(&self) -> bool {
        self.traction != 0.0
    }

    /// One tick later. `sense` is 1 where end A leads, and otherwise -1.
    fn following(self, demand: Demand, sense: f64, kind: &UnitType) -> Self {
        Self {
            traction: ramp(self.traction, demand.traction * sense, TRACTION_BUILD_UP, TRACTION_CUT_OFF),
            service: ramp(self.service, demand.service, kind.service_brake.build_up, SERVICE_RELEASE),
            emergency: ramp(
                self.emergency,
                demand.emergency,
                kind.emergency_brake.build_up,
                EMERGENCY_RELEASE,
            ),
        }
    }

    /// The two brakes work the same cylinders, so the stronger counts.
    fn deceleration(self, kind: &UnitType, condition: &Condition) -> Acceleration {
        (kind.service_brake.deceleration * self.service * condition.service_brake)
            .max(kind.emergency_brake.deceleration * self.emergency * condition.emergency_brake)
    }
}

fn ramp(effort: f64, wanted: f64, build_up: Seconds, release: Seconds) -> f64 {
    let change = wanted - effort;
    if change == 0.0 {
        return effort;
    }
    let most = Tick::LENGTH / if change * effort >= 0.0 { build_up } else { release };
    if change.abs() <= most { wanted } else { effort + most.copysign(change) }
}

/// The mass that has to be accelerated, wheels and motors included.
fn inertia_t(kind: &UnitType) -> f64 {
    kind.mass_t * (1.0 + kind.rotating_mass)
}

impl Train {
    pub(crate) fn inertia_t(&self, railway: &Railway) -> f64 {
        self.vehicles.iter().map(|vehicle| inertia_t(&railway.units[vehicle.unit].kind)).sum()
    }

    /// Works out its speed at the end of this tick, and the step that it is to run.
    pub(crate) fn accelerate(&mut self, railway: &Railway, units: &mut [UnitState], faults: &Faults) {
        // What drives the train has a direction. What holds it only ever opposes its movement.
        let (mut driving, mut holding, mut steady, mut counts) = (0.0, 0.0, true, false);
        for (vehicle, front) in self.placed() {
            let (kind, sense) = (&*railway.units[vehicle.unit].kind, vehicle.sense(Cab::A));
            let UnitState { efforts, condition, odometer, end_a, worn, .. } =
                &mut units[vehicle.unit.index()];
            let condition =
                &Condition { service_brake: condition.service_brake * (1.0 - *worn), ..*condition };
            let demand = Demand { traction: self.demand.traction * condition.traction, ..self.demand };
            let (before, after) = (*efforts, efforts.following(demand, sense, kind));
            *efforts = after;
            let creeps = odometer.suffer(condition, after, self.speed == Speed::ZERO);
            steady &= before == after && !creeps;
            counts |= creeps;

            let slope = self.rise(&railway.layout, faults, front - vehicle.length, front) / vehicle.length;
            let grip_kn = faults.adhesion(end_a.track.into()) * kind.mass_t * Acceleration::GRAVITY.mps2();
            let braking = (before.deceleration(kind, condition) + after.deceleration(kind, condition)) / 2.0;
            let pull = (before.traction + after.traction) / 2.0 * sense * kind.tractive_effort_kn(self.speed);
            driving += pull.clamp(-grip_kn * DRIVEN_SHARE, grip_kn * DRIVEN_SHARE);
            driving -= kind.mass_t * Acceleration::GRAVITY.mps2() * slope;
            holding += (inertia_t(kind) * braking.mps2()).min(grip_kn) + kind.resistance_kn(self.speed);
        }
        self.stirred |= counts;
        let at_rest = self.speed == Speed::ZERO;
        let held = self.wrecked || at_rest && driving.abs() <= holding;
        self.settled = held && steady;
        if held {
            return;
        }
        if at_rest && driving < 0.0 {
            self.turn(&railway.layout);
            driving = -driving;
        }
        let acceleration = Acceleration::from_mps2((driving - holding) / self.inertia_t(railway));
        let speed = self.speed + acceleration * Tick::LENGTH;
        let running = if speed < Speed::ZERO { self.speed / -acceleration } else { Tick::LENGTH };
        let speed = speed.max(Speed::ZERO);
        self.step = (self.speed + speed) / 2.0 * running;
        self.speed = speed;
        for vehicle in self.vehicles.iter().filter(|_| speed == Speed::ZERO) {
            let unit = &mut units[vehicle.unit.index()];
            unit.worn = (unit.worn + unit.condition.brake_wear).min(1.0);
        }
        self.stirred = true;
    }

    /// How much higher the track is at `to` than at `from`.
    fn rise(&self, layout: &Layout, faults: &Faults, from: Distance, to: Distance) -> Distance {
        (self.pieces.iter())
            .map(|piece| {
                let shared = (piece.end.min(to) - piece.start.max(from)).max(Distance::ZERO);
                shared
                    * ((layout.gradient(piece.way).permille() + faults.uncharted_permille(piece.way))
                        / 1000.0)
            })
            .sum()
    }
}

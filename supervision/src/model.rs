//! A train's decelerations and build-up times under a set of national values (3.13.4.3, 3.13.6).

use etcs_units::{Acceleration, Distance, Gradient, Seconds, Speed};

use crate::braking::{BrakePosition, BrakeSet, DecelerationStep, EmergencyStep, Gamma, Guidance, KnStep};
use crate::conversion;
use crate::fixed::{LEAST_ROTATING_MASS_PERCENT, MOST_ROTATING_MASS_PERCENT, speed_inaccuracy};
use crate::national::{NationalValues, PassengerKv, ReducedAdhesion};
use crate::steps::Steps;
use crate::train::{Brakes, Train};
use crate::zones::Conditions;

/// The kinds of deceleration, one for each kind of curve.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Effort {
    /// A_safe, for the EBD.
    Safe,
    /// A_expected, for the SBD.
    Expected,
    /// A_normal_service, for the GUI.
    Normal,
}

#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub(crate) train: Train,
    pub(crate) national: NationalValues,
    /// The speeds at which any deceleration changes, rising from zero.
    pub(crate) bands: Vec<Speed>,
    /// Those that lack the most brakes come first; the last lacks none.
    combinations: Vec<Combination>,
    normal: NormalBraking,
    stopping: BuildUp,
    slowing: BuildUp,
}

/// T_be and T_bs
#[derive(Clone, Copy, Debug)]
pub(crate) struct BuildUp {
    pub(crate) emergency: Seconds,
    pub(crate) service: Seconds,
}

/// A_brake_safe and A_brake_service without some special brakes.
#[derive(Clone, Debug)]
struct Combination {
    without: BrakeSet,
    safe: Steps,
    service: Steps,
}

#[derive(Clone, Debug, Default)]
struct NormalBraking {
    deceleration: Steps,
    kn_uphill: Steps,
    kn_downhill: Steps,
}

impl Model {
    pub(crate) fn new(train: Train, national: NationalValues) -> Self {
        let position = train.braking.brake_position;
        let (combinations, stopping, slowing_factor) = match &train.brakes {
            Brakes::Gamma(gamma) => {
                let emergency = Seconds::from_secs(gamma.emergency_build_up_s);
                let service = Seconds::from_secs(gamma.service_build_up_s);
                (measured(gamma, &national), BuildUp { emergency, service }, 1.0)
            }
            Brakes::Lambda { percentage } => {
                let emergency = conversion::emergency_build_up(position, train.length) * national.kt;
                let service = conversion::service_build_up(position, train.length);
                let combinations = vec![converted(*percentage, &train, &national)];
                (combinations, BuildUp { emergency, service }, conversion::slowing_factor(position))
            }
        };
        let slowing = BuildUp {
            emergency: stopping.emergency * slowing_factor,
            service: stopping.service * slowing_factor,
        };
        let normal = train.braking.guidance.as_ref().map(NormalBraking::new).unwrap_or_default();
        let brakes = combinations.iter().flat_map(|each| [&each.safe, &each.service]);
        let all = brakes.chain([&normal.deceleration, &normal.kn_uphill, &normal.kn_downhill]);
        let mut bands: Vec<_> = all.flat_map(Steps::speeds).collect();
        bands.sort_by(Speed::total_cmp);
        bands.dedup();
        Self { train, national, bands, combinations, normal, stopping, slowing }
    }

    /// The deceleration in m/s² just above `speed`. Downhill it can be negative.
    pub(crate) fn deceleration(&self, effort: Effort, speed: Speed, conditions: &Conditions) -> f64 {
        let brake = match effort {
            Effort::Safe => {
                let safe = self.without(conditions.lost_for_emergency).map_or(0.0, |it| it.safe.above(speed));
                match self.reduced_adhesion() {
                    ReducedAdhesion::MaxDeceleration(most) if conditions.slippery => safe.min(most.mps2()),
                    _ => safe,
                }
            }
            Effort::Expected => {
                self.without(conditions.lost_for_service).map_or(0.0, |it| it.service.above(speed))
            }
            Effort::Normal => {
                let permille = conditions.gradient.permille();
                let kn = if permille > 0.0 { &self.normal.kn_uphill } else { &self.normal.kn_downhill };
                self.normal.deceleration.above(speed) - kn.above(speed) * permille / 1000.0
            }
        };
        brake + self.gradient_deceleration(conditions.gradient)
    }

    fn without(&self, lost: BrakeSet) -> Option<&Combination> {
        self.combinations.iter().find(|combination| combination.without.is_within(lost))
    }

    /// 3.13.4.3.2
    fn gradient_deceleration(&self, gradient: Gradient) -> f64 {
        let worst =
            if gradient > Gradient::ZERO { MOST_ROTATING_MASS_PERCENT } else { LEAST_ROTATING_MASS_PERCENT };
        let rotating_mass = self.train.braking.rotating_mass_percent.unwrap_or(worst);
        Acceleration::GRAVITY.mps2() * gradient.permille() / (1000.0 + 10.0 * rotating_mass)
    }

    /// A_MAXREDADH (3.13.6.2.1.6)
    pub(crate) fn reduced_adhesion(&self) -> ReducedAdhesion {
        let [with_special_brake, passenger, freight] = self.national.reduced_adhesion;
        match self.train.braking.brake_position {
            BrakePosition::PassengerP if self.train.braking.adhesion_independent_brake => with_special_brake,
            BrakePosition::PassengerP => passenger,
            BrakePosition::FreightP | BrakePosition::FreightG => freight,
        }
    }

    pub(crate) fn build_up(&self, target_speed: Speed) -> BuildUp {
        if target_speed > Speed::ZERO { self.slowing } else { self.stopping }
    }

    /// 3.13.10.4.9
    pub(crate) fn has_service_brake_for_targets(&self) -> bool {
        self.train.braking.service_brake_interface && self.national.service_brake_in_target_monitoring
    }

    /// A.3.10.2
    pub(crate) fn has_feedback(&self) -> bool {
        self.train.braking.service_brake_feedback && self.national.service_brake_feedback
    }

    pub(crate) fn has_guidance(&self) -> bool {
        self.national.guidance_curves && self.train.braking.guidance.is_some()
    }

    /// V_delta0 for a measured inaccuracy (3.13.9.3.2.1).
    pub(crate) fn compensation(&self, under_reading: Speed) -> Speed {
        if self.national.ignore_speed_inaccuracy { Speed::ZERO } else { under_reading.max(Speed::ZERO) }
    }

    /// V_delta0 where a limit is worked out in advance.
    pub(crate) fn predicted_compensation(&self, speed: Speed) -> Speed {
        self.compensation(speed_inaccuracy(speed))
    }

    /// T_traction + T_berem as if there were no traction cut-off interface.
    pub(crate) fn unaided_emergency_delay(&self, target_speed: Speed) -> Seconds {
        self.build_up(target_speed).emergency.max(Seconds::from_secs(self.train.braking.traction_cut_off_s))
    }
}

impl NormalBraking {
    fn new(guidance: &Guidance) -> Self {
        let kn = |steps: &[KnStep]| {
            steps.iter().map(|step| (Speed::from_kmh(step.from_kmh), step.kn_ms2)).collect()
        };
        Self {
            deceleration: decelerations(&guidance.normal_service),
            kn_uphill: kn(&guidance.kn_uphill),
            kn_downhill: kn(&guidance.kn_downhill),
        }
    }
}

fn decelerations(steps: &[DecelerationStep]) -> Steps {
    steps.iter().map(|step| (Speed::from_kmh(step.from_kmh), step.deceleration_ms2)).collect()
}

/// 3.13.6.2.1.4 for a gamma train.
fn measured(gamma: &Gamma, national: &NationalValues) -> Vec<Combination> {
    let safe = |step: &EmergencyStep| {
        let wet = step.kwet + national.available_adhesion * (1.0 - step.kwet);
        (
            Speed::from_kmh(step.from_kmh),
            step.kdry.at(national.confidence_level) * wet * step.deceleration_ms2,
        )
    };
    let degraded = gamma.degraded.iter().map(|it| (BrakeSet::of(&it.without), &it.emergency, &it.service));
    let mut combinations: Vec<_> = degraded
        .chain([(BrakeSet::default(), &gamma.emergency, &gamma.service)])
        .map(|(without, emergency, service)| Combination {
            without,
            safe: emergency.iter().map(safe).collect(),
            service: decelerations(service),
        })
        .collect();
    combinations.sort_by_key(|combination| std::cmp::Reverse(combination.without.count()));
    combinations
}

/// 3.13.6.2.1.4 for a lambda train.
fn converted(percentage: f64, train: &Train, national: &NationalValues) -> Combination {
    let emergency = conversion::emergency_deceleration(percentage);
    let kv = match train.braking.brake_position {
        BrakePosition::PassengerP => {
            passenger_kv(&national.kv_passenger, emergency.highest_up_to(train.max_speed))
        }
        BrakePosition::FreightP | BrakePosition::FreightG => national.kv_freight.iter().copied().collect(),
    };
    Combination {
        without: BrakeSet::default(),
        safe: emergency.times(&kv, length_factor(&national.kr, train.length)),
        service: conversion::service_deceleration(percentage),
    }
}

/// 3.13.6.2.1.8.1
fn passenger_kv(kv: &PassengerKv, highest_deceleration: f64) -> Steps {
    let (weak, strong) = (kv.weak_brakes.mps2(), kv.strong_brakes.mps2());
    let share = match highest_deceleration {
        highest if highest <= weak => 0.0,
        highest if highest >= strong => 1.0,
        highest => (highest - weak) / (strong - weak),
    };
    kv.steps.iter().map(|&(speed, [a, b])| (speed, a + share * (b - a))).collect()
}

/// Kr_int (3.13.2.3.7.12)
fn length_factor(kr: &[(Distance, f64)], length: Distance) -> f64 {
    kr.iter().rfind(|step| step.0 < length).or(kr.first()).map_or(0.0, |step| step.1)
}

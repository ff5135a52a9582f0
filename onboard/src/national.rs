//! The national values (3.18.2).

use etcs_subset026::{KvSet, NationalValues, ReducedAdhesion};
use etcs_supervision as supervision;

use crate::Evc;

/// The countries of the values that a version 1 packet 3 does not bring. The defaults name none.
#[derive(Clone, Debug)]
pub(crate) struct Scope {
    pub(crate) braking: Vec<u16>,
    /// Q_NVLOCACC and V_NVLIMSUPERV
    pub(crate) version_2: Vec<u16>,
}

impl Scope {
    pub(crate) fn of(values: &NationalValues) -> Self {
        Self { braking: values.countries.clone(), version_2: values.countries.clone() }
    }
}

#[derive(Debug)]
pub(crate) struct ValueSet {
    pub(crate) values: NationalValues,
    pub(crate) scope: Scope,
}

impl Evc {
    pub(crate) fn apply_national_values(&mut self, ValueSet { values, scope }: ValueSet) {
        self.monitor.set_national_values(&values);
        (self.national, self.national_scope) = (values, scope);
        // A time that has become shorter may have run out (3.18.2.11).
        self.clock.run_on();
    }

    /// 3.18.2.5: a balise group of another country brings the defaults. Says whether it is foreign to the last set.
    pub(crate) fn check_country(&mut self, country: u16) -> bool {
        let lacks = |countries: &[u16]| !countries.is_empty() && !countries.contains(&country);
        let (stored, scope) = (&self.national, &self.national_scope);
        let lapsed = [&stored.countries, &scope.braking, &scope.version_2].map(|it| lacks(it));
        if lapsed == [false; 3] {
            return false;
        }
        let defaults = NationalValues::default();
        let [rest, braking, version_2] = lapsed.map(|lapsed| if lapsed { &defaults } else { stored });
        let values = NationalValues {
            braking: braking.braking.clone(),
            location_accuracy: version_2.location_accuracy,
            limited_supervision_speed: version_2.limited_supervision_speed,
            ..rest.clone()
        };
        let left = |countries: &[u16]| if lacks(countries) { Vec::new() } else { countries.to_vec() };
        let scope = Scope { braking: left(&scope.braking), version_2: left(&scope.version_2) };
        self.apply_national_values(ValueSet { values, scope });
        if lapsed[0] {
            self.remark(format!("no national values for NID_C {country}: the defaults apply"));
        }
        lapsed[0]
    }
}

/// Those that speed and distance monitoring uses.
pub(crate) fn for_monitoring(values: &NationalValues) -> supervision::NationalValues {
    let braking = &values.braking;
    let mut national = supervision::NationalValues {
        release_speed: values.release_speed,
        service_brake_in_target_monitoring: values.service_brake_to_target,
        early_emergency_release: values.release_emergency_brake_at_permitted_speed,
        guidance_curves: braking.guidance_curve,
        service_brake_feedback: braking.service_brake_feedback,
        ignore_speed_inaccuracy: braking.ignore_speed_inaccuracy,
        available_adhesion: braking.adhesion_weight,
        confidence_level: braking.confidence_level,
        reduced_adhesion: braking.reduced_adhesion.map(|effect| match effect {
            ReducedAdhesion::Limit(most) => supervision::ReducedAdhesion::MaxDeceleration(most),
            ReducedAdhesion::ShowTarget => supervision::ReducedAdhesion::ShowTarget,
            ReducedAdhesion::ShowTimeToIndication => supervision::ReducedAdhesion::ShowTimeToIndication,
            ReducedAdhesion::NoLimit => supervision::ReducedAdhesion::NoEffect,
        }),
        ..supervision::NationalValues::default()
    };
    let Some(factors) = &braking.correction_factors else { return national };
    (national.kr, national.kt) = (factors.kr.clone(), factors.kt);
    for KvSet { passenger_limits, steps } in &factors.kv {
        if let Some((weak_brakes, strong_brakes)) = *passenger_limits {
            let steps =
                steps.iter().map(|step| (step.from, [step.factor, step.strong_brake_factor])).collect();
            national.kv_passenger = supervision::PassengerKv { weak_brakes, strong_brakes, steps };
        } else {
            national.kv_freight = steps.iter().map(|step| (step.from, step.factor)).collect();
        }
    }
    national
}

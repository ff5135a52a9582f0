//! The national values (3.18.2).

use etcs_subset026::{KvSet, NationalValues, ReducedAdhesion};
use etcs_supervision as supervision;

use crate::Evc;

impl Evc {
    pub(crate) fn apply_national_values(&mut self, values: NationalValues) {
        self.monitor.set_national_values(&values);
        self.national = values;
        // A time that has become shorter may have run out (3.18.2.11).
        self.clock.run_on();
    }

    /// 3.18.2.5: a balise group of another country brings the defaults, which name no country.
    pub(crate) fn check_country(&mut self, country: u16) {
        if !self.national.countries.is_empty() && !self.national.countries.contains(&country) {
            self.remark(format!("no national values for NID_C {country}: the defaults apply"));
            self.apply_national_values(NationalValues::default());
        }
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

//! National values. The defaults are those of A.3.2.

use etcs_units::{Acceleration, Distance, Seconds, Speed};

use crate::coder::Round::{Down, Nearest, Up};
use crate::coder::{Coder, Layout};
use crate::variable::*;
use crate::{Reaction, Scale};

/// Packet 3 (7.4.2.1.1).
#[derive(Clone, Debug, PartialEq)]
pub struct NationalValues {
    pub scale: Scale,
    /// D_VALIDNV. `None` is now.
    pub valid_from: Option<Distance>,
    /// 1 to 32; in version 1, up to 31.
    pub countries: Vec<u16>,
    /// V_NVSHUNT.
    pub shunting_speed: Speed,
    /// V_NVSTFF.
    pub staff_responsible_speed: Speed,
    /// V_NVONSIGHT.
    pub on_sight_speed: Speed,
    /// V_NVLIMSUPERV. Version 1 leaves the default.
    pub limited_supervision_speed: Speed,
    /// V_NVUNFIT.
    pub unfitted_speed: Speed,
    /// V_NVREL.
    pub release_speed: Speed,
    /// D_NVROLL. May be infinite.
    pub roll_away_distance: Distance,
    /// Q_NVSBTSMPERM.
    pub service_brake_to_target: bool,
    /// Q_NVEMRRLS: otherwise only at standstill.
    pub release_emergency_brake_at_permitted_speed: bool,
    /// V_NVALLOWOVTRP.
    pub override_selection_speed: Speed,
    /// V_NVSUPOVTRP.
    pub override_speed: Speed,
    /// D_NVOVTRP.
    pub override_distance: Distance,
    /// T_NVOVTRP.
    pub override_time: Seconds,
    /// D_NVPOTRP.
    pub post_trip_distance: Distance,
    /// M_NVCONTACT.
    pub contact_reaction: Reaction,
    /// T_NVCONTACT. May be infinite.
    pub contact_time: Seconds,
    /// M_NVDERUN.
    pub driver_id_while_running: bool,
    /// D_NVSTFF. May be infinite.
    pub staff_responsible_distance: Distance,
    /// Q_NVDRIVER_ADHES.
    pub driver_may_change_adhesion: bool,
    /// Q_NVLOCACC. Version 1 leaves the default.
    pub location_accuracy: Distance,
    /// Version 1 leaves the default, and sends these in packet 203.
    pub braking: BrakingValues,
}

/// The national values for braking curves; on their own, packet 203 (6.5.1.5.22).
#[derive(Clone, Debug, PartialEq)]
pub struct BrakingValues {
    /// Q_NVGUIPERM.
    pub guidance_curve: bool,
    /// Q_NVSBFBPERM.
    pub service_brake_feedback: bool,
    /// Q_NVINHSMICPERM.
    pub ignore_speed_inaccuracy: bool,
    /// A_NVMAXREDADH1 to 3: passenger trains with special brakes, those without, and freight trains.
    pub reduced_adhesion: [ReducedAdhesion; 3],
    /// M_NVAVADH, 0 to 1.
    pub adhesion_weight: f64,
    /// M_NVEBCL: 0 is 50 %, and n from 1 to 9 is n nines.
    pub confidence_level: u8,
    pub correction_factors: Option<CorrectionFactors>,
}

/// The greatest deceleration on slippery rail, or what to show instead (7.5.0.1).
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReducedAdhesion {
    Limit(Acceleration),
    ShowTarget,
    ShowTimeToIndication,
    NoLimit,
}

/// The integrated correction factors of the conversion model.
#[derive(Clone, Debug, PartialEq)]
pub struct CorrectionFactors {
    /// 1 to 32.
    pub kv: Vec<KvSet>,
    /// Kr from each train length on: 1 to 32. A length must be a step of L_NVKRINT.
    pub kr: Vec<(Distance, f64)>,
    pub kt: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct KvSet {
    /// A_NVP12 and A_NVP23 for conventional passenger trains; `None` for freight trains.
    pub passenger_limits: Option<(Acceleration, Acceleration)>,
    /// 1 to 32.
    pub steps: Vec<KvStep>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct KvStep {
    pub from: Speed,
    /// For a passenger train, the factor below A_NVP12.
    pub factor: f64,
    /// The factor above A_NVP23. Only passenger sets carry it.
    pub strong_brake_factor: f64,
}

impl Default for NationalValues {
    fn default() -> Self {
        Self {
            scale: Scale::default(),
            valid_from: None,
            countries: Vec::new(),
            shunting_speed: Speed::from_kmh(30.0),
            staff_responsible_speed: Speed::from_kmh(40.0),
            on_sight_speed: Speed::from_kmh(30.0),
            limited_supervision_speed: Speed::from_kmh(100.0),
            unfitted_speed: Speed::from_kmh(100.0),
            release_speed: Speed::from_kmh(40.0),
            roll_away_distance: Distance::from_metres(2.0),
            service_brake_to_target: true,
            release_emergency_brake_at_permitted_speed: false,
            override_selection_speed: Speed::ZERO,
            override_speed: Speed::from_kmh(30.0),
            override_distance: Distance::from_metres(200.0),
            override_time: Seconds::from_secs(60.0),
            post_trip_distance: Distance::from_metres(200.0),
            contact_reaction: Reaction::None,
            contact_time: Seconds::INFINITY,
            driver_id_while_running: true,
            staff_responsible_distance: Distance::INFINITY,
            driver_may_change_adhesion: false,
            location_accuracy: Distance::from_metres(12.0),
            braking: BrakingValues::default(),
        }
    }
}

impl Default for BrakingValues {
    fn default() -> Self {
        Self {
            guidance_curve: false,
            service_brake_feedback: false,
            ignore_speed_inaccuracy: false,
            reduced_adhesion: [1.0, 0.7, 0.7]
                .map(|limit| ReducedAdhesion::Limit(Acceleration::from_mps2(limit))),
            adhesion_weight: 0.0,
            confidence_level: 9,
            correction_factors: None,
        }
    }
}

impl Default for CorrectionFactors {
    fn default() -> Self {
        let freight =
            KvSet { passenger_limits: None, steps: vec![KvStep { factor: 0.7, ..KvStep::default() }] };
        // With the same factor on both sides of the limits, the limits do not matter.
        let steps = vec![KvStep { strong_brake_factor: 0.7, ..freight.steps[0] }];
        let passenger = KvSet { passenger_limits: Some(Default::default()), steps };
        Self { kv: vec![freight, passenger], kr: vec![(Distance::ZERO, 0.9)], kt: 1.1 }
    }
}

impl Layout for NationalValues {
    fn layout(&mut self, c: &mut Coder) {
        self.scale = c.scaled(self.scale, |c| self.after_scale(c));
    }
}

impl NationalValues {
    fn after_scale(&mut self, c: &mut Coder) {
        let version_2 = !c.is_version_1();
        if version_2 {
            c.measure(D_VALIDNV, &mut self.valid_from, Nearest);
            c.one_or_more(&mut self.countries, |c, country| c.field(NID_C, country));
        } else {
            c.measure(v1::D_VALIDNV, self.valid_from.get_or_insert_default(), Nearest);
            c.list(&mut self.countries, |c, country| c.field(NID_C, country));
        }
        c.measure(V_NVSHUNT, &mut self.shunting_speed, Down);
        c.measure(V_NVSTFF, &mut self.staff_responsible_speed, Down);
        c.measure(V_NVONSIGHT, &mut self.on_sight_speed, Down);
        if version_2 {
            c.measure(V_NVLIMSUPERV, &mut self.limited_supervision_speed, Down);
        }
        c.measure(V_NVUNFIT, &mut self.unfitted_speed, Down);
        c.measure(V_NVREL, &mut self.release_speed, Down);
        c.measure(D_NVROLL, &mut self.roll_away_distance, Down);
        c.field(if version_2 { Q_NVSBTSMPERM } else { Q_NVSRBKTRG }, &mut self.service_brake_to_target);
        c.field(Q_NVEMRRLS, &mut self.release_emergency_brake_at_permitted_speed);
        if version_2 {
            self.braking.permissions(c);
        }
        c.measure(V_NVALLOWOVTRP, &mut self.override_selection_speed, Down);
        c.measure(V_NVSUPOVTRP, &mut self.override_speed, Down);
        c.measure(D_NVOVTRP, &mut self.override_distance, Down);
        c.measure(T_NVOVTRP, &mut self.override_time, Down);
        c.measure(D_NVPOTRP, &mut self.post_trip_distance, Down);
        c.field(M_NVCONTACT, &mut self.contact_reaction);
        c.measure(T_NVCONTACT, &mut self.contact_time, Down);
        c.field(M_NVDERUN, &mut self.driver_id_while_running);
        c.measure(D_NVSTFF, &mut self.staff_responsible_distance, Down);
        c.field(Q_NVDRIVER_ADHES, &mut self.driver_may_change_adhesion);
        if version_2 {
            self.braking.adhesion_limits(c);
            c.measure(Q_NVLOCACC, &mut self.location_accuracy, Up);
            self.braking.factors(c);
        }
    }
}

impl Layout for BrakingValues {
    fn layout(&mut self, c: &mut Coder) {
        self.permissions(c);
        self.adhesion_limits(c);
        self.factors(c);
    }
}

impl BrakingValues {
    fn permissions(&mut self, c: &mut Coder) {
        c.field(Q_NVGUIPERM, &mut self.guidance_curve);
        c.field(Q_NVSBFBPERM, &mut self.service_brake_feedback);
        c.field(Q_NVINHSMICPERM, &mut self.ignore_speed_inaccuracy);
    }

    fn adhesion_limits(&mut self, c: &mut Coder) {
        let variables = [A_NVMAXREDADH1, A_NVMAXREDADH2, A_NVMAXREDADH3];
        for (variable, limit) in variables.into_iter().zip(&mut self.reduced_adhesion) {
            limit.layout(c, variable);
        }
    }

    fn factors(&mut self, c: &mut Coder) {
        c.measure(M_NVAVADH, &mut self.adhesion_weight, Down);
        c.field(M_NVEBCL, &mut self.confidence_level);
        c.option(Q_NVKINT, &mut self.correction_factors, |c, factors| {
            c.one_or_more(&mut factors.kv, |c, set| set.layout(c));
            c.one_or_more(&mut factors.kr, |c, (length, factor)| {
                c.measure(L_NVKRINT, length, Nearest);
                c.measure(M_NVKRINT, factor, Down);
            });
            c.measure(M_NVKTINT, &mut factors.kt, Up);
        });
    }
}

impl ReducedAdhesion {
    fn layout(&mut self, c: &mut Coder, variable: &'static Variable) {
        let step = c.step(variable);
        let write = |limit: &Self| match limit {
            Self::Limit(limit) => step.ordinary(limit.mps2(), Down),
            Self::ShowTarget => Some(61),
            Self::ShowTimeToIndication => Some(62),
            Self::NoLimit => Some(63),
        };
        c.map(variable, self, write, |raw| match raw {
            61 => Self::ShowTarget,
            62 => Self::ShowTimeToIndication,
            63 => Self::NoLimit,
            _ => Self::Limit(Acceleration::from_mps2(step.amount(0, raw))),
        });
    }
}

impl Layout for KvSet {
    fn layout(&mut self, c: &mut Coder) {
        c.option(Q_NVKVINTSET, &mut self.passenger_limits, |c, (lower, upper)| {
            c.measure(A_NVP12, lower, Nearest);
            c.measure(A_NVP23, upper, Nearest);
        });
        c.one_or_more(&mut self.steps, |c, step| {
            c.measure(V_NVKVINT, &mut step.from, Nearest);
            c.measure(M_NVKVINT, &mut step.factor, Down);
            if self.passenger_limits.is_some() {
                c.measure(M_NVKVINT, &mut step.strong_brake_factor, Down);
            }
        });
    }
}

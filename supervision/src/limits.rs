//! The supervision limits for braking to a target (3.13.9.3).

use etcs_units::{Acceleration, Distance, Seconds, Speed};

use crate::curve::{Curve, Pen};
use crate::feedback::Feedback;
use crate::fixed::{
    MOST_COASTING_ACCELERATION, SHORTEST_INDICATION, T_DRIVER, T_WARNING, ebi_speed, sbi_speed,
    speed_inaccuracy,
};
use crate::model::{Effort, Model};
use crate::signals::Motion;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TargetKind {
    SpeedDecrease,
    LimitOfAuthority,
    /// An end of authority together with its supervised location.
    EndOfAuthority,
    StaffResponsibleEnd,
}

#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub(crate) kind: TargetKind,
    pub(crate) speed: Speed,
    /// The EBD. For an end of authority it leads to the supervised location.
    pub(crate) emergency: Descent,
    /// The SBD, which only an end of authority has.
    pub(crate) service: Option<Descent>,
    /// Where the displayed distance to the EBD's target runs out (3.13.9.3.5.9).
    displayed_place: Distance,
    /// No approach within [`Approach::harshest`] is indicated before this, so far targets cost next to nothing.
    pub(crate) earliest_indication: Distance,
    /// The times while service brake feedback has no effect.
    times: Times,
}

/// A deceleration curve, the place that it protects, and its guidance curve.
#[derive(Clone, Debug)]
pub(crate) struct Descent {
    pub(crate) place: Distance,
    pub(crate) curve: Curve,
    pub(crate) guidance: Option<Curve>,
}

/// The state of a train for which limits are wanted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Approach {
    pub(crate) speed: Speed,
    /// V_delta0
    pub(crate) compensation: Speed,
    pub(crate) acceleration: Acceleration,
    /// The max safe front end's lead on the estimated one.
    pub(crate) lead: Distance,
    pub(crate) feedback: Feedback,
}

/// The places of the limits at one speed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Infinite for the SBD, which has none.
    pub(crate) ebi: Distance,
    pub(crate) sbi: Distance,
    pub(crate) warning: Distance,
    pub(crate) permitted: Distance,
    pub(crate) indication: Distance,
}

#[derive(Clone, Copy, Debug)]
struct Times {
    traction: Seconds,
    /// T_berem
    coasting: Seconds,
    bs1: Seconds,
    bs2: Seconds,
    indication: Seconds,
}

impl Approach {
    pub(crate) fn measured(model: &Model, motion: &Motion, feedback: Feedback) -> Self {
        Self {
            speed: motion.speed,
            compensation: model.compensation(motion.speed_under_reading),
            acceleration: motion.acceleration,
            lead: motion.lead(),
            feedback,
        }
    }

    /// The assumptions under which a limit is worked out in advance: a steady speed, measured as badly as is
    /// allowed.
    pub(crate) fn predicted(model: &Model, speed: Speed) -> Self {
        Self {
            speed,
            compensation: model.predicted_compensation(speed),
            acceleration: Acceleration::ZERO,
            lead: Distance::ZERO,
            feedback: Feedback::Idle,
        }
    }

    /// The approach with the earliest limits that a train is expected to make. A harsher one is supervised
    /// just as well, only with more work.
    pub(crate) fn harshest(model: &Model) -> Self {
        let speed = ebi_speed(model.train.max_speed);
        Self {
            acceleration: Acceleration::from_mps2(1.5),
            compensation: speed_inaccuracy(speed),
            ..Self::predicted(model, speed)
        }
    }

    pub(crate) fn is_within(&self, harshest: &Self) -> bool {
        self.speed <= harshest.speed
            && self.compensation <= harshest.compensation
            && self.acceleration <= harshest.acceleration
            && self.lead >= harshest.lead
            && self.feedback == harshest.feedback
    }

    /// V_bec and D_bec (3.13.9.3.2.10): the speed when the emergency brake takes hold, and the way until then.
    fn build_up(&self, times: &Times, target_speed: Speed) -> (Speed, Distance) {
        let start = self.speed + self.compensation;
        let powered = self.acceleration.max(Acceleration::ZERO) * times.traction;
        let coasted =
            self.acceleration.clamp(Acceleration::ZERO, MOST_COASTING_ACCELERATION) * times.coasting;
        let cut_off = (start + powered).max(target_speed);
        let run = (start + powered / 2.0).max(target_speed) * times.traction;
        (cut_off + coasted, run + (cut_off + coasted / 2.0) * times.coasting)
    }
}

impl Times {
    fn new(model: &Model, target_speed: Speed, feedback: Feedback) -> Self {
        let build_up = model.build_up(target_speed);
        let (bs1, bs2) = match (model.has_service_brake_for_targets(), model.has_feedback()) {
            (false, _) => (Seconds::ZERO, Seconds::ZERO),
            (true, false) => (build_up.service, build_up.service),
            (true, true) => feedback.times(build_up.service),
        };
        // 3.13.9.3.2.3
        let braking = &model.train.braking;
        let head_start = if braking.traction_cut_off_interface { T_WARNING + bs2 } else { Seconds::ZERO };
        let traction = (Seconds::from_secs(braking.traction_cut_off_s) - head_start).max(Seconds::ZERO);
        // 3.13.9.3.6.2 and 3.13.9.3.6.4
        let reaction = if model.has_feedback() { Seconds::ZERO } else { build_up.service * 0.8 };
        Self {
            traction,
            coasting: (build_up.emergency - traction).max(Seconds::ZERO),
            bs1,
            bs2,
            indication: reaction.max(SHORTEST_INDICATION) + T_DRIVER,
        }
    }
}

impl Descent {
    fn to_stop(pen: Pen, effort: Effort, place: Distance) -> Self {
        let guidance = pen.model.has_guidance().then(|| pen.to(Effort::Normal, place, Speed::ZERO));
        Self { place, curve: pen.to(effort, place, Speed::ZERO), guidance }
    }

    /// 3.13.9.3.4 to 3.13.9.3.6
    fn limits(&self, ebi: Distance, sbi: Distance, speed: Speed, times: &Times) -> Limits {
        let guided = self.guidance.as_ref().map_or(Distance::INFINITY, |curve| curve.place_of(speed));
        let permitted = (sbi - speed * T_DRIVER).min(guided);
        let indication = permitted - speed * times.indication;
        Limits { ebi, sbi, warning: sbi - speed * T_WARNING, permitted, indication }
    }

    fn guided_speed(&self, front: Distance) -> Speed {
        self.guidance.as_ref().map_or(Speed::INFINITY, |curve| curve.speed_at(front))
    }
}

impl Target {
    pub(crate) fn end_of_authority(pen: Pen, end: Distance, supervised_location: Distance) -> Self {
        let target = Self {
            kind: TargetKind::EndOfAuthority,
            speed: Speed::ZERO,
            emergency: Descent::to_stop(pen, Effort::Safe, supervised_location),
            service: Some(Descent::to_stop(pen, Effort::Expected, end)),
            displayed_place: supervised_location,
            earliest_indication: -Distance::INFINITY,
            times: Times::new(pen.model, Speed::ZERO, Feedback::Idle),
        };
        target.bounded(pen.model)
    }

    /// Any target that has an EBD only (3.13.8.3.1, 3.13.8.3.3).
    pub(crate) fn new(pen: Pen, kind: TargetKind, place: Distance, speed: Speed) -> Self {
        let passing_speed = if kind == TargetKind::StaffResponsibleEnd { speed } else { ebi_speed(speed) };
        let curve = pen.through(Effort::Safe, place, passing_speed, speed);
        let mut target = Self {
            kind,
            speed,
            emergency: Descent { place, curve, guidance: None },
            service: None,
            displayed_place: place,
            earliest_indication: -Distance::INFINITY,
            times: Times::new(pen.model, speed, Feedback::Idle),
        };
        let foot = target.limits(pen.model, &Approach::predicted(pen.model, speed)).permitted.min(place);
        target.displayed_place = foot;
        target.emergency.guidance = pen.model.has_guidance().then(|| pen.to(Effort::Normal, foot, speed));
        target.bounded(pen.model)
    }

    fn bounded(self, model: &Model) -> Self {
        Self { earliest_indication: self.limits(model, &Approach::harshest(model)).indication, ..self }
    }

    /// The end of authority, or else the place where the target speed must be met.
    pub(crate) fn place(&self) -> Distance {
        self.service.as_ref().unwrap_or(&self.emergency).place
    }

    fn times(&self, model: &Model, feedback: Feedback) -> Times {
        if feedback == Feedback::Idle { self.times } else { Times::new(model, self.speed, feedback) }
    }

    /// The limits from the EBD, for the max safe front end.
    pub(crate) fn emergency_limits(&self, model: &Model, approach: &Approach) -> Limits {
        let times = self.times(model, approach.feedback);
        let (braked_speed, run) = approach.build_up(&times, self.speed);
        let ebi = self.emergency.curve.place_of(braked_speed) - run;
        self.emergency.limits(ebi, ebi - approach.speed * times.bs2, approach.speed, &times)
    }

    /// The limits from the SBD, for the estimated front end.
    pub(crate) fn service_limits(&self, model: &Model, approach: &Approach) -> Option<Limits> {
        let service = self.service.as_ref()?;
        let times = self.times(model, approach.feedback);
        let sbi = service.curve.place_of(approach.speed) - approach.speed * times.bs1;
        Some(service.limits(Distance::INFINITY, sbi, approach.speed, &times))
    }

    /// The limits that the train meets first, all as places of its max safe front end.
    pub(crate) fn limits(&self, model: &Model, approach: &Approach) -> Limits {
        let mut limits = self.emergency_limits(model, approach);
        if let Some(service) = self.service_limits(model, approach) {
            limits.sbi = limits.sbi.min(service.sbi + approach.lead);
            limits.warning = limits.warning.min(service.warning + approach.lead);
            limits.permitted = limits.permitted.min(service.permitted + approach.lead);
            limits.indication = limits.indication.min(service.indication + approach.lead);
        }
        if approach.feedback != Feedback::Idle {
            // 3.13.9.3.6.5
            limits.indication =
                self.limits(model, &Approach { feedback: Feedback::Idle, ..*approach }).indication;
        }
        limits
    }

    /// The permitted and SBI speeds to display (3.13.9.3.3.7, 3.13.9.3.3.8, 3.13.9.3.5.5 to 3.13.9.3.5.8).
    pub(crate) fn displayed_speeds(
        &self,
        model: &Model,
        approach: &Approach,
        max_safe_front: Distance,
    ) -> (Speed, Speed) {
        let times = self.times(model, approach.feedback);
        let (braked_speed, run) = approach.build_up(&times, Speed::ZERO);
        let reaction = approach.speed * T_DRIVER;
        let braked_at = max_safe_front + approach.speed * times.bs2 + run;
        let from_ebd = |place| self.emergency.curve.speed_at(place) - (braked_speed - approach.speed);
        let mut permitted = from_ebd(braked_at + reaction).min(self.emergency.guided_speed(max_safe_front));
        let mut sbi = from_ebd(braked_at).max(sbi_speed(self.speed));
        if let Some(service) = &self.service {
            let front = max_safe_front - approach.lead;
            let braked_at = front + approach.speed * times.bs1;
            permitted =
                permitted.min(service.curve.speed_at(braked_at + reaction)).min(service.guided_speed(front));
            sbi = sbi.min(service.curve.speed_at(braked_at));
        }
        (permitted.max(self.speed), sbi)
    }

    /// 3.13.10.4.7 and 3.13.10.4.8
    pub(crate) fn displayed_distance(&self, motion: &Motion) -> Distance {
        let to_end = self.service.as_ref().map_or(Distance::INFINITY, |it| it.place - motion.estimated_front);
        to_end.min(self.displayed_place - motion.max_safe_front).max(Distance::ZERO)
    }
}

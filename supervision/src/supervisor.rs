//! The interface that the on-board computer uses.

use etcs_units::{Distance, Gradient, Seconds, Speed, prefetch};

use crate::curve::Pen;
use crate::feedback::Feedback;
use crate::fixed::warning_speed;
use crate::limits::{Approach, Target};
use crate::model::Model;
use crate::monitor::Monitor;
use crate::national::NationalValues;
use crate::outlook::Outlook;
use crate::permitted_distance::PermittedBrakingDistance;
use crate::plan::Plan;
use crate::profile::SpeedStep;
use crate::release::{Doubt, Release};
use crate::signals::{Motion, Supervision};
use crate::track::Track;
use crate::train::Train;
use crate::zones::zones;

/// Supervises one train. The setters work out the curves, and do nothing if given what they hold already.
#[derive(Clone, Debug)]
pub struct Supervisor {
    model: Model,
    track: Track,
    plan: Plan,
    release: Option<Release>,
    /// What `release` was worked out for.
    doubt: Option<Doubt>,
    monitor: Monitor,
}

impl Supervisor {
    /// Until it is given a track, it supervises the train's maximum speed only.
    pub fn new(train: Train, national: NationalValues) -> Self {
        let (model, track) = (Model::new(train, national), Track::default());
        let plan = Plan::new(&model, &track);
        Self { model, track, plan, release: None, doubt: None, monitor: Monitor::default() }
    }

    pub fn set_train(&mut self, train: Train) {
        if train != self.model.train {
            self.model = Model::new(train, self.model.national.clone());
            self.replan();
        }
    }

    pub fn set_national_values(&mut self, national: NationalValues) {
        if national != self.model.national {
            self.model = Model::new(self.model.train.clone(), national);
            self.replan();
        }
    }

    /// Commands and the displayed target carry over, also where a balise has shifted the places or the axis.
    pub fn set_track(&mut self, track: Track) {
        if track != self.track {
            self.track = track;
            self.replan();
        }
    }

    /// Forgets all commands and the displayed target, for when a mode without supervision interrupts it.
    pub fn reset(&mut self) {
        self.monitor = Monitor::default();
    }

    fn replan(&mut self) {
        self.plan = Plan::new(&self.model, &self.track);
        (self.release, self.doubt) = (None, None);
        self.monitor.note_new_targets();
    }

    /// Supervises one tick, without allocating. Tripping the train at its end of authority is the caller's job.
    pub fn step(&mut self, motion: &Motion) -> Supervision {
        let approach =
            Approach::measured(&self.model, motion, self.monitor.read_brake_pipe(&self.model, motion));
        if self.plan.release_speed.is_some() {
            let doubt = Doubt::new(motion, &approach);
            if self.doubt.replace(doubt) != Some(doubt) {
                self.release = Release::new(
                    &self.model,
                    &self.plan,
                    self.track.reference_group,
                    doubt,
                    self.release.as_ref(),
                );
            }
        }
        let ceiling = self.ceiling(motion);
        let outlook = Outlook {
            model: &self.model,
            plan: &self.plan,
            release: self.release.as_ref(),
            motion,
            approach,
            ceiling,
            is_ordinary: approach.is_within(&self.plan.harshest),
        };
        self.monitor.step(&outlook)
    }

    /// [Prefetches](prefetch) what the next step reads.
    pub fn prefetch(&self) {
        prefetch(&*self.plan.profile.0);
        prefetch(&*self.plan.targets);
    }

    fn ceiling(&self, motion: &Motion) -> Speed {
        self.plan.profile.lowest(motion.min_safe_front, motion.max_safe_front)
    }

    /// The most restrictive speed profile, for the planning area. It leaves out the authority's end.
    pub fn speed_profile(&self) -> &[SpeedStep] {
        &self.plan.profile.0
    }

    /// T_brake_service for a stop: the equivalent build-up time of the full service brake.
    pub fn service_brake_build_up(&self) -> Seconds {
        self.model.build_up(Speed::ZERO).service
    }

    /// Whether the train is within `lead_time` (T_MAR) of the perturbation location (3.13.11.8).
    pub fn is_authority_request_due(&self, motion: &Motion, lead_time: Seconds) -> bool {
        self.plan.perturbation.distance(motion) < warning_speed(self.ceiling(motion)) * lead_time
    }

    /// Whether the train is still in rear of the Indication limit for a stop at these places, so that it may
    /// grant a request to shorten its authority (3.8.6.1).
    pub fn can_stop_at(
        &self,
        end_of_authority: Distance,
        supervised_location: Distance,
        motion: &Motion,
    ) -> bool {
        let line = zones(&self.track, self.model.train.length, Gradient::ZERO);
        let pen = Pen { model: &self.model, zones: &line };
        let target = Target::end_of_authority(pen, end_of_authority, supervised_location);
        let approach = Approach::measured(&self.model, motion, Feedback::Idle);
        motion.max_safe_front <= target.limits(&self.model, &approach).indication
    }

    /// Whether the train has reached the place where the permitted speed for the nearest stop comes down to
    /// `speed`. There an unprotected level crossing's own speed takes over from its stop (3.13.9.3.5.11).
    pub fn has_reached_permitted_limit(&self, speed: Speed, motion: &Motion) -> bool {
        let approach = Approach { speed, ..Approach::measured(&self.model, motion, self.monitor.feedback()) };
        let limit =
            self.plan.end_of_authority().map(|(_, stop)| stop.limits(&self.model, &approach).permitted);
        limit.is_some_and(|limit| motion.max_safe_front >= limit)
    }

    /// SBI1: where the service brake must be ordered to stop the train at its end of authority (3.13.9.3.3.1).
    pub fn service_brake_limit(&self, motion: &Motion) -> Option<Distance> {
        let approach = Approach::measured(&self.model, motion, self.monitor.feedback());
        Some(self.plan.end_of_authority()?.1.service_limits(&self.model, &approach)?.sbi)
    }

    /// The speed restriction for a permitted braking distance (3.11.11). It depends on the train, the national
    /// values and the adhesion that holds all over `track`, so ask again when they change.
    pub fn speed_to_stop_within(
        &self,
        order: &PermittedBrakingDistance,
        track: &Track,
        antenna_to_front: Distance,
    ) -> Speed {
        let everywhere = zones(track, self.model.train.length, Gradient::ZERO)[0].conditions;
        order.speed(&self.model, everywhere, antenna_to_front)
    }
}

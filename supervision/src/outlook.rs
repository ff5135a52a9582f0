//! The supervised targets as the train sees them in one tick (3.13.10.3.8, 3.13.10.4).

use etcs_units::{Distance, Speed};

use crate::commands::Excess;
use crate::limits::{Approach, Target, TargetKind};
use crate::model::Model;
use crate::plan::Plan;
use crate::release::Release;
use crate::signals::Motion;

/// Targets are named by their index in the plan.
pub(crate) struct Outlook<'a> {
    pub(crate) model: &'a Model,
    pub(crate) plan: &'a Plan,
    pub(crate) release: Option<&'a Release>,
    pub(crate) motion: &'a Motion,
    pub(crate) approach: Approach,
    /// V_MRSP
    pub(crate) ceiling: Speed,
    /// The targets' `earliest_indication` holds for this approach.
    pub(crate) is_ordinary: bool,
}

impl Outlook<'_> {
    /// 3.13.8.2.3 and 3.13.10.4.10.1
    pub(crate) fn is_supervised(&self, target: &Target) -> bool {
        match target.kind {
            TargetKind::SpeedDecrease => {
                target.speed < self.ceiling && self.motion.max_safe_front < target.place()
            }
            TargetKind::LimitOfAuthority => target.speed < self.ceiling,
            TargetKind::EndOfAuthority | TargetKind::StaffResponsibleEnd => true,
        }
    }

    /// The distance to a target's Indication limit is at least this.
    fn least_distance(&self, target: &Target) -> Distance {
        if self.is_ordinary {
            target.earliest_indication - self.motion.max_safe_front
        } else {
            -Distance::INFINITY
        }
    }

    /// The supervised targets, less those too far away to have any effect.
    fn near(&self) -> impl Iterator<Item = (usize, &Target)> {
        let is_near = |target| self.least_distance(target) < Distance::ZERO && self.is_supervised(target);
        self.plan.targets.iter().enumerate().filter(move |(_, target)| is_near(target))
    }

    /// The distance to a target's Indication limit, if the train has to brake for it (table 16, condition 1).
    fn indication(&self, target: &Target) -> Option<Distance> {
        let speed = self.motion.speed;
        let released = self.release.is_some_and(|it| speed < it.speed && it.covers(target));
        let must_brake = (target.speed < speed || target.speed == Speed::ZERO) && !released;
        must_brake.then(|| target.limits(self.model, &self.approach).indication - self.motion.max_safe_front)
    }

    /// The target whose Indication limit comes first, and the distance to that, negative once it is passed.
    pub(crate) fn first_indication(&self) -> Option<(usize, Distance)> {
        let (mut first, mut nearest) = (None, Distance::INFINITY);
        for (index, target) in self.plan.targets.iter().enumerate() {
            if self.least_distance(target) < nearest
                && self.is_supervised(target)
                && let Some(distance) = self.indication(target).filter(|&it| it < nearest)
            {
                (first, nearest) = (Some(index), distance);
            }
        }
        Some((first?, nearest))
    }

    /// The end of authority and the distance to the start of its release speed monitoring.
    pub(crate) fn release_start(&self) -> Option<(usize, Distance)> {
        Some((self.plan.end_of_authority()?.0, self.release?.distance(self.motion)))
    }

    /// The most relevant of the targets whose Indication limit is passed (3.13.10.4.2).
    pub(crate) fn most_relevant(&self) -> Option<usize> {
        let targets = &self.plan.targets;
        let is_passed = |target| self.indication(target).is_some_and(|it| it < Distance::ZERO);
        let concerned = || self.near().filter(|it| is_passed(it.1)).map(|it| it.0);
        let permitted = |index: usize| self.displayed_speeds(&targets[index]).0;
        let mut chosen = concerned().min_by(|&a, &b| permitted(a).total_cmp(&permitted(b)))?;
        while self.near().any(|(_, target)| target.speed < targets[chosen].speed) {
            let speed = targets[chosen].speed;
            let arrived =
                Approach { feedback: self.approach.feedback, ..Approach::predicted(self.model, speed) };
            let end_of_braking = targets[chosen].limits(self.model, &arrived).permitted;
            let masked = concerned()
                .filter(|&index| targets[index].speed < speed)
                .map(|index| (index, targets[index].limits(self.model, &arrived).indication))
                .filter(|it| it.1 < end_of_braking)
                .min_by(|a, b| a.1.total_cmp(&b.1));
            let Some((index, _)) = masked else { break };
            chosen = index;
        }
        Some(chosen)
    }

    /// The worst over the ceiling and all targets (3.13.10.4.14).
    pub(crate) fn excess(&self) -> Excess {
        let Motion { speed, max_safe_front, .. } = *self.motion;
        let each = self.near().filter(|(_, target)| target.speed < speed).map(|(_, target)| {
            let limits = target.limits(self.model, &self.approach);
            Excess::towards(target, &limits, self.release_speed(), speed, max_safe_front)
        });
        each.fold(Excess::over_ceiling(speed, self.ceiling), Excess::max)
    }

    /// Zero where there is none (3.13.10.4.13).
    pub(crate) fn release_speed(&self) -> Speed {
        self.release.map_or(Speed::ZERO, |release| release.speed)
    }

    /// The permitted and the SBI speed for one target. No brake intervenes below the release speed.
    pub(crate) fn displayed_speeds(&self, target: &Target) -> (Speed, Speed) {
        let (permitted, sbi) =
            target.displayed_speeds(self.model, &self.approach, self.motion.max_safe_front);
        (
            permitted,
            if target.kind == TargetKind::EndOfAuthority { sbi.max(self.release_speed()) } else { sbi },
        )
    }

    /// The lowest permitted and SBI speeds of all targets (3.13.10.4.3, 3.13.10.4.4).
    pub(crate) fn lowest_displayed_speeds(&self) -> (Speed, Speed) {
        let each = self.near().map(|(_, target)| self.displayed_speeds(target));
        each.fold((Speed::INFINITY, Speed::INFINITY), |lowest, it| (lowest.0.min(it.0), lowest.1.min(it.1)))
    }
}

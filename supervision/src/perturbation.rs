//! The perturbation location: where a train at line speed would be told to brake for its authority (3.13.11).

use etcs_units::{Distance, Speed};

use crate::limits::{Approach, Target, TargetKind};
use crate::model::Model;
use crate::profile::Profile;
use crate::signals::Motion;

/// Infinite where there is none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Perturbation {
    for_estimated_front: Distance,
    for_max_safe_front: Distance,
}

impl Perturbation {
    pub(crate) fn new(model: &Model, profile: &Profile, targets: &[Target]) -> Self {
        let (mut for_estimated_front, mut for_max_safe_front) = (Distance::INFINITY, Distance::INFINITY);
        let is_authority =
            |it: &&Target| matches!(it.kind, TargetKind::EndOfAuthority | TargetKind::LimitOfAuthority);
        for target in targets.iter().filter(is_authority) {
            let from_ebd = first_indication(profile, target.speed, |speed| {
                Some(target.emergency_limits(model, &Approach::predicted(model, speed)).indication)
            });
            let from_sbd = first_indication(profile, target.speed, |speed| {
                Some(target.service_limits(model, &Approach::predicted(model, speed))?.indication)
            });
            for_max_safe_front = for_max_safe_front.min(from_ebd).min(target.emergency.place);
            for_estimated_front = for_estimated_front.min(from_sbd);
        }
        Self { for_estimated_front, for_max_safe_front }
    }

    pub(crate) fn distance(&self, motion: &Motion) -> Distance {
        (self.for_estimated_front - motion.estimated_front)
            .min(self.for_max_safe_front - motion.max_safe_front)
    }
}

/// The first place where the profile is above the Indication limit (3.13.11.5 to 3.13.11.7.1).
fn first_indication(
    profile: &Profile,
    target_speed: Speed,
    indication: impl Fn(Speed) -> Option<Distance>,
) -> Distance {
    let mut elements = profile.elements().filter(|(step, _)| step.speed >= target_speed);
    let found = elements
        .find_map(|(step, end)| Some(indication(step.speed).filter(|&it| it <= end)?.max(step.start)));
    found.unwrap_or(Distance::INFINITY)
}

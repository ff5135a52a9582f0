//! The release speed, and where its monitoring starts (3.13.9.4).

use std::ops::RangeInclusive;

use etcs_units::{Distance, Speed};

use crate::feedback::Feedback;
use crate::fixed::HIGHEST_SPEED;
use crate::limits::{Approach, Target};
use crate::model::Model;
use crate::plan::Plan;
use crate::signals::Motion;
use crate::track::{ReferenceGroup, ReleaseSpeed};

/// Halvings that narrow 600 km/h to a hundredth of one; 3.13.9.4.8.2 asks for 1 km/h.
const HALVINGS: u32 = 16;

#[derive(Clone, Debug)]
pub(crate) struct Release {
    pub(crate) speed: Speed,
    /// SBI1 at the release speed, for the estimated front end.
    start_from_sbd: Distance,
    /// SBI2 at the release speed, for the max safe front end.
    start_from_ebd: Distance,
    /// From the trip location to the supervised location.
    overrun: RangeInclusive<Distance>,
    /// The speed before the profile limited it.
    unlimited: Speed,
    compensation: Speed,
}

/// The measurements that a release depends on, rounded up so that it is seldom worked out again.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Doubt {
    confidence_interval: Distance,
    compensation: Speed,
    feedback: Feedback,
}

impl Doubt {
    pub(crate) fn new(motion: &Motion, approach: &Approach) -> Self {
        Self {
            confidence_interval: Distance::from_metres(motion.confidence_interval().metres().ceil()),
            compensation: Speed::from_kmh((approach.compensation.kmh() * 10.0 - 1e-6).ceil() / 10.0),
            feedback: approach.feedback,
        }
    }
}

impl Release {
    /// `previous` must come from the same plan. It saves seeking the same speed again.
    pub(crate) fn new(
        model: &Model,
        plan: &Plan,
        reference: ReferenceGroup,
        doubt: Doubt,
        previous: Option<&Self>,
    ) -> Option<Self> {
        let (order, (_, end)) = (plan.release_speed?, plan.end_of_authority()?);
        // d_tripEOA in level 2 (3.13.9.4.8.2)
        let odometry = Distance::from_metres(10.0) + (end.place() - reference.place).abs() * 0.1;
        let trip = end.place() + (reference.accuracy * 2.0 + odometry).max(doubt.confidence_interval);
        let overrun = trip..=end.emergency.place;
        let calculated = order == ReleaseSpeed::Calculated;
        let counts =
            |it: &&Target| it.service.is_some() || (calculated && overrun.contains(&it.emergency.place));
        let targets = || plan.targets.iter().filter(counts);
        let reusable = previous.filter(|it| it.overrun == overrun && it.compensation == doubt.compensation);
        let unlimited = match (order, reusable) {
            (ReleaseSpeed::Fixed(speed), _) => speed,
            (ReleaseSpeed::National, _) => model.national.release_speed,
            (ReleaseSpeed::Calculated, Some(previous)) => previous.unlimited,
            (ReleaseSpeed::Calculated, None) => targets()
                .map(|target| safe_trip_speed(model, target, trip, doubt.compensation))
                .fold(Speed::INFINITY, Speed::min),
        };
        let with_speed = |speed| {
            let approach = Approach { feedback: doubt.feedback, ..Approach::predicted(model, speed) };
            let sbi2 = targets().map(|target| target.emergency_limits(model, &approach).sbi);
            Self {
                speed,
                start_from_sbd: end.service_limits(model, &approach).map_or(Distance::INFINITY, |it| it.sbi),
                start_from_ebd: sbi2.fold(Distance::INFINITY, Distance::min),
                overrun: overrun.clone(),
                unlimited,
                compensation: doubt.compensation,
            }
        };
        let presumed = with_speed(unlimited);
        // 3.13.9.4.9
        let start = presumed.start_from_sbd.min(presumed.start_from_ebd);
        let lowest = plan.profile.lowest(start - doubt.confidence_interval, trip);
        Some(if lowest < presumed.speed { with_speed(lowest) } else { presumed })
    }

    /// How far the train is from the start of release speed monitoring; negative once it has passed it.
    pub(crate) fn distance(&self, motion: &Motion) -> Distance {
        (self.start_from_sbd - motion.estimated_front).min(self.start_from_ebd - motion.max_safe_front)
    }

    /// Below the release speed, this target needs no target speed monitoring (table 16, condition 1).
    pub(crate) fn covers(&self, target: &Target) -> bool {
        target.service.is_some() || self.overrun.contains(&target.emergency.place)
    }
}

/// The highest speed at which a train that is tripped at `trip` still meets the target (3.13.9.4.8.2).
fn safe_trip_speed(model: &Model, target: &Target, trip: Distance, measured_compensation: Speed) -> Speed {
    let delay = model.unaided_emergency_delay(target.speed);
    highest_speed(target.speed, |speed| {
        let actual = speed + model.predicted_compensation(speed).max(measured_compensation);
        trip + actual * delay <= target.emergency.curve.place_of(actual)
    })
}

/// The highest speed that `is_safe`, or `lowest` if no higher one is.
pub(crate) fn highest_speed(lowest: Speed, is_safe: impl Fn(Speed) -> bool) -> Speed {
    let (mut safe, mut too_fast) = (lowest, HIGHEST_SPEED);
    for _ in 0..HALVINGS {
        let middle = (safe + too_fast) / 2.0;
        *(if is_safe(middle) { &mut safe } else { &mut too_fast }) = middle;
    }
    safe
}

//! All that can be worked out before the train moves: the speed profile, the targets and their curves.

use etcs_units::{Distance, Gradient, Speed};

use crate::curve::Pen;
use crate::limits::{Approach, Target, TargetKind};
use crate::model::Model;
use crate::perturbation::Perturbation;
use crate::profile::Profile;
use crate::track::{Authority, ReleaseSpeed, Track};
use crate::zones::zones;

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(crate) profile: Profile,
    /// The speed decreases in order, then the other targets; an end of authority comes last (3.13.8.2).
    pub(crate) targets: Vec<Target>,
    pub(crate) release_speed: Option<ReleaseSpeed>,
    pub(crate) perturbation: Perturbation,
    /// What the targets' earliest indications hold for.
    pub(crate) harshest: Approach,
}

struct Stop {
    end: Distance,
    supervised_location: Distance,
    release_speed: Option<ReleaseSpeed>,
}

impl Plan {
    pub(crate) fn new(model: &Model, track: &Track) -> Self {
        let profile = Profile::new(track, &model.train);
        let line = zones(track, model.train.length, Gradient::ZERO);
        let tsr_line =
            track.default_gradient_for_tsr.map(|gradient| zones(track, model.train.length, gradient));
        let pen = Pen { model, zones: &line };
        let tsr_pen = Pen { model, zones: tsr_line.as_ref().unwrap_or(&line) };

        let mut targets: Vec<_> = profile
            .decreases()
            .map(|step| {
                let pen = if step.temporary { tsr_pen } else { pen };
                Target::new(pen, TargetKind::SpeedDecrease, step.start, step.speed)
            })
            .collect();
        if let Some(end) = track.staff_responsible_end.filter(|end| end.is_finite()) {
            targets.push(Target::new(pen, TargetKind::StaffResponsibleEnd, end, Speed::ZERO));
        }
        if let Some(Authority::Limit { limit_of_authority, speed }) = track.authority {
            targets.push(Target::new(pen, TargetKind::LimitOfAuthority, limit_of_authority, speed));
        }
        let stop = nearest_stop(track);
        targets.extend(
            stop.iter().map(|stop| Target::end_of_authority(pen, stop.end, stop.supervised_location)),
        );
        let perturbation = Perturbation::new(model, &profile, &targets);
        let release_speed = stop.and_then(|stop| stop.release_speed);
        Self { profile, targets, release_speed, perturbation, harshest: Approach::harshest(model) }
    }

    /// The end of authority's index among the targets, and the target itself.
    pub(crate) fn end_of_authority(&self) -> Option<(usize, &Target)> {
        self.targets
            .iter()
            .enumerate()
            .next_back()
            .filter(|(_, target)| target.kind == TargetKind::EndOfAuthority)
    }
}

/// The nearest end of authority and the nearest supervised location, temporary or not (3.13.1.5).
fn nearest_stop(track: &Track) -> Option<Stop> {
    let mut stop = match track.authority {
        Some(Authority::End { end_of_authority: end, supervised_location, release_speed }) => {
            Stop { end, supervised_location: supervised_location.max(end), release_speed }
        }
        _ => Stop { end: Distance::INFINITY, supervised_location: Distance::INFINITY, release_speed: None },
    };
    let has_supervised_location = stop.supervised_location.is_finite();
    for temporary in &track.temporary_stops {
        if temporary.place <= stop.end {
            (stop.end, stop.release_speed) = (temporary.place, None);
        }
        if temporary.is_supervised_location || !has_supervised_location {
            stop.supervised_location = stop.supervised_location.min(temporary.place);
        }
    }
    (stop.end.is_finite() && stop.supervised_location.is_finite()).then_some(stop)
}

//! Divides the line into zones of equal braking conditions (3.13.4, 3.13.5).

use etcs_units::{Distance, Gradient};

use crate::braking::{BrakeSet, SpecialBrake};
use crate::track::{InhibitedBrake, Slope, Track};

/// What the brakes meet while the front of the train is in a zone.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Conditions {
    /// The lowest under the train.
    pub(crate) gradient: Gradient,
    pub(crate) slippery: bool,
    pub(crate) lost_for_emergency: BrakeSet,
    pub(crate) lost_for_service: BrakeSet,
}

/// Lasts until the next one starts. The first starts at minus infinity.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Zone {
    pub(crate) start: Distance,
    pub(crate) conditions: Conditions,
}

/// Minus infinity, then the finite `places` in order and once each.
pub(crate) fn boundaries(places: impl Iterator<Item = Distance>) -> Vec<Distance> {
    let mut places: Vec<_> = places.filter(|place| place.is_finite()).chain([-Distance::INFINITY]).collect();
    places.sort_by(Distance::total_cmp);
    places.dedup();
    places
}

/// `unknown` is the gradient wherever the profile gives none.
pub(crate) fn zones(track: &Track, train_length: Distance, unknown: Gradient) -> Vec<Zone> {
    let slopes = without_gaps(&track.gradients, unknown);
    let edges = (slopes.iter().map(|slope| (slope.start, slope.end)))
        .chain(track.slippery_stretches.iter().map(|stretch| (stretch.start, stretch.end)))
        .flat_map(|(start, end)| [start, end + train_length])
        .chain(track.brake_inhibitions.iter().map(|inhibition| inhibition.start));
    let zone = |front: Distance| {
        let under_train =
            slopes.iter().filter(|slope| slope.start <= front && front < slope.end + train_length);
        let mut conditions = Conditions {
            gradient: under_train.map(|slope| slope.gradient).reduce(Gradient::min).unwrap_or(unknown),
            slippery: is_slippery(track, train_length, front),
            ..Conditions::default()
        };
        for inhibition in track.brake_inhibitions.iter().filter(|inhibition| inhibition.start <= front) {
            conditions.lose(inhibition.brake);
        }
        Zone { start: front, conditions }
    };
    let mut zones: Vec<_> = boundaries(edges).into_iter().map(zone).collect();
    zones.dedup_by_key(|zone| zone.conditions);
    zones
}

/// 3.13.5.3 to 3.13.5.5
fn is_slippery(track: &Track, train_length: Distance, front: Distance) -> bool {
    track.slippery_everywhere
        || track
            .slippery_stretches
            .iter()
            .any(|stretch| stretch.start <= front && front < stretch.end + train_length)
}

/// Gaps this short come from rounding, not from the trackside, whose finest unit is 10 cm.
pub(crate) const ROUNDING: Distance = Distance::from_metres(0.001);

fn without_gaps(profile: &[Slope], gradient: Gradient) -> Vec<Slope> {
    let mut slopes: Vec<_> = profile.iter().filter(|slope| slope.start <= slope.end).copied().collect();
    slopes.sort_by(|a, b| a.start.total_cmp(&b.start));
    let mut covered = -Distance::INFINITY;
    let mut gaps = Vec::new();
    for slope in &slopes {
        if slope.start > covered + ROUNDING {
            gaps.push(Slope { start: covered, end: slope.start, gradient });
        }
        covered = covered.max(slope.end);
    }
    gaps.push(Slope { start: covered, end: Distance::INFINITY, gradient });
    slopes.extend(gaps);
    slopes
}

impl Conditions {
    fn lose(&mut self, inhibited: InhibitedBrake) {
        let (brake, for_emergency, for_service) = match inhibited {
            InhibitedBrake::Regenerative => (SpecialBrake::Regenerative, true, true),
            InhibitedBrake::EddyCurrentForService => (SpecialBrake::EddyCurrent, false, true),
            InhibitedBrake::EddyCurrentForEmergency => (SpecialBrake::EddyCurrent, true, false),
            InhibitedBrake::MagneticShoe => (SpecialBrake::MagneticShoe, true, false),
        };
        if for_emergency {
            self.lost_for_emergency = self.lost_for_emergency.with(brake);
        }
        if for_service {
            self.lost_for_service = self.lost_for_service.with(brake);
        }
    }
}

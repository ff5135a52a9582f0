//! Gradients, speeds and linking over a stretch of a train's path, measured from the stretch's start.

use etcs_railway::{Layout, Way};
use etcs_subset026::{
    BaliseGroupId, Direction, GradientProfile, Link, Linking, PacketBody, Reaction, Scale, SpeedProfile,
};
use etcs_units::Distance;

use crate::location::Location;
use crate::path::Stretch;

/// SUBSET-040 4.3.2.1.1 d) and f): with its end, a profile has at most 32 changes.
const MOST_STEPS: usize = 31;
/// SUBSET-040 4.3.2.1.1 i).
const MOST_LINKS: usize = 30;
/// Less than the distance between any two balises.
const SAME_PLACE: Distance = Distance::from_metres(1.0);
/// The furthest that a balise antenna lies behind the first axle (SUBSET-040 4.1.2.2).
const ANTENNA_SETBACK: Distance = Distance::from_metres(12.5);
/// The profiles go this far beyond the danger point, so that rounding never leaves it uncovered.
const ROUNDING_ROOM: Distance = Distance::from_metres(10.0);

pub(super) fn track_description(
    layout: &Layout,
    location: &Location,
    stretch: Stretch,
) -> impl Iterator<Item = PacketBody> {
    let end = stretch.to - stretch.from + ROUNDING_ROOM;
    let gradients = steps(location, stretch, |way| layout.gradient(way));
    let speeds = steps(location, stretch, |way| layout.tracks[way.track].speed);
    let profiles = [
        PacketBody::GradientProfile(GradientProfile::new(gradients, end)),
        PacketBody::SpeedProfile(SpeedProfile::new(speeds, end)),
    ];
    profiles.into_iter().chain(linking(layout, location, stretch))
}

/// Where each value begins. If there are too many, the shortest steps give way to the lower, safer, value.
fn steps<T: Copy + PartialOrd>(
    location: &Location,
    stretch: Stretch,
    value: impl Fn(Way) -> T,
) -> Vec<(Distance, T)> {
    let first = location.path.piece_at(stretch.from);
    let later = location.path.within(stretch).filter(|piece| piece.from > first.from);
    let mut steps = vec![(Distance::ZERO, value(first.way))];
    steps.extend(later.map(|piece| (piece.from - stretch.from, value(piece.way))));
    steps.dedup_by(|next, before| next.1 == before.1);
    while steps.len() > MOST_STEPS {
        let span = |index: &usize| steps[index + 1].0 - steps[index - 1].0;
        let Some(index) = (1..steps.len() - 1).min_by(|a, b| span(a).total_cmp(&span(b))) else { break };
        let (_, dropped) = steps.remove(index);
        if dropped < steps[index - 1].1 {
            steps[index - 1].1 = dropped;
        }
    }
    steps
}

/// The groups that the antenna has yet to pass. One missed group brings no reaction: the confidence interval grows.
fn linking(layout: &Layout, location: &Location, stretch: Stretch) -> Option<PacketBody> {
    let from = stretch.from.max(location.min_safe_front() - ANTENNA_SETBACK);
    let mut links = Vec::new();
    for piece in location.path.within(Stretch { from, ..stretch }) {
        for group in layout.tracks[piece.way.track].balise_groups.iter().map(|&id| &layout.balise_groups[id])
        {
            let at = piece.place(layout, group.position);
            let is_reference = (at - stretch.from).abs() < SAME_PLACE;
            if at > from && at <= stretch.to && !is_reference {
                links.push(Link {
                    location: at - stretch.from,
                    group: BaliseGroupId::new(layout.country, group.number),
                    orientation: if group.position.way == piece.way {
                        Direction::Nominal
                    } else {
                        Direction::Reverse
                    },
                    reaction: Reaction::None,
                    accuracy: group.accuracy,
                });
            }
        }
    }
    links.sort_by(|a, b| a.location.total_cmp(&b.location));
    links.truncate(MOST_LINKS);
    (!links.is_empty()).then(|| PacketBody::Linking(Linking { scale: Scale::default(), links }))
}

//! Gradients, speeds, linking and track conditions over a stretch of a train's path, measured from the stretch's start.

use etcs_proto::Level;
use etcs_railway::{Layout, Way};
use etcs_subset026::{
    Direction, GradientProfile, Link, Linking, PacketBody, Profile, Reaction, Scale, SpeedProfile,
    TrackCondition, TrackConditionKind,
};
use etcs_units::{Distance, Gradient, Speed};

use crate::location::Location;
use crate::path::{SAME_PLACE, Stretch};

/// SUBSET-040 4.3.2.1.1 d) and f): with its end, a profile has at most 32 changes.
const MOST_STEPS: usize = 31;
/// SUBSET-040 4.3.2.1.1 i).
pub(super) const MOST_LINKS: usize = 30;
/// SUBSET-040 4.3.2.1.1 l).
pub(super) const MOST_CONDITIONS: usize = 20;
/// The furthest that a balise antenna lies behind the first axle (SUBSET-040 4.1.2.2).
const ANTENNA_SETBACK: Distance = Distance::from_metres(12.5);
/// The profiles go this far beyond the danger point, so that rounding never leaves it uncovered.
const ROUNDING_ROOM: Distance = Distance::from_metres(10.0);

pub(super) struct Description {
    gradients: Vec<(Distance, Gradient)>,
    speeds: Vec<(Distance, Speed)>,
    links: Vec<Link>,
    /// Tunnels and bridges.
    non_stopping: Vec<Stretch>,
}

impl Description {
    pub(super) fn of(layout: &Layout, location: &Location, stretch: Stretch) -> Self {
        let structures =
            location.path.within(stretch).filter(|it| layout.tracks[it.way.track].structure.is_some());
        let measured = |at: Distance| at.max(stretch.from) - stretch.from;
        Self {
            gradients: steps(location, stretch, |way| layout.gradient(way)),
            speeds: steps(location, stretch, |way| speed_on(layout, way)),
            links: links(layout, location, stretch),
            non_stopping: structures
                .map(|it| Stretch { from: measured(it.from), to: measured(it.to) })
                .collect(),
        }
    }

    /// Goes on with a neighbour's packets, whose distances are from a border this far from the start.
    pub(super) fn append(&mut self, border: Distance, packets: &[PacketBody]) {
        let at = |location: Distance| (border + location).max(Distance::ZERO);
        for packet in packets {
            match packet {
                PacketBody::GradientProfile(profile) => {
                    let changes = profile.changes.iter();
                    self.gradients.extend(changes.filter_map(|it| Some((at(it.location), it.gradient?))));
                }
                PacketBody::SpeedProfile(profile) => {
                    let changes = profile.changes.iter();
                    self.speeds.extend(changes.filter_map(|it| Some((at(it.location), it.speed?))));
                }
                PacketBody::Linking(linking) => {
                    let links =
                        linking.links.iter().map(|&link| Link { location: at(link.location), ..link });
                    self.links.extend(links.filter(|link| link.location > SAME_PLACE));
                }
                PacketBody::TrackConditions(profile) => {
                    let areas = profile.elements.iter();
                    self.non_stopping.extend(areas.map(|it| Stretch { from: at(it.start), to: at(it.end) }));
                }
                _ => {}
            }
        }
    }

    pub(super) fn packets(mut self, length: Distance) -> impl Iterator<Item = PacketBody> {
        let end = length + ROUNDING_ROOM;
        self.links.retain(|link| link.location <= length);
        self.links.truncate(MOST_LINKS);
        let areas =
            Stretch::joined(self.non_stopping).into_iter().filter(|it| it.from < it.to && it.from < length);
        let kind = TrackConditionKind::NonStopping;
        let conditions: Vec<_> = areas
            .map(|it| TrackCondition { start: it.from, end: it.to, kind })
            .take(MOST_CONDITIONS)
            .collect();
        let linking = Linking { scale: Scale::default(), links: self.links };
        [
            Some(PacketBody::GradientProfile(GradientProfile::new(
                fewer(self.gradients, length, MOST_STEPS),
                end,
            ))),
            Some(PacketBody::SpeedProfile(SpeedProfile::new(fewer(self.speeds, length, MOST_STEPS), end))),
            (!linking.links.is_empty()).then_some(PacketBody::Linking(linking)),
            (!conditions.is_empty()).then(|| PacketBody::TrackConditions(Profile::new(conditions))),
        ]
        .into_iter()
        .flatten()
    }
}

/// A train is brought down to V_NVUNFIT before level 0, where that holds at once.
fn speed_on(layout: &Layout, way: Way) -> Speed {
    let track = &layout.tracks[way.track];
    if track.level == Level::Zero { track.speed.min(layout.national_values.v_nvunfit) } else { track.speed }
}

/// Where each value begins.
fn steps<T>(location: &Location, stretch: Stretch, value: impl Fn(Way) -> T) -> Vec<(Distance, T)> {
    let first = location.path.piece_at(stretch.from);
    let later = location.path.within(stretch).filter(|piece| piece.from > first.from);
    let mut steps = vec![(Distance::ZERO, value(first.way))];
    steps.extend(later.map(|piece| (piece.from - stretch.from, value(piece.way))));
    steps
}

/// If there are too many steps, the shortest give way to the lower, safer, value.
pub(super) fn fewer<T: Copy + PartialOrd>(
    mut steps: Vec<(Distance, T)>,
    length: Distance,
    most: usize,
) -> Vec<(Distance, T)> {
    steps.retain(|step| step.0 <= length);
    // Of two that begin at one place, the first has no length.
    steps.dedup_by(|next, before| {
        let is_same_place = next.0 <= before.0;
        if is_same_place {
            before.1 = next.1;
        }
        is_same_place
    });
    steps.dedup_by(|next, before| next.1 == before.1);
    while steps.len() > most {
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
fn links(layout: &Layout, location: &Location, stretch: Stretch) -> Vec<Link> {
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
                    group: group.identity,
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
    links
}

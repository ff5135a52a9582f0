//! Follows the line from a train's end as the points truly lie, up to the first thing that the train would hit.

use etcs_proto::Lie;
use etcs_railway::{Direction, JointId, Layout, PointsId, Position, UnitId, Way};
use etcs_units::Distance;

use crate::monitor::Scene;
use crate::whereabouts::{Cover, TOLERANCE};

#[derive(Clone, Copy, Debug)]
pub(super) enum Obstacle {
    Unit(UnitId),
    MovingPoints(PointsId),
    PointsAgainst(PointsId),
    /// A unit on the other leg of the fork at this joint. The line `converges` if it runs towards the joint.
    Foul {
        unit: UnitId,
        joint: JointId,
        converges: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Outlook {
    pub(super) obstacle: Obstacle,
    pub(super) gap: Distance,
    /// The last facing points before it, and how far they are.
    pub(super) facing: Option<(PointsId, Distance)>,
}

/// The first part of a way that leads away from a fork.
type Zone = (Way, Distance);

/// A vehicle in `zone` touches one in any of `opposite`.
#[derive(Clone, Debug)]
struct Fouling {
    joint: JointId,
    zone: Zone,
    opposite: Vec<Zone>,
}

/// By track.
#[derive(Debug)]
pub(super) struct Foulings(Vec<Vec<Fouling>>);

impl Foulings {
    pub(super) fn new(layout: &Layout) -> Self {
        let mut by_track = vec![Vec::new(); layout.tracks.len()];
        for (joint, fork) in
            layout.joints.iter().flat_map(|(id, it)| it.forks.iter().map(move |fork| (id, fork)))
        {
            let zones = fork.legs.map(|leg| layout.fouling_zone(leg, fork.fouling));
            for (own, opposite) in zones.iter().zip(zones.iter().rev()) {
                for &zone in own {
                    by_track[zone.0.track.index()].push(Fouling { joint, zone, opposite: opposite.clone() });
                }
            }
        }
        Self(by_track)
    }

    pub(super) fn look(
        &self,
        scene: &Scene<'_>,
        unit: UnitId,
        from: Position,
        range: Distance,
    ) -> Option<Outlook> {
        let (layout, mut facing) = (&scene.railway.layout, None);
        for (way, start) in scene.whereabouts.line_ahead(layout, from, range) {
            let end = start + layout.length(way);
            let ahead = others(scene, unit, way)
                .map(|(other, near)| (start + near, Obstacle::Unit(other)))
                .filter(|(gap, _)| *gap > -TOLERANCE);
            let beside =
                self.0[way.track.index()].iter().filter_map(|it| it.meets(scene, unit, way, (start, end)));
            let found = ahead.chain(beside).chain(unset_points(scene, way).map(|points| (end, points)));
            if let Some((gap, obstacle)) =
                found.reduce(|one, other| if other.0 < one.0 { other } else { one })
            {
                return (gap <= range).then_some(Outlook { obstacle, gap, facing });
            }
            if let [one, other, ..] = layout.exits(way) {
                let choice = one.needs.iter().find(|need| !other.needs.contains(need));
                facing = choice.map(|&(points, _)| (points, end)).or(facing);
            }
        }
        None
    }
}

impl Fouling {
    /// For a way that lies between these distances from the train.
    fn meets(
        &self,
        scene: &Scene<'_>,
        own: UnitId,
        way: Way,
        (start, end): (Distance, Distance),
    ) -> Option<(Distance, Obstacle)> {
        let (converges, reach) = (self.zone.0 != way, self.zone.1);
        let (enters, leaves) = if converges { (end - reach, end) } else { (start, start + reach) };
        if leaves <= Distance::ZERO {
            return None;
        }
        let (unit, ..) = (self.opposite.iter())
            .find_map(|&(leg, reach)| others(scene, own, leg).find(|(_, near)| *near < reach))?;
        Some((enters.max(Distance::ZERO), Obstacle::Foul { unit, joint: self.joint, converges }))
    }
}

/// The other units on a way, each with the distance to it from the way's beginning.
fn others<'a>(
    scene: &Scene<'a>,
    own: UnitId,
    way: Way,
) -> impl Iterator<Item = (UnitId, Distance)> + use<'a> {
    let length = scene.railway.layout.length(way);
    let near =
        move |cover: &Cover| if way.direction == Direction::Up { cover.low } else { length - cover.high };
    let covers = scene.whereabouts.covers_on(way.track).iter();
    covers.filter(move |cover| cover.unit != own).map(move |cover| (cover.unit, near(cover)))
}

/// The points at the end of a way, if they offer no way on.
fn unset_points(scene: &Scene<'_>, way: Way) -> Option<Obstacle> {
    let (layout, lie) = (&scene.railway.layout, |points| scene.whereabouts.lie(points));
    if layout.next(way, lie).is_some() {
        return None;
    }
    let needs = || layout.exits(way).iter().flat_map(|exit| &exit.needs);
    match needs().find(|(points, _)| lie(*points) == Lie::Unknown) {
        Some(&(points, _)) => Some(Obstacle::MovingPoints(points)),
        // In a slip, those that no way on agrees with.
        None => needs()
            .find(|(points, _)| needs().all(|need| *need != (*points, lie(*points))))
            .map(|&(points, _)| Obstacle::PointsAgainst(points)),
    }
}

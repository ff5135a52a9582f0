//! Where vehicles on different tracks are close enough to touch.

use etcs_railway::{Layout, PointsId, TrackId, Way};
use etcs_units::Distance;

/// The first part of a way.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Zone {
    pub(crate) way: Way,
    pub(crate) reach: Distance,
}

/// A vehicle in `zone` touches one in any of `opposite`.
#[derive(Clone, Debug)]
pub(crate) struct Fouling {
    /// Absent at a plain crossing.
    pub(crate) points: Option<PointsId>,
    pub(crate) zone: Zone,
    pub(crate) opposite: Vec<Zone>,
}

#[derive(Debug)]
pub(crate) struct Foulings(Vec<Vec<Fouling>>);

impl Foulings {
    pub(crate) fn new(layout: &Layout) -> Self {
        let mut by_track = vec![Vec::new(); layout.tracks.len()];
        for fork in layout.joints.values().flat_map(|joint| &joint.forks) {
            let [normal, reverse]: [Vec<Zone>; 2] = fork.legs.map(|leg| {
                layout
                    .fouling_zone(leg, fork.fouling)
                    .into_iter()
                    .map(|(way, reach)| Zone { way, reach })
                    .collect()
            });
            for (zones, opposite) in [(&normal, &reverse), (&reverse, &normal)] {
                for &zone in zones {
                    by_track[zone.way.track.index()].push(Fouling {
                        points: fork.points,
                        zone,
                        opposite: opposite.clone(),
                    });
                }
            }
        }
        Self(by_track)
    }

    pub(crate) fn on(&self, track: TrackId) -> &[Fouling] {
        &self.0[track.index()]
    }
}

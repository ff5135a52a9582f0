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
    pub(crate) points: PointsId,
    pub(crate) zone: Zone,
    pub(crate) opposite: Vec<Zone>,
}

#[derive(Debug)]
pub(crate) struct Foulings(Vec<Vec<Fouling>>);

impl Foulings {
    pub(crate) fn new(layout: &Layout) -> Self {
        let mut by_track = vec![Vec::new(); layout.tracks.len()];
        for (id, points) in layout.points.iter() {
            let [normal, reverse] = [points.normal, points.reverse].map(|leg| {
                let mut zones = Vec::new();
                for way in layout.joints[points.joint].arriving.iter().filter(|way| way.track == leg) {
                    spread(layout, way.reversed(), points.fouling, &mut zones);
                }
                zones
            });
            for (zones, opposite) in [(&normal, &reverse), (&reverse, &normal)] {
                for &zone in zones {
                    by_track[zone.way.track.index()].push(Fouling {
                        points: id,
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

/// Follows a leg away from its points. It ends at trailing points, beyond which lies another line.
fn spread(layout: &Layout, way: Way, left: Distance, zones: &mut Vec<Zone>) {
    if left <= Distance::ZERO || zones.iter().any(|zone| zone.way == way) {
        return;
    }
    zones.push(Zone { way, reach: left.min(layout.length(way)) });
    for exit in layout.exits(way) {
        if exit.needs.iter().all(|&(points, _)| layout.points[points].toe == way.track) {
            spread(layout, exit.way, left - layout.length(way), zones);
        }
    }
}

//! What can be seen of level crossings from a cab.

use etcs_proto::CrossingTruth;
use etcs_proto::landmark::Kind;
use etcs_railway::{Layout, LevelCrossingId, Way};
use etcs_units::Distance;

use super::Crossings;

impl Crossings {
    pub(crate) fn truth(&self, id: LevelCrossingId) -> CrossingTruth {
        self.sites[id.index()].truth
    }

    /// The roads and the obstacle signals that face trains on a way, each with its place along it.
    pub(crate) fn fixtures_on(
        &self,
        layout: &Layout,
        way: Way,
    ) -> impl Iterator<Item = (Kind, LevelCrossingId, Distance)> {
        let roads = layout.level_crossings_on(way).map(|(id, along)| (Kind::LevelCrossing, id, along));
        let signalled = self.by_track[way.track.index()].iter().map(|&id| (id, &layout.level_crossings[id]));
        let signals =
            signalled.filter(|(_, it)| !it.control.is_closed_loop()).flat_map(move |(id, crossing)| {
                let places = crossing.lines.iter().flat_map(|line| &line.obstacle_signals);
                places
                    .filter(move |place| place.way == way)
                    .map(move |place| (Kind::ObstacleSignal, id, place.along))
            });
        roads.chain(signals)
    }
}

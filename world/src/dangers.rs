//! What lies on the line, and tracks that do not bear their speed.

use etcs_bus::{Address, Outbox};
use etcs_proto::landmark::Kind as Seen;
use etcs_proto::track_danger::Kind;
use etcs_proto::{TrackDanger, TrackDangers};
use etcs_railway::{Direction, Way};
use etcs_units::Distance;

use crate::World;

impl World {
    pub(crate) fn update_dangers(&mut self, outbox: &mut Outbox) {
        let tracks = &self.railway.layout.tracks;
        let is_sound = |it: &TrackDanger| tracks.checked(it.track).is_some() && it.at_m.is_finite();
        let dangers: Vec<_> = self.faults.dangers().filter(is_sound).collect();
        if dangers != self.dangers {
            self.dangers.iter().chain(&dangers).for_each(|it| self.lookouts.disturb(it.track.into()));
            outbox.send(Address::LAB, TrackDangers { dangers: dangers.clone() });
            self.dangers = dangers;
        }
    }

    /// Each with how far along the way it lies.
    pub(crate) fn objects_on(&self, way: Way) -> impl Iterator<Item = (Seen, Distance)> {
        self.dangers.iter().filter(move |danger| danger.track == way.track.0).filter_map(move |danger| {
            let seen = match danger.kind() {
                Kind::Debris => Seen::Debris,
                Kind::Obstruction => Seen::Obstruction,
                Kind::Unfit | Kind::Unspecified => return None,
            };
            let (layout, at) = (&self.railway.layout, Distance::from_metres(danger.at_m));
            Some((seen, layout.along(way, layout.position(way.track, at, Direction::Up))))
        })
    }
}

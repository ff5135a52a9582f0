//! The station balises, which announce the stop mark of a platform with platform doors.

use etcs_subset026::{PacketBody, UserData};
use etcs_units::Distance;

use super::{Layout, Position};

/// A group this near before a stop mark is a station balise.
const RANGE: Distance = Distance::from_metres(600.0);
/// The first arms stop control, and the last leaves the odometer little room for error.
const GROUPS_BEFORE_M: [f64; 3] = [400.0, 150.0, 25.0];
/// Our own choice of NID_XUSER.
const USER: u16 = 500;
/// Of the distance in centimetres.
const BITS: u32 = 16;

/// The distance from a group's first balise to the stop mark, if the packet gives one.
pub fn announced_stop(packet: &PacketBody) -> Option<Distance> {
    let PacketBody::UserData(UserData { user: USER, data, .. }) = packet else { return None };
    let centimetres = data.get(..BITS as usize)?.iter().fold(0, |sum, &bit| 2 * sum + u32::from(bit));
    Some(Distance::from_metres(f64::from(centimetres) / 100.0))
}

impl Layout {
    pub fn stop_marks(&self) -> impl Iterator<Item = Position> {
        self.tracks.iter().filter_map(|(track, _)| self.door_mark(track))
    }

    pub(super) fn station_balises(&self) -> impl Iterator<Item = Position> {
        self.stop_marks()
            .flat_map(|mark| GROUPS_BEFORE_M.map(|metres| self.before(mark, Distance::from_metres(metres))))
    }

    /// Packet 44 for a group at this place. Beyond facing points it cannot know the platform.
    pub(super) fn stop_announcement(&self, from: Position) -> Option<PacketBody> {
        let ways =
            std::iter::successors(Some((from.way, -from.along)), |&(way, start)| match self.exits(way) {
                [only] => Some((only.way, start + self.length(way))).filter(|(_, start)| *start < RANGE),
                _ => None,
            });
        let distance = ways
            .filter_map(|(way, start)| {
                Some(start + self.door_mark(way.track).filter(|mark| mark.way == way)?.along)
            })
            .find(|distance| (Distance::ZERO..=RANGE).contains(distance))?;
        let centimetres = (distance.metres() * 100.0).round() as u32;
        let data = (0..BITS).rev().map(|bit| centimetres >> bit & 1 == 1).collect();
        Some(PacketBody::UserData(UserData { user: USER, data, ..UserData::default() }))
    }
}

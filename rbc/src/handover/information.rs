//! Route related information: what holds beyond a border, with distances from it (SUBSET-039 5.3.1).

use etcs_proto::handover_message::{self as message, RouteInformation};
use etcs_railway::{Direction, Layout, Way};
use etcs_subset026::{Overlap, Packet, PacketBody, TrackBody, TrackMessage, Validity};
use etcs_units::Distance;

use crate::radio::VERSION;

/// How an authority ends. The default is none beyond the border.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ending {
    pub end: Distance,
    pub danger_point: Distance,
    pub overlap: Option<Overlap>,
}

#[derive(Debug)]
pub(crate) struct Information {
    pub ending: Ending,
    pub ways: Vec<Way>,
    pub packets: Vec<PacketBody>,
}

impl Information {
    /// `None` unless it holds an authority, over ways that follow one another from the border.
    pub(super) fn read(layout: &Layout, border: Way, message: &RouteInformation) -> Option<Self> {
        let ways: Vec<_> = message.ways.iter().map(|way| read_way(layout, way)).collect::<Option<_>>()?;
        let joins = |pair: &[Way]| layout.exits(pair[0]).iter().any(|exit| exit.way == pair[1]);
        let packets = decode(&message.packets);
        let ending = ending_in(&packets);
        let is_sound = ways.first() == Some(&border) && ways.windows(2).all(joins);
        (is_sound && ending.end > Distance::ZERO).then_some(Self { ending, ways, packets })
    }
}

pub(super) fn ending_in(packets: &[PacketBody]) -> Ending {
    let Some(PacketBody::MovementAuthority(authority)) = packets.first() else { return Ending::default() };
    Ending {
        end: authority.end_section.end,
        danger_point: authority.danger_point.map_or(Distance::ZERO, |point| point.beyond_end),
        overlap: authority.overlap,
    }
}

/// Packets that do not begin with an authority, or do not fit a message, give no bits, and so no authority.
pub(super) fn encode(packets: Vec<PacketBody>) -> Vec<u8> {
    let packets = packets.into_iter().map(|body| Packet { direction: Validity::Nominal, body }).collect();
    let frame = TrackMessage { body: TrackBody::MovementAuthority, packets, ..TrackMessage::default() };
    frame.encode(VERSION).unwrap_or_default()
}

pub(super) fn decode(bits: &[u8]) -> Vec<PacketBody> {
    let packets = TrackMessage::decode(bits, VERSION).map(|frame| frame.packets).unwrap_or_default();
    packets.into_iter().map(|packet| packet.body).collect()
}

pub(super) fn write_way(way: Way) -> message::Way {
    message::Way { track: way.track.0, down: way.direction == Direction::Down }
}

pub(super) fn read_way(layout: &Layout, way: &message::Way) -> Option<Way> {
    let direction = if way.down { Direction::Down } else { Direction::Up };
    Some(Way { track: layout.tracks.checked(way.track)?, direction })
}

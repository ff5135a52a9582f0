//! Virtual balise covers (3.15.9).

use etcs_subset026::{CoverOrder, Packet, PacketBody};
use etcs_units::{Seconds, Tick};

use super::group::Balise;

const DAY: Seconds = Seconds::from_secs(86_400.0);

#[derive(Debug)]
struct Cover {
    marker: u8,
    country: u16,
    until: Tick,
}

#[derive(Debug, Default)]
pub(crate) struct Covers(Vec<Cover>);

impl Covers {
    pub(crate) fn obey(&mut self, order: &CoverOrder, now: Tick) {
        let CoverOrder { marker, country, days } = *order;
        self.0.retain(|cover| (cover.marker, cover.country) != (marker, country));
        self.0.extend(days.map(|days| Cover { marker, country, until: now + DAY * f64::from(days) }));
    }

    /// 3.15.9.5 d)
    pub(super) fn keep_those_of(&mut self, country: u16) {
        self.0.retain(|cover| cover.country == country);
    }

    pub(super) fn hide(&self, balise: &Balise) -> bool {
        let (Some(header), Some(packets)) = (balise.header, &balise.packets) else { return false };
        let is_marked = |cover: &Cover, packet: &Packet| matches!(packet.body, PacketBody::CoverMarker(it) | PacketBody::CoverMarkerV1(it) if it == cover.marker);
        let mut valid =
            self.0.iter().filter(|it| it.country == header.group.country && balise.passed < it.until);
        valid.any(|cover| packets.iter().any(|packet| is_marked(cover, packet)))
    }
}

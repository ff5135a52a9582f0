//! Virtual balise covers (3.15.9).

use etcs_subset026::{CoverOrder, PacketBody, Telegram};
use etcs_units::{Seconds, Tick};

use super::group::Balise;

const DAY: Seconds = Seconds::from_secs(86_400.0);
/// How many the driver may set. The figure is our own.
const DRIVERS_COVERS: usize = 10;

#[derive(Debug)]
struct Cover {
    marker: u8,
    country: u16,
    days: u8,
    until: Tick,
    by_driver: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Covers(Vec<Cover>);

impl Covers {
    pub(crate) fn obey(&mut self, order: &CoverOrder, now: Tick) {
        self.store(order, now, false);
    }

    /// DMI 11.3.12.5. A code has 24 bits.
    pub(crate) fn set(&mut self, code: u32, now: Tick) {
        if let Ok(days) = u8::try_from(code >> 16) {
            let order = CoverOrder { marker: code as u8 & 63, country: code as u16 >> 6, days: Some(days) };
            self.store(&order, now, true);
        }
    }

    /// DMI 11.3.13.5, which has the two identities the other way round.
    pub(crate) fn remove(&mut self, code: u32) {
        self.forget((code as u16 >> 10) as u8, code as u16 & 1023);
    }

    fn store(&mut self, &CoverOrder { marker, country, days }: &CoverOrder, now: Tick, by_driver: bool) {
        self.forget(marker, country);
        let cover = |days| Cover { marker, country, days, until: now + DAY * f64::from(days), by_driver };
        self.0.extend(days.map(cover));
    }

    fn forget(&mut self, marker: u8, country: u16) {
        self.0.retain(|cover| (cover.marker, cover.country) != (marker, country));
    }

    pub(crate) fn has_room(&self, now: Tick) -> bool {
        self.0.iter().filter(|cover| cover.by_driver && now < cover.until).count() < DRIVERS_COVERS
    }

    pub(crate) fn set_codes(&self, now: Tick) -> impl Iterator<Item = u32> + Clone {
        let valid = self.0.iter().filter(move |cover| now < cover.until);
        valid.map(|it| u32::from(it.days) << 16 | u32::from(it.country) << 6 | u32::from(it.marker))
    }

    /// 3.15.9.5 d)
    pub(super) fn keep_those_of(&mut self, country: u16) {
        self.0.retain(|cover| cover.country == country);
    }

    /// 3.15.9.3
    pub(super) fn hide(&self, balise: &Balise, telegram: &[u8]) -> bool {
        let Some(header) = balise.header else { return false };
        let mut valid =
            self.0.iter().filter(|it| it.country == header.group.country && balise.passed < it.until);
        valid.any(|cover| marker_of(telegram, header.version.major) == Some(cover.marker))
    }
}

/// The marker is the first packet (8.4.2.3), and counts whatever faults follow it.
fn marker_of(telegram: &[u8], major_version: u8) -> Option<u8> {
    // The header and packet 200 have 79 bits, the header and packet 0 have 64. Ones after them make packet 255.
    let (bytes, ones) = if major_version == 1 { (10, 1) } else { (8, 0) };
    let mut start = [telegram.get(..bytes)?, &[u8::MAX]].concat();
    start[bytes - 1] |= ones;
    match Telegram::decode(&start).ok()?.packets.first()?.body {
        PacketBody::CoverMarker(marker) | PacketBody::CoverMarkerV1(marker) => Some(marker),
        _ => None,
    }
}

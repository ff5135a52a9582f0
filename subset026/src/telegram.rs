//! Balise telegrams (8.4.2).

use crate::coder::{self, Coder, Layout};
use crate::packet::END_OF_INFORMATION;
use crate::variable::*;
use crate::{BaliseGroupId, Duplicate, Error, Packet, Version};

/// These packets come straight after the header, or not at all (8.4.2.3, 6.5.1.6.4).
const COVER_MARKERS: [u8; 2] = [0, 200];

/// The user bits of one balise.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Telegram {
    pub header: TelegramHeader,
    /// Without packet 255, which encoding adds.
    pub packets: Vec<Packet>,
}

/// The default is a linked group of one balise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TelegramHeader {
    pub version: Version,
    /// N_PIG: 0 for the first balise, which is the group's location reference.
    pub index: u8,
    /// The number of balises in the group, 1 to 8: one more than N_TOTAL.
    pub group_size: u8,
    pub duplicate: Duplicate,
    /// M_MCOUNT.
    pub message_counter: u8,
    pub group: BaliseGroupId,
    pub linked: bool,
}

impl Telegram {
    /// Ignores what follows packet 255.
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        coder::decode(bytes, Version::default())
    }

    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        coder::encode(self, self.header.version)
    }

    /// One line, such as `Balise 1 of 2 in group 426/17 [42]`.
    pub(crate) fn summary(&self) -> String {
        let TelegramHeader { index, group_size, group, .. } = self.header;
        let title = format!("Balise {} of {group_size} in group {group}", u16::from(index) + 1);
        crate::message::summary(title, self.packets.iter().map(|packet| packet.body.number()))
    }
}

impl Layout for Telegram {
    fn layout(&mut self, c: &mut Coder) {
        self.header.layout(c);
        c.country = self.header.group.country;
        let mut is_first = true;
        c.trailing(&mut self.packets, Some(END_OF_INFORMATION), |c, packet| {
            packet.layout(c, |number| is_first || !COVER_MARKERS.contains(&number));
            is_first = false;
        });
        c.exchange(NID_PACKET, END_OF_INFORMATION);
        c.heading("End of information");
    }
}

impl TelegramHeader {
    /// The M_MCOUNT that fits every telegram of the group (7.5.1.71).
    pub const FITS_ALL: u8 = 255;
    /// The M_MCOUNT that fits none.
    pub const FITS_NONE: u8 = 254;

    /// Reads the header alone, which tells the group of a telegram whose packets are faulty.
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        coder::decode(bytes, Version::default())
    }
}

impl Default for TelegramHeader {
    fn default() -> Self {
        Self {
            version: Version::default(),
            index: 0,
            group_size: 1,
            duplicate: Duplicate::None,
            message_counter: Self::FITS_ALL,
            group: BaliseGroupId::default(),
            linked: true,
        }
    }
}

impl Layout for TelegramHeader {
    fn layout(&mut self, c: &mut Coder) {
        if !c.exchange(Q_UPDOWN, true) {
            c.refuse();
        }
        c.field(M_VERSION, &mut self.version);
        c.version = self.version;
        c.require_supported_version();
        if c.exchange(Q_MEDIA, false) {
            c.refuse();
        }
        c.field(N_PIG, &mut self.index);
        c.map(N_TOTAL, &mut self.group_size, |size| size.checked_sub(1).map(u64::from), |raw| raw as u8 + 1);
        c.field(M_DUP, &mut self.duplicate);
        c.field(M_MCOUNT, &mut self.message_counter);
        c.full_balise_group(&mut self.group);
        c.field(Q_LINK, &mut self.linked);
    }
}

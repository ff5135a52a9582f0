//! Puts the telegrams of a balise group together into its message (3.4.2, 3.16.2.4).

use etcs_subset026::{Direction, Duplicate, Packet, PacketBody, Telegram, TelegramHeader, Validity, Version};
use etcs_units::{Distance, Tick};

use crate::intake::is_understood;

/// One balise as it was passed.
#[derive(Debug)]
pub(super) struct Balise {
    /// Absent where not even this could be read.
    pub(super) header: Option<TelegramHeader>,
    /// Absent where the telegram is faulty.
    pub(super) packets: Option<Vec<Packet>>,
    pub(super) place: Distance,
    pub(super) reading: Distance,
    pub(super) passed: Tick,
}

impl Balise {
    pub(super) fn new(telegram: &[u8], place: Distance, reading: Distance, passed: Tick) -> Self {
        let whole =
            Telegram::decode(telegram).ok().filter(|it| is_understood(&it.packets, it.header.version));
        Self {
            header: TelegramHeader::decode(telegram).ok(),
            packets: whole.map(|it| it.packets),
            place,
            reading,
            passed,
        }
    }
}

/// The balises of one group, in the order of passing.
#[derive(Debug, Default)]
pub(super) struct Passage(pub(super) Vec<Balise>);

impl Passage {
    fn readable(&self) -> impl DoubleEndedIterator<Item = (&Balise, TelegramHeader)> {
        self.0.iter().filter_map(|balise| Some((balise, balise.header?)))
    }

    pub(super) fn header(&self) -> Option<TelegramHeader> {
        self.readable().next().map(|(_, header)| header)
    }

    pub(super) fn highest_major_version(&self) -> u8 {
        self.readable().map(|(_, header)| header.version.major).max().unwrap_or_default()
    }

    /// The telegrams of a group may differ in version, and each is translated by its own (6.6.3.1.2).
    pub(super) fn version_of_national_values(&self) -> Option<Version> {
        let has_values = |balise: &Balise| {
            balise.packets.iter().flatten().any(|packet| matches!(packet.body, PacketBody::NationalValues(_)))
        };
        self.readable().find(|(balise, _)| has_values(balise)).map(|(_, header)| header.version)
    }

    /// Whether a balise can be the next of this group.
    pub(super) fn goes_on_with(&self, next: &Balise) -> bool {
        let fits = |next: TelegramHeader| {
            self.readable().all(|(_, it)| it.group == next.group && it.index != next.index)
        };
        next.header.is_none_or(fits)
    }

    /// The direction in which the group was passed, which takes two balises to tell.
    pub(super) fn direction(&self) -> Option<Direction> {
        let mut indices = self.readable().map(|(_, header)| header.index);
        Some(if indices.next()? < indices.next()? { Direction::Nominal } else { Direction::Reverse })
    }

    pub(super) fn is_complete(&self) -> bool {
        let Some((_, last)) = self.readable().next_back() else { return false };
        match self.direction() {
            _ if self.0.len() >= usize::from(last.group_size) => true,
            Some(Direction::Nominal) => last.index + 1 == last.group_size,
            Some(Direction::Reverse) => last.index == 0,
            None => false,
        }
    }

    /// The location reference: the first balise of the group, or the nearest to it that was read.
    pub(super) fn reference(&self) -> Option<&Balise> {
        self.readable().min_by_key(|(_, header)| header.index).map(|(balise, _)| balise)
    }

    fn telegram(&self, index: u8) -> Option<(TelegramHeader, &[Packet])> {
        self.readable()
            .find(|(_, it)| it.index == index)
            .and_then(|(it, header)| Some((header, it.packets.as_deref()?)))
    }

    /// The telegram that duplicates the one at this index.
    fn duplicate(&self, index: u8) -> Option<&[Packet]> {
        let neighbour = |index, duplicate| self.telegram(index).filter(|(it, _)| it.duplicate == duplicate);
        let before = index.checked_sub(1).and_then(|index| neighbour(index, Duplicate::OfNext));
        before.or_else(|| neighbour(index + 1, Duplicate::OfPrevious)).map(|(_, packets)| packets)
    }

    /// Whether what could be read has an invalid value, or message counters that disagree (3.16.2.4.7).
    /// Neither a duplicate nor packet 145 makes up for that.
    fn is_invalid(&self) -> bool {
        let mut counters =
            self.readable().map(|(_, it)| it.message_counter).filter(|&it| it != TelegramHeader::FITS_ALL);
        let first = counters.next();
        let disagree = |first| first == TelegramHeader::FITS_NONE || counters.any(|other| other != first);
        self.readable().any(|(balise, _)| balise.packets.is_none()) || first.is_some_and(disagree)
    }

    /// 3.16.2.4.4.1 a): a duplicate that is left alone cannot say for which direction its packets hold.
    pub(super) fn has_lost_its_direction(&self) -> bool {
        let is_directed =
            |it: &Packet| it.direction != Validity::Both && !matches!(it.body, PacketBody::UserData(_));
        self.direction().is_none()
            && self.header().is_some_and(|header| header.group_size > 1)
            && self.packets().any(is_directed)
    }

    fn packets(&self) -> impl Iterator<Item = &Packet> {
        self.0.iter().filter_map(|balise| balise.packets.as_ref()).flatten()
    }

    /// The packets of the whole group, unless a balise is missing or what was read is invalid.
    pub(super) fn message(&self) -> Option<Vec<Packet>> {
        if self.is_invalid() {
            return None;
        }
        let mut message = Vec::new();
        for index in 0..self.header()?.group_size {
            let Some((header, packets)) = self.telegram(index) else {
                self.duplicate(index)?;
                continue;
            };
            // 3.16.2.4.8.1: of two duplicates one counts, and a default telegram gives way.
            let is_default =
                |packets: &[Packet]| packets.iter().any(|it| it.body == PacketBody::DefaultInformation);
            let gives_way =
                self.duplicate(index).is_some_and(|twin| match (is_default(packets), is_default(twin)) {
                    (own, other) if own != other => own,
                    _ => {
                        (header.duplicate == Duplicate::OfNext)
                            == (self.direction() == Some(Direction::Nominal))
                    }
                });
            if !gives_way {
                message.extend_from_slice(packets);
            }
        }
        Some(message)
    }

    /// 3.16.2.4.4.1 b)
    pub(super) fn inhibits_reaction(&self) -> bool {
        !self.is_invalid()
            && self.packets().any(|packet| packet.body == PacketBody::InhibitConsistencyReaction)
    }
}

//! Options, iterations and lengths (7.3.3, 8.4.4).

use super::{Coder, bits};
use crate::Problem;
use crate::variable::*;

impl Coder<'_> {
    /// A one-bit qualifier, and what follows if it is set.
    pub(crate) fn option<T: Default>(
        &mut self,
        qualifier: &'static Variable,
        value: &mut Option<T>,
        layout: impl FnOnce(&mut Self, &mut T),
    ) {
        if self.exchange(qualifier, value.is_some()) {
            layout(self, value.get_or_insert_default());
        }
    }

    /// N_ITER, and that many items.
    pub(crate) fn list<T: Default>(&mut self, items: &mut Vec<T>, layout: impl FnMut(&mut Self, &mut T)) {
        self.counted(N_ITER, items, 0, layout);
    }

    /// One item, then N_ITER and that many more.
    pub(crate) fn one_or_more<T: Default>(
        &mut self,
        items: &mut Vec<T>,
        mut layout: impl FnMut(&mut Self, &mut T),
    ) {
        if self.reading() {
            items.clear();
            items.push(T::default());
        }
        match items.first_mut() {
            Some(first) => layout(self, first),
            None => self.cannot_write(N_ITER),
        }
        self.counted(N_ITER, items, items.len().min(1), layout);
    }

    /// A count of the items after the first `done`, and those items.
    pub(crate) fn counted<T: Default>(
        &mut self,
        count: &'static Variable,
        items: &mut Vec<T>,
        done: usize,
        mut layout: impl FnMut(&mut Self, &mut T),
    ) {
        let count = self.exchange(count, items.len() - done);
        items.resize_with(done + count, T::default);
        self.depth += 1;
        for item in &mut items[done..] {
            layout(self, item);
        }
        self.depth -= 1;
    }

    /// All the packets that are given, or all that the bits hold before the padding or the packet `end`.
    pub(crate) fn trailing<T: Default>(
        &mut self,
        packets: &mut Vec<T>,
        end: Option<u8>,
        mut layout: impl FnMut(&mut Self, &mut T),
    ) {
        if self.reading() {
            while self.next_packet().is_some_and(|number| Some(number) != end) {
                layout(self, packets.push_mut(T::default()));
            }
        } else {
            packets.iter_mut().for_each(|packet| layout(self, packet));
        }
    }

    /// The next NID_PACKET, without moving on.
    pub(crate) fn next_packet(&self) -> Option<u8> {
        let more = self.error.is_none() && self.position + NID_PACKET.bits <= self.input_bits;
        let bytes = self.input.filter(|_| more)?;
        Some(bits::read(bytes, self.position, NID_PACKET.bits) as u8)
    }

    /// Stops because the packet that must come next does not.
    pub(crate) fn miss_packet(&mut self, number: u8) {
        if self.error.is_none() {
            self.latest = (self.position, NID_PACKET.name);
            self.fail(Problem::MissingPacket(number));
        }
    }

    /// L_PACKET and the content after it. `header` is the number of the packet's bits that came before.
    pub(crate) fn packet(&mut self, header: usize, content: impl FnOnce(&mut Self)) {
        let (at, country) = (self.position, self.country);
        let start = at.saturating_sub(header);
        let stated = self.exchange(L_PACKET, 0);
        self.packet_end = start + stated;
        content(self);
        self.country = country;
        self.settle_length(L_PACKET, at, stated, self.position - start);
    }

    /// L_MESSAGE and the rest of the message.
    pub(crate) fn message(&mut self, content: impl FnOnce(&mut Self)) {
        let at = self.position;
        let stated = self.exchange(L_MESSAGE, 0);
        content(self);
        if self.position > at + L_MESSAGE.bits && stated < self.input_bits.div_ceil(8) {
            // Surplus bytes were read as packets, and what is wrong with those is beside the point.
            self.error = None;
        }
        let length = if self.reading() { self.input_bits } else { self.position };
        self.settle_length(L_MESSAGE, at, stated, length.div_ceil(8));
    }

    fn settle_length(&mut self, variable: &'static Variable, at: usize, stated: usize, actual: usize) {
        if self.error.is_some() {
            return;
        }
        self.latest = (at, variable.name);
        if self.reading() {
            if stated != actual {
                self.fail(Problem::Length { stated, actual });
            }
        } else if variable.accepts(actual as u64) {
            bits::write(&mut self.output, at, variable.bits, actual as u64);
        } else {
            self.fail(Problem::OutOfRange);
        }
    }

    /// The rest of a packet, as it is.
    pub(crate) fn other_data(&mut self, data: &mut Vec<bool>) {
        if self.reading() {
            data.resize(self.packet_end.saturating_sub(self.position), false);
        }
        for chunk in data.chunks_mut(OTHER_DATA.bits) {
            let raw = chunk.iter().fold(0, |raw, &bit| raw << 1 | u64::from(bit));
            let raw = self.transfer(OTHER_DATA, chunk.len(), Some(raw));
            for (place, bit) in chunk.iter_mut().rev().enumerate() {
                *bit = raw >> place & 1 == 1;
            }
        }
    }
}

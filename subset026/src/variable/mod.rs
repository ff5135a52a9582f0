//! What a variable is: its width, its unit, and which values are special or spare (7.3.2).

mod table;

pub(crate) use table::*;

use crate::Version;
use crate::identity::nibbles;

#[derive(Debug)]
pub(crate) struct Variable {
    pub name: &'static str,
    pub bits: usize,
    pub title: &'static str,
    pub kind: Kind,
    /// The highest ordinary value. Those between it and the special ones are spare.
    pub max: u64,
    pub special: &'static [(u64, &'static str)],
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Number,
    /// A count that starts at 0 for "one".
    FromOne,
    /// A distance in steps of Q_SCALE.
    Scaled,
    /// The same in two's complement.
    SignedScaled,
    /// Steps of so many hundredths of a unit.
    Steps(u64, &'static str),
    /// The uneven steps of L_NVKRINT.
    TrainLengthStep,
    Names(&'static [&'static str]),
    /// A name for each bit, the lowest first.
    Flags(&'static [&'static str]),
    Digits,
    BaliseGroup,
    SystemVersion,
    Character,
}

impl Variable {
    const fn new(
        name: &'static str,
        bits: usize,
        title: &'static str,
        kind: Kind,
        special: &'static [(u64, &'static str)],
    ) -> Self {
        let max = match kind {
            Kind::Names(names) => names.len() as u64 - 1,
            Kind::Flags(names) => all_ones(names.len()),
            _ => all_ones(bits) - special.len() as u64,
        };
        Self { name, bits, title, kind, max, special }
    }

    const fn up_to(self, max: u64) -> Self {
        Self { max, ..self }
    }

    pub(crate) fn special(&self, raw: u64) -> Option<&'static str> {
        self.special.iter().find(|(value, _)| *value == raw).map(|(_, meaning)| *meaning)
    }

    /// False for a spare value, and for one that is too wide.
    #[inline]
    pub(crate) fn accepts(&self, raw: u64) -> bool {
        if raw > self.max {
            return self.special(raw).is_some();
        }
        match self.kind {
            Kind::Digits => nibbles(raw, self.bits / 4).all(|digit| !(0xA..=0xE).contains(&digit)),
            Kind::SystemVersion => Version::from_raw(raw).is_valid(),
            _ => true,
        }
    }
}

/// For a width of 1 to 64.
pub(crate) const fn all_ones(bits: usize) -> u64 {
    u64::MAX >> (64 - bits)
}

/// The metres of an L_NVKRINT (7.5.1.48.1).
pub(crate) const fn train_length_step(raw: u64) -> u64 {
    match raw {
        0..=4 => raw * 25,
        5 => 150,
        _ => (raw - 4) * 100,
    }
}

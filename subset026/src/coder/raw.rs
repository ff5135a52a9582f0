//! Values that fill exactly one variable, and the small groups of variables that many layouts share.

use std::mem::discriminant;

use super::Coder;
use crate::variable::*;
use crate::{BaliseGroupId, Digits, Direction, Level, RbcId, Timestamp, TrainNumber, Version};

pub(crate) trait Raw {
    /// `None` if no raw value stands for this one.
    fn to_raw(&self) -> Option<u64>;
    /// A spare value may give anything, since it never reaches the caller.
    fn from_raw(raw: u64) -> Self;
}

macro_rules! raw {
    ($($type:ty: $to:expr, $from:expr;)*) => {$(
        impl Raw for $type {
            fn to_raw(&self) -> Option<u64> {
                Some(*self).and_then($to)
            }

            fn from_raw(raw: u64) -> Self {
                $from(raw)
            }
        }
    )*};
}

const UNKNOWN_DIRECTION: u64 = 2;

raw! {
    bool: |value| Some(value.into()), |raw| raw == 1;
    u8: |value| Some(value.into()), |raw| raw as u8;
    u16: |value| Some(value.into()), |raw| raw as u16;
    u32: |value| Some(value.into()), |raw| raw as u32;
    usize: |value| Some(value as u64), |raw| raw as usize;
    char: |value| Some(value.into()), |raw| char::from(raw as u8);
    Timestamp: |time| Some(time.0.into()), |raw| Timestamp(raw as u32);
    Version: Version::raw, Version::from_raw;
    BaliseGroupId: BaliseGroupId::raw, BaliseGroupId::from_raw;
    Option<BaliseGroupId>:
        |id| id.unwrap_or(BaliseGroupId::UNKNOWN).raw(),
        |raw| Some(BaliseGroupId::from_raw(raw)).filter(|id| *id != BaliseGroupId::UNKNOWN);
    Option<Direction>:
        |direction| Some(direction.map_or(UNKNOWN_DIRECTION, |known| known as u64)),
        |raw| (raw < UNKNOWN_DIRECTION).then(|| Direction::from_raw(raw));
}

impl<const N: usize> Raw for Digits<N> {
    fn to_raw(&self) -> Option<u64> {
        Some(self.0)
    }

    fn from_raw(raw: u64) -> Self {
        Self(raw)
    }
}

impl Coder<'_> {
    /// Q_NEWCOUNTRY, NID_C where it changes, and NID_BG (7.5.1.121).
    pub(crate) fn balise_group(&mut self, id: &mut BaliseGroupId) {
        if self.exchange(Q_NEWCOUNTRY, id.country != self.country) {
            self.country = self.exchange(NID_C, id.country);
        }
        id.country = self.country;
        self.field(NID_BG, &mut id.group);
    }

    /// NID_C and NID_BG.
    pub(crate) fn full_balise_group(&mut self, id: &mut BaliseGroupId) {
        self.field(NID_C, &mut id.country);
        self.field(NID_BG, &mut id.group);
    }

    pub(crate) fn rbc(&mut self, id: &mut RbcId) {
        self.field(NID_C, &mut id.country);
        self.field(NID_RBC, &mut id.rbc);
    }

    pub(crate) fn level(&mut self, variable: &'static Variable, level: &mut Level) {
        let mut known = Some(*level);
        self.any_level(variable, &mut known);
        *level = known.unwrap_or_default();
    }

    /// A level and its NID_NTC. `None` is the value after the last level.
    pub(crate) fn any_level(&mut self, variable: &'static Variable, level: &mut Option<Level>) {
        let national = if let Some(Level::Ntc(system)) = *level { system } else { 0 };
        let levels = [Level::Zero, Level::Ntc(national), Level::One, Level::Two, Level::Three];
        let code = levels.iter().position(|each| Some(*each) == *level).unwrap_or(levels.len());
        *level = levels.get(self.exchange(variable, code)).copied();
        if let Some(Level::Ntc(system)) = level {
            self.field(NID_NTC, system);
        }
    }

    /// A value whose code is its index in a table.
    pub(crate) fn tabled<T: Copy + PartialEq>(
        &mut self,
        variable: &'static Variable,
        value: &mut T,
        table: &[T],
    ) {
        let write = |value: &T| table.iter().position(|each| each == value).map(|code| code as u64);
        self.map(variable, value, write, |raw| *table.get(raw as usize).unwrap_or(&table[0]));
    }

    /// A qualifier that chooses among an enum's cases. Gives the value to go on with, or `None` if it is
    /// spare.
    pub(crate) fn case<'v, T: Copy>(
        &mut self,
        qualifier: &'static Variable,
        value: &'v mut T,
        blanks: &[T],
    ) -> Option<&'v mut T> {
        let code = blanks.iter().position(|blank| discriminant(blank) == discriminant(value));
        let blank = blanks.get(self.exchange(qualifier, code.unwrap_or(blanks.len())))?;
        if self.reading() {
            *value = *blank;
        }
        Some(value)
    }

    pub(crate) fn train_number(&mut self, number: &mut TrainNumber) {
        if !self.is_version_1() {
            return self.field(NID_OPERATIONAL, number);
        }
        // 6.6.3.2.3 [10]
        self.map(v1::NID_OPERATIONAL, number, Raw::to_raw, |raw| TrainNumber::from_raw(raw).left_adjusted());
    }

    /// Several booleans in one variable, the lowest bit first.
    pub(crate) fn flags<const N: usize>(&mut self, variable: &'static Variable, flags: [&mut bool; N]) {
        let bits = flags.iter().rev().fold(0, |bits, flag| bits << 1 | u32::from(**flag));
        let bits = self.exchange(variable, bits);
        for (place, flag) in flags.into_iter().enumerate() {
            *flag = bits >> place & 1 == 1;
        }
    }
}

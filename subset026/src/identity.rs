//! Identities, telephone numbers and time stamps.

use std::fmt;

use etcs_units::Seconds;

/// NID_C and NID_BG.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct BaliseGroupId {
    pub country: u16,
    pub group: u16,
}

impl BaliseGroupId {
    /// The NID_BG that linking gives for a repositioning group (7.5.1.85).
    pub const UNKNOWN_GROUP: u16 = 16383;
    /// An unknown NID_LRBG or NID_PRVLRBG.
    pub const UNKNOWN: Self = Self::new(1023, Self::UNKNOWN_GROUP);

    pub const fn new(country: u16, group: u16) -> Self {
        Self { country, group }
    }

    pub(crate) const fn from_raw(raw: u64) -> Self {
        Self::new((raw >> 14) as u16, raw as u16 & Self::UNKNOWN_GROUP)
    }

    pub(crate) fn raw(self) -> Option<u64> {
        (self.group <= Self::UNKNOWN_GROUP).then(|| u64::from(self.country) << 14 | u64::from(self.group))
    }
}

impl fmt::Display for BaliseGroupId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.country, self.group)
    }
}

/// NID_C and NID_RBC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct RbcId {
    pub country: u16,
    pub rbc: u16,
}

impl RbcId {
    /// The NID_RBC for "contact the last known RBC" (7.5.1.96).
    pub const LAST_KNOWN: u16 = 16383;

    pub const fn new(country: u16, rbc: u16) -> Self {
        Self { country, rbc }
    }
}

/// From the ETCS identity: NID_C, followed by the 14 bits of NID_RBC.
impl From<u32> for RbcId {
    fn from(identity: u32) -> Self {
        let BaliseGroupId { country, group } = BaliseGroupId::from_raw(identity.into());
        Self::new(country, group)
    }
}

impl From<RbcId> for u32 {
    fn from(id: RbcId) -> Self {
        Self::from(id.country) << 14 | Self::from(id.rbc)
    }
}

impl fmt::Display for RbcId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.country, self.rbc)
    }
}

/// T_TRAIN: the train's clock, in steps of 10 ms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Timestamp(pub u32);

impl Timestamp {
    pub const UNKNOWN: Self = Self(u32::MAX);
    const PER_SECOND: f64 = 100.0;

    /// Wraps round before it would reach [`Self::UNKNOWN`].
    pub fn from_elapsed(time: Seconds) -> Self {
        Self(((time.secs() * Self::PER_SECOND).round() as u64 % u64::from(u32::MAX)) as u32)
    }

    pub fn elapsed(self) -> Seconds {
        Seconds::from_secs(f64::from(self.0) / Self::PER_SECOND)
    }
}

/// Up to `N` decimal digits, left adjusted and filled with F. The default has no digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Digits<const N: usize>(pub(crate) u64);

/// NID_OPERATIONAL. It needs at least one digit.
pub type TrainNumber = Digits<8>;
/// NID_RADIO. No digits means "use the short number".
pub type RadioNumber = Digits<16>;
/// NID_MN.
pub type NetworkId = Digits<6>;

const NO_DIGIT: u64 = 0xF;

impl<const N: usize> Digits<N> {
    /// `None` unless the text is at most `N` digits.
    pub fn parse(text: &str) -> Option<Self> {
        let digits = text.bytes().map(|digit| u64::from(digit & 15));
        (text.len() <= N && text.bytes().all(|digit| digit.is_ascii_digit())).then(|| Self::filled(digits))
    }

    /// `None` if the number has more than `N` digits.
    pub fn from_number(number: u64) -> Option<Self> {
        Self::parse(&number.to_string())
    }

    /// The digits as a number, without leading zeros; `None` if there are none.
    pub fn number(self) -> Option<u64> {
        self.digits().reduce(|number, digit| number * 10 + digit)
    }

    pub(crate) fn left_adjusted(self) -> Self {
        Self::filled(self.digits())
    }

    fn filled(digits: impl Iterator<Item = u64>) -> Self {
        Self(digits.chain(std::iter::repeat(NO_DIGIT)).take(N).fold(0, |raw, digit| raw << 4 | digit))
    }

    fn digits(self) -> impl Iterator<Item = u64> {
        nibbles(self.0, N).filter(|&digit| digit != NO_DIGIT)
    }
}

/// The last `count` groups of four bits, the highest first.
pub(crate) fn nibbles(raw: u64, count: usize) -> impl Iterator<Item = u64> {
    (0..count).rev().map(move |place| raw >> (4 * place) & 15)
}

impl<const N: usize> Default for Digits<N> {
    fn default() -> Self {
        Self::filled(std::iter::empty())
    }
}

impl<const N: usize> fmt::Display for Digits<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.digits().try_for_each(|digit| write!(f, "{digit}"))
    }
}

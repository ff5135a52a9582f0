//! The system version, X.Y.

use std::fmt;
use std::str::FromStr;

/// M_VERSION (7.5.1.79).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version {
    pub major: u8,
    pub minor: u8,
}

impl Version {
    pub const V1_0: Self = Self { major: 1, minor: 0 };
    pub const V1_1: Self = Self { major: 1, minor: 1 };
    pub const V2_0: Self = Self { major: 2, minor: 0 };
    pub const V2_1: Self = Self { major: 2, minor: 1 };

    /// Whether this crate knows the layouts of this version's X.
    pub const fn is_supported(self) -> bool {
        matches!(self.major, 1 | 2)
    }

    pub(crate) const fn from_raw(raw: u64) -> Self {
        Self { major: (raw >> 4) as u8, minor: (raw & 15) as u8 }
    }

    pub(crate) fn raw(self) -> Option<u64> {
        (self.major < 8 && self.minor < 16).then(|| u64::from(self.major << 4 | self.minor))
    }

    /// 1.2 to 1.15 will never exist.
    pub(crate) const fn is_valid(self) -> bool {
        self.major != 1 || self.minor <= 1
    }
}

impl Default for Version {
    fn default() -> Self {
        Self::V2_1
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)
    }
}

/// Reads a supported version, such as `2.1`.
impl FromStr for Version {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.split_once('.')
            .and_then(|(major, minor)| Some(Self { major: major.parse().ok()?, minor: minor.parse().ok()? }))
            .filter(|version| version.is_supported() && version.is_valid() && version.raw().is_some())
            .ok_or_else(|| format!("{text:?} is not a supported system version: use 1.0, 1.1 or 2.0 to 2.15"))
    }
}

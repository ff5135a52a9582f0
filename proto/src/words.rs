//! Small helpers on the shared enumerations.

use crate::{Cab, Level, Mode};

impl Mode {
    /// The two letters of SUBSET-026 4.3.2, or nothing for an unspecified mode.
    pub fn abbreviation(self) -> &'static str {
        match self {
            Self::Unspecified => "",
            mode => mode.as_str_name().trim_start_matches("MODE_"),
        }
    }
}

impl Level {
    /// `0`, `NTC` or `2`, or nothing for an unspecified level.
    pub fn abbreviation(self) -> &'static str {
        match self {
            Self::Unspecified => "",
            Self::Zero => "0",
            Self::Ntc => "NTC",
            Self::Two => "2",
        }
    }
}

impl Cab {
    /// The cab at the unit's other end.
    pub fn opposite(self) -> Self {
        match self {
            Self::None => Self::None,
            Self::A => Self::B,
            Self::B => Self::A,
        }
    }

    /// `A` or `B`, or nothing for no cab.
    pub fn letter(self) -> &'static str {
        match self {
            Self::None => "",
            Self::A => "A",
            Self::B => "B",
        }
    }
}

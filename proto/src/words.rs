//! Small helpers on the shared enumerations, and on what people say.

use crate::remedies::Remedy;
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

impl Remedy {
    pub fn all() -> impl Iterator<Item = Self> {
        (1..100).filter_map(|number| Self::try_from(number).ok())
    }

    /// As scenarios and the command line have it, such as `standstill-call`.
    pub fn name(self) -> String {
        self.as_str_name().trim_start_matches("REMEDY_").replace('_', "-").to_lowercase()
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

/// Whether two things that people typed say the same, whatever their letter case, spaces and punctuation.
pub fn same_words(one: &str, other: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        text.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase)
    }
    letters(one).eq(letters(other))
}

//! The tables that translate between system versions 1 and 2 (6.6.3).

use super::{SpeedCategory, Traction};
use crate::coder::Coder;
use crate::variable::*;
use crate::{AxleLoadCategory, CantDeficiency, ReportedError, TrainCategory, Voltage};

/// By NC_DIFF, which is also the bit in NC_TRAIN (6.6.3.2.3.5, 6.6.3.4.5.6).
pub(super) const SPEED_CATEGORIES: [SpeedCategory; 14] = {
    use CantDeficiency::*;
    use SpeedCategory::{CantDeficiency as Cant, Replacing};
    [
        Cant(Mm275),
        Cant(Mm80),
        Cant(Mm100),
        Cant(Mm130),
        Cant(Mm150),
        Cant(Mm165),
        Cant(Mm180),
        Cant(Mm225),
        Cant(Mm300),
        Replacing(TrainCategory::FreightP),
        Replacing(TrainCategory::FreightG),
        Replacing(TrainCategory::Passenger),
        Cant(Mm245),
        Cant(Mm210),
    ]
};

/// By M_ERROR (6.5.1.5.27.1).
pub(super) const ERRORS: [ReportedError; 8] = {
    use ReportedError::*;
    [
        Linking,
        LinkedGroupMessage,
        UnlinkedGroupMessage,
        RadioMessage,
        RadioSequence,
        RadioConnection,
        NonSafetyCritical,
        SafetyCritical,
    ]
};

/// M_TRACTION, M_VOLTAGE and NID_CTRACTION (6.6.3.2.3.15).
#[rustfmt::skip]
const TRACTION_SYSTEMS: [(u8, Voltage, u16); 23] = {
    use Voltage::*;
    [
        (0, NotFitted, 0), (1, Dc3kV, 10), (2, Ac25kV, 12), (3, Ac25kV, 13), (5, Dc1500V, 14),
        (6, Dc1500V, 1), (7, Ac25kV, 2), (8, Ac25kV, 3), (11, Ac15kV, 19), (12, Ac15kV, 20),
        (13, Ac15kV, 21), (15, Ac15kV, 22), (26, Ac25kV, 11), (31, Ac25kV, 18), (32, Dc3kV, 15),
        (33, Dc3kV, 16), (34, Ac25kV, 17), (41, Ac15kV, 4), (42, Ac15kV, 5), (43, Ac15kV, 6),
        (44, Ac15kV, 7), (45, Ac15kV, 8), (46, Ac15kV, 9),
    ]
};

/// The heaviest M_AXLELOAD, in half tonnes, that each category stands for (6.6.3.2.3.7, 6.6.3.4.5.8).
const AXLE_LOADS: [(u64, AxleLoadCategory); 6] = {
    use AxleLoadCategory::*;
    [(32, A), (34, Hs17), (36, B1), (40, C2), (45, D2), (50, E4)]
};

impl Traction {
    pub(super) fn from_version_1(raw: u64) -> Self {
        match TRACTION_SYSTEMS.iter().find(|(code, ..)| u64::from(*code) == raw) {
            Some(&(_, voltage, country)) => Self::System { voltage, country },
            None => Self::Untranslated(raw as u8),
        }
    }

    pub(super) fn version_1_code(&self) -> Option<u64> {
        match *self {
            Self::Untranslated(code) => Some(code.into()),
            Self::System { voltage, country } => TRACTION_SYSTEMS
                .iter()
                .find(|row| (row.1, row.2) == (voltage, country))
                .map(|row| row.0.into()),
        }
    }
}

impl Coder<'_> {
    /// M_AXLELOADCAT, or the M_AXLELOAD that stands for it.
    pub(super) fn axle_load(&mut self, category: &mut AxleLoadCategory, as_version_1: bool) {
        if !as_version_1 {
            return self.field(M_AXLELOADCAT, category);
        }
        self.map(
            M_AXLELOAD,
            category,
            |category| AXLE_LOADS.iter().rfind(|row| row.1 <= *category).map(|row| row.0),
            |load| AXLE_LOADS.iter().find(|row| load <= row.0).map_or(AxleLoadCategory::E4, |row| row.1),
        );
    }
}

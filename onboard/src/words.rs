//! The same things as the ETCS language and the bus name them.

use etcs_proto::{Level, Mode};
use etcs_subset026 as language;

/// The NID_NTC of ATB.
pub(crate) const ATB: u8 = 1;

const MODES: [(Mode, language::Mode); 16] = {
    use language::Mode::*;
    [
        (Mode::Fs, FullSupervision),
        (Mode::Os, OnSight),
        (Mode::Sr, StaffResponsible),
        (Mode::Sh, Shunting),
        (Mode::Un, Unfitted),
        (Mode::Sl, Sleeping),
        (Mode::Sb, StandBy),
        (Mode::Tr, Trip),
        (Mode::Pt, PostTrip),
        (Mode::Sf, SystemFailure),
        (Mode::Is, Isolation),
        (Mode::Nl, NonLeading),
        (Mode::Ls, LimitedSupervision),
        (Mode::Sn, NationalSystem),
        (Mode::Rv, Reversing),
        (Mode::Ps, PassiveShunting),
    ]
};

pub(crate) fn mode_code(mode: Mode) -> language::Mode {
    MODES.iter().find(|pair| pair.0 == mode).map(|pair| pair.1).unwrap_or_default()
}

pub(crate) fn mode(code: language::Mode) -> Mode {
    MODES.iter().find(|pair| pair.1 == code).map(|pair| pair.0).unwrap_or_default()
}

pub(crate) fn level_code(level: Level) -> language::Level {
    match level {
        Level::Unspecified | Level::Zero => language::Level::Zero,
        Level::Ntc => language::Level::Ntc(ATB),
        Level::Two => language::Level::Two,
    }
}

/// `None` for a level that this EVC cannot run in.
pub(crate) fn level(code: language::Level) -> Option<Level> {
    [Level::Zero, Level::Ntc, Level::Two].into_iter().find(|&level| level_code(level) == code)
}

//! What the monitor reports.

use std::fmt;

use etcs_railway::UnitId;
use etcs_units::Tick;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AccidentKind {
    Collision,
    Derailment,
    SideContact,
}

impl fmt::Display for AccidentKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Collision => "collision",
            Self::Derailment => "derailment",
            Self::SideContact => "side contact",
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Accident {
    pub tick: Tick,
    pub kind: AccidentKind,
    /// The unit that it befell, and then the one that was hit.
    pub units: Vec<UnitId>,
    /// Names the units, the place and the speed.
    pub sentence: String,
}

/// A hazard or an unsafe control action.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// Its analysis and its number there, such as `combining/UCA-4`.
    pub id: &'static str,
    pub tick: Tick,
    pub unit: UnitId,
    pub sentence: String,
}

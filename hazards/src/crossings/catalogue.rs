//! The findings at level crossings. The numbers of the unsafe control actions are the paper's, and the hazards ours.

use etcs_railway::CrossingControl;

/// The finding for a train on a level crossing that is not closed, without instruction 8.
pub const OPEN_CROSSING: &str = "crossing/H-1";
const OCCUPIED_CROSSING: &str = "crossing/H-2";

pub(crate) const FINDINGS: &[(&str, &str, &str)] = &[
    (
        OPEN_CROSSING,
        OPEN_CROSSING,
        "A train is on a level crossing that is not closed, without an instruction",
    ),
    (
        OCCUPIED_CROSSING,
        OCCUPIED_CROSSING,
        "A road vehicle is on a level crossing where a train cannot avoid it",
    ),
    ("crossing/UCA-1", OPEN_CROSSING, "Road users get no warning of a train"),
    ("crossing/UCA-2", OPEN_CROSSING, "A train arrives before the barriers are down"),
    ("crossing/UCA-3", OPEN_CROSSING, "The barriers rise with a train on the crossing"),
    ("crossing/UCA-4", OPEN_CROSSING, "A mask is set for no train"),
    ("crossing/UCA-5", OPEN_CROSSING, "A mask is set after its train has gone"),
    ("crossing/UCA-6", OPEN_CROSSING, "A mask stays after its train has gone"),
    ("crossing/UCA-7", OCCUPIED_CROSSING, "The obstacle signal stays dark with a vehicle shut in"),
    ("crossing/UCA-8", OPEN_CROSSING, "The indicator tells the driver that an open crossing is closed"),
    ("crossing/UCA-9", OCCUPIED_CROSSING, "The obstacle signal is slow to light"),
    ("crossing/UCA-10", OCCUPIED_CROSSING, "The driver is slow to brake for the obstacle signal"),
    ("crossing/UCA-11", OCCUPIED_CROSSING, "A vehicle breaks in when the train can no longer stop"),
    ("crossing/UCA-12", OCCUPIED_CROSSING, "A vehicle drives into a passing train"),
    ("closed-loop/UCA-1", OPEN_CROSSING, "Road users get no warning of a train"),
    ("closed-loop/UCA-2", OPEN_CROSSING, "A train arrives before the barriers are down"),
    ("closed-loop/UCA-3", OPEN_CROSSING, "The barriers rise with a train on the crossing"),
    ("closed-loop/UCA-4", OCCUPIED_CROSSING, "A train keeps its authority over an obstructed crossing"),
    ("closed-loop/UCA-5", OCCUPIED_CROSSING, "An authority over an obstructed crossing is taken back late"),
    ("closed-loop/UCA-6", OCCUPIED_CROSSING, "A vehicle breaks in when the train can no longer stop"),
    ("closed-loop/UCA-7", OCCUPIED_CROSSING, "A vehicle drives into a passing train"),
];

#[derive(Clone, Copy, Debug)]
pub(super) enum Unsafe {
    TrainOnOpenCrossing,
    VehicleInTheWay,
    NoWarning,
    LateBarriers,
    EarlyOpening,
    StrayMask,
    LateMask,
    LingeringMask,
    NoStopOrder,
    FalseIndicator,
    LateStopOrder,
    LateBraking,
    LateIntruder,
    IntoTheSide,
}

impl Unsafe {
    /// The closed loops have no masks, and rest on neither indicator nor driver.
    pub(super) fn id(self, control: CrossingControl) -> Option<&'static str> {
        let (conventional, closed_loop) = match self {
            Self::TrainOnOpenCrossing => return Some(OPEN_CROSSING),
            Self::VehicleInTheWay => return Some(OCCUPIED_CROSSING),
            Self::NoWarning => ("crossing/UCA-1", Some("closed-loop/UCA-1")),
            Self::LateBarriers => ("crossing/UCA-2", Some("closed-loop/UCA-2")),
            Self::EarlyOpening => ("crossing/UCA-3", Some("closed-loop/UCA-3")),
            Self::StrayMask => ("crossing/UCA-4", None),
            Self::LateMask => ("crossing/UCA-5", None),
            Self::LingeringMask => ("crossing/UCA-6", None),
            Self::NoStopOrder => ("crossing/UCA-7", Some("closed-loop/UCA-4")),
            Self::FalseIndicator => ("crossing/UCA-8", None),
            Self::LateStopOrder => ("crossing/UCA-9", Some("closed-loop/UCA-5")),
            Self::LateBraking => ("crossing/UCA-10", None),
            Self::LateIntruder => ("crossing/UCA-11", Some("closed-loop/UCA-6")),
            Self::IntoTheSide => ("crossing/UCA-12", Some("closed-loop/UCA-7")),
        };
        if control.is_closed_loop() { closed_loop } else { Some(conventional) }
    }
}

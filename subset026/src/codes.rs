//! The variables of 7.5 that choose one of a few cases.

use std::fmt;

use crate::coder::Raw;

/// Declares enums whose cases are numbered from 0 in the order written.
macro_rules! codes {
    ($($(#[$doc:meta])* $name:ident { $($(#[$attribute:meta])* $case:ident $text:literal,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $name {
            $(#[doc = $text] $(#[$attribute])* $case,)*
        }

        impl $name {
            pub(crate) const NAMES: &[&str] = &[$($text),*];
        }

        impl Raw for $name {
            fn to_raw(&self) -> Option<u64> {
                Some(*self as u64)
            }

            fn from_raw(raw: u64) -> Self {
                [$(Self::$case),*].get(raw as usize).copied().unwrap_or_default()
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(Self::NAMES[*self as usize])
            }
        }
    )*};
}

codes! {
    /// Q_SCALE. Encoding moves on to a coarser one where a distance does not fit.
    Scale { #[default] TenCentimetres "10 cm", Metre "1 m", TenMetres "10 m", }
    /// Q_DIR: for which direction, seen from the reference balise group, information holds.
    Validity { Reverse "reverse", Nominal "nominal", #[default] Both "both directions", }
    /// A direction relative to a balise group.
    Direction { Reverse "reverse", #[default] Nominal "nominal", }
    /// M_MODE. No Power has no code.
    Mode {
        FullSupervision "Full Supervision", OnSight "On Sight", StaffResponsible "Staff Responsible",
        Shunting "Shunting", Unfitted "Unfitted", Sleeping "Sleeping", #[default] StandBy "Stand By",
        Trip "Trip", PostTrip "Post Trip", SystemFailure "System Failure", Isolation "Isolation",
        NonLeading "Non Leading", LimitedSupervision "Limited Supervision", NationalSystem "National System",
        Reversing "Reversing", PassiveShunting "Passive Shunting",
    }
    /// M_MAMODE.
    ProfileMode {
        #[default] OnSight "On Sight", Shunting "Shunting", LimitedSupervision "Limited Supervision",
    }
    /// Q_LINKREACTION and M_NVCONTACT.
    Reaction { Trip "train trip", ServiceBrake "service brake", #[default] None "no reaction", }
    /// Q_ASPECT and Q_SRSTOP.
    Aspect { #[default] Stop "stop", Go "go", }
    /// M_DUP.
    Duplicate {
        #[default] None "no duplicate", OfNext "duplicates the next balise",
        OfPrevious "duplicates the previous balise",
    }
    /// M_LOC.
    ReportTrigger {
        Now "now", #[default] EveryBaliseGroup "at every LRBG", NotAtBaliseGroups "not at balise groups",
    }
    /// Q_LGTLOC.
    TrainEnd { MinSafeRear "min safe rear end", #[default] MaxSafeFront "max safe front end", }
    /// Q_STATUS.
    PositionStatus { Invalid "invalid", Valid "valid", #[default] Unknown "unknown", }
    /// Q_LENGTH.
    Integrity {
        #[default] NoInformation "no information", ConfirmedByDevice "confirmed by a device",
        ConfirmedByDriver "confirmed by the driver", Lost "lost",
    }
    /// Q_EMERGENCYSTOP.
    EmergencyStopOutcome {
        #[default] Accepted "accepted, authority shortened",
        AcceptedUnchanged "accepted, authority unchanged",
        Unconditional "unconditional stop", Rejected "rejected, location passed",
    }
    /// M_ERROR.
    ReportedError {
        #[default] Linking "linking consistency", LinkedGroupMessage "message of a linked balise group",
        UnlinkedGroupMessage "message of an unlinked balise group", RadioMessage "radio message consistency",
        RadioSequence "radio sequence", RadioConnection "safe radio connection",
        SafetyCritical "safety critical fault", DoubleLinking "double linking",
        DoubleRepositioning "double repositioning",
        NonSafetyCritical "non safety critical fault (version 1 only)",
    }
    /// M_TRACKCOND.
    TrackConditionKind {
        #[default] NonStopping "non stopping area", TunnelStopping "tunnel stopping area",
        SoundHorn "sound horn",
        LowerPantograph "powerless, lower pantograph", RadioHole "radio hole", AirTightness "air tightness",
        NoRegenerativeBrake "regenerative brake off",
        NoEddyCurrentServiceBrake "eddy current service brake off",
        NoMagneticShoeBrake "magnetic shoe brake off", MainSwitchOff "powerless, main switch off",
        NoEddyCurrentEmergencyBrake "eddy current emergency brake off",
    }
    /// Q_PLATFORM.
    PlatformSide { #[default] Left "left", Right "right", Both "both sides", }
    /// M_PLATFORM.
    PlatformHeight {
        Mm200 "200 mm", Mm300To380 "300 to 380 mm", Mm550 "550 mm", Mm580 "580 mm", Mm680 "680 mm",
        Mm685 "685 mm", Mm730 "730 mm", #[default] Mm760 "760 mm", Mm840 "840 mm", Mm900 "900 mm",
        Mm915 "915 mm", Mm920 "920 mm", Mm960 "960 mm", Mm1100 "1100 mm",
    }
    /// Q_TEXTCLASS.
    TextClass { #[default] Auxiliary "auxiliary", Important "important", }
    /// Q_TEXTCONFIRM. A brake applies if the display ends before the driver has acknowledged.
    TextConfirmation {
        #[default] None "no acknowledgement", Required "acknowledge",
        OrServiceBrake "acknowledge, or service brake", OrEmergencyBrake "acknowledge, or emergency brake",
    }
    /// Q_TEXT.
    FixedText {
        #[default] LevelCrossingNotProtected "Level crossing not protected",
        Acknowledgement "Acknowledgement",
    }
    /// NC_CDTRAIN and NC_CDDIFF, in rising order.
    CantDeficiency {
        #[default] Mm80 "80 mm", Mm100 "100 mm", Mm130 "130 mm", Mm150 "150 mm", Mm165 "165 mm",
        Mm180 "180 mm",
        Mm210 "210 mm", Mm225 "225 mm", Mm245 "245 mm", Mm275 "275 mm", Mm300 "300 mm",
    }
    /// NC_DIFF, and the bits of NC_TRAIN.
    TrainCategory { FreightP "freight in P", FreightG "freight in G", #[default] Passenger "passenger", }
    /// M_AXLELOADCAT, in rising order.
    AxleLoadCategory {
        #[default] A "A", Hs17 "HS17", B1 "B1", B2 "B2", C2 "C2", C3 "C3", C4 "C4", D2 "D2", D3 "D3", D4 "D4",
        D4Xl "D4XL", E4 "E4", E5 "E5",
    }
    /// M_LOADINGGAUGE.
    LoadingGauge { #[default] OutOfGauge "no interoperable gauge", G1 "G1", Ga "GA", Gb "GB", Gc "GC", }
    /// M_VOLTAGE.
    Voltage {
        #[default] NotFitted "no traction system", Ac25kV "AC 25 kV 50 Hz", Ac15kV "AC 15 kV 16.7 Hz",
        Dc3kV "DC 3 kV", Dc1500V "DC 1.5 kV", Dc750V "DC 600/750 V",
    }
}

impl Validity {
    pub const fn includes(self, direction: Direction) -> bool {
        !matches!(
            (self, direction),
            (Self::Reverse, Direction::Nominal) | (Self::Nominal, Direction::Reverse)
        )
    }
}

impl From<Direction> for Validity {
    fn from(direction: Direction) -> Self {
        match direction {
            Direction::Reverse => Self::Reverse,
            Direction::Nominal => Self::Nominal,
        }
    }
}

impl Direction {
    #[must_use]
    pub const fn opposite(self) -> Self {
        match self {
            Self::Reverse => Self::Nominal,
            Self::Nominal => Self::Reverse,
        }
    }
}

/// M_LEVEL or M_LEVELTR, with the NID_NTC of a national system.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    #[default]
    Zero,
    Ntc(u8),
    One,
    Two,
    Three,
}

impl Level {
    pub(crate) const NAMES: &[&str] = &["level 0", "level NTC", "level 1", "level 2", "level 3"];
}

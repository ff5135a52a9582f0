//! What can happen in a run, in the words that the timeline prints and that scenarios use.

use std::fmt;

use etcs_proto::call::Report;
use etcs_proto::same_words;
use etcs_units::Tick;

macro_rules! happenings {
    ($($name:ident = $phrase:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Happening {
            $($name,)*
        }

        /// In the order of the variants.
        pub(crate) const HAPPENINGS: &[(&str, Happening)] = &[$(($phrase, Happening::$name),)*];
    };
}

happenings! {
    Starts = "{unit} starts moving",
    Stops = "{unit} stops",
    EntersTrack = "{unit} enters track {track}",
    PassesBoard = "{unit} passes board {board}",
    PassesPlace = "{unit} passes {number} m on track {track}",
    Exceeds = "{unit} exceeds {number} km/h",
    ExceedsOnTrack = "{unit} exceeds {number} km/h on track {track}",
    Slows = "{unit} slows below {number} km/h",
    Couples = "{unit} couples with {unit}",
    Connected = "{unit} is connected to {unit}",
    Uncouples = "{unit} uncouples from {unit}",
    SwitchesOn = "{unit} has its control current switched on",
    SwitchesOff = "{unit} has its control current switched off",
    DoorsReleased = "{unit} has its doors released",
    DoorsClosed = "{unit} has its doors closed",
    AtoEngaged = "{unit} has ATO engaged",
    AtoOff = "{unit} has ATO off",
    StopControlArmed = "{unit} has stop control armed",
    StopControl = "{unit} is under stop control",
    AtoFault = "{unit} has an ATO fault",
    AtoLockedOut = "{unit} has ATO locked out",
    NotArmedAlarm = "{unit} warns that stop control is not armed",
    WornBrakesAlarm = "{unit} warns of worn brakes",
    BrakedByHand = "{unit} is braked by hand under ATO",
    CabinEmergency = "{unit} has a cabin emergency",
    Arrives = "{unit} arrives at platform {platform}",
    DriverIdEntered = "{unit} has a driver ID entered",
    TrainDataEntered = "{unit} has train data entered",
    RunningNumberEntered = "{unit} has a running number entered",
    StartSelected = "{unit} has Start selected",
    Mode = "{unit} changes to mode {mode}",
    Level = "{unit} changes to level {level}",
    Prompted = "{unit} asks the driver to acknowledge {mode}",
    Acknowledged = "{unit} has {mode} acknowledged",
    ShowsText = "{unit} shows the text {text}",
    Overrides = "{unit} has override selected",
    Warns = "{unit} warns of overspeed",
    ServiceBrake = "{unit} commands the service brake",
    EmergencyBrake = "{unit} commands the emergency brake",
    BrakeRelease = "{unit} releases its brake command",
    Connects = "{unit} opens its radio connection",
    LosesConnection = "{unit} loses its radio connection",
    Disconnects = "{unit} closes its radio connection",
    FullAuthority = "{unit} gets a full authority",
    OnSightAuthority = "{unit} gets an on-sight authority",
    AskedToShorten = "{unit} is asked to shorten its authority",
    Shortens = "{unit} agrees to shorten its authority",
    KeepsAuthority = "{unit} refuses to shorten its authority",
    GetsRestriction = "{unit} gets a restriction of {number} km/h",
    LosesRestriction = "{unit} has a restriction revoked",
    ConditionalStop = "{unit} gets a conditional emergency stop",
    UnconditionalStop = "{unit} gets an unconditional emergency stop",
    StopRevoked = "{unit} has an emergency stop revoked",
    AskedTrackAheadFree = "{unit} is asked whether the track ahead is free",
    TrackAheadFree = "{unit} confirms that the track ahead is free",
    ShuntingGranted = "{unit} is granted shunting",
    ShuntingRefused = "{unit} is refused shunting",
    ErrorReport = "{unit} sends the RBC an error report",
    HandedOver = "{unit} changes to RBC {RBC}",
    Reports = "{unit} reports {report}",
    Says = "{unit} says {text}",
    IsTold = "{unit} is told {text}",
    Dictated = "{unit} is dictated instruction {instruction}",
    ReadsBack = "{unit} reads instruction {instruction} back",
    ReadsBackWrongly = "{unit} reads instruction {instruction} back wrongly",
    InForce = "{unit} has instruction {instruction} in force",
    EndsMission = "{unit} ends its mission",
    ReportsMode = "{unit} is known to the RBC in mode {mode}",
    ReportsStandstill = "{unit} is known to the RBC to stand still",
    RouteLocked = "route {route} is locked",
    RouteLockedOnSight = "route {route} is locked on sight",
    RouteLockedForShunting = "route {route} is locked for shunting",
    RouteHeld = "route {route} is held",
    RouteRefused = "route {route} is refused",
    RouteReleased = "route {route} is released",
    SectionBlocked = "section {section} is blocked",
    SectionUnblocked = "section {section} is unblocked",
    SectionReset = "section {section} is reset",
    SectionSwept = "section {section} is swept",
    PointsBlocked = "points {points} are blocked",
    PointsUnblocked = "points {points} are unblocked",
    PointsFail = "points {points} fail",
    PointsRecover = "points {points} work again",
    RestrictionSet = "restriction {name} is set",
    RestrictionLifted = "restriction {name} is lifted",
    StopOrdered = "emergency stop {name} is ordered",
    StopLifted = "emergency stop {name} is revoked",
    WarningStarts = "level crossing {crossing} starts its warning",
    CrossingCloses = "level crossing {crossing} is closed",
    WarningEnds = "level crossing {crossing} ends its warning",
    CrossingObstructed = "level crossing {crossing} is obstructed",
    CrossingCleared = "level crossing {crossing} is no longer obstructed",
    ObstacleSignalLights = "level crossing {crossing} lights its obstacle signal",
    CrossingDefective = "level crossing {crossing} is declared defective",
    CrossingInService = "level crossing {crossing} is returned to service",
    EntersCrossing = "{unit} enters level crossing {crossing}",
    ShowsUnprotected = "{unit} shows a level crossing as not protected",
    PlatformOpens = "platform {attended platform} has its doors open",
    PlatformShuts = "platform {attended platform} has its doors shut",
    BoardingEnds = "boarding ends at platform {attended platform}",
    ToldToOpen = "{unit} is signalled to open its doors",
    ToldToClose = "{unit} is signalled to close its doors",
    PermittedToDepart = "{unit} is permitted to depart",
    PlatformStop = "platform {attended platform} has its emergency button pressed",
    PlatformRelease = "platform {attended platform} has its emergency button released",
    GapAlarm = "the gap alarm of platform {attended platform} sounds",
    GapAlarmEnds = "the gap alarm of platform {attended platform} ends",
    Caught = "somebody is caught in a door at platform {attended platform}",
    Freed = "nobody is caught at platform {attended platform} any more",
    InGap = "somebody is in the gap at platform {attended platform}",
    OutOfGap = "nobody is in the gap at platform {attended platform} any more",
    DoorPull = "{unit} is braked by a pull at a door",
    CabLimitEntered = "{unit} has a limit of {number} km/h entered",
    CabLimitReleased = "{unit} has its entered limit released",
    VehicleMode = "{unit} operates in {operating mode} mode",
    VehicleBrakes = "{unit} applies its own emergency brake",
    GetsDestination = "{unit} gets a destination",
    ReachesDestination = "{unit} reaches its destination",
    TakenOver = "{unit} comes under remote control",
    HandedBack = "{unit} leaves remote control",
    BeginsDocking = "{unit} begins docking",
    ConfirmsContact = "{unit} confirms contact",
    SwapsDestination = "{unit} swaps its destination",
    AbortsDocking = "{unit} aborts docking",
    GuardActs = "guard {remedy} of {unit} intervenes",
    CommandRefused = "a command is refused",
    FaultStarts = "fault {fault} starts",
    FaultEnds = "fault {fault} ends",
    DutyDone = "driver {driver} finishes the duty",
    PlanDone = "the dispatcher finishes the plan",
}

/// What follows `report` in a duty, and `reports` in an event.
pub(crate) const REPORTS: [(Report, &str); 16] = [
    (Report::AtEndOfAuthority, "standing at the end of authority"),
    (Report::Tripped, "a trip"),
    (Report::ReadyWithoutAuthority, "ready without an authority"),
    (Report::TrainFailed, "a failed train"),
    (Report::CabinEmergency, "a cabin emergency"),
    (Report::WillNotMove, "that the train will not move"),
    (Report::ReadyToShunt, "ready to shunt"),
    (Report::ShuntingDone, "shunting done"),
    (Report::WrongRoute, "a wrong route"),
    (Report::InDoubt, "that nothing happens"),
    (Report::ReadyToCouple, "ready to couple"),
    (Report::AtLevelCrossing, "standing at a level crossing"),
    (Report::Debris, "debris"),
    (Report::Obstruction, "an obstruction"),
    (Report::LineClear, "the line clear"),
    (Report::BeyondMark, "a stop beyond the mark"),
];

impl Happening {
    pub(crate) fn is_typed(self) -> bool {
        matches!(
            self,
            Self::Says
                | Self::IsTold
                | Self::RestrictionSet
                | Self::RestrictionLifted
                | Self::StopOrdered
                | Self::StopLifted
        )
    }

    /// The sentence, with these words in its gaps.
    pub(crate) fn with(self, words: &[&str]) -> String {
        let mut words = words.to_vec();
        if matches!(self, Self::Couples | Self::Connected | Self::Uncouples) {
            words.sort_unstable();
        }
        let fixed = HAPPENINGS[self as usize].0.split(['{', '}']).step_by(2);
        fixed.zip(words.into_iter().chain([""])).flat_map(|(fixed, word)| [fixed, word]).collect()
    }
}

/// One line of a run's timeline.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    pub tick: Tick,
    /// A sentence that a scenario can wait for or expect, or else a remark.
    pub what: String,
    /// Where, how fast or why. May be empty.
    pub detail: String,
    /// A node's own explanation or the monitor's judgement. Scenarios do not match it.
    pub is_remark: bool,
    /// It has words in it that a person may have typed.
    pub(crate) is_typed: bool,
}

impl Event {
    pub(crate) fn is(&self, sentence: &str) -> bool {
        !self.is_remark && (self.what == sentence || (self.is_typed && same_words(&self.what, sentence)))
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let indent = if self.is_remark { "  " } else { "" };
        write!(f, "{}  {indent}{}", self.tick, self.what)?;
        if self.detail.is_empty() { Ok(()) } else { write!(f, " ({})", self.detail) }
    }
}

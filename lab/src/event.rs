//! What can happen in a run, in the words that the timeline prints and that scenarios use.

use std::fmt;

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
    Couples = "{unit} couples with {unit}",
    Uncouples = "{unit} uncouples from {unit}",
    SwitchesOn = "{unit} has its control current switched on",
    SwitchesOff = "{unit} has its control current switched off",
    Mode = "{unit} changes to mode {mode}",
    Level = "{unit} changes to level {level}",
    Prompted = "{unit} asks the driver to acknowledge {mode}",
    Acknowledged = "{unit} has {mode} acknowledged",
    ShowsText = "{unit} shows the text {text}",
    ServiceBrake = "{unit} commands the service brake",
    EmergencyBrake = "{unit} commands the emergency brake",
    BrakeRelease = "{unit} releases its brake command",
    Connects = "{unit} opens its radio connection",
    LosesConnection = "{unit} loses its radio connection",
    Disconnects = "{unit} closes its radio connection",
    FullAuthority = "{unit} gets a full authority",
    OnSightAuthority = "{unit} gets an on-sight authority",
    EndsMission = "{unit} ends its mission",
    ReportsMode = "{unit} is known to the RBC in mode {mode}",
    ReportsStandstill = "{unit} is known to the RBC to stand still",
    RouteLocked = "route {route} is locked",
    RouteLockedOnSight = "route {route} is locked on sight",
    RouteRefused = "route {route} is refused",
    RouteReleased = "route {route} is released",
    FaultStarts = "fault {fault} starts",
    FaultEnds = "fault {fault} ends",
    DutyDone = "driver {driver} finishes the duty",
    PlanDone = "the dispatcher finishes the plan",
}

impl Happening {
    /// The sentence, with these words in its gaps.
    pub(crate) fn with(self, words: &[&str]) -> String {
        let mut words = words.to_vec();
        if matches!(self, Self::Couples | Self::Uncouples) {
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
}

impl Event {
    pub(crate) fn is(&self, sentence: &str) -> bool {
        !self.is_remark && self.what == sentence
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let indent = if self.is_remark { "  " } else { "" };
        write!(f, "{}  {indent}{}", self.tick, self.what)?;
        if self.detail.is_empty() { Ok(()) } else { write!(f, " ({})", self.detail) }
    }
}

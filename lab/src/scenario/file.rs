//! The shape of a scenario file. `docs/scenarios.md` explains the keys.

use std::collections::BTreeMap;

use etcs_railway::files::{Format, Spanned};
use etcs_railway::{CrossingControl, Direction, NationalValuesFile};
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::IgnoredAny;

pub(super) const KIND: &str = "scenario";
pub(super) const VERSION: u32 = 1;
/// The tables of scenarios and assumptions whose keys are users' own ids.
pub(super) const ID_TABLES: &[&str] = &["units", "drivers", "knows", "faults", "level_crossings", "causes"];

impl super::Scenario {
    pub(crate) const FORMAT: Format = Format::of::<ScenarioFile>(KIND, VERSION);
}

pub(super) type Text = Spanned<String>;
pub(super) type Number = Spanned<f64>;

/// Trains on a layout, what their people are to do, what goes wrong, and what is expected.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ScenarioFile {
    /// A scenario to build on. Tables are merged key by key, and a list replaces the inherited one.
    #[serde(rename = "extends")]
    #[schemars(with = "Option<String>")]
    _extends: Option<IgnoredAny>,
    /// What happens, in a line.
    pub(super) title: Option<String>,
    /// A built-in name, or a path from this file's folder.
    pub(super) layout: Text,
    /// A built-in name, or a path from this file's folder.
    pub(super) timetable: Option<Text>,
    /// People's times, and the causes that a campaign draws: a built-in name or a path.
    pub(super) assumptions: Option<Text>,
    /// The timetable's time at which the run begins, such as "08:00".
    pub(super) start_time: Option<Text>,
    /// The run ends here at the latest.
    pub(super) time_limit_s: Option<Number>,
    /// Changes to the layout's.
    #[serde(default)]
    pub(super) national_values: NationalValuesFile,
    /// Another control for some of the layout's, by name.
    #[serde(default)]
    pub(super) level_crossings: BTreeMap<Text, Spanned<CrossingControl>>,
    /// The multiple units, by name.
    pub(super) units: BTreeMap<Text, UnitRow>,
    /// The drivers, by name.
    #[serde(default)]
    pub(super) drivers: BTreeMap<Text, DriverRow>,
    #[serde(default)]
    pub(super) dispatcher: DispatcherRow,
    /// The trains that are to combine, for the monitor.
    #[serde(default)]
    pub(super) combining: Vec<CombiningRow>,
    /// Those that `--mitigated` switches on.
    #[serde(default)]
    pub(super) remedies: Vec<Text>,
    /// Remedies that are always on.
    #[serde(default)]
    pub(super) fitted: Vec<Text>,
    /// What goes wrong, by name.
    #[serde(default)]
    pub(super) faults: BTreeMap<Text, FaultRow>,
    #[serde(default)]
    pub(super) expect: ExpectRow,
    pub(super) lesson: Option<LessonRow>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct UnitRow {
    /// A built-in train, or the path of a train file.
    #[serde(rename = "type")]
    pub(super) kind: Text,
    /// NID_ENGINE. By default its name, if that is a number.
    pub(super) engine: Option<Spanned<u32>>,
    /// On which its front stands.
    pub(super) track: Option<Text>,
    /// Of its front, from the track's `from` joint.
    pub(super) at_m: Option<Number>,
    /// In which it faces.
    pub(super) direction: Option<Direction>,
    /// In place of a track, the unit that it is coupled to.
    pub(super) behind: Option<Text>,
    /// By default `A`.
    pub(super) leading_cab: Option<CabName>,
    /// A timetable for semi-automatic driving.
    pub(super) ato: Option<Spanned<Vec<super::journeys::TimingRow>>>,
    #[serde(default)]
    pub(super) position: Knowledge,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
pub(super) enum CabName {
    A,
    B,
}

/// What an EVC knows of its position when the run begins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Knowledge {
    #[default]
    Valid,
    Invalid,
    Unknown,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct DriverRow {
    /// In which the driver begins.
    pub(super) unit: Text,
    /// By default the leading one.
    pub(super) cab: Option<CabName>,
    /// Words by name, on which steps may depend.
    #[serde(default)]
    pub(super) knows: BTreeMap<String, String>,
    /// Steps, such as "start a mission as train 5601" and "stop at board A".
    #[serde(default)]
    pub(super) duty: Vec<Text>,
}

/// What the simulated dispatcher does.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct DispatcherRow {
    /// Steps, such as "set route A-1E".
    #[serde(default)]
    pub(super) plan: Vec<Text>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct FaultRow {
    /// A phrase from `etcs-lab faults`.
    pub(super) cause: Text,
    /// The event with which it starts. By default the start of the run.
    pub(super) when: Option<Text>,
    /// It starts this long after that.
    pub(super) after_s: Option<Number>,
    /// The event with which it ends.
    pub(super) until: Option<Text>,
    /// It ends after this time at the latest.
    pub(super) for_s: Option<Number>,
    /// It comes again and again, with random gaps at this rate.
    pub(super) per_hour: Option<Number>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct CombiningRow {
    /// The unit that arrives first.
    pub(super) first: Text,
    /// The unit that joins it.
    pub(super) second: Text,
    /// On which they combine.
    pub(super) track: Text,
    pub(super) stop_m: [Number; 2],
    pub(super) coupler: Text,
}

/// What must hold for the run to pass. Events are written as the timeline prints them.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ExpectRow {
    /// Events that happen in this order, with any others between.
    #[serde(default)]
    pub(super) in_order: Vec<Text>,
    /// Events that must not happen.
    #[serde(default)]
    pub(super) never: Vec<Text>,
    /// What the monitor must raise. With an empty list it may raise nothing.
    #[serde(default)]
    pub(super) findings: Vec<Text>,
    /// Exactly these kinds happen.
    #[serde(default)]
    pub(super) accidents: Vec<Text>,
}

/// Makes the scenario a lesson.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct LessonRow {
    /// The heading under which a built-in lesson is listed.
    pub(super) subject: Option<String>,
    /// What everybody is told.
    pub(super) briefing: String,
    /// What one seat is told: `dispatcher`, or `driver NAME`.
    #[serde(default)]
    pub(super) briefings: BTreeMap<Text, String>,
    /// The checklist. Each seat's steps are a sequence of their own.
    #[serde(default)]
    pub(super) steps: Vec<StepRow>,
    /// What the debrief points out.
    #[serde(default)]
    pub(super) mistakes: Vec<MistakeRow>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct StepRow {
    /// `dispatcher`, or `driver NAME`.
    pub(super) seat: Text,
    /// What the trainee is asked to do.
    #[serde(rename = "do")]
    pub(super) words: String,
    /// The event that ticks it off.
    pub(super) done_when: Text,
    /// It is due only once this event has happened.
    pub(super) after: Option<Text>,
    /// After this time from when it is due, it is late.
    pub(super) within_s: Option<Number>,
    /// Shown while it is due.
    #[serde(default)]
    pub(super) hint: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct MistakeRow {
    /// Written as in `never`.
    pub(super) event: Text,
    /// The words for the debrief.
    pub(super) says: String,
}

impl From<CabName> for etcs_proto::Cab {
    fn from(name: CabName) -> Self {
        match name {
            CabName::A => Self::A,
            CabName::B => Self::B,
        }
    }
}

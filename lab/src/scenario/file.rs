//! The shape of a scenario file. `docs/scenarios.md` explains the keys.

use std::collections::BTreeMap;

use etcs_railway::files::Spanned;
use etcs_railway::{CrossingControl, Direction, NationalValuesFile};
use serde::Deserialize;
use serde::de::IgnoredAny;

pub(super) const KIND: &str = "scenario";
pub(super) const VERSION: u32 = 1;

pub(super) type Text = Spanned<String>;
pub(super) type Number = Spanned<f64>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ScenarioFile {
    /// Followed before the file is read.
    #[serde(rename = "extends")]
    _extends: Option<IgnoredAny>,
    pub(super) title: Option<String>,
    pub(super) layout: Text,
    pub(super) timetable: Option<Text>,
    pub(super) assumptions: Option<Text>,
    pub(super) start_time: Option<Text>,
    pub(super) time_limit_s: Option<Number>,
    #[serde(default)]
    pub(super) national_values: NationalValuesFile,
    #[serde(default)]
    pub(super) level_crossings: BTreeMap<Text, Spanned<CrossingControl>>,
    pub(super) units: BTreeMap<Text, UnitRow>,
    #[serde(default)]
    pub(super) drivers: BTreeMap<Text, DriverRow>,
    #[serde(default)]
    pub(super) dispatcher: DispatcherRow,
    #[serde(default)]
    pub(super) combining: Vec<CombiningRow>,
    #[serde(default)]
    pub(super) remedies: Vec<Text>,
    #[serde(default)]
    pub(super) fitted: Vec<Text>,
    #[serde(default)]
    pub(super) faults: BTreeMap<Text, FaultRow>,
    #[serde(default)]
    pub(super) expect: ExpectRow,
    pub(super) lesson: Option<LessonRow>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct UnitRow {
    #[serde(rename = "type")]
    pub(super) kind: Text,
    pub(super) engine: Option<Spanned<u32>>,
    pub(super) track: Option<Text>,
    pub(super) at_m: Option<Number>,
    pub(super) direction: Option<Direction>,
    pub(super) behind: Option<Text>,
    pub(super) leading_cab: Option<CabName>,
    pub(super) ato: Option<Spanned<Vec<super::journeys::TimingRow>>>,
    #[serde(default)]
    pub(super) position: Knowledge,
}

#[derive(Clone, Copy, Deserialize)]
pub(super) enum CabName {
    A,
    B,
}

/// What an EVC knows of its position when the run begins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Knowledge {
    #[default]
    Valid,
    Invalid,
    Unknown,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct DriverRow {
    pub(super) unit: Text,
    pub(super) cab: Option<CabName>,
    #[serde(default)]
    pub(super) knows: BTreeMap<String, String>,
    #[serde(default)]
    pub(super) duty: Vec<Text>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct DispatcherRow {
    #[serde(default)]
    pub(super) plan: Vec<Text>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct FaultRow {
    pub(super) cause: Text,
    pub(super) when: Option<Text>,
    pub(super) after_s: Option<Number>,
    pub(super) until: Option<Text>,
    pub(super) for_s: Option<Number>,
    pub(super) per_hour: Option<Number>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CombiningRow {
    pub(super) first: Text,
    pub(super) second: Text,
    pub(super) track: Text,
    pub(super) stop_m: [Number; 2],
    pub(super) coupler: Text,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ExpectRow {
    #[serde(default)]
    pub(super) in_order: Vec<Text>,
    #[serde(default)]
    pub(super) never: Vec<Text>,
    #[serde(default)]
    pub(super) findings: Vec<Text>,
    #[serde(default)]
    pub(super) accidents: Vec<Text>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LessonRow {
    pub(super) subject: Option<String>,
    pub(super) briefing: String,
    #[serde(default)]
    pub(super) briefings: BTreeMap<Text, String>,
    #[serde(default)]
    pub(super) steps: Vec<StepRow>,
    #[serde(default)]
    pub(super) mistakes: Vec<MistakeRow>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StepRow {
    pub(super) seat: Text,
    #[serde(rename = "do")]
    pub(super) words: String,
    pub(super) done_when: Text,
    pub(super) after: Option<Text>,
    pub(super) within_s: Option<Number>,
    #[serde(default)]
    pub(super) hint: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MistakeRow {
    pub(super) event: Text,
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

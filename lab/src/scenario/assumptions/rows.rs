//! A file of assumptions as it is written.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::campaign::RiskRow;
use crate::scenario::file::{FaultRow, Number, Text};

/// How long people take, and how likely each cause is. It is laid over the built-in `general`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct AssumptionsFile {
    /// The scenario on which `check` tries the causes.
    #[serde(rename = "checked_against")]
    _checked_against: Option<String>,
    pub(super) people: PeopleRow,
    /// The probability for each action, by the kind of error.
    pub(super) human_error: BTreeMap<String, Number>,
    pub(super) risk: RiskRow,
    /// What a campaign draws from, by name.
    #[serde(default)]
    pub(super) causes: BTreeMap<Text, CauseRow>,
}

/// People's times, each from the least to the most seconds.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct PeopleRow {
    /// From a prompt or a sound to a driver's answer.
    pub(super) acknowledging_s: [Number; 2],
    /// From seeing that a command is due to giving it.
    pub(super) commanding_s: [Number; 2],
    /// Until somebody wonders why nothing happens.
    pub(super) patience_s: [Number; 2],
    /// To clear a matter up by radio.
    pub(super) calling_s: [Number; 2],
    /// On every human error.
    pub(super) stress_factor: Number,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct CauseRow {
    /// A scenario whose faults and remedies it takes.
    pub(super) scenario: Option<Text>,
    /// A scenario that is run as it is, in place of the campaign's.
    pub(super) own_scenario: Option<Text>,
    pub(super) title: Option<String>,
    /// What could be done against it.
    pub(super) action: Option<String>,
    /// How that could be done.
    pub(super) method: Option<String>,
    /// Its own faults, by name.
    #[serde(default)]
    pub(super) faults: BTreeMap<Text, FaultRow>,
    /// Those whose saving is to be measured.
    #[serde(default)]
    pub(super) remedies: Vec<Text>,
    /// In one run.
    pub(super) probability: Option<Number>,
    /// In place of `probability`, a kind of `human_error`.
    pub(super) error: Option<Text>,
    /// Of the runs, those in which that error can be made.
    pub(super) share: Option<Number>,
    /// The least and the most time to repair.
    pub(super) for_s: Option<[Number; 2]>,
}

//! What a finished run leaves. Its JSON is what `run --json` prints.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::Event;

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    pub scenario: String,
    pub seed: u64,
    pub passed: bool,
    pub simulated_s: f64,
    /// Of every message between nodes, with its tick.
    pub digest: String,
    /// Empty for a run in one process.
    pub processes: Vec<Process>,
    /// The modes that each unit went through.
    pub modes: BTreeMap<String, Vec<&'static str>>,
    /// The ids that the monitor raised, each once.
    pub findings: Vec<String>,
    pub accidents: Vec<AccidentReport>,
    /// How much later the drivers finished than in the same run without its faults, summed.
    pub delay_min: f64,
    /// What was expected, and what happened instead.
    pub failures: Vec<String>,
    #[serde(skip)]
    pub timeline: Vec<Event>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Process {
    pub role: String,
    pub pid: u32,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AccidentReport {
    pub kind: String,
    pub time_s: f64,
    pub description: String,
}

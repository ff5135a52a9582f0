//! What a finished run leaves. Its JSON is what `run --json` prints.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Event;

#[derive(Clone, Debug, Deserialize, Serialize)]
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
    pub modes: BTreeMap<String, Vec<String>>,
    /// The ids that the monitor raised, each once.
    pub findings: Vec<String>,
    pub finding_details: Vec<FindingReport>,
    pub accidents: Vec<AccidentReport>,
    /// The remedies that were on.
    pub remedies: Vec<String>,
    /// How much later the drivers finished than in the same run without its faults, summed.
    pub delay_min: f64,
    /// How many of the timetable's trains reached their last call.
    pub journeys: usize,
    /// Those of the timetable, in its order.
    pub trains: Vec<Journey>,
    /// What was expected, and what happened instead.
    pub failures: Vec<String>,
    #[serde(skip)]
    pub timeline: Vec<Event>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Process {
    pub role: String,
    pub pid: u32,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct AccidentReport {
    pub kind: String,
    pub time_s: f64,
    pub description: String,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct FindingReport {
    pub id: String,
    pub time_s: f64,
    pub unit: String,
    pub description: String,
}

/// How one train of the timetable ran.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Journey {
    pub running_number: String,
    pub unit: String,
    pub completed: bool,
    /// At the last planned time that it reached. Negative if it was early.
    pub delay_s: Option<f64>,
    pub calls: Vec<CallReport>,
}

/// Times count from the start of the run.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct CallReport {
    pub track: String,
    pub stops: bool,
    pub planned_arrival_s: Option<f64>,
    pub arrival_s: Option<f64>,
    /// Where the train does not stop, these two are for its passing.
    pub planned_departure_s: Option<f64>,
    pub departure_s: Option<f64>,
}

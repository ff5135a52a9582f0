//! Scenarios, and assembling, running and judging them.

mod assemble;
mod bench;
mod campaign;
mod check;
mod checklist;
mod comparison;
mod director;
mod event;
mod finishes;
mod html;
mod junit;
mod links;
mod observer;
mod outcome;
mod picture;
mod power;
mod recording;
mod report;
mod run;
mod saving;
mod scenario;
mod schema;
mod shelf;
mod soak;
#[cfg(feature = "stack")]
pub mod stack;
mod stored;
mod template;
mod timings;
mod verdict;

pub use bench::{BenchOptions, BenchReport, Benchmark};
pub use campaign::{
    CampaignOptions, CauseResult, Estimate, HazardLog, RemedyResult, Risk, Split, campaign, open_campaign,
};
pub use check::{built_in_text, check_file, control_table};
pub use comparison::{ControlResult, Investigated, Spread, compare_controls, runs_in_comparison};
pub use event::Event;
pub use junit::{TestCase, junit};
pub use outcome::{AccidentReport, CallReport, FindingReport, Journey, Outcome, Process};
pub use recording::{Recording, Verification};
pub use run::{Keep, RunError, run, run_and_keep};
pub use saving::{check_output, save};
pub use scenario::{CauseHelp, Parameter, Scenario, causes};
pub use schema::{schema_of_any_file, schemas};
pub use shelf::built_in_scenarios;
pub use soak::{SoakFailure, SoakOptions, SoakReport, soak};
pub use template::{Started, Template};

//! Scenarios, and assembling, running and judging them.

mod assemble;
mod check;
mod director;
mod event;
mod observer;
mod outcome;
mod run;
mod scenario;
mod shelf;
mod soak;
#[cfg(feature = "stack")]
pub mod stack;
mod stored;
mod timings;
mod verdict;

pub use check::{check_file, control_table};
pub use event::Event;
pub use outcome::{AccidentReport, CallReport, Journey, Outcome, Process};
pub use run::run;
pub use scenario::Scenario;
pub use shelf::built_in_scenarios;
pub use soak::{SoakFailure, SoakOptions, SoakReport, soak};

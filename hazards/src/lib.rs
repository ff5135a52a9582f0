//! The monitor, which judges a run from the truth and from what was done. It never sees a fault.

mod accidents;
mod authority;
mod catalogue;
mod combining;
mod crossings;
mod driverless;
mod interlocking;
mod monitor;
mod permissions;
mod platforms;
mod pulse;
mod report;
mod restrictions;
mod semi_automatic;
mod whereabouts;

pub use authority::UNPROTECTED_AUTHORITY;
pub use catalogue::findings;
pub use combining::CombiningPlan;
pub use crossings::{OPEN_CROSSING, Passage};
pub use monitor::Monitor;
pub use report::{Accident, AccidentKind, Finding};

//! Simulated drivers and dispatchers, in seats that a person can take over.
//!
//! They read the same views as the pages do, and work the same controls.

mod attendant;
mod dispatcher;
mod driver;
mod mind;
mod seat;

pub use attendant::Attendant;
pub use dispatcher::{CombiningMove, DispatcherSeat, DispatcherStep};
pub use driver::{DriverSeat, DriverStep, StoppingPlace};
pub use seat::{Brief, Task, Times};

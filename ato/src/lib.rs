//! Automatic driving, always under the supervision of the EVC.

mod driverless;
mod semi_automatic;

pub use driverless::Driverless;
pub use semi_automatic::{Ato, Journey, TimingPoint};

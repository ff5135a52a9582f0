//! Automatic driving, always under the supervision of the EVC.

mod semi_automatic;

pub use semi_automatic::{Ato, Journey, TimingPoint};

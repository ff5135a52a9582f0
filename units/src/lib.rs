//! Distances, speeds and times as distinct types.

mod quantity;
mod tick;

pub use quantity::{Acceleration, Distance, Gradient, Seconds, Speed};
pub use tick::Tick;

//! Distances, speeds and times as distinct types.

mod cache;
mod quantity;
mod tick;

pub use cache::prefetch;
pub use quantity::{Acceleration, Distance, Gradient, Seconds, Speed};
pub use tick::Tick;

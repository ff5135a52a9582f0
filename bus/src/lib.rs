//! The node contract and its two runners.

mod address;
mod chance;
mod digest;
mod host;
mod local;
mod node;
#[cfg(feature = "zenoh")]
pub mod remote;
mod runner;

pub use address::Address;
pub use chance::Chance;
pub use digest::Digest;
pub use local::LocalRunner;
pub use node::{Envelope, Node, Outbox};
pub use runner::{BusError, Nodes, Runner};

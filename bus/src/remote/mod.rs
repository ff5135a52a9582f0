//! The runner for separate processes: protobuf over Zenoh.
//!
//! The lab runs a [`Coordinator`], and every other process calls [`serve`].

mod coordinator;
mod link;
mod peers;
mod post;
mod server;

pub use coordinator::{Coordinator, Patience};
pub use link::Link;
pub use server::serve;

/// The name of the lab's own process among the hosts.
pub const LAB_HOST: &str = "lab";

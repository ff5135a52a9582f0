//! The runner for separate processes: protobuf over Zenoh.
//!
//! The lab runs a [`Coordinator`], and every other process calls [`serve`].

mod coordinator;
mod directory;
mod link;
mod peers;
mod post;
mod server;
mod wiring;

pub use coordinator::{Coordinator, HostState, Patience};
pub use directory::Directory;
pub use link::{Link, MOST_MESSAGE_BYTES};
pub use server::serve;
pub use wiring::Wiring;

/// The name of the lab's own process among the hosts.
pub const LAB_HOST: &str = "lab";

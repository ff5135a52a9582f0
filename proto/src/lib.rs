//! All that crosses a process boundary: the protobuf messages and their generated types.

mod defects;
mod payload;
mod vehicle_defects;
mod views;
mod words;

#[allow(clippy::all, unreachable_pub)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/etcs_lab.v1.rs"));
    #[cfg(feature = "json")]
    include!(concat!(env!("OUT_DIR"), "/etcs_lab.v1.serde.rs"));
}

pub use defects::CrossingDefects;
pub use generated::mail::Payload;
pub use generated::*;
pub use vehicle_defects::VehicleDefects;
pub use words::same_words;

/// The `.proto` files as one `FileDescriptorSet`.
pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));

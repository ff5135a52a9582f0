//! Turns OSRD's RailJSON networks and rolling stock into layout and train files.

mod json;
mod network;
mod places;
mod report;
mod rolling_stock;
mod text;

use etcs_railway::files::{Diagnostics, Source};

pub use report::Report;

/// A file that is known to load, and how it differs from its source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// TOML.
    pub text: String,
    /// Such as `a layout with 4 tracks, 1 points, 5 boards and 6 routes`.
    pub summary: String,
    pub report: Report,
}

/// Converts a network to a layout equipped for Level 2, or rolling stock to a train.
pub fn railjson(source: &Source) -> Result<Imported, Diagnostics> {
    match json::kind_of(source)? {
        json::Kind::Network => network::import(source),
        json::Kind::RollingStock => rolling_stock::import(source),
    }
}

//! The interlocking, driven through its mail.

mod bench;
mod cancelling;
mod conflicts;
mod moving_points;
mod on_sight;
mod random_events;
mod release;
mod reporting;

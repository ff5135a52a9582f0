//! The interlocking, driven through its mail.

mod bench;
mod blocking;
mod cancelling;
mod conflicts;
mod crossings;
mod defeated_locks;
mod flank;
mod lineside;
mod moving_points;
mod on_sight;
mod overlaps;
mod random_events;
mod recovery;
mod release;
mod reporting;
mod shunting;
mod single_line;

//! The monitor, fed with made-up truths.

mod accidents;
mod early_on_sight_route;
mod interlocking;
mod rig;
mod unprotected_authority;

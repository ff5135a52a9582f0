//! The radio block centre. `docs/rbc.md` gives its rules.

mod authority;
mod centre;
mod dispatcher;
mod location;
mod motion;
mod path;
mod questions;
mod radio;
mod register;
mod signalling;
mod train;

pub use centre::Rbc;

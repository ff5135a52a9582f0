//! The radio block centre. `docs/rbc.md` gives its rules.

mod area;
mod authority;
mod centre;
mod crossings;
mod defects;
mod dispatcher;
mod handover;
mod location;
mod motion;
mod orders;
mod path;
mod questions;
mod radio;
mod register;
mod restart;
mod signalling;
mod train;

pub use centre::Rbc;

//! Routes, their locks and the control of level crossings. It knows the layout, and of trains only what train detection and the RBCs say.

mod blocking;
mod cancelling;
mod clearing;
mod conditions;
mod crossing;
mod field;
mod locks;
mod node;
mod overlap;
mod passage;
mod points;
mod release;
mod report;
mod resetting;
mod restart;
mod setting;
mod signals;
mod state;
mod topology;

pub use crossing::CrossingController;
pub use node::Interlocking;

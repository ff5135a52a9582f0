//! Routes and their locks. It knows the layout, and of trains only what train detection and the RBCs say.

mod cancelling;
mod field;
mod locks;
mod node;
mod passage;
mod points;
mod report;
mod setting;
mod state;

pub use node::Interlocking;

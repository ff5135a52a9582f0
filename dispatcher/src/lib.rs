//! Traffic control and the console page. It knows the layout, and what the interlocking and the RBCs tell it.

mod alarms;
mod commands;
mod crossings;
mod defects;
mod diagram;
mod indications;
mod management;
mod node;
mod orders;
mod picture;
mod restarts;
mod spoken;
mod traffic;
mod trains;
mod voice;
mod whereabouts;

pub use diagram::diagram;
pub use node::Dispatcher;

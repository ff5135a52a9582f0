//! Traffic control and the console page. It knows the layout, and what the interlocking and the RBCs tell it.

mod commands;
mod diagram;
mod indications;
mod node;
mod orders;
mod trains;
mod voice;

pub use diagram::diagram;
pub use node::Dispatcher;

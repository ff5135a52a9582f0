//! Reading users' files, and saying exactly what is wrong with them.

mod diagnostic;
mod parse;
mod reader;
mod source;
mod tree;

pub use diagnostic::{Diagnostic, Diagnostics, hint};
pub use reader::Reader;
pub use source::Source;
pub use toml::Spanned;

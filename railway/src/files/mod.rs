//! Reading users' files, and saying exactly what is wrong with them.

mod diagnostic;
mod format;
mod parse;
mod reader;
mod source;
mod spanned;
mod tree;

pub use diagnostic::{Diagnostic, Diagnostics, hint};
pub use format::Format;
pub use reader::Reader;
pub use source::Source;
pub use spanned::Spanned;

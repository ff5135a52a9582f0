//! Reading users' files, and saying exactly what is wrong with them.

mod any_case;
mod diagnostic;
mod encoding;
mod format;
mod json;
mod lists;
mod parse;
mod reader;
mod source;
mod spanned;
mod tree;

pub use any_case::{given_twice, in_any_case};
pub(crate) use diagnostic::nearest;
pub use diagnostic::{Diagnostic, Diagnostics, hint};
pub use encoding::decomposed;
pub use format::Format;
pub use reader::Reader;
pub use source::Source;
pub use spanned::Spanned;

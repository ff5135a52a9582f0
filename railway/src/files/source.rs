//! The text of a file. All that users write comes in through here.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::{Diagnostic, encoding};

/// Far above any real network, and small enough to refuse a wrong file at once.
const MOST_BYTES: u64 = 256 << 20;

/// A file's text, under the name by which messages refer to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    /// Drops a byte-order mark, ends each line with `\n`, and composes accents.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: encoding::tidy(text.into()) }
    }

    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        if file.metadata().is_ok_and(|it| it.len() > MOST_BYTES) {
            return Err(too_large(&name));
        }
        Self::from_reader(&name, file)
    }

    /// Takes UTF-8, UTF-16 and Windows-1252.
    pub fn from_reader(name: &str, reader: impl Read) -> Result<Self, Diagnostic> {
        let mut bytes = Vec::new();
        reader.take(MOST_BYTES + 1).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
        if bytes.len() as u64 > MOST_BYTES {
            return Err(too_large(name));
        }
        Ok(Self::new(name, encoding::decode(bytes).map_err(|cause| Diagnostic::of_file(name, cause))?))
    }
}

fn too_large(name: &str) -> Diagnostic {
    Diagnostic::of_file(name, format!("is larger than {} MiB", MOST_BYTES >> 20))
}

fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::of_file(name, format!("cannot be read: {error}"))
}

//! The text of a file.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::Diagnostic;

/// Far above any real network, and small enough to refuse a wrong file at once.
const SIZE_LIMIT: u64 = 256 << 20;

/// A file's text, under the name by which messages refer to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        let name = path.display().to_string();
        Self::from_reader(&name, File::open(path).map_err(|error| unreadable(&name, &error))?)
    }

    /// Takes UTF-8, UTF-16 with a byte-order mark, and otherwise Windows-1252.
    pub fn from_reader(name: &str, reader: impl Read) -> Result<Self, Diagnostic> {
        let mut bytes = Vec::new();
        reader.take(SIZE_LIMIT + 1).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
        if bytes.len() as u64 > SIZE_LIMIT {
            return Err(Diagnostic::of_file(name, format!("is larger than {} MiB", SIZE_LIMIT >> 20)));
        }
        let text = match Encoding::for_bom(&bytes) {
            Some((encoding, _)) => encoding.decode(&bytes).0.into_owned(),
            None => String::from_utf8(bytes)
                .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned()),
        };
        Ok(Self::new(name, text))
    }
}

fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::of_file(name, format!("cannot be read: {error}"))
}

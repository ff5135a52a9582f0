//! What `--json` prints, and the files that commands write.

use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

use crate::failure::Failure;

pub(crate) fn json_line(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    writeln!(out, "{}", serde_json::to_string(value)?)
}

/// Whatever was at `path` stays whole until the new file is.
pub(crate) fn save(path: &Path, text: &str) -> Result<(), Failure> {
    let refuse = |error| Failure::BadInput(format!("{}: cannot be written: {error}", path.display()));
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return std::fs::write(path, text).map_err(refuse);
    }
    let mut partial = path.as_os_str().to_owned();
    partial.push(format!(".{}.partial", std::process::id()));
    let saved = std::fs::write(&partial, text).and_then(|()| std::fs::rename(&partial, path));
    saved.inspect_err(|_| drop(std::fs::remove_file(&partial))).map_err(refuse)
}

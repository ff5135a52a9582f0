//! Writes a file so that a failure loses nothing.

use std::fmt::Display;
use std::fs;
use std::path::Path;

use etcs_railway::files::Diagnostic;

use crate::Scenario;

pub(crate) fn unwritable(path: &Path, error: impl Display) -> Diagnostic {
    Diagnostic::of_file(&path.display().to_string(), format!("cannot be written: {error}"))
}

impl Scenario {
    /// Refuses a file to write that is one of those that the scenario was read from.
    pub fn check_output(&self, path: &Path) -> Result<(), Diagnostic> {
        let is_same =
            |name: &str| Path::new(name).canonicalize().is_ok_and(|it| path.canonicalize().ok() == Some(it));
        match self.spec.files.iter().any(|file| is_same(&file.name)) {
            true => Err(unwritable(path, "it is one of the scenario's own files")),
            false => Ok(()),
        }
    }
}

/// Whatever was at `path` stays whole until the new file is.
pub fn save(path: &Path, text: &str) -> Result<(), Diagnostic> {
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return fs::write(path, text).map_err(|error| unwritable(path, error));
    }
    let mut partial = path.as_os_str().to_owned();
    partial.push(format!(".{}.partial", std::process::id()));
    let saved = fs::write(&partial, text).and_then(|()| fs::rename(&partial, path));
    saved.inspect_err(|_| drop(fs::remove_file(&partial))).map_err(|error| unwritable(path, error))
}

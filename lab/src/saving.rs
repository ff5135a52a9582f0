//! Writes a file so that a failure loses nothing. Every file that a user names is written through here.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use etcs_railway::files::Diagnostic;

use crate::Scenario;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;
/// Of a file's name, in bytes, so that the partial file's name has room for its ending.
const LONGEST_STEM: usize = 200;
/// They stand for files that the shell has opened, and may not be replaced.
const STREAMS: [&str; 3] = ["/dev/stdout", "/dev/stderr", "/dev/fd"];

pub(crate) fn unwritable(path: &Path, error: impl Display) -> Diagnostic {
    Diagnostic::of_file(&path.display().to_string(), format!("cannot be written: {error}"))
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

/// Refuses a file to write that is the one being read.
pub fn check_output(output: &Path, input: &Path) -> Result<(), Diagnostic> {
    match is_same_file(output, input) {
        true => Err(unwritable(output, "the output would replace the input")),
        false => Ok(()),
    }
}

impl Scenario {
    /// Refuses a file to write that is one of those that the scenario was read from.
    pub fn check_output(&self, path: &Path) -> Result<(), Diagnostic> {
        match self.spec.files.iter().any(|file| is_same_file(path, Path::new(&file.name))) {
            true => Err(unwritable(path, "it is one of the scenario's own files")),
            false => Ok(()),
        }
    }
}

/// Whatever was at `path` stays whole until the new file is.
pub fn save(path: &Path, text: &str) -> Result<(), Diagnostic> {
    let (draft, mut file) = Draft::beside(path).map_err(|error| unwritable(path, error))?;
    let saved = file.write_all(text.as_bytes()).and_then(|()| draft.complete());
    saved.inspect_err(|_| draft.discard()).map_err(|error| unwritable(path, error))
}

/// A file that is being written.
pub(crate) struct Draft {
    pub(crate) path: PathBuf,
    /// Whose place it takes once it is whole. Absent if it is there already.
    target: Option<PathBuf>,
}

impl Draft {
    /// For a file that is of use before it is whole. It is written in its place, unless that holds one already.
    pub(crate) fn growing(path: &Path) -> io::Result<(Self, File)> {
        match File::create_new(path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Self::beside(path),
            created => Ok((Self { path: path.into(), target: None }, created?)),
        }
    }

    fn beside(path: &Path) -> io::Result<(Self, File)> {
        let old = path.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) || STREAMS.iter().any(|it| path.starts_with(it)) {
            return Ok((Self { path: path.into(), target: None }, File::options().append(true).open(path)?));
        }
        let permissions = old.map(|old| old.permissions());
        if let Some(permissions) = &permissions {
            // Renaming asks only the folder, so the file itself is asked here.
            if permissions.readonly() {
                return Err(io::Error::other("it is read-only"));
            }
            File::options().append(true).open(path)?;
        }
        let target = behind_links(path)?;
        let (partial, file) = create_partial(&target)?;
        // Some file systems have none to set.
        permissions.into_iter().for_each(|permissions| drop(file.set_permissions(permissions)));
        Ok((Self { path: partial, target: Some(target) }, file))
    }

    /// It is on the disk before it has its name, so that a power cut leaves the old file or the new one.
    pub(crate) fn complete(&self) -> io::Result<()> {
        let Some(target) = &self.target else { return Ok(()) };
        File::options().append(true).open(&self.path)?.sync_all()?;
        fs::rename(&self.path, target)
    }

    fn discard(&self) {
        if self.target.is_some() {
            drop(fs::remove_file(&self.path));
        }
    }
}

/// The file that a symbolic link leads to, which need not exist yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(next) = path.read_link() else { return Ok(path) };
        path.pop();
        path.push(next);
    }
    Err(io::Error::other("its symbolic links form a circle"))
}

/// Takes a name that is free, so that it overwrites neither a user's file nor another process's.
fn create_partial(target: &Path) -> io::Result<(PathBuf, File)> {
    let name = target.file_name().ok_or_else(|| io::Error::other("it names no file"))?.to_string_lossy();
    let stem = &name[..name.floor_char_boundary(LONGEST_STEM)];
    let mut number = 1u64;
    loop {
        let path = target.with_file_name(format!("{stem}.{number}.partial"));
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            created => return Ok((path, created?)),
        }
    }
}

//! Where files come from: the built-in library, the disk, or what the lab sent over the bus.

use std::path::Path;

use etcs_proto::run_spec::File;
use etcs_railway::files::{Diagnostic, Reader, Source, Spanned, decomposed, hint};
use include_dir::{Dir, include_dir};

static LIBRARY: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/../library");

/// How messages name the library's folder.
const BUILT_IN: &str = "<built-in>";

/// A kind of file, which is also a folder of the library.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Layout,
    Train,
    Scenario,
    Timetable,
    Assumptions,
}

impl Kind {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Layout => "layout",
            Self::Train => "train",
            Self::Scenario => "scenario",
            Self::Timetable => "timetable",
            Self::Assumptions => "assumptions",
        }
    }

    /// Each with its name, its path and its text.
    pub(crate) fn built_in(self) -> Vec<(&'static str, &'static str, &'static str)> {
        let folder = format!("{}s/", self.word().trim_end_matches('s'));
        let mut folders: Vec<&Dir<'_>> = LIBRARY.get_dir(&folder).into_iter().collect();
        let mut found = Vec::new();
        while let Some(next) = folders.pop() {
            folders.extend(next.dirs());
            found.extend(next.files().filter_map(|file| {
                let path = file.path().to_str()?;
                let name = path.strip_suffix(".toml").or(path.strip_suffix(".csv"))?.strip_prefix(&folder)?;
                Some((name, path, file.contents_utf8()?))
            }));
        }
        found.sort_unstable();
        found
    }
}

/// The names of the built-in scenarios, in order.
pub fn built_in_scenarios() -> Vec<&'static str> {
    Kind::Scenario.built_in().into_iter().map(|(name, ..)| name).collect()
}

/// As the library spells it.
pub(crate) fn built_in_name(source: &Source) -> Option<&str> {
    let (_, file) = source.name.strip_prefix(BUILT_IN)?.strip_prefix('/')?.split_once('/')?;
    Some(file.rsplit_once('.')?.0)
}

/// Finds files, and keeps each, so that other processes can build the same run without this disk.
#[derive(Default)]
pub(crate) struct Shelf {
    pub(crate) files: Vec<File>,
    /// Only the files that it already holds exist.
    pub(crate) closed: bool,
}

impl Shelf {
    /// Opens what a user named on the command line.
    pub(crate) fn open(&mut self, kind: Kind, reference: &str) -> Result<Source, Diagnostic> {
        self.find(kind, reference, Path::new("")).unwrap_or_else(|| {
            Err(Diagnostic::of_file(reference, not_found(kind)).with_help(suggest(kind, reference)))
        })
    }

    /// Opens what a file names. A path counts from that file's folder.
    pub(crate) fn follow(
        &mut self,
        kind: Kind,
        reference: &Spanned<String>,
        reader: &mut Reader<'_>,
    ) -> Option<Source> {
        let name = reference.get_ref();
        let folder = Path::new(&reader.source_of(reference)?.name).parent().unwrap_or(Path::new(""));
        let Some(found) = self.find(kind, name, folder) else {
            reader.report(reference.span(), format!("`{name}` {}", not_found(kind)), suggest(kind, name));
            return None;
        };
        reader.keep(found.map_err(Into::into))
    }

    /// Turns what a file names into what a user would name on the command line.
    pub(crate) fn resolve(
        &mut self,
        kind: Kind,
        reference: &Spanned<String>,
        reader: &mut Reader<'_>,
    ) -> Option<String> {
        let name = self.follow(kind, reference, reader)?.name;
        Some(if name.starts_with(BUILT_IN) { reference.get_ref().clone() } else { name })
    }

    fn find(&mut self, kind: Kind, reference: &str, folder: &Path) -> Option<Result<Source, Diagnostic>> {
        let mut path = folder.join(reference);
        let own_name = path.display().to_string();
        if !self.closed && !path.exists() {
            path = folder.join(decomposed(reference));
        }
        // In another letter case, a built-in name gives way to a file.
        let is_own =
            || self.files.iter().any(|file| file.name == own_name) || (!self.closed && path.is_file());
        let is_meant = |name: &str| name == reference || (name.eq_ignore_ascii_case(reference) && !is_own());
        let built_in = kind.built_in().into_iter().find(|(name, ..)| is_meant(name));
        let name = match built_in {
            Some((_, path, _)) => format!("{BUILT_IN}/{path}"),
            None => own_name,
        };
        if let Some(file) = self.files.iter().find(|file| file.name == name) {
            return Some(Ok(Source::new(name, &file.text)));
        }
        let source = match built_in {
            Some((.., text)) => Ok(Source::new(name, text)),
            None if self.closed || !path.exists() => return None,
            None => Source::read(&path),
        };
        Some(
            source.inspect(|source| {
                self.files.push(File { name: source.name.clone(), text: source.text.clone() })
            }),
        )
    }
}

fn not_found(kind: Kind) -> String {
    format!("is neither a file nor a built-in {}", kind.word())
}

fn suggest(kind: Kind, wrong: &str) -> Option<String> {
    hint(wrong, kind.built_in().into_iter().map(|(name, ..)| name))
}

//! Starts a user's file as a copy of a built-in one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use etcs_railway::files::{Diagnostic, Reader, Source, hint};

use crate::campaign::shell_word;
use crate::check::{COMBINING, built_in_text};
use crate::saving::unwritable;
use crate::shelf::Kind;

const LESSONS: &str = "lessons/";

/// A kind of file that a user can start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Template {
    Layout,
    Scenario,
    Lesson,
    Train,
    Timetable,
    Assumptions,
}

/// A file that has been started.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Started {
    pub path: PathBuf,
    /// The built-in one that it is a copy of.
    pub original: &'static str,
    /// Commands, or lines for other files, each with what it does.
    pub next: Vec<(String, &'static str)>,
}

impl Template {
    pub const ALL: [Self; 6] =
        [Self::Layout, Self::Scenario, Self::Lesson, Self::Train, Self::Timetable, Self::Assumptions];

    pub fn name(self) -> &'static str {
        if self == Self::Lesson { "lesson" } else { self.kind() }
    }

    /// What its files say that they are.
    pub fn kind(self) -> &'static str {
        self.shelf().word()
    }

    fn shelf(self) -> Kind {
        match self {
            Self::Layout => Kind::Layout,
            Self::Scenario | Self::Lesson => Kind::Scenario,
            Self::Train => Kind::Train,
            Self::Timetable => Kind::Timetable,
            Self::Assumptions => Kind::Assumptions,
        }
    }

    fn usual_original(self, as_csv: bool) -> &'static str {
        match self {
            Self::Layout => "station",
            Self::Scenario => "procedures/departure",
            Self::Lesson => "lessons/departure",
            Self::Train => "sprinter",
            Self::Timetable if as_csv => "single-line-meets",
            Self::Timetable => "corridor-overtaking",
            Self::Assumptions => "general",
        }
    }

    /// The page of the manual that explains its keys.
    fn page(self) -> &'static str {
        match self {
            Self::Layout | Self::Train => "layouts",
            Self::Scenario => "scenarios",
            Self::Lesson => "training",
            Self::Timetable => "traffic",
            Self::Assumptions => "campaigns",
        }
    }

    /// Copies a built-in file, or the usual one, to a path that is free. Without a path it finds one in the current folder.
    pub fn start(self, original: Option<&str>, path: Option<&Path>) -> Result<Started, Diagnostic> {
        let (original, file, text) =
            self.original(original.unwrap_or(self.usual_original(path.is_some_and(is_csv))))?;
        let as_csv = is_csv(Path::new(file));
        let extension = if as_csv { "csv" } else { "toml" };
        let path = path.map_or_else(|| self.free_path(extension), Path::to_owned);
        if is_csv(&path) != as_csv {
            let why = format!("its name must end in `.{extension}`, as that of `{original}` does");
            return Err(unwritable(&path, why));
        }
        let heading =
            format!("# Started from the built-in `{original}`. docs/{}.md explains it.\n", self.page());
        create(&path, &(heading + &retitled(text)))?;
        Ok(Started { next: self.next_steps(&path, text), path, original })
    }

    /// Its name, its path and its text. A lesson needs no folder in its name.
    fn original(self, name: &str) -> Result<(&'static str, &'static str, &'static str), Diagnostic> {
        let folder = if self == Self::Lesson { LESSONS } else { "" };
        let all = self.shelf().built_in();
        let known = || all.iter().filter_map(|file| Some((file.0.strip_prefix(folder)?, *file)));
        let short = name.strip_prefix(folder).unwrap_or(name);
        known().find(|(known, _)| *known == short).map(|(_, file)| file).ok_or_else(|| {
            let names = || known().map(|(name, _)| name);
            let in_folder = names().rfind(|known| known.rsplit('/').next() == short.rsplit('/').next());
            Diagnostic::of_file(name, format!("is no built-in {}", self.name()))
                .with_help(hint(in_folder.unwrap_or(short), names()))
        })
    }

    fn free_path(self, extension: &str) -> PathBuf {
        let mut path = PathBuf::from(format!("my-{}.{extension}", self.name()));
        let mut number = 1;
        while path.symlink_metadata().is_ok() {
            number += 1;
            path = format!("my-{}-{number}.{extension}", self.name()).into();
        }
        path
    }

    fn next_steps(self, path: &Path, text: &str) -> Vec<(String, &'static str)> {
        let mut reference = path.display().to_string();
        // It would be taken for the built-in one, or for an option.
        if built_in_text(&reference).is_some() || reference.starts_with('-') {
            reference.insert_str(0, "./");
        }
        let (file, source) = (shell_word(&reference), Source::new("", text));
        let named = |key| Reader::new(&source).peek(key).map(|name| name.into_inner());
        let in_scenario = |key| format!("{key} = {reference:?}");
        let mut next = vec![(format!("etcs-lab check {file}"), "says what is wrong with it")];
        next.extend(match self {
            Self::Layout => vec![
                (format!("etcs-lab soak {file} --runs 3"), "tries it with random traffic"),
                (in_scenario("layout"), "in a scenario, uses it"),
            ],
            Self::Scenario => vec![
                (format!("etcs-lab run {file}"), "prints its timeline, and checks its expectations"),
                (format!("etcs-lab up {file}"), "runs it live, with the pages"),
            ],
            Self::Lesson => vec![
                (format!("etcs-lab run {file}"), "has the simulated crew do every step"),
                (format!("etcs-lab up {file} --paused"), "opens it on the trainer's desk"),
            ],
            Self::Train => vec![(in_scenario("type"), "in a scenario's unit, uses it")],
            Self::Timetable => vec![(in_scenario("timetable"), "in a scenario with its units, uses it")],
            Self::Assumptions => {
                let scenario = named("checked_against").unwrap_or_else(|| COMBINING.into());
                vec![(format!("etcs-lab campaign {scenario} --assumptions {file}"), "ranks the causes")]
            }
        });
        next.extend(named("extends").map(|base| (format!("etcs-lab show {base}"), "prints what it extends")));
        next
    }
}

fn is_csv(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"))
}

/// So that lists and reports tell the copy from the original.
fn retitled(text: &str) -> String {
    let top = &text[..text.find("\n[").unwrap_or(text.len())];
    top.replacen("\ntitle = \"", "\ntitle = \"My copy: ", 1) + &text[top.len()..]
}

fn create(path: &Path, text: &str) -> Result<(), Diagnostic> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(|error| unwritable(folder, error))?;
    }
    let mut file = File::create_new(path).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => {
            Diagnostic::of_file(&path.display().to_string(), "already exists, and is left as it is")
                .with_help(Some("give another name, or none to have one chosen".into()))
        }
        _ => unwritable(path, error),
    })?;
    let written = file.write_all(text.as_bytes());
    written.inspect_err(|_| drop(fs::remove_file(path))).map_err(|error| unwritable(path, error))
}

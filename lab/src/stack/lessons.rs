//! The lessons from which a trainer may choose.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{fs, io};

use etcs_proto::RunSpec;
use etcs_railway::files::{Reader, Source};
use serde::Serialize;

use crate::{Scenario, built_in_scenarios};

const OWN: &str = "Your own files";
const NO_LESSONS: &str = "Scenarios without a checklist";

/// `Entry` in `page/lessons.js`.
#[derive(Clone, Serialize)]
pub(super) struct Entry {
    name: String,
    title: String,
    subject: String,
    briefing: String,
    /// What is wrong with its file, or empty.
    error: String,
}

pub(super) struct Lessons {
    /// What the command line gave. Its seed, assumptions and remedies hold for every lesson.
    first: RunSpec,
    folder: Option<PathBuf>,
    built_in: OnceLock<Vec<Entry>>,
}

fn entry(name: &str, is_own: bool) -> Entry {
    let (name, mut subject) = (name.to_owned(), if is_own { OWN } else { NO_LESSONS }.to_owned());
    let (title, briefing, error) = match Scenario::load(&name) {
        Ok(Scenario { title, lesson: Some(lesson), .. }) => {
            subject = if is_own { subject } else { lesson.subject };
            (title, lesson.briefing, String::new())
        }
        Ok(Scenario { title, .. }) => (title, String::new(), String::new()),
        Err(errors) => (name.clone(), String::new(), errors.to_string()),
    };
    Entry { name, title, subject, briefing, error }
}

/// A file that is too broken to say what it is counts, so that its error is seen.
fn may_be_scenario(path: &Path) -> bool {
    let kind = || Reader::new(&Source::read(path).ok()?).peek("kind");
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml"))
        && kind().is_none_or(|kind| kind.get_ref().eq_ignore_ascii_case("scenario"))
}

impl Lessons {
    pub(super) fn new(first: &Scenario, folder: Option<&Path>) -> io::Result<Self> {
        folder.map(fs::read_dir).transpose()?;
        Ok(Self { first: first.spec.clone(), folder: folder.map(Into::into), built_in: OnceLock::new() })
    }

    /// The trainer's own files are read anew each time, so that changes need no new start.
    pub(super) fn list(&self) -> Vec<Entry> {
        let built_in = self.built_in.get_or_init(|| {
            let mut all: Vec<_> = built_in_scenarios().into_iter().map(|name| entry(name, false)).collect();
            all.sort_by_cached_key(|it| (it.subject == NO_LESSONS, it.subject.clone()));
            all
        });
        self.own_names().iter().map(|name| entry(name, true)).chain(built_in.iter().cloned()).collect()
    }

    /// Only one that is listed: a page cannot have any other file read.
    pub(super) fn load(&self, name: &str) -> Result<Scenario, String> {
        if !built_in_scenarios().contains(&name) && !self.own_names().iter().any(|own| own == name) {
            return Err(format!("`{name}` is not in the list of lessons"));
        }
        Scenario::load(name).and_then(|it| it.varied_like(&self.first)).map_err(|errors| errors.to_string())
    }

    fn own_names(&self) -> Vec<String> {
        let files = self.folder.iter().flat_map(fs::read_dir).flatten().flatten().map(|file| file.path());
        let mut names: Vec<String> =
            files.filter(|path| may_be_scenario(path)).map(|path| path.display().to_string()).collect();
        names.extend(
            Some(self.first.scenario.clone()).filter(|it| !built_in_scenarios().contains(&it.as_str())),
        );
        names.sort();
        names.dedup();
        names
    }
}

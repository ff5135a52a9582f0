//! From an OSRD network to a layout: read, cut into tracks, equip, write.

mod cut;
mod equip;
mod file;
mod graph;
mod lines;
mod switches;
mod write;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use etcs_railway::Layout;
use etcs_railway::files::{Diagnostic, Diagnostics, Source, hint};

use crate::{Imported, Report, json, places};

/// Whole centimetres, so that places which coincide compare equal.
type Cm = i64;
const METRE: Cm = 100;
/// Further faults are only counted, since each costs a search.
const LISTED: usize = 50;

pub(crate) fn import(source: &Source) -> Result<Imported, Diagnostics> {
    let file: file::Network = source.json()?;
    let mut report = Report::default();
    let mut faults = Faults { source, lists: BTreeMap::new(), found: Diagnostics::default(), count: 0 };
    faults.check_ids(&file);
    let mut lines = lines::read(&file, &mut faults, &mut report);
    let switches = switches::read(&file, &mut lines, &mut faults);
    faults.finish()?;
    file.list_ignored(&mut report);

    let mut graph = cut::cut(&lines.all, switches, &mut report);
    graph.equip(&mut report);
    let title = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy();
    let text = write::layout(&graph, &title, &mut report);
    let layout = json::verify(source, &text, Layout::load)?;
    let summary = format!(
        "a layout with {} tracks, {} sections, {} points, {} boards and {} routes",
        layout.tracks.len(),
        layout.sections.len(),
        layout.points.len(),
        layout.boards.values().filter(|board| !board.buffer_stop).count(),
        layout.routes.len()
    );
    Ok(Imported { text, summary, report })
}

/// What is wrong with a network. A method that gives `None` has recorded why.
struct Faults<'a> {
    source: &'a Source,
    /// The text of each object, for the lists that have a fault.
    lists: BTreeMap<&'static str, Vec<&'a str>>,
    found: Diagnostics,
    count: usize,
}

/// An object of the file: its list, its place in that list, and its id.
#[derive(Clone, Copy)]
struct Object<'a>(&'static str, usize, &'a str);

impl Faults<'_> {
    fn at<T>(&mut self, object: Object<'_>, cause: &str) -> Option<T> {
        self.add(object, cause, || None)
    }

    fn unknown<'k, T>(
        &mut self,
        object: Object<'_>,
        what: &str,
        name: &str,
        known: impl IntoIterator<Item = &'k str>,
    ) -> Option<T> {
        self.add(object, &format!("unknown {what} `{name}`"), || hint(name, known))
    }

    fn add<T>(
        &mut self,
        object: Object<'_>,
        cause: &str,
        help: impl FnOnce() -> Option<String>,
    ) -> Option<T> {
        let (Object(list, index, id), source) = (object, self.source);
        self.count += 1;
        if self.count <= LISTED {
            let objects =
                self.lists.entry(list).or_insert_with(|| places::items(places::value(&source.text, [list])));
            let part = places::value(objects.get(index).copied().unwrap_or(&source.text), ["id"]);
            self.found.push(
                places::fault(source, part, &format!("{list}[{index}] `{id}`: {cause}")).with_help(help()),
            );
        }
        None
    }

    fn check_ids(&mut self, file: &file::Network) {
        for (list, ids) in file.ids() {
            let mut seen = BTreeSet::new();
            for (index, id) in ids.into_iter().enumerate().filter(|(_, id)| !seen.insert(*id)) {
                self.at::<()>(Object(list, index, id), "this id is used twice");
            }
        }
    }

    fn finish(mut self) -> Result<(), Diagnostics> {
        if self.count > LISTED {
            let more = format!("has {} more errors than the {LISTED} that follow", self.count - LISTED);
            self.found.push(Diagnostic::of_file(&self.source.name, more));
        }
        self.found.finish(Some(()))
    }
}

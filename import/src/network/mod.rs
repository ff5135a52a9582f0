//! From an OSRD network to a layout: read, cut into tracks, equip, write.

mod cut;
mod equip;
mod file;
mod graph;
mod lines;
mod switches;
mod write;

use std::path::Path;

use etcs_railway::Layout;
use etcs_railway::files::{Diagnostic, Diagnostics, Source, hint};

use crate::{Imported, Report, json};

/// Whole centimetres, so that places which coincide compare equal.
type Cm = i64;
const METRE: Cm = 100;

pub(crate) fn import(source: &Source) -> Result<Imported, Diagnostics> {
    let file: file::Network = source.json()?;
    let mut report = Report::default();
    let mut faults = Faults { file: &source.name, found: Diagnostics::default() };
    let mut lines = lines::read(&file, &mut faults, &mut report);
    let switches = switches::read(&file, &mut lines, &mut faults);
    faults.found.finish(Some(()))?;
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
    file: &'a str,
    found: Diagnostics,
}

/// An object of the file: its list, its place in that list, and its id.
#[derive(Clone, Copy)]
struct Object<'a>(&'static str, usize, &'a str);

impl Faults<'_> {
    fn at<T>(&mut self, object: Object<'_>, cause: &str) -> Option<T> {
        self.found.push(self.diagnostic(object, cause));
        None
    }

    fn unknown<'k, T>(
        &mut self,
        object: Object<'_>,
        what: &str,
        name: &str,
        known: impl IntoIterator<Item = &'k str>,
    ) -> Option<T> {
        let fault = self.diagnostic(object, &format!("unknown {what} `{name}`"));
        self.found.push(fault.with_help(hint(name, known)));
        None
    }

    fn diagnostic(&self, Object(list, index, id): Object<'_>, cause: &str) -> Diagnostic {
        Diagnostic::of_file(self.file, crate::text::one_line(&format!("{list}[{index}] `{id}`: {cause}")))
    }
}

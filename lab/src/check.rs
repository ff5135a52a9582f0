//! Validates a file of any kind.

use std::path::Path;

use etcs_railway::files::{Diagnostics, Reader, Source};
use etcs_railway::timetable::Timetable;
use etcs_railway::{Layout, UnitType};

use crate::Scenario;
use crate::shelf::{Kind, Shelf};

/// Checks a file, or something built in, with all that it names. Gives a line about what it holds.
pub fn check_file(reference: &str) -> Result<String, Diagnostics> {
    let built_in = |kind| Shelf { closed: true, ..Shelf::default() }.open(kind, reference).ok();
    let source =
        match [Kind::Scenario, Kind::Layout, Kind::Train, Kind::Timetable].into_iter().find_map(built_in) {
            Some(source) => source,
            None => Source::read(Path::new(reference))?,
        };
    let timetable = || Timetable::check(&source).map(|trains| format!("a timetable with {trains} trains"));
    if Timetable::is_csv(&source) {
        return timetable();
    }
    let mut reader = Reader::new(&source);
    let summary = reader.kind().and_then(|kind| {
        let checked = match kind.get_ref().as_str() {
            "layout" => Layout::load(&source).map(|layout| describe(&layout)),
            "train" => UnitType::load(&source).map(|unit| format!("a train of {} m", unit.length.metres())),
            "timetable" => timetable(),
            "scenario" => Scenario::load(reference).map(|scenario| {
                format!(
                    "a scenario with {} units and {} faults",
                    scenario.railway.units.len(),
                    scenario.faults.len()
                )
            }),
            _ => return reader.unknown("kind", &kind, ["layout", "train", "timetable", "scenario"]),
        };
        reader.keep(checked)
    });
    reader.finish(summary)
}

/// The control table of a layout, built in or in a file.
pub fn control_table(layout: &str) -> Result<String, Diagnostics> {
    Ok(Layout::load(&Shelf::default().open(Kind::Layout, layout)?)?.control_table())
}

fn describe(layout: &Layout) -> String {
    let (tracks, points, routes) = (layout.tracks.len(), layout.points.len(), layout.routes.len());
    format!("a layout with {tracks} tracks, {points} points and {routes} routes")
}

//! Validates a file of any kind.

use std::path::Path;

use etcs_railway::files::{Diagnostics, Reader, Source};
use etcs_railway::timetable::Timetable;
use etcs_railway::{Layout, UnitType};

use crate::Scenario;
use crate::shelf::{Kind, Shelf, built_in_name};

/// Assumptions are checked against a scenario, since their causes name its trains and people. This, unless they say.
pub(crate) const COMBINING: &str = "combining/base";

fn built_in(name: &str) -> Option<Source> {
    let kinds = [Kind::Scenario, Kind::Layout, Kind::Train, Kind::Timetable, Kind::Assumptions];
    kinds.into_iter().find_map(|kind| Shelf { closed: true, ..Shelf::default() }.open(kind, name).ok())
}

/// The file of a built-in scenario, layout, train, timetable or set of assumptions.
pub fn built_in_text(name: &str) -> Option<String> {
    built_in(name).map(|source| source.text)
}

/// Checks a file, or something built in, with all that it names. Gives a line about what it holds.
pub fn check_file(reference: &str) -> Result<String, Diagnostics> {
    let path = Path::new(reference);
    let is_meant = |source: &Source| built_in_name(source) == Some(reference) || !path.is_file();
    let source = built_in(reference).filter(is_meant).map_or_else(|| Source::read(path), Ok)?;
    let timetable =
        || Timetable::check(&source).map(|trains| format!("a timetable with {}", counted(trains, "train")));
    if Timetable::is_csv(&source) {
        return timetable();
    }
    let mut reader = Reader::new(&source);
    let summary = reader.kind().and_then(|kind| {
        let checked = match kind.get_ref().as_str() {
            "layout" => Layout::load(&source).map(|layout| describe(&layout)),
            "train" => UnitType::load(&source).map(|unit| format!("a train of {} m", unit.length.metres())),
            "timetable" => timetable(),
            "assumptions" => {
                let against = match reader.peek("checked_against") {
                    Some(name) => Shelf::default().resolve(Kind::Scenario, &name, &mut reader)?,
                    None => COMBINING.to_owned(),
                };
                Scenario::load(&against)
                    .and_then(|scenario| scenario.with_assumptions(reference)?.assumptions())
                    .map(|read| {
                        format!("assumptions with {} for {against}", counted(read.causes.len(), "cause"))
                    })
            }
            "scenario" => Scenario::load(reference).map(|scenario| {
                let (units, faults) = (scenario.railway.units.len(), scenario.faults.len());
                match &scenario.lesson {
                    Some(lesson) => format!("a lesson with {}", counted(lesson.steps.len(), "step")),
                    None => {
                        format!("a scenario with {} and {}", counted(units, "unit"), counted(faults, "fault"))
                    }
                }
            }),
            _ => {
                return reader.unknown(
                    "kind",
                    &kind,
                    ["layout", "train", "timetable", "scenario", "assumptions"],
                );
            }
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
    let points = format!("{} of points", counted(points, "set"));
    format!("a layout with {}, {points} and {}", counted(tracks, "track"), counted(routes, "route"))
}

fn counted(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

//! The control table: what each route needs, for an engineer to check.

use std::collections::BTreeSet;

use etcs_proto::Lie;

use super::{Layout, Route};
use crate::{PointsId, SectionId};

const HEADINGS: [&str; 8] =
    ["Route", "Length", "Sections", "Points", "Overlap", "Flank", "Fouling", "Shares a section with"];

impl Layout {
    /// A Markdown table with a line for each route.
    pub fn control_table(&self) -> String {
        let mut by_section = vec![Vec::new(); self.sections.len()];
        for route in self.routes.values() {
            route.sections.iter().for_each(|section| by_section[section.index()].push(route));
        }
        let mut rows = vec![HEADINGS.map(String::from)];
        rows.extend(
            self.routes
                .values()
                .map(|route| self.control_row(route, &by_section).map(|cell| cell.replace('|', "\\|"))),
        );
        let widths: [usize; 8] = std::array::from_fn(|column| {
            rows.iter().map(|row| row[column].chars().count()).max().unwrap_or_default()
        });
        rows.insert(1, widths.map(|width| "-".repeat(width)));
        let line = |row: &[String; 8]| {
            row.iter().zip(widths).map(|(cell, width)| format!("| {cell:width$} ")).collect::<String>()
                + "|\n"
        };
        rows.iter().map(line).collect()
    }

    fn control_row(&self, route: &Route, by_section: &[Vec<&Route>]) -> [String; 8] {
        let section = |id: &SectionId| self.sections[*id].name.clone();
        let lie = |&(points, lie): &(PointsId, Lie)| {
            format!("{} {}", self.points[points].name, if lie == Lie::Normal { "N" } else { "R" })
        };
        let overlap = route.overlap.iter().map(|overlap| {
            let needs = list(overlap.sections.iter().map(section).chain(overlap.points.iter().map(lie)));
            format!("{:.0} m for {} s: {needs}", overlap.length.metres(), overlap.release_time.secs())
        });
        let sharing = route.sections.iter().flat_map(|section| &by_section[section.index()]);
        let conflicts: BTreeSet<_> =
            sharing.map(|other| other.name.clone()).filter(|name| *name != route.name).collect();
        [
            route.name.clone(),
            format!("{:.0} m", route.length.metres()),
            list(route.sections.iter().map(section)),
            list(route.points.iter().map(lie)),
            list(overlap),
            list(route.flank.iter().map(|&(points, wanted, _)| lie(&(points, wanted)))),
            list(route.fouling.iter().map(|(foul, _)| section(foul))),
            list(conflicts.into_iter()),
        ]
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    let mut items: Vec<_> = items.collect();
    items.dedup();
    items.join(", ")
}

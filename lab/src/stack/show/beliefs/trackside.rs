//! Sections and points: as they are, and as the interlocking and the console have them.

use std::collections::{BTreeMap, BTreeSet};

use etcs_proto::{ConsoleView, InterlockingState, Lie, Truth};
use etcs_railway::Layout;

use super::{Cell, Table};
use crate::picture::{Picture, Placed, Signalling};

#[derive(Default)]
pub(super) struct Trackside {
    signalling: Signalling,
    /// By points.
    true_lies: BTreeMap<u32, Lie>,
    detected_lies: BTreeMap<u32, Lie>,
}

/// A row, if anybody differs from the truth, which comes first.
fn dissent(matter: String, views: [&str; 3]) -> Option<(String, Vec<Cell>)> {
    let cells = views.map(|view| Cell(view.into(), view != views[0]));
    cells.iter().any(|cell| cell.1).then(|| (matter, cells.into()))
}

impl Trackside {
    pub(super) fn note_truth(&mut self, truth: &Truth) {
        self.true_lies.extend(truth.points.iter().map(|row| (row.points, row.lie())));
    }

    pub(super) fn note_state(&mut self, state: &InterlockingState) {
        self.signalling.note(state);
        self.detected_lies.extend(state.points.iter().map(|row| (row.points, row.lie())));
    }

    pub(super) fn picture<'a>(&self, layout: &Layout) -> Picture<'a> {
        self.signalling.picture(layout)
    }

    pub(super) fn compare(
        &self,
        layout: &Layout,
        units: &[Placed<'_>],
        console: Option<&ConsoleView>,
    ) -> Table {
        let tracks =
            units.iter().flat_map(|unit| &unit.covers).filter_map(|cover| layout.tracks.checked(cover.0));
        let covered: BTreeSet<_> = tracks.map(|track| layout.tracks[track].section).collect();
        let shown = console.iter().flat_map(|view| &view.sections);
        let shown_occupied: BTreeSet<_> = shown.filter(|it| it.occupied).map(|it| &it.name).collect();
        let sections = layout.sections.iter().filter_map(|(id, section)| {
            let views = [
                covered.contains(&id),
                self.signalling.is_occupied(id),
                shown_occupied.contains(&section.name),
            ];
            dissent(
                format!("Section {}", section.name),
                views.map(|it| if it { "occupied" } else { "clear" }),
            )
        });

        let shown_lies: BTreeMap<_, _> =
            console.iter().flat_map(|view| &view.points).map(|it| (&it.name, it.lie())).collect();
        let points = layout.points.iter().filter_map(|(id, points)| {
            let views =
                [self.true_lies.get(&id.0), self.detected_lies.get(&id.0), shown_lies.get(&points.name)];
            let word = |lie: Option<&Lie>| match lie {
                Some(Lie::Normal) => "normal",
                Some(Lie::Reverse) => "reverse",
                _ => "in no end position",
            };
            dissent(format!("Points {}", points.name), views.map(word))
        });
        Table {
            title: "Sections and points that are not as they are shown".into(),
            heads: &["Truth", "Interlocking", "Console"],
            rows: sections.chain(points).collect(),
        }
    }
}

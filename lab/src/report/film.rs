//! The run second by second, for the report's scrubber.

use etcs_hazards::Monitor;
use etcs_proto::{Diagram, InterlockingState};
use etcs_railway::Railway;
use etcs_units::{Speed, Tick};
use serde::Serialize;

use super::UnitTrace;
use crate::picture::{Picture, Placed, Signalling};

const EVERY: u64 = 10;

/// They become one module, so the names at their top levels must differ.
const MODULES: [&str; 5] = [
    include_str!("../../../dispatcher/page/geometry.js"),
    include_str!("../../../dispatcher/page/dom.js"),
    include_str!("../../page/link.js"),
    include_str!("../../page/map.js"),
    include_str!("../../page/scrubber.js"),
];

/// `Shot` in `page/scrubber.js`.
#[derive(PartialEq, Serialize)]
struct Shot<'a> {
    #[serde(flatten)]
    placed: Placed<'a>,
    kmh: f64,
    mode: &'static str,
    run: f64,
}

/// `Film` in `page/scrubber.js`. Each list has an entry only where something changed.
#[derive(Serialize)]
pub(super) struct Film<'a> {
    diagram: Diagram,
    /// By unit.
    units: Vec<Vec<(u64, Shot<'a>)>>,
    pictures: Vec<(u64, Picture<'a>)>,
    end: u64,
    #[serde(skip)]
    signalling: Signalling,
}

fn add_if_new<T: PartialEq>(list: &mut Vec<(u64, T)>, tick: Tick, entry: T) {
    if list.last().is_none_or(|(_, last)| *last != entry) {
        list.push((tick.0, entry));
    }
}

impl<'a> Film<'a> {
    pub(super) fn new(railway: &Railway) -> Self {
        Self {
            diagram: etcs_dispatcher::diagram(&railway.layout),
            units: railway.units.values().map(|_| Vec::new()).collect(),
            pictures: Vec::new(),
            end: 0,
            signalling: Signalling::default(),
        }
    }

    pub(super) fn note_state(&mut self, state: &InterlockingState) {
        self.signalling.note(state);
    }

    /// `is_eventful` takes a shot between the seconds.
    pub(super) fn shoot(
        &mut self,
        tick: Tick,
        is_eventful: bool,
        railway: &'a Railway,
        monitor: &Monitor,
        traces: &[UnitTrace],
    ) {
        self.end = tick.next().0;
        if !is_eventful && !tick.0.is_multiple_of(EVERY) {
            return;
        }
        add_if_new(&mut self.pictures, tick, self.signalling.picture(&railway.layout));
        for (((unit, _), shots), trace) in railway.units.iter().zip(&mut self.units).zip(traces) {
            let shot = Shot {
                placed: Placed::of(railway, monitor, unit),
                kmh: Speed::from_mps(trace.speed_mps).kmh().round(),
                mode: trace.mode.abbreviation(),
                run: trace.run_m.round(),
            };
            add_if_new(shots, tick, shot);
        }
    }

    /// The scrubber's place in the page, its data and its program.
    pub(super) fn markup(&self) -> String {
        let data = serde_json::to_string(self).unwrap_or_default().replace('<', "\\u003c");
        let lines =
            MODULES.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
        let program = lines.collect::<Vec<_>>().join("\n");
        format!(
            "<div id=\"controls\"></div>\n<div id=\"replay\"></div>\n\
             <script id=\"film\" type=\"application/json\">{data}</script>\n<script type=\"module\">\n{program}\n</script>\n"
        )
    }
}

//! Checks the file's objects, and gathers each on the track section where it lies.

use std::collections::BTreeMap;
use std::ops::Range;

use etcs_railway::files::Diagnostic;

use super::file::{Direction, Network, TrackSection};
use super::graph::Board;
use super::{Cm, Faults, METRE, Object};
use crate::Report;
use crate::report::Heading::Changed;
use crate::text::rounded;

/// Leaves room to cut any track section clear of both its ends.
const SHORTEST: Cm = 16;
/// The limits of a layout file.
const LONGEST_M: f64 = 1e6;
const STEEPEST: f64 = 254.0;
const SPEEDS_KMH: (f64, f64) = (5.0, 600.0);

/// One of OSRD's track sections.
#[derive(Default)]
pub(super) struct Line {
    pub(super) name: String,
    pub(super) length: Cm,
    /// The switch at its beginning and at its end.
    pub(super) switches: [Option<usize>; 2],
    pub(super) boards: Vec<Board>,
    pub(super) detectors: Vec<(Cm, String)>,
    pub(super) buffer_stops: Vec<(Cm, String)>,
    pub(super) stations: Vec<(Cm, String)>,
    /// In km/h.
    pub(super) speeds: Vec<(Range<Cm>, f64)>,
    pub(super) slopes: Vec<(Range<Cm>, f64)>,
}

#[derive(Default)]
pub(super) struct Lines<'a> {
    /// In the order of the file.
    pub(super) all: Vec<Line>,
    by_id: BTreeMap<&'a str, usize>,
}

pub(super) fn read<'a>(file: &'a Network, faults: &mut Faults<'_>, report: &mut Report) -> Lines<'a> {
    require_signalling(file, faults);
    let mut lines = Lines::default();
    for (index, track) in file.track_sections.iter().enumerate() {
        let object = Object("track_sections", index, &track.id);
        lines.by_id.insert(&track.id, index);
        lines.all.push(Line::new(track, object, faults, report));
    }
    for (index, signal) in file.signals.iter().enumerate() {
        let object = Object("signals", index, &signal.id);
        if let Some((line, at)) = lines.place(object, &signal.track, signal.position, faults) {
            line.boards.push(Board {
                name: signal.id.clone(),
                at,
                up: signal.direction == Direction::StartToStop,
            });
        }
    }
    for (index, marker) in file.detectors.iter().enumerate() {
        let object = Object("detectors", index, &marker.id);
        if let Some((line, at)) = lines.place(object, &marker.track, marker.position, faults) {
            line.detectors.push((at, marker.id.clone()));
        }
    }
    for (index, marker) in file.buffer_stops.iter().enumerate() {
        let object = Object("buffer_stops", index, &marker.id);
        if let Some((line, at)) = lines.place(object, &marker.track, marker.position, faults) {
            line.buffer_stops.push((at, marker.id.clone()));
        }
    }
    for (index, point) in file.operational_points.iter().enumerate() {
        for part in &point.parts {
            let object = Object("operational_points", index, &point.id);
            if let Some((line, at)) = lines.place(object, &part.track, part.position, faults) {
                line.stations.push((at, point.id.clone()));
            }
        }
    }
    lines.add_speeds(file, faults, report);
    lines
}

fn require_signalling(file: &Network, faults: &mut Faults<'_>) {
    let (missing, why) = match (file.signals.is_empty(), file.detectors.is_empty()) {
        _ if file.track_sections.is_empty() => ("track sections", "there is nothing to run on"),
        (true, true) => {
            ("signals and no detectors", "routes run between signals, over sections that detectors bound")
        }
        (true, false) => ("signals", "they become the marker boards at which routes begin and end"),
        (false, true) => ("detectors", "they bound the sections in which trains are detected"),
        (false, false) => return,
    };
    let fault = Diagnostic::of_file(&faults.source.name, format!("the network has no {missing}: {why}"));
    faults.found.push(fault.with_help(Some("add them in OSRD's editor, and export it again".into())));
}

fn centimetres(metres: f64) -> Cm {
    (metres * METRE as f64).round() as Cm
}

impl Line {
    fn new(track: &TrackSection, object: Object<'_>, faults: &mut Faults<'_>, report: &mut Report) -> Self {
        if track.length <= 0.0 || track.length > LONGEST_M {
            faults.at::<()>(
                object,
                &format!("its length is {} m, and must be above 0 and at most {LONGEST_M}", track.length),
            );
        }
        let length = centimetres(track.length.clamp(0.0, LONGEST_M));
        if length < SHORTEST {
            report.name(Changed, &format!("track sections lengthened to {SHORTEST} cm"), &track.id);
        }
        let mut line = Self { name: track.id.clone(), length: length.max(SHORTEST), ..Self::default() };
        for slope in &track.slopes {
            if slope.begin > slope.end {
                let why = format!("a slope begins at {} m, beyond its end at {} m", slope.begin, slope.end);
                faults.at::<()>(object, &why);
            }
            if slope.gradient.abs() > STEEPEST {
                report.name(Changed, &format!("slopes eased to {STEEPEST} permille"), &track.id);
            }
            let gradient = rounded(slope.gradient.clamp(-STEEPEST, STEEPEST), 2);
            line.slopes.push((line.range([slope.begin, slope.end], object, faults, report), gradient));
        }
        line
    }

    /// The part of a range that lies on it.
    fn range(
        &self,
        [one, other]: [f64; 2],
        object: Object<'_>,
        faults: &mut Faults<'_>,
        report: &mut Report,
    ) -> Range<Cm> {
        let [begin, end] = [one.min(other), one.max(other)].map(centimetres);
        if begin < -METRE {
            faults.at::<()>(
                object,
                &format!("a range from {one} to {other} m begins before `{}` does", self.name),
            );
        } else if end > self.length + METRE {
            report.name(Changed, "ranges cut at the end of their track section", object.2);
        }
        begin.clamp(0, self.length)..end.clamp(0, self.length)
    }
}

impl Lines<'_> {
    pub(super) fn find(&self, object: Object<'_>, track: &str, faults: &mut Faults<'_>) -> Option<usize> {
        let found = self.by_id.get(track).copied();
        found.or_else(|| faults.unknown(object, "track section", track, self.by_id.keys().copied()))
    }

    /// Rounding may have put a place a little beyond an end.
    fn place(
        &mut self,
        object: Object<'_>,
        track: &str,
        at: f64,
        faults: &mut Faults<'_>,
    ) -> Option<(&mut Line, Cm)> {
        let index = self.find(object, track, faults)?;
        let line = &mut self.all[index];
        if !(-METRE..=line.length + METRE).contains(&centimetres(at)) {
            let length = line.length as f64 / METRE as f64;
            return faults.at(object, &format!("{at} m is not on `{track}`, which is {length} m long"));
        }
        let at = centimetres(at).clamp(0, line.length);
        Some((line, at))
    }

    fn add_speeds(&mut self, file: &Network, faults: &mut Faults<'_>, report: &mut Report) {
        for (index, section) in file.speed_sections.iter().enumerate() {
            let (Some(limit), id) = (section.speed_limit, &section.id) else { continue };
            let object = Object("speed_sections", index, id);
            let (kmh, (slowest, fastest)) = (rounded(limit * 3.6, 1), SPEEDS_KMH);
            if limit <= 0.0 {
                faults.at::<()>(object, &format!("its speed limit is {limit}, and must be above 0"));
            } else if !(slowest..=fastest).contains(&kmh) {
                report.name(Changed, &format!("speed limits brought within {slowest} to {fastest} km/h"), id);
            }
            let mut directions = section.track_ranges.iter().flat_map(|range| &range.applicable_directions);
            if directions.any(|direction| !direction.eq_ignore_ascii_case("BOTH")) {
                report.name(Changed, "speed limits for one direction, which now hold for both", id);
            }
            if section.on_routes.as_ref().is_some_and(|routes| !routes.is_empty()) {
                report.name(Changed, "speed limits for some routes, which now hold for all", id);
            }
            for range in &section.track_ranges {
                if let Some(index) = self.find(object, &range.track, faults) {
                    let line = &mut self.all[index];
                    line.speeds.push((
                        line.range([range.begin, range.end], object, faults, report),
                        kmh.clamp(slowest, fastest),
                    ));
                }
            }
        }
    }
}

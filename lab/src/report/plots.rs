//! The speed-distance plot and the time-distance diagram.

use std::collections::VecDeque;

use etcs_proto::SpeedInfo;
use etcs_railway::{Layout, Railway};

use super::{Sample, UnitTrace};
use crate::Outcome;
use crate::html::{Axis, Svg};

const WIDTH: f64 = 1100.0;
const SIDES: (f64, f64) = (60.0, 930.0);
const TOP: f64 = 24.0;
const KMH_PER_MPS: f64 = 3.6;
/// Of the classes `unit-0` and on.
const COLOURS: usize = 4;

type Reading = fn(&SpeedInfo) -> Option<f32>;

const CURVES: [(&str, &str, Reading); 4] = [
    ("intervention", "Intervention", |shown| shown.intervention_kmh),
    ("permitted", "Permitted", |shown| shown.permitted_kmh),
    ("release", "Release speed", |shown| shown.release_kmh),
    ("measured", "Speed on the dial", |shown| Some(shown.speed_kmh)),
];

fn frame(label: &str, x: Axis, y: Axis, [across, up]: [&str; 2]) -> Svg {
    let mut svg = Svg::new(WIDTH, y.pixels.0 + 44.0, label);
    for mark in x.marks() {
        svg.line("grid", [(x.at(mark), y.pixels.0), (x.at(mark), y.pixels.1)]);
        svg.text("middle", (x.at(mark), y.pixels.0 + 16.0), mark);
    }
    for mark in y.marks() {
        svg.line("grid", [(x.pixels.0, y.at(mark)), (x.pixels.1, y.at(mark))]);
        svg.text("end", (x.pixels.0 - 6.0, y.at(mark) + 4.0), mark);
    }
    svg.text("middle", ((x.pixels.0 + x.pixels.1) / 2.0, y.pixels.0 + 36.0), across);
    svg.text("start", (8.0, 12.0), up);
    svg
}

fn legend(svg: &mut Svg, entry: usize, class: &str, words: &str) {
    let y = TOP + 8.0 + entry as f64 * 20.0;
    svg.line(class, [(SIDES.1 + 14.0, y), (SIDES.1 + 40.0, y)]);
    svg.text("start", (SIDES.1 + 46.0, y + 4.0), words);
}

pub(super) fn speed(name: &str, trace: &UnitTrace) -> String {
    let true_kmh = |sample: &Sample| sample.truth.speed_mps.abs() * KMH_PER_MPS;
    let read = |sample: &Sample, reading: Reading| sample.shown.as_ref().and_then(reading).map(f64::from);
    let highest = |sample: &Sample| {
        CURVES.iter().filter_map(|curve| read(sample, curve.2)).fold(true_kmh(sample), f64::max)
    };
    let x = Axis { values: (0.0, trace.run_m), pixels: SIDES };
    let y = Axis {
        values: (0.0, trace.samples.iter().map(highest).fold(10.0, f64::max) * 1.05),
        pixels: (280.0, TOP),
    };
    let mut svg = frame(&format!("The speed of {name}"), x, y, ["metres run", "km/h"]);
    for (entry, (class, words, reading)) in CURVES.into_iter().enumerate() {
        let points: Vec<_> =
            trace.samples.iter().map(|it| Some((x.at(it.run_m), y.at(read(it, reading)?)))).collect();
        let pieces = points.split(Option::is_none).filter(|piece| !piece.is_empty());
        pieces.for_each(|piece| svg.line(class, piece.iter().flatten().copied()));
        legend(&mut svg, entry, class, words);
    }
    svg.line("", trace.samples.iter().map(|sample| (x.at(sample.run_m), y.at(true_kmh(sample)))));
    legend(&mut svg, CURVES.len(), "", "True speed");
    svg.cursor(Some(name), x, y);
    svg.finish()
}

/// By joint: how far along the line it lies, in metres, counted in the tracks' up direction.
fn chainages(layout: &Layout) -> Vec<f64> {
    let mut places: Vec<Option<f64>> = vec![None; layout.joints.len()];
    for start in layout.tracks.values().map(|track| track.from) {
        let mut open = VecDeque::from([(start, 0.0)]);
        while let Some((joint, at_m)) = open.pop_front() {
            if places[joint.index()].is_some() {
                continue;
            }
            places[joint.index()] = Some(at_m);
            open.extend(layout.joints[joint].arriving.iter().map(|way| &layout.tracks[way.track]).map(
                |track| {
                    let length = track.length.metres();
                    if track.from == joint { (track.to, at_m + length) } else { (track.from, at_m - length) }
                },
            ));
        }
    }
    places.into_iter().map(Option::unwrap_or_default).collect()
}

pub(super) fn time_distance(railway: &Railway, units: &[UnitTrace], outcome: &Outcome) -> String {
    let (layout, joints) = (&railway.layout, chainages(&railway.layout));
    let km = |sample: &Sample| {
        let ends = [sample.truth.end_a?, sample.truth.end_b?].map(|end| {
            Some(joints[layout.tracks[layout.tracks.checked(end.track)?].from.index()] + end.at_m)
        });
        Some((ends[0]? + ends[1]?) / 2000.0)
    };
    let all = || units.iter().flat_map(|unit| &unit.samples).filter_map(km);
    let (low, high) = (all().reduce(f64::min).unwrap_or(0.0), all().reduce(f64::max).unwrap_or(0.0));
    let x = Axis { values: (0.0, outcome.simulated_s / 60.0), pixels: SIDES };
    let y = Axis { values: (low - 0.1, high + 0.1), pixels: (420.0, TOP) };
    let mut svg = frame("Where each unit was", x, y, ["minutes", "km, of the middle of each unit"]);
    for (entry, (unit, trace)) in railway.units.values().zip(units).enumerate() {
        let class = format!("unit-{}", entry % COLOURS);
        let points = trace
            .samples
            .iter()
            .filter_map(|it| Some((x.at(it.tick.elapsed().secs() / 60.0), y.at(km(it)?))));
        let end = trace.samples.last().and_then(km).map(|last| (x.pixels.1, y.at(last)));
        svg.line(&class, points.chain(end));
        legend(&mut svg, entry, &class, &unit.name);
    }
    for finding in &outcome.finding_details {
        let at = x.at(finding.time_s / 60.0);
        svg.line("finding lost", [(at, y.pixels.0), (at, y.pixels.1)]);
    }
    legend(&mut svg, units.len(), "finding lost", "A finding");
    svg.cursor(None, x, y);
    svg.finish()
}

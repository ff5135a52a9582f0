//! Fits the automatic schematic to the places that the layout gives.

use std::collections::VecDeque;

use etcs_railway::{JointId, Layout};

use super::schematic::{self, LANE_HEIGHT, Point};

/// Enough to spread a stretch evenly over a run of ten or so joints.
const SMOOTHING_ROUNDS: usize = 100;

/// The line of each track, from its `from` joint to its `to` joint.
pub(super) fn paths(layout: &Layout) -> Vec<Vec<Point>> {
    let schematic = schematic::paths(layout);
    let mut places = vec![[0.0; 2]; layout.joints.len()];
    for (track, path) in layout.tracks.values().zip(&schematic) {
        (places[track.from.index()], places[track.to.index()]) = (path[0], path[path.len() - 1]);
    }
    let shifts = shifts(layout, &places);
    let paths = layout.tracks.values().zip(schematic).map(|(track, path)| {
        if let (Some(from), Some(to)) = (layout.joints[track.from].diagram, layout.joints[track.to].diagram) {
            return vec![from, to];
        }
        let shift =
            |corner: usize| shifts[if 2 * corner < path.len() { track.from } else { track.to }.index()];
        path.iter().enumerate().map(|(corner, [x, y])| [x + shift(corner)[0], y + shift(corner)[1]]).collect()
    });
    paths.collect()
}

/// How far each joint lies from its place in the schematic: as far as its neighbours do, if it has no place of
/// its own. A part of the network without any given place goes below the rest.
fn shifts(layout: &Layout, schematic: &[Point]) -> Vec<Point> {
    let neighbours =
        |joint: JointId| layout.joints[joint].arriving.iter().map(|way| layout.end_of(way.reversed()));
    let given = layout.joints.values().zip(schematic);
    let mut known: Vec<Option<Point>> =
        given.map(|(joint, [x, y])| joint.diagram.map(|to| [to[0] - x, to[1] - y])).collect();
    let mut queue: VecDeque<JointId> =
        layout.joints.iter().filter(|(_, joint)| joint.diagram.is_some()).map(|(id, _)| id).collect();
    let mut following = Vec::new();
    while let Some(joint) = queue.pop_front() {
        for neighbour in neighbours(joint) {
            if known[neighbour.index()].is_none() {
                known[neighbour.index()] = known[joint.index()];
                following.push(neighbour);
                queue.push_back(neighbour);
            }
        }
    }
    let lowest = layout.joints.values().filter_map(|joint| Some(joint.diagram?[1])).reduce(f64::max);
    let top = schematic.iter().map(|[_, y]| *y).fold(0.0, f64::min);
    let below = [0.0, lowest.map_or(0.0, |y| y - top + 2.0 * LANE_HEIGHT)];
    let mut shifts: Vec<Point> = known.into_iter().map(|shift| shift.unwrap_or(below)).collect();
    for &joint in following.iter().cycle().take(SMOOTHING_ROUNDS * following.len()) {
        let count = neighbours(joint).count() as f64;
        shifts[joint.index()] = [0, 1]
            .map(|axis| neighbours(joint).map(|other| shifts[other.index()][axis]).sum::<f64>() / count);
    }
    shifts
}

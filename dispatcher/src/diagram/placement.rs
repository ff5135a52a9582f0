//! Fits the automatic schematic to the places that the layout gives.

use std::collections::VecDeque;

use etcs_railway::{JointId, Layout};

use super::schematic::{LANE_HEIGHT, Schematic};

type Point = [f64; 2];

/// Enough to spread a stretch evenly over a run of ten or so joints.
const SMOOTHING_ROUNDS: usize = 100;

/// The line of each track, from its `from` joint to its `to` joint.
pub(super) fn paths(layout: &Layout) -> Vec<Vec<Point>> {
    let schematic = Schematic::new(layout);
    let shifts = shifts(layout, &schematic.places);
    let place = |joint: JointId| {
        let ([x, y], [dx, dy]) = (schematic.places[joint.index()], shifts[joint.index()]);
        layout.joints[joint].diagram.unwrap_or([x + dx, y + dy])
    };
    let paths = layout.tracks.iter().map(|(id, track)| {
        let (from, to) = (place(track.from), place(track.to));
        let given = [track.from, track.to].iter().all(|&joint| layout.joints[joint].diagram.is_some());
        if given || !schematic.closes_ring(layout, id) {
            return vec![from, to];
        }
        let above = from[1].min(to[1]) - 1.5 * LANE_HEIGHT;
        vec![from, [from[0], above], [to[0], above], to]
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
    let below = [0.0, lowest.map_or(0.0, |y| y + 2.0 * LANE_HEIGHT)];
    let mut shifts: Vec<Point> = known.into_iter().map(|shift| shift.unwrap_or(below)).collect();
    for &joint in following.iter().cycle().take(SMOOTHING_ROUNDS * following.len()) {
        let count = neighbours(joint).count() as f64;
        shifts[joint.index()] = [0, 1]
            .map(|axis| neighbours(joint).map(|other| shifts[other.index()][axis]).sum::<f64>() / count);
    }
    shifts
}

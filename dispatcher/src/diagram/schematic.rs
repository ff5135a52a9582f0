//! Lays a network out from its topology alone: left to right, with a lane for each line that branches off.

use etcs_railway::{Direction, Layout};

use super::columns::columns;
use super::lanes::heights;
use super::runs::{LEFT, RIGHT, Run, Runs};
use super::widths::RAMP;

pub(super) const LANE_HEIGHT: f64 = 110.0;

pub(super) type Point = [f64; 2];

/// The line of each track, from its `from` joint to its `to` joint.
pub(super) fn paths(layout: &Layout) -> Vec<Vec<Point>> {
    let all = Runs::new(layout);
    let x = columns(&all);
    let heights = heights(&all, &x);
    let mut pieces = vec![Vec::new(); layout.tracks.len()];
    for (run, lane) in all.runs.iter().zip(&heights.runs) {
        let ends = run.nodes.map(|node| [x[node], heights.nodes[node] * LANE_HEIGHT]);
        let turns = run.nodes.map(|node| all.nodes[node].turn);
        let paths = draw(run, ends, lane.map(|lane| lane * LANE_HEIGHT), turns);
        for (part, mut path) in run.parts.iter().zip(paths) {
            if part.way.direction == Direction::Down {
                path.reverse();
            }
            pieces[part.way.track.index()].push((part.order, path));
        }
    }
    let joined = pieces.into_iter().map(|mut pieces| {
        pieces.sort_by_key(|(order, _)| *order);
        let mut path: Vec<Point> = pieces.into_iter().flat_map(|(_, path)| path).collect();
        path.dedup();
        path
    });
    joined.collect()
}

/// The path of each part of a run, from left to right.
fn draw(run: &Run, [from, to]: [Point; 2], lane: Option<f64>, turns: [bool; 2]) -> Vec<Vec<Point>> {
    let (xs, count) = (edges(run, from[0], to[0]), run.parts.len());
    let ramp = |side: usize, part: usize| match xs[part + 1] - xs[part] {
        _ if turns[side] => 0.0,
        whole if run.parts[part].room.bare && count > 1 && whole <= 2.0 * RAMP => whole,
        whole => RAMP.min(whole / 3.0).round(),
    };
    let mut course = vec![from];
    if let Some(y) = lane {
        course.extend((y != from[1]).then(|| [from[0] + ramp(LEFT, 0), y]));
        course.extend((y != to[1]).then(|| [to[0] - ramp(RIGHT, count - 1), y]));
    }
    course.push(to);
    let place = |edge: usize| match (edge, lane) {
        (0, _) => from,
        _ if edge == count => to,
        (_, Some(y)) => [xs[edge], y],
        (_, None) => [xs[edge], from[1] + (to[1] - from[1]) * (xs[edge] - from[0]) / (to[0] - from[0])],
    };
    let paths = (0..count).map(|part| {
        let bends = course[1..course.len() - 1].iter().filter(|[x, _]| (xs[part]..=xs[part + 1]).contains(x));
        [place(part)].into_iter().chain(bends.copied()).chain([place(part + 1)]).collect()
    });
    paths.collect()
}

/// The x of each joint of a run. Bare legs keep their width, so that tracks which lie side by side begin together.
fn edges(run: &Run, left: f64, right: f64) -> Vec<f64> {
    let is_rigid = |part: usize| run.parts[part].room.leg && run.parts[part].room.bare;
    let all_rigid = (0..run.parts.len()).all(is_rigid);
    let give = |part: usize| if all_rigid || !is_rigid(part) { run.parts[part].room.width } else { 0.0 };
    let stretch = (right - left - run.width) / (0..run.parts.len()).map(give).sum::<f64>();
    let beyond = (0..run.parts.len()).scan(left, |x, part| {
        *x += run.parts[part].room.width + stretch * give(part);
        Some(x.round())
    });
    std::iter::once(left).chain(beyond).collect()
}

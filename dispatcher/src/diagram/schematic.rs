//! Lays a network out from its topology alone: left to right, with a lane for each line that branches off.

use std::collections::{BTreeMap, VecDeque};

use etcs_railway::{Direction, JointId, Layout, TrackId, Way};

pub(super) const LANE_HEIGHT: f64 = 110.0;

pub(super) struct Schematic {
    /// By joint.
    pub(super) places: Vec<[f64; 2]>,
    /// For each track, the way that is drawn left to right.
    rightwards: Vec<Way>,
}

impl Schematic {
    pub(super) fn new(layout: &Layout) -> Self {
        let rightwards = orient(layout);
        let columns = columns(layout, &rightwards);
        let lanes = lanes(layout, &columns);
        let places = columns.iter().zip(lanes).map(|(&x, lane)| [x as f64, f64::from(lane) * LANE_HEIGHT]);
        Self { places: places.collect(), rightwards }
    }

    /// Whether a track has to run back over what lies between its ends.
    pub(super) fn closes_ring(&self, layout: &Layout, track: TrackId) -> bool {
        let way = self.rightwards[track.index()];
        let x = |way| self.places[layout.end_of(way).index()][0];
        x(way) <= x(way.reversed())
    }
}

/// Long tracks are drawn longer, but far from to scale, and there is always room for two boards and a name.
fn width(layout: &Layout, way: Way) -> i64 {
    let track = &layout.tracks[way.track];
    let least = match (track.platform, track.boards.is_empty()) {
        (true, _) => 280.0,
        (false, false) => 130.0,
        (false, true) => 40.0,
    };
    (8.0 * track.length.metres().sqrt()).min(180.0).max(least) as i64
}

/// A train that runs on keeps its direction on the screen, as far as the topology allows.
fn orient(layout: &Layout) -> Vec<Way> {
    let mut rightwards: Vec<Option<Way>> = vec![None; layout.tracks.len()];
    for (track, _) in layout.tracks.iter() {
        let mut queue = VecDeque::from([Way { track, direction: Direction::Up }]);
        while let Some(way) = queue.pop_front() {
            if rightwards[way.track.index()].is_none() {
                rightwards[way.track.index()] = Some(way);
                queue.extend(layout.exits(way).iter().map(|exit| exit.way));
                queue.extend(layout.exits(way.reversed()).iter().map(|exit| exit.way.reversed()));
            }
        }
    }
    rightwards.into_iter().flatten().collect()
}

/// The x of each joint.
fn columns(layout: &Layout, rightwards: &[Way]) -> Vec<i64> {
    let leaving = |joint: JointId| {
        let ways = layout.joints[joint].arriving.iter().map(|way| way.reversed());
        ways.filter(|way| rightwards[way.track.index()] == *way)
    };
    // Depth first, so that each joint comes after all to its right, except where a ring closes.
    let mut right_to_left = Vec::new();
    let mut seen = vec![false; layout.joints.len()];
    let mut stack: Vec<_> = layout.joints.iter().rev().map(|(joint, _)| (joint, false)).collect();
    while let Some((joint, finished)) = stack.pop() {
        if finished {
            right_to_left.push(joint);
        } else if !std::mem::replace(&mut seen[joint.index()], true) {
            stack.push((joint, true));
            stack.extend(leaving(joint).map(|way| (layout.end_of(way), false)));
        }
    }
    let rank: BTreeMap<JointId, usize> = right_to_left.iter().copied().zip(0..).collect();
    let onward = |joint: JointId| {
        let (rank, steps) = (&rank, leaving(joint).map(|way| (layout.end_of(way), width(layout, way))));
        steps.filter(move |(next, _)| rank[next] < rank[&joint])
    };

    let mut x = vec![0; layout.joints.len()];
    for &joint in right_to_left.iter().rev() {
        for (next, width) in onward(joint) {
            x[next.index()] = x[next.index()].max(x[joint.index()] + width);
        }
    }
    // Pulls a siding that ends to the left up to its points.
    for &joint in &right_to_left {
        let latest = onward(joint).map(|(next, width)| x[next.index()] - width).min();
        x[joint.index()] = latest.unwrap_or(x[joint.index()]);
    }
    x
}

/// The lane of each joint. A line keeps its lane through points that lie normal.
fn lanes(layout: &Layout, columns: &[i64]) -> Vec<i32> {
    let mut lanes: Vec<Option<i32>> = vec![None; layout.joints.len()];
    let mut taken = TakenLanes::default();
    for (track, _) in layout.tracks.iter() {
        let mut branches = VecDeque::from([(track, taken.first_unused())]);
        while let Some((track, near)) = branches.pop_front() {
            let (joints, ends) = claim_line(layout, track, &mut lanes);
            let xs = || joints.iter().chain(&ends).map(|joint| columns[joint.index()]);
            let (false, Some(left), Some(right)) = (joints.is_empty(), xs().min(), xs().max()) else {
                continue;
            };
            let lane = taken.take(near, left, right);
            for joint in joints {
                lanes[joint.index()] = Some(lane);
                branches.extend(layout.joints[joint].arriving.iter().map(|way| (way.track, lane)));
            }
        }
    }
    lanes.into_iter().flatten().collect()
}

/// Claims the joints without a lane on the line through a track. Gives them, and the joints at which it ends.
fn claim_line(layout: &Layout, track: TrackId, lanes: &mut [Option<i32>]) -> (Vec<JointId>, Vec<JointId>) {
    let (mut joints, mut ends) = (Vec::new(), Vec::new());
    for direction in [Direction::Up, Direction::Down] {
        let mut next = Some(Way { track, direction });
        while let Some(way) = next {
            let joint = layout.end_of(way);
            if lanes[joint.index()].is_some() {
                ends.push(joint);
                break;
            }
            lanes[joint.index()] = Some(0);
            joints.push(joint);
            next = layout.exits(way).first().map(|exit| exit.way);
        }
    }
    (joints, ends)
}

/// The right end of each line, by its lane and its left end.
#[derive(Default)]
struct TakenLanes(BTreeMap<(i32, i64), i64>);

impl TakenLanes {
    fn first_unused(&self) -> i32 {
        self.0.last_key_value().map_or(0, |(&(lane, _), _)| lane + 1)
    }

    /// Takes the nearest lane that is free from `left` to `right`.
    fn take(&mut self, near: i32, left: i64, right: i64) -> i32 {
        let is_free = |&lane: &i32| {
            self.0.range((lane, i64::MIN)..=(lane, right)).next_back().is_none_or(|(_, &end)| end < left)
        };
        let lane = (0..).flat_map(|step| [near + step, near - step]).find(is_free).unwrap_or(near);
        self.0.insert((lane, left), right);
        lane
    }
}

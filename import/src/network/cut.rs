//! Cuts each line at its detectors and buffer stops, and wherever speed, slope or platform changes.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::graph::{Board, End, Graph, Joint, Piece, Profile, Shape};
use super::lines::Line;
use super::{Cm, METRE};
use crate::Report;
use crate::report::Heading::{Added, Changed, Ignored};

/// Points lie wholly in one section, so what stands at them is moved this far off.
const CLEARANCE: Cm = METRE;
/// A stretch between detectors up to this length is all platform.
const LONGEST_PLATFORM: Cm = 1000 * METRE;
/// In a longer stretch, the platform reaches this far each way from its operational point.
const PLATFORM_REACH: Cm = 200 * METRE;

pub(super) fn cut(lines: &[Line], switches: Vec<Joint>, report: &mut Report) -> Graph {
    let whole = |(index, line): (usize, &Line)| Piece {
        line: (index, line.name.clone()),
        length: line.length,
        ..Piece::default()
    };
    let mut graph = Graph { pieces: lines.iter().enumerate().map(whole).collect(), joints: Vec::new() };
    for switch in switches {
        graph.add_joint(switch);
    }
    for (piece, line) in lines.iter().enumerate() {
        for end in [false, true].map(|far| End { piece, far }) {
            if line.switches[end.index()].is_none() {
                graph.add_joint(Joint::plain("", vec![end]));
            }
        }
        graph.cut_line(piece, line, report);
    }
    graph.settle_boards(report);
    graph.drop_idle_lines(report);
    graph.open_loops();
    for end in graph.ends() {
        let (joint, line) = (graph.joint_index(end), &graph.pieces[end.piece].line.1);
        if graph.joints[joint].ends.len() == 1 && graph.joints[joint].name.is_empty() {
            report.name(Added, "buffer stops at loose ends", line);
            graph.joints[joint].name = format!("{line}.{}", if end.far { "end" } else { "begin" });
        }
    }
    graph
}

impl Graph {
    fn cut_line(&mut self, piece: usize, line: &Line, report: &mut Report) {
        let clearance = CLEARANCE.min(line.length / 4);
        let [low, high] = self.pieces[piece]
            .joints
            .map(|joint| if self.joints[joint].shape == Shape::Plain { 0 } else { clearance });
        let mut clear = |at: Cm, name: &str| {
            let moved = at.clamp(low, line.length - high);
            if moved != at {
                report.name(Changed, "objects moved up to 1 m off a switch", name);
            }
            moved
        };
        let boards =
            line.boards.iter().map(|board| Board { at: clear(board.at, &board.name), ..board.clone() });
        self.pieces[piece].boards = boards.collect();
        let [detectors, stops] = [&line.detectors, &line.buffer_stops].map(|markers| {
            markers.iter().rev().map(|(at, name)| (clear(*at, name), name)).collect::<BTreeMap<_, _>>()
        });
        let repeated = line.detectors.len() - detectors.len() + line.buffer_stops.len() - stops.len();
        report.count(Ignored, "detectors and buffer stops at the place of another", repeated);

        let bounds: BTreeSet<Cm> =
            detectors.keys().chain(stops.keys()).copied().chain([0, line.length]).collect();
        let platforms: Vec<_> =
            line.stations.iter().map(|(at, name)| (platform(*at, &bounds), name)).collect();
        let profile = |at: Cm| Profile {
            speed_kmh: covering(&line.speeds, at).reduce(f64::min),
            gradient: covering(&line.slopes, at).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0),
            station: covering(&platforms, at).next().cloned(),
        };
        let ranges = line.speeds.iter().chain(&line.slopes).map(|(range, _)| range);
        let edges =
            ranges.chain(platforms.iter().map(|(range, _)| range)).flat_map(|range| [range.start, range.end]);
        let changes = edges.filter(|&at| profile(at - 1) != profile(at));
        // From the far end, so that the uncut part keeps its number.
        for at in changes.chain(bounds.iter().copied()).collect::<BTreeSet<_>>().into_iter().rev() {
            self.pieces[piece].profile = profile(at.min(line.length - 1));
            let joint = self.joint_at(piece, at);
            match (stops.get(&at), detectors.get(&at)) {
                (Some(name), _) => self.stop_at(joint, name),
                (None, Some(name)) if self.joints[joint].ends.len() == 2 => {
                    (self.joints[joint].name, self.joints[joint].boundary) = ((*name).clone(), true);
                }
                (None, Some(name)) => report.name(Ignored, "detectors at a dead end", name),
                (None, None) => {}
            }
        }
    }

    /// A buffer stop within a line makes two dead ends.
    fn stop_at(&mut self, joint: usize, name: &str) {
        (self.joints[joint].name, self.joints[joint].boundary) = (name.into(), false);
        if let [near, beyond] = self.joints[joint].ends[..] {
            self.joints[joint].ends = vec![near];
            self.add_joint(Joint::plain(name, vec![beyond]));
        }
    }

    /// Puts a board at a link on the side from which it is approached, and keeps one of several at a place.
    fn settle_boards(&mut self, report: &mut Report) {
        for run in self.ends() {
            let Some(before) = self.next(run.other()).map(End::other) else { continue };
            let (start, at) = (self.along(run, 0), self.along(before, self.length(before)));
            let boards = &mut self.pieces[run.piece].boards;
            let moved: Vec<_> =
                boards.extract_if(.., |board| board.up == run.far && board.at == start).collect();
            self.pieces[before.piece].boards.extend(moved.into_iter().map(|board| Board {
                at,
                up: before.far,
                ..board
            }));
        }
        for piece in &mut self.pieces {
            let mut seen = BTreeSet::new();
            for board in piece.boards.extract_if(.., |board| !seen.insert((board.at, board.up))) {
                report.name(Ignored, "signals at the place of another", &board.name);
            }
        }
    }

    /// Such as the few metres behind a buffer stop.
    fn drop_idle_lines(&mut self, report: &mut Report) {
        let is_dead = |graph: &Self, end: End| graph.joint(end).ends.len() == 1;
        for end in self.ends() {
            if !is_dead(self, end) || self.pieces[end.piece].dropped {
                continue;
            }
            let runs: Vec<End> = self.onwards(end.other()).map(|(run, _)| run).collect();
            if runs.last().is_some_and(|&last| is_dead(self, last))
                && runs.iter().all(|run| self.pieces[run.piece].boards.is_empty())
            {
                let what = "stretches without a signal or a connection";
                report.name(Ignored, what, &self.pieces[end.piece].line.1);
                runs.iter().for_each(|run| self.pieces[run.piece].dropped = true);
            }
        }
    }

    /// A layout's track joins two different joints, and the tracks of a switch meet only at that switch.
    fn open_loops(&mut self) {
        for end in self.ends() {
            let (joint, across) = (self.joint(end), self.joint_index(end.other()));
            let is_twinned = joint.shape != Shape::Plain
                && joint.ends.iter().all(|leg| self.joint_index(leg.other()) == across);
            if is_twinned || across == self.joint_index(end) {
                self.joint_at(end.piece, self.length(end) / 2);
            }
        }
    }
}

fn covering<T: Copy>(ranges: &[(Range<Cm>, T)], at: Cm) -> impl Iterator<Item = T> {
    ranges.iter().filter(move |(range, _)| range.contains(&at)).map(|(_, value)| *value)
}

/// `bounds` holds both ends of the line.
fn platform(at: Cm, bounds: &BTreeSet<Cm>) -> Range<Cm> {
    let end = bounds.range(at + 1..).next().copied().unwrap_or(at);
    let start = bounds.range(..end).next_back().copied().unwrap_or_default();
    if end - start <= LONGEST_PLATFORM {
        return start..end;
    }
    let middle = at.clamp(start + PLATFORM_REACH, end - PLATFORM_REACH);
    middle - PLATFORM_REACH..middle + PLATFORM_REACH
}

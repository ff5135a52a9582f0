//! Gives each line a lane: near the lines that it joins, and across as few others as may be.

use std::collections::{BTreeMap, BTreeSet};

use super::lines::{Lines, width};
use super::runs::{LEFT, RIGHT, Runs};

/// Between two lines in one lane.
const GAP: i64 = 30;
/// In lanes of distance: for a branch that passes over another line, and for a crossing that does not look like one.
const OVERPASS_COST: i64 = 3;
const FOLD_COST: i64 = 5;
/// Separate parts of a network begin this far apart, and empty lanes are left out afterwards.
const PART_SPACING: i64 = 1 << 32;

/// In lanes, downwards.
pub(super) struct Heights {
    pub(super) nodes: Vec<f64>,
    /// Absent for a run that goes straight from node to node.
    pub(super) runs: Vec<Option<f64>>,
}

struct Lanes<'a> {
    all: &'a Runs,
    lines: Lines,
    x: &'a [f64],
    /// By line: the other lines that it joins, each with the x at which it does.
    ties: Vec<Vec<(usize, i64)>>,
    of_line: Vec<Option<i64>>,
    /// The right end of each line, by its lane and its left end.
    taken: BTreeMap<(i64, i64), i64>,
}

pub(super) fn heights(all: &Runs, x: &[f64]) -> Heights {
    let lines = Lines::new(all);
    let count = lines.runs.len();
    let mut lanes = Lanes {
        all,
        lines,
        x,
        ties: vec![Vec::new(); count],
        of_line: vec![None; count],
        taken: BTreeMap::new(),
    };
    (0..count).for_each(|line| lanes.tie(line));
    let (links, mut level): (Vec<_>, Vec<_>) = (0..count).partition(|&line| lanes.lines.is_link(all, line));
    level.sort_by_cached_key(|&line| -width(all, &lanes.lines.runs[line]) as i64);
    for (part, line) in (0..).zip(level) {
        lanes.spread_from(line, part * PART_SPACING);
    }
    // A link would lie on top of the line that holds both its ends, or of its twin.
    let mut drawn = BTreeSet::new();
    for link in links {
        let ends = lanes.lines.ends(all, link);
        let [from, to] = ends.map(|node| lanes.of_node(node));
        if let Some(near) = from.or(to).filter(|_| from == to || !drawn.insert(ends)) {
            lanes.place(link, near);
        }
    }
    lanes.heights()
}

impl Lanes<'_> {
    fn of_node(&self, node: usize) -> Option<i64> {
        self.of_line[self.lines.of_node[node]?]
    }

    fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        let sides = [LEFT, RIGHT].into_iter();
        sides.flat_map(move |side| {
            self.all.nodes[node].sides[side].iter().map(move |&run| self.all.runs[run].nodes[side])
        })
    }

    fn tie(&mut self, line: usize) {
        let ends = self.lines.ends(self.all, line);
        let mut ties = Vec::new();
        for (node, far) in [(ends[0], ends[1]), (ends[1], ends[0])] {
            let Some(own) = self.lines.of_node[node] else { continue };
            let others = match self.lines.of_node[far] {
                _ if !self.lines.is_link(self.all, line) => vec![line],
                Some(other) => vec![other],
                None => self.neighbours(far).filter_map(|node| self.lines.of_node[node]).collect(),
            };
            ties.extend(
                others
                    .into_iter()
                    .filter(|&other| other != own)
                    .map(|other| (own, other, self.x[node] as i64)),
            );
        }
        for (one, other, x) in ties {
            self.ties[one].push((other, x));
            self.ties[other].push((one, x));
        }
    }

    /// Places all that is joined to a line: lines with branches first, and then loops and sidings from the inside out.
    fn spread_from(&mut self, first: usize, lane: i64) {
        let mut open = BTreeSet::from([((false, 0), first, lane)]);
        while let Some((_, line, near)) = open.pop_first() {
            if self.of_line[line].is_none() {
                let lane = self.place(line, near);
                let others = self.ties[line].iter().filter(|(other, _)| self.of_line[*other].is_none());
                open.extend(others.map(|&(other, _)| (self.precedence(other), other, lane)));
            }
        }
    }

    fn precedence(&self, line: usize) -> (bool, i64) {
        let [left, right] = self.lines.ends(self.all, line);
        if self.lines.runs[line].len() > 1 {
            return (false, (self.x[left] - self.x[right]) as i64);
        }
        let x = |node: usize, open: i64| {
            if self.lines.of_node[node] == Some(line) { open } else { self.x[node] as i64 }
        };
        (true, x(right, PART_SPACING) - x(left, -PART_SPACING))
    }

    fn is_free(&self, lane: i64, left: i64, right: i64) -> bool {
        self.taken.range((lane, i64::MIN)..=(lane, right)).next_back().is_none_or(|(_, &end)| end < left)
    }

    fn place(&mut self, line: usize, near: i64) -> i64 {
        let [left, right] = self.lines.ends(self.all, line).map(|node| self.x[node] as i64);
        let nearest = |step: i64| {
            (0..).map(|away| near + step * away).find(|&lane| self.is_free(lane, left - GAP, right + GAP))
        };
        let choices = [1, -1].into_iter().filter_map(nearest);
        let lane = choices.min_by_key(|&lane| self.cost(line, lane)).unwrap_or(near);
        self.taken.insert((lane, left), right);
        self.of_line[line] = Some(lane);
        self.keep_ramps_clear(line, lane);
        lane
    }

    /// Takes the lanes that a line's branches pass, so that no later line is laid across them.
    fn keep_ramps_clear(&mut self, line: usize, lane: i64) {
        for &(other, x) in &self.ties[line] {
            let (other, left, right) = (self.of_line[other].unwrap_or(lane), x - GAP, x + GAP);
            for between in other.min(lane) + 1..other.max(lane) {
                if self.is_free(between, left, right) {
                    self.taken.insert((between, left), right);
                }
            }
        }
    }

    fn cost(&self, line: usize, lane: i64) -> i64 {
        let ties = self.ties[line].iter().filter_map(|&(other, x)| {
            let (low, high) = self.of_line[other].map(|other| (other.min(lane), other.max(lane)))?;
            let passed = (low + 1..high).filter(|&between| !self.is_free(between, x, x)).count();
            Some(high - low + OVERPASS_COST * passed as i64)
        });
        let folds = [LEFT, RIGHT].into_iter().filter(|&end| self.folds(line, lane, end) == Some(true));
        ties.sum::<i64>() + FOLD_COST * folds.count() as i64
    }

    /// Whether a line that ends at a crossing would lie on the same side as what it crosses over to.
    fn folds(&self, line: usize, lane: i64, end: usize) -> Option<bool> {
        let node = self.lines.ends(self.all, line)[end];
        let level = self.lines.of_node[node].filter(|&level| level != line)?;
        let &across = self.all.nodes[node].sides[end].iter().find(|&&run| self.lines.of_run[run] != level)?;
        let beyond =
            self.of_line[self.lines.of_run[across]].or(self.of_node(self.all.runs[across].nodes[end]))?;
        let middle = self.of_line[level]?;
        Some(lane.cmp(&middle) == beyond.cmp(&middle))
    }

    fn heights(&self) -> Heights {
        let used: BTreeSet<i64> = self.of_line.iter().flatten().copied().collect();
        let top = -(used.range(..0).count() as i32);
        let heights: BTreeMap<i64, f64> = used.into_iter().zip((top..).map(f64::from)).collect();
        let height = |lane: Option<i64>| lane.map(|lane| heights[&lane]);
        let between = |node: usize| {
            let around: Vec<f64> =
                self.neighbours(node).filter_map(|node| height(self.of_node(node))).collect();
            (around.iter().sum::<f64>() / around.len().max(1) as f64).floor() + 0.5
        };
        let nodes =
            (0..self.all.nodes.len()).map(|node| height(self.of_node(node)).unwrap_or_else(|| between(node)));
        Heights {
            nodes: nodes.collect(),
            runs: self.lines.of_run.iter().map(|&line| height(self.of_line[line])).collect(),
        }
    }
}

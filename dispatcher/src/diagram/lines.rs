//! Chains runs into lines, each of which is drawn level. A line goes on through points that lie normal.

use super::runs::{LEFT, RIGHT, Runs};

pub(super) struct Lines {
    /// The runs of each, from left to right.
    pub(super) runs: Vec<Vec<usize>>,
    /// By run.
    pub(super) of_run: Vec<usize>,
    /// By node. The crossing of a scissors lies on none.
    pub(super) of_node: Vec<Option<usize>>,
}

/// The runs to the left and right of a node that one line takes.
type Passage = [usize; 2];

impl Lines {
    pub(super) fn new(all: &Runs) -> Self {
        let passages = |node: usize| {
            let [left, right] = &all.nodes[node].sides;
            left.iter().zip(right).map(|(&left, &right)| [left, right])
        };
        // At a crossing only the wider line stays level.
        let (whole, whole_of_run) = chains(all, (0..all.nodes.len()).flat_map(passages));
        let widths: Vec<f64> = whole.iter().map(|line| width(all, line)).collect();
        let is_scissors = |node: usize| {
            let is_diagonal = |passage: &Passage| {
                whole[whole_of_run[passage[LEFT]]].len() == 2 && passage.iter().all(|&run| all.runs[run].link)
            };
            passages(node).filter(is_diagonal).count() == 2
        };
        let level = |node: usize| {
            let width = |passage: &Passage| widths[whole_of_run[passage[LEFT]]];
            passages(node).rev().max_by(|a, b| width(a).total_cmp(&width(b))).filter(|_| !is_scissors(node))
        };
        let (runs, of_run) = chains(all, (0..all.nodes.len()).filter_map(level));
        let of_node = (0..all.nodes.len()).map(|node| {
            let only =
                || all.nodes[node].sides.iter().flatten().next().copied().filter(|_| !is_scissors(node));
            level(node).map(|[left, _]| left).or_else(only).map(|run| of_run[run])
        });
        Self { runs, of_node: of_node.collect(), of_run }
    }

    /// The nodes at which a line ends.
    pub(super) fn ends(&self, all: &Runs, line: usize) -> [usize; 2] {
        let runs = &self.runs[line];
        [all.runs[runs[0]].nodes[LEFT], all.runs[runs[runs.len() - 1]].nodes[RIGHT]]
    }

    /// Whether a line only links two others, and so needs no lane.
    pub(super) fn is_link(&self, all: &Runs, line: usize) -> bool {
        matches!(self.runs[line][..], [only] if all.runs[only].link)
    }
}

pub(super) fn width(all: &Runs, line: &[usize]) -> f64 {
    line.iter().map(|&run| all.runs[run].width).sum()
}

/// The runs of each chain, and the chain of each run.
fn chains(all: &Runs, passages: impl Iterator<Item = Passage>) -> (Vec<Vec<usize>>, Vec<usize>) {
    let (mut next, mut is_first) = (vec![None; all.runs.len()], vec![true; all.runs.len()]);
    for [left, right] in passages {
        (next[left], is_first[right]) = (Some(right), false);
    }
    let firsts = (0..all.runs.len()).filter(|&run| is_first[run]);
    let chains: Vec<Vec<usize>> =
        firsts.map(|first| std::iter::successors(Some(first), |&run| next[run]).collect()).collect();
    let mut of_run = vec![0; all.runs.len()];
    for (chain, runs) in chains.iter().enumerate() {
        runs.iter().for_each(|&run| of_run[run] = chain);
    }
    (chains, of_run)
}

//! Places the nodes from left to right.

use super::runs::{LEFT, RIGHT, Runs};

const ROUNDS: usize = 4;

/// The x of each node. Every run gets its width, and short runs are stretched last.
pub(super) fn columns(all: &Runs) -> Vec<f64> {
    let order = left_to_right(all);
    let mut x = vec![0.0; all.nodes.len()];
    // As far to one side as the runs on that side allow.
    let limit = |x: &[f64], node: usize, side: usize| {
        let runs = all.nodes[node].sides[side].iter().map(|&run| &all.runs[run]);
        match side {
            LEFT => runs.map(|run| x[run.nodes[LEFT]] + run.width).reduce(f64::max),
            _ => runs.map(|run| x[run.nodes[RIGHT]] - run.width).reduce(f64::min),
        }
    };
    let pull = |node: usize, side: usize| -> f64 {
        let runs = all.nodes[node].sides[side].iter().map(|&run| &all.runs[run]);
        runs.map(|run| if run.link { 10.0 } else { 1.0 } / run.width).sum()
    };
    for &node in &order {
        x[node] = limit(&x, node, LEFT).unwrap_or_default();
    }
    // Draws a branch that ends to the left up to its points.
    for &node in order.iter().rev() {
        x[node] = limit(&x, node, RIGHT).unwrap_or(x[node]);
    }
    for &node in (0..ROUNDS).flat_map(|_| order.iter().chain(order.iter().rev())) {
        let side = if pull(node, LEFT) >= pull(node, RIGHT) { LEFT } else { RIGHT };
        x[node] = limit(&x, node, side).unwrap_or(x[node]);
    }
    x
}

fn left_to_right(all: &Runs) -> Vec<usize> {
    let mut waiting: Vec<usize> = all.nodes.iter().map(|node| node.sides[LEFT].len()).collect();
    let mut ready: Vec<usize> = (0..waiting.len()).filter(|&node| waiting[node] == 0).collect();
    let mut order = Vec::new();
    while let Some(node) = ready.pop() {
        order.push(node);
        for next in all.nodes[node].sides[RIGHT].iter().map(|&run| all.runs[run].nodes[RIGHT]) {
            waiting[next] -= 1;
            ready.extend((waiting[next] == 0).then_some(next));
        }
    }
    order
}

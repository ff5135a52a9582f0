//! Reduces a network to runs of plain line that all lead from left to right, between nodes.

use std::collections::VecDeque;

use etcs_railway::{Direction, JointId, Layout, Way};
use etcs_units::Distance;

use super::widths::{RAMP, Room, rooms};

pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;
const LONGEST_LINK: Distance = Distance::from_metres(400.0);

pub(super) struct Runs {
    pub(super) runs: Vec<Run>,
    /// One for each joint, of which those on plain line stay empty, and then the turns.
    pub(super) nodes: Vec<Node>,
}

/// Points, a crossing, a buffer stop, or a turn.
#[derive(Clone, Default)]
pub(super) struct Node {
    /// The runs to its left and to its right, the normal one first.
    pub(super) sides: [Vec<usize>; 2],
    /// Here a ring or a reversing loop doubles back on the screen.
    pub(super) turn: bool,
}

pub(super) struct Run {
    pub(super) parts: Vec<Part>,
    pub(super) nodes: [usize; 2],
    pub(super) width: f64,
    /// Short, bare and between two forks, as a crossover is.
    pub(super) link: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) way: Way,
    pub(super) room: Room,
    /// Orders the parts of a track that is drawn round a turn, from its `from` joint.
    pub(super) order: i8,
}

/// A node, and the place of a run on its side of it.
type Port = (usize, usize);

/// Plain line between two nodes, before it is fitted to the screen.
struct Stretch {
    parts: Vec<Part>,
    ports: [Port; 2],
    /// The side of each node on which it lies.
    sides: [usize; 2],
}

impl Runs {
    pub(super) fn new(layout: &Layout) -> Self {
        let mut stretches = stretches(layout);
        orient(&mut stretches, layout.joints.len());
        let closes_ring = ring_closers(&stretches, layout.joints.len());
        let mut all = Self { runs: Vec::new(), nodes: vec![Node::default(); layout.joints.len()] };
        for (Stretch { mut parts, ports: [from, to], sides }, closes_ring) in
            stretches.into_iter().zip(closes_ring)
        {
            let (first, last) = (parts[0].stub(-1), parts[parts.len() - 1].stub(1));
            if closes_ring {
                let (right, left) = (all.add_turn(), all.add_turn());
                all.add(vec![first], [from, (right, 0)], RIGHT, false);
                all.add(parts, [(right, 1), (left, 1)], LEFT, false);
                all.add(vec![last], [(left, 0), to], RIGHT, false);
            } else if sides[0] == sides[1] {
                let (turn, back) = (all.add_turn(), parts.split_off(parts.len() / 2));
                let out = if parts.is_empty() { vec![first] } else { parts };
                all.add(out, [from, (turn, 0)], sides[0], false);
                all.add(back, [(turn, 1), to], 1 - sides[0], false);
            } else {
                let length: Distance = parts.iter().map(|part| layout.length(part.way)).sum();
                let is_fork = |(node, _): Port| !layout.joints[JointId(node as u32)].forks.is_empty();
                let bare = parts.iter().all(|part| part.room.bare);
                all.add(
                    parts,
                    [from, to],
                    RIGHT,
                    bare && length <= LONGEST_LINK && is_fork(from) && is_fork(to),
                );
            }
        }
        all
    }

    fn add_turn(&mut self) -> usize {
        self.nodes.push(Node { turn: true, ..Node::default() });
        self.nodes.len() - 1
    }

    fn add(&mut self, mut parts: Vec<Part>, mut ports: [Port; 2], heading: usize, link: bool) {
        if heading == LEFT {
            reverse(&mut parts);
            ports.reverse();
        }
        for ((node, place), side) in ports.into_iter().zip([RIGHT, LEFT]) {
            let runs = &mut self.nodes[node].sides[side];
            runs.insert(place.min(runs.len()), self.runs.len());
        }
        let width = parts.iter().map(|part| part.room.width).sum();
        self.runs.push(Run { parts, nodes: ports.map(|(node, _)| node), width, link });
    }
}

impl Part {
    /// A little more of its track, before (-1) or after (1) it, which leads to a turn.
    fn stub(self, order: i8) -> Self {
        let order = if self.way.direction == Direction::Up { order } else { -order };
        Self { room: Room { width: 1.5 * RAMP, bare: false, leg: false }, order, ..self }
    }
}

fn reverse(parts: &mut [Part]) {
    parts.reverse();
    parts.iter_mut().for_each(|part| part.way = part.way.reversed());
}

fn stretches(layout: &Layout) -> Vec<Stretch> {
    let rooms = rooms(layout);
    let onwards = |first: Way| {
        std::iter::successors(Some(first), move |&way| {
            let is_plain = layout.joints[layout.end_of(way)].arriving.len() == 2;
            layout.exits(way).first().map(|exit| exit.way).filter(|&next| is_plain && next != first)
        })
    };
    // The side, before any node is mirrored, and the port.
    let arrival = |way: Way| {
        let (id, leaving) = (layout.end_of(way), way.reversed());
        let joint = &layout.joints[id];
        let side = joint.forks.first().map_or(joint.arriving[0] == way, |fork| fork.legs.contains(&leaving));
        let place = joint.forks.iter().any(|fork| fork.legs[1] == leaving);
        (usize::from(side), (id.index(), usize::from(place)))
    };
    let (mut stretches, mut seen) = (Vec::new(), vec![false; layout.tracks.len()]);
    for (track, _) in layout.tracks.iter() {
        if seen[track.index()] {
            continue;
        }
        let back = Way { track, direction: Direction::Down };
        let first = onwards(back).last().unwrap_or(back).reversed();
        let parts: Vec<_> =
            onwards(first).map(|way| Part { way, room: rooms[way.track.index()], order: 0 }).collect();
        parts.iter().for_each(|part| seen[part.way.track.index()] = true);
        let ends = [first.reversed(), parts[parts.len() - 1].way].map(arrival);
        stretches.push(Stretch { parts, ports: ends.map(|end| end.1), sides: ends.map(|end| end.0) });
    }
    stretches
}

/// Mirrors nodes so that a train keeps its direction on the screen, as far as the topology allows.
fn orient(stretches: &mut [Stretch], nodes: usize) {
    let mut neighbours = vec![Vec::new(); nodes];
    for Stretch { ports: [(from, _), (to, _)], sides, .. } in stretches.iter() {
        neighbours[*from].push((*to, sides[0] == sides[1]));
        neighbours[*to].push((*from, sides[0] == sides[1]));
    }
    let mut mirrored = vec![None; nodes];
    for stretch in stretches {
        let mut queue = VecDeque::from([(stretch.ports[0].0, stretch.sides[0] == LEFT)]);
        while let Some((node, mirror)) = queue.pop_front() {
            if mirrored[node].is_none() {
                mirrored[node] = Some(mirror);
                queue.extend(neighbours[node].iter().map(|&(next, differs)| (next, mirror != differs)));
            }
        }
        for (side, (node, _)) in stretch.sides.iter_mut().zip(stretch.ports) {
            *side ^= usize::from(mirrored[node] == Some(true));
        }
        if stretch.sides == [LEFT, RIGHT] {
            reverse(&mut stretch.parts);
            stretch.ports.reverse();
            stretch.sides.reverse();
        }
    }
}

/// By stretch: whether it leads back to a node from which it is reached.
fn ring_closers(stretches: &[Stretch], nodes: usize) -> Vec<bool> {
    let (mut leaving, mut is_reached) = (vec![Vec::new(); nodes], vec![false; nodes]);
    for (index, stretch) in stretches.iter().enumerate().filter(|(_, stretch)| stretch.sides == [RIGHT, LEFT])
    {
        leaving[stretch.ports[0].0].push((index, stretch.ports[1].0));
        is_reached[stretch.ports[1].0] = true;
    }
    let (mut closers, mut on_path) = (vec![false; stretches.len()], vec![false; nodes]);
    for start in (0..nodes).filter(|&node| !is_reached[node]).chain(0..nodes) {
        let mut path = vec![start];
        while let Some(&node) = path.last() {
            on_path[node] = true;
            match leaving[node].pop() {
                Some((stretch, next)) if on_path[next] => closers[stretch] = true,
                Some((_, next)) => path.push(next),
                None => {
                    on_path[node] = false;
                    path.pop();
                }
            }
        }
    }
    closers
}

//! Adds the boards and section boundaries that routes need.

use super::graph::{Board, End, Graph, Shape};
use super::{Cm, METRE};
use crate::Report;
use crate::report::Heading::Added;

/// From a board to the boundary that it guards, where either is added.
const BOARD_TO_BOUNDARY: Cm = 20 * METRE;
/// From a switch to an added boundary: beyond a layout's default fouling distance.
const CLEAR_OF_SWITCH: Cm = 40 * METRE;
/// A dead end's board goes at the first boundary that leaves this much room for a train.
const STANDING_ROOM: Cm = 100 * METRE;

impl Graph {
    pub(super) fn equip(&mut self, report: &mut Report) {
        for joint in 0..self.joints.len() {
            if let [end] = self.joints[joint].ends[..]
                && !self.pieces[end.piece].dropped
            {
                self.lead_out(end, report);
            }
        }
        // Each cut renumbers ends, and adds a piece that is then looked at in its turn.
        let mut piece = 0;
        while piece < self.pieces.len() {
            for far in [true, false] {
                let run = End { piece, far };
                while let Some((distance, board)) = self.missing_boundary(run)
                    && self.add_boundary(run, distance)
                {
                    report.name(Added, "section boundaries behind signals that had no detector", &board);
                }
            }
            piece += 1;
        }
        self.part_rings(report);
    }

    /// Gives a dead end a board at which routes out of it begin.
    fn lead_out(&mut self, dead_end: End, report: &mut Report) {
        let (first, mut boundary, mut reach) = (dead_end.other(), None, 0);
        let mut at_switch = false;
        for (run, start) in self.onwards(first) {
            if self.boards_on(run).next().is_some() {
                return;
            }
            reach = start + self.length(run);
            at_switch = self.joint(run).shape != Shape::Plain;
            if self.joint(run).boundary {
                boundary = Some(reach);
                if reach >= STANDING_ROOM {
                    break;
                }
            }
        }
        let guarded = match boundary {
            Some(boundary) if !at_switch || boundary >= reach / 2 => boundary,
            _ if at_switch => reach - CLEAR_OF_SWITCH.min(reach / 4).max(1),
            _ => return,
        };
        let (run, along) = self.ahead(first, guarded - BOARD_TO_BOUNDARY.min(guarded / 4));
        let board = Board {
            name: format!("{}.out", self.joint(dead_end).name),
            at: self.along(run, along),
            up: run.far,
        };
        report.name(Added, "boards that lead out of dead ends", &board.name);
        self.pieces[run.piece].boards.push(board);
        self.add_boundary(first, guarded);
    }

    /// Of a board on a run which is not the last thing in its section: where to end that section, and its name.
    fn missing_boundary(&self, first: End) -> Option<(Cm, String)> {
        self.boards_on(first).find_map(|(own, board)| {
            let room = self.obstacle(first, own)? - own;
            Some((own + BOARD_TO_BOUNDARY.min(room / 2), board.name.clone()))
        })
    }

    /// How far along a switch or another board follows a place in its section. A ring follows itself.
    fn obstacle(&self, first: End, from: Cm) -> Option<Cm> {
        let mut reach = 0;
        for (run, start) in self.onwards(first) {
            let board = self.boards_on(run).map(|(along, _)| start + along).filter(|&at| at > from).min();
            if board.is_some() || self.joint(run).boundary || self.joint(run).ends.len() == 1 {
                return board;
            }
            reach = start + self.length(run);
        }
        Some(reach)
    }

    /// A detector parts nothing if its two sides join up some other way, so it is given a partner.
    fn part_rings(&mut self, report: &mut Report) {
        let mut sections = self.sections();
        for joint in 0..self.joints.len() {
            if let (&[one, other], true) = (&self.joints[joint].ends[..], self.joints[joint].boundary)
                && sections[one.piece] == sections[other.piece]
            {
                let longer = if self.length(one) > self.length(other) { one } else { other };
                if self.add_boundary(longer.other(), (self.length(longer) + 1) / 2) {
                    let what = "section boundaries in loops that had only one";
                    report.name(Added, what, &self.pieces[longer.piece].line.1);
                    sections = self.sections();
                }
            }
        }
    }

    /// Says whether there is a new one.
    fn add_boundary(&mut self, first: End, distance: Cm) -> bool {
        let (run, along) = self.ahead(first, distance);
        let joint = self.joint_at(run.piece, self.along(run, along));
        let joint = &mut self.joints[joint];
        joint.ends.len() == 2 && !std::mem::replace(&mut joint.boundary, true)
    }

    /// The run that holds a place further on, and how far along it that is.
    fn ahead(&self, first: End, distance: Cm) -> (End, Cm) {
        let holder = self.onwards(first).take_while(|&(_, start)| start < distance).last();
        holder.map_or((first, 0), |(run, start)| (run, distance - start))
    }
}

//! The network while it is cut and equipped: pieces of line between joints.

use super::Cm;

#[derive(Default)]
pub(super) struct Graph {
    pub(super) pieces: Vec<Piece>,
    pub(super) joints: Vec<Joint>,
}

/// It becomes a track of the layout.
#[derive(Clone, Default)]
pub(super) struct Piece {
    /// The number and id of the track section that it is cut from.
    pub(super) line: (usize, String),
    /// Where it begins on that.
    pub(super) start: Cm,
    pub(super) length: Cm,
    pub(super) joints: [usize; 2],
    pub(super) profile: Profile,
    pub(super) boards: Vec<Board>,
    pub(super) dropped: bool,
}

/// What stays the same along a track.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Profile {
    pub(super) speed_kmh: Option<f64>,
    pub(super) gradient: f64,
    /// The operational point of which it is a platform.
    pub(super) station: Option<String>,
}

#[derive(Clone)]
pub(super) struct Board {
    pub(super) name: String,
    pub(super) at: Cm,
    pub(super) up: bool,
}

pub(super) struct Joint {
    /// Empty where nothing in the file names it.
    pub(super) name: String,
    pub(super) shape: Shape,
    /// Of points: toe, normal, reverse. Of a crossing: both on one side, then their opposites.
    pub(super) ends: Vec<End>,
    /// Train detection parts here.
    pub(super) boundary: bool,
    pub(super) throw_s: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Plain,
    Points,
    Crossing,
    SingleSlip,
    DoubleSlip,
}

/// An end of a piece, and so also the run over the piece towards that end.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct End {
    pub(super) piece: usize,
    pub(super) far: bool,
}

impl End {
    pub(super) fn index(self) -> usize {
        self.far.into()
    }

    pub(super) fn other(self) -> Self {
        Self { far: !self.far, ..self }
    }
}

impl Joint {
    pub(super) fn plain(name: &str, ends: Vec<End>) -> Self {
        Self { name: name.into(), shape: Shape::Plain, ends, boundary: false, throw_s: 0.0 }
    }
}

impl Graph {
    /// Both ends of every piece.
    pub(super) fn ends(&self) -> Vec<End> {
        let kept = (0..self.pieces.len()).filter(|&piece| !self.pieces[piece].dropped);
        kept.flat_map(|piece| [true, false].map(|far| End { piece, far })).collect()
    }

    pub(super) fn joint_index(&self, end: End) -> usize {
        self.pieces[end.piece].joints[end.index()]
    }

    pub(super) fn joint(&self, end: End) -> &Joint {
        &self.joints[self.joint_index(end)]
    }

    pub(super) fn length(&self, run: End) -> Cm {
        self.pieces[run.piece].length
    }

    /// Turns a distance along a run into a place on its piece, and back.
    pub(super) fn along(&self, run: End, distance: Cm) -> Cm {
        if run.far { distance } else { self.length(run) - distance }
    }

    /// The run that follows on plain line.
    pub(super) fn next(&self, run: End) -> Option<End> {
        let [one, other] = self.joint(run).ends[..] else { return None };
        Some(if one == run { other } else { one }.other())
    }

    /// A run and those that follow on plain line, once round a ring, each with the distance to its start.
    pub(super) fn onwards(&self, first: End) -> impl Iterator<Item = (End, Cm)> + '_ {
        std::iter::successors(Some((first, 0)), move |&(run, distance)| {
            Some((self.next(run).filter(|&next| next != first)?, distance + self.length(run)))
        })
    }

    /// The boards that face a run, each with how far along it stands.
    pub(super) fn boards_on(&self, run: End) -> impl Iterator<Item = (Cm, &Board)> {
        let facing = self.pieces[run.piece].boards.iter().filter(move |board| board.up == run.far);
        facing.map(move |board| (self.along(run, board.at), board))
    }

    pub(super) fn add_joint(&mut self, joint: Joint) -> usize {
        for end in &joint.ends {
            self.pieces[end.piece].joints[end.index()] = self.joints.len();
        }
        self.joints.push(joint);
        self.joints.len() - 1
    }

    /// The joint at a place on a piece, which is cut there if need be and keeps its first part.
    /// A board at the cut stays on the side from which it is approached.
    pub(super) fn joint_at(&mut self, piece: usize, at: Cm) -> usize {
        let added = self.pieces.len();
        let first = &mut self.pieces[piece];
        if at <= 0 || at >= first.length {
            return first.joints[usize::from(at > 0)];
        }
        let beyond = first.boards.extract_if(.., |board| board.at > at || (board.at == at && !board.up));
        let boards = beyond.map(|board| Board { at: board.at - at, ..board }).collect();
        let second = Piece { start: first.start + at, length: first.length - at, boards, ..first.clone() };
        first.length = at;
        let far_end = End { piece, far: true };
        for end in self.joints[second.joints[1]].ends.iter_mut().filter(|end| **end == far_end) {
            end.piece = added;
        }
        self.pieces.push(second);
        self.add_joint(Joint::plain("", vec![far_end, End { piece: added, far: false }]))
    }

    /// For each piece, the lowest piece of its detection section.
    pub(super) fn sections(&self) -> Vec<usize> {
        let mut sections = vec![None; self.pieces.len()];
        for first in 0..self.pieces.len() {
            let mut open = vec![first];
            while let Some(piece) = open.pop() {
                if sections[piece].is_none() {
                    sections[piece] = Some(first);
                    let joints = self.pieces[piece].joints.map(|joint| &self.joints[joint]);
                    let ends =
                        joints.into_iter().filter(|joint| !joint.boundary).flat_map(|joint| &joint.ends);
                    open.extend(ends.map(|end| end.piece));
                }
            }
        }
        sections.into_iter().flatten().collect()
    }
}

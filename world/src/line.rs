//! A line of a plan, and the path that it takes over the ground.

use etcs_proto::Spot;
use etcs_railway::{Layout, Position, Way};

/// A branch swings out over this length, in so many straight pieces.
const SWING_M: f64 = 60.0;
const SWING_PIECES: u8 = 12;

/// Plain line from one fork to the next, away from the cab.
#[derive(Debug)]
pub(crate) struct Line {
    pub(crate) stretches: Vec<Stretch>,
    /// The cab is on it, or will be as the points lie.
    pub(crate) own: bool,
    pub(crate) from_m: f64,
    pub(crate) to_m: f64,
    pub(crate) course: Course,
    /// How far to the right it begins, runs and ends.
    pub(crate) right_m: [f64; 3],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Course {
    /// It has a strip of ground to itself.
    Alongside,
    Crossover,
    /// Straight to or from the middle of two crossovers that cross.
    Slant,
}

/// One track of a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub(crate) way: Way,
    pub(crate) from_m: f64,
    pub(crate) to_m: f64,
}

impl Stretch {
    /// A line is drawn out to fit between its forks, unless it is the cab's own.
    pub(crate) fn along_m(self, layout: &Layout, place: Position) -> f64 {
        self.from_m + (self.to_m - self.from_m) * (layout.along(self.way, place) / layout.length(self.way))
    }
}

impl Line {
    /// The length over which it swings, at each end.
    fn swings_m(&self) -> [f64; 2] {
        let [start, middle, end] = self.right_m;
        let room = (self.to_m - self.from_m) / if start != middle && end != middle { 2.0 } else { 1.0 };
        [start, end].map(|right_m| if right_m == middle { 0.0 } else { SWING_M.min(room) })
    }

    pub(crate) fn spot(&self, along_m: f64) -> Spot {
        let ([start, middle, end], [out, back]) = (self.right_m, self.swings_m());
        let left_of_swing = |run_m: f64, swing_m: f64| {
            let share = if swing_m > 0.0 { (run_m / swing_m).clamp(0.0, 1.0) } else { 1.0 };
            1.0 - if self.course == Course::Slant { share } else { share * share * (3.0 - 2.0 * share) }
        };
        let right_m = middle
            + (start - middle) * left_of_swing(along_m - self.from_m, out)
            + (end - middle) * left_of_swing(self.to_m - along_m, back);
        Spot { along_m, right_m }
    }

    pub(crate) fn path_within(&self, [from_m, to_m]: [f64; 2]) -> impl Iterator<Item = Spot> {
        let (from_m, to_m) = (from_m.max(self.from_m), to_m.min(self.to_m));
        let [out, back] = self.swings_m();
        let swings = [(self.from_m, out), (self.to_m - back, back)].into_iter().filter(|swing| swing.1 > 0.0);
        let bends = swings.flat_map(|(start, length)| {
            (0..=SWING_PIECES).map(move |piece| start + length * f64::from(piece) / f64::from(SWING_PIECES))
        });
        let bends = bends.filter(move |&bend| from_m < bend && bend < to_m);
        [from_m]
            .into_iter()
            .chain(bends)
            .chain([to_m])
            .filter(move |_| from_m < to_m)
            .map(|along_m| self.spot(along_m))
    }

    pub(crate) fn whole_path(&self) -> impl Iterator<Item = Spot> {
        self.path_within([self.from_m, self.to_m])
    }
}

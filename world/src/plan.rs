//! Lays the tracks around a cab out on the ground. A layout says only how its tracks are joined, so lines are taken
//! as straight, and the reverse leg of points swings out to a line beside them.

use std::collections::VecDeque;

use etcs_proto::{Lie, Spot};
use etcs_railway::{Direction, Fork, JointId, Layout, PointsId, Position, TrackId, Way};

/// Between the middles of two lines.
pub(crate) const SPACING_M: f64 = 4.5;
/// A branch swings out over this length, in so many straight pieces.
const SWING_M: f64 = 60.0;
const SWING_PIECES: u8 = 12;
/// A line between two reverse legs is a crossover up to this length, and a loop beyond it.
const CROSSOVER_M: f64 = 200.0;
/// Points this far off still tell of a line alongside.
const REACH_M: f64 = 1500.0;
const MOST_LINES: usize = 40;

/// Plain line from one fork to the next, away from the cab.
#[derive(Debug)]
pub(crate) struct Line {
    pub(crate) stretches: Vec<Stretch>,
    /// The cab is on it, or will be as the points lie.
    pub(crate) own: bool,
    from_m: f64,
    to_m: f64,
    /// How far to the right it begins, runs and ends.
    right_m: [f64; 3],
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
            1.0 - share * share * (3.0 - 2.0 * share)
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

#[derive(Debug, Default)]
pub(crate) struct Plan {
    /// The cab's own come first, in running order.
    pub(crate) lines: Vec<Line>,
    joints: Vec<(JointId, Spot)>,
    /// Where the cab was when it was made.
    pub(crate) centre_m: f64,
}

/// A way that leaves a joint whose place is known. `sense` is 1 away from the cab, and -1 towards it.
#[derive(Clone, Copy)]
struct Lead {
    way: Way,
    from: Spot,
    sense: f64,
}

impl Plan {
    /// Around a cab that stands at `cab`, which is to lie at `centre_m`.
    pub(crate) fn new(layout: &Layout, cab: Position, centre_m: f64, lie: impl Fn(PointsId) -> Lie) -> Self {
        let mut plan = Self { centre_m, ..Self::default() };
        let end_m = centre_m + layout.turned(cab).along.metres();
        let back = Lead { way: cab.way.reversed(), from: Spot { along_m: end_m, right_m: 0.0 }, sense: -1.0 };
        let behind = plan.follow(layout, back);
        let from = Spot { along_m: end_m - length_m(layout, &behind), right_m: 0.0 };
        let mut own = behind.last().map(|way| Lead { way: way.reversed(), from, sense: 1.0 });
        let mut open = VecDeque::new();
        while let Some((last, from)) = own.and_then(|lead| plan.lay(layout, lead, true, &mut open)) {
            own = layout.next(last, &lie).map(|way| Lead { way, from, sense: 1.0 });
        }
        while let Some(lead) = open.pop_front().filter(|_| plan.lines.len() < MOST_LINES) {
            plan.lay(layout, lead, false, &mut open);
        }
        plan
    }

    pub(crate) fn stretches(&self) -> impl Iterator<Item = (&Line, Stretch)> {
        self.lines.iter().flat_map(|line| line.stretches.iter().map(move |&stretch| (line, stretch)))
    }

    pub(crate) fn find(&self, track: TrackId) -> Option<(&Line, Stretch)> {
        self.stretches().find(|(_, stretch)| stretch.way.track == track)
    }

    pub(crate) fn is_taken(&self, right_m: f64, [one, other]: [f64; 2]) -> bool {
        let (from_m, to_m) = (one.min(other), one.max(other));
        self.lines.iter().any(|line| line.right_m[1] == right_m && line.from_m < to_m && from_m < line.to_m)
    }

    /// The plain line that a lead begins, as far as the next fork or the edge of the plan.
    fn follow(&self, layout: &Layout, Lead { way, from, sense }: Lead) -> Vec<Way> {
        let (mut ways, mut next, mut along_m) = (Vec::<Way>::new(), Some(way), from.along_m);
        while let Some(way) = next.filter(|way| {
            sense * (along_m - self.centre_m) < REACH_M
                && self.find(way.track).is_none()
                && ways.iter().all(|other| other.track != way.track)
        }) {
            ways.push(way);
            along_m += sense * layout.length(way).metres();
            let is_plain = layout.joints[layout.end_of(way)].forks.is_empty();
            next = layout.exits(way).first().filter(|_| is_plain).map(|exit| exit.way);
        }
        ways
    }

    /// Adds a line and what leads on from its ends. Gives its last way, and where that ends.
    fn lay(
        &mut self,
        layout: &Layout,
        lead: Lead,
        own: bool,
        open: &mut VecDeque<Lead>,
    ) -> Option<(Way, Spot)> {
        let Lead { way: first, from, sense } = lead;
        let ways = self.follow(layout, lead);
        let (last, length) = (*ways.last()?, length_m(layout, &ways));
        let known = self.joints.iter().find(|(joint, _)| *joint == layout.end_of(last)).map(|known| known.1);
        let known = known.filter(|end| !own && sense * (end.along_m - from.along_m) > 0.0);
        let end_m = known.map_or(from.along_m + sense * length, |end| end.along_m);

        let (out, back) = (sense * branch(layout, first), -sense * branch(layout, last.reversed()));
        let has_platform = ways.iter().any(|way| layout.tracks[way.track].platform);
        let is_crossover = out * back != 0.0 && length <= CROSSOVER_M && !has_platform;
        let mut middle = from.right_m + out * SPACING_M;
        while out != 0.0 && !is_crossover && self.is_taken(middle, [from.along_m, end_m]) {
            middle += out * SPACING_M;
        }
        let right_m = if is_crossover { middle } else { middle - back * SPACING_M };
        let end = known.unwrap_or(Spot { along_m: end_m, right_m });

        let mut stretches = Vec::new();
        let mut along_m = from.along_m;
        for way in ways {
            let start_m = along_m;
            along_m += layout.length(way).metres() / length * (end_m - from.along_m);
            let way = if sense > 0.0 { way } else { way.reversed() };
            stretches.push(Stretch { way, from_m: start_m.min(along_m), to_m: start_m.max(along_m) });
        }
        stretches.sort_by(|one, other| one.from_m.total_cmp(&other.from_m));
        let [near, far] = if sense > 0.0 { [from, end] } else { [end, from] };
        let right_m = [near.right_m, middle, far.right_m];
        self.lines.push(Line { stretches, own, from_m: near.along_m, to_m: far.along_m, right_m });

        for (arriving, from, sense) in [(last, end, sense), (first.reversed(), from, -sense)] {
            let joint = layout.end_of(arriving);
            self.joints.push((joint, from));
            open.extend(layout.exits(arriving).iter().map(|exit| Lead { way: exit.way, from, sense }));
            let trailed =
                layout.joints[joint].forks.iter().filter(|it| it.legs.contains(&arriving.reversed()));
            open.extend(trailed.flat_map(|fork| fork.legs).map(|way| Lead { way, from, sense: -sense }));
        }
        Some((last, end))
    }
}

fn length_m(layout: &Layout, ways: &[Way]) -> f64 {
    ways.iter().map(|&way| layout.length(way).metres()).sum()
}

/// The side to which a way branches off from the joint that it leaves, and 0 where it goes straight on.
fn branch(layout: &Layout, way: Way) -> f64 {
    let forks = &layout.joints[layout.end_of(way.reversed())].forks;
    forks.iter().find(|fork| fork.legs[1] == way).map_or(0.0, |fork| side(layout, fork))
}

/// 1 where the reverse leg lies on the right, looking along the legs, and otherwise -1.
/// It is as on the layout's diagram. Without one, it is on the right of a train that runs up.
pub(crate) fn side(layout: &Layout, Fork { legs: [normal, reverse], .. }: &Fork) -> f64 {
    let drawn = [normal.reversed(), *normal, *reverse].map(|way| layout.joints[layout.end_of(way)].diagram);
    let turn = match drawn {
        [Some([x, y]), Some(normal), Some(reverse)] => {
            (normal[0] - x) * (reverse[1] - y) - (normal[1] - y) * (reverse[0] - x)
        }
        _ => 0.0,
    };
    if turn > 0.0 || turn == 0.0 && normal.direction == Direction::Up { 1.0 } else { -1.0 }
}

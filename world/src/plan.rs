//! Lays the tracks around a cab out on the ground. A layout says only how its tracks are joined, so lines are taken
//! as straight, and the reverse leg of points swings out to a line beside them.

use etcs_proto::{Lie, Spot};
use etcs_railway::{Direction, Fork, JointId, Layout, PointsId, Position, TrackId, Way};

use crate::line::{Course, Line, Stretch};

/// Between the middles of two lines.
pub(crate) const SPACING_M: f64 = 4.5;
/// A line between two reverse legs is a crossover up to this length, and a loop beyond it.
const CROSSOVER_M: f64 = 200.0;
/// Points this far off still tell of a line alongside.
const REACH_M: f64 = 15_000.0;
/// A plan keeps what lies this near its centre.
pub(crate) const RADIUS_M: f64 = 1000.0;
const MOST_LINES: usize = 40;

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
        let behind = plan.follow(layout, back, RADIUS_M);
        let from = Spot { along_m: end_m - length_m(layout, &behind), right_m: 0.0 };
        let mut own = behind.last().map(|way| Lead { way: way.reversed(), from, sense: 1.0 });
        let mut open = Vec::new();
        while let Some((last, from)) = own.and_then(|lead| plan.lay(layout, lead, true, &mut open)) {
            let next = layout.next(last, &lie).filter(|_| from.along_m < centre_m + RADIUS_M);
            own = next.map(|way| Lead { way, from, sense: 1.0 });
        }
        let off_m = |lead: &Lead| (lead.from.along_m - centre_m).abs();
        while plan.lines.len() < MOST_LINES
            && let Some(nearest) =
                (0..open.len()).min_by(|&a, &b| off_m(&open[a]).total_cmp(&off_m(&open[b])))
        {
            plan.lay(layout, open.remove(nearest), false, &mut open);
        }
        for line in &mut plan.lines {
            line.stretches.retain(|it| centre_m - RADIUS_M < it.to_m && it.from_m < centre_m + RADIUS_M);
        }
        plan.lines.retain(|line| !line.stretches.is_empty());
        plan
    }

    pub(crate) fn stretches(&self) -> impl Iterator<Item = (&Line, Stretch)> {
        self.lines.iter().flat_map(|line| line.stretches.iter().map(move |&stretch| (line, stretch)))
    }

    pub(crate) fn find(&self, track: TrackId) -> Option<(&Line, Stretch)> {
        self.stretches().find(|(_, stretch)| stretch.way.track == track)
    }

    pub(crate) fn is_taken(&self, right_m: f64, [one, other]: [f64; 2]) -> bool {
        // Lines that follow one another may overlap by rounding.
        let (from_m, to_m) = (one.min(other) + 1.0, one.max(other) - 1.0);
        let alongside = self.lines.iter().filter(|line| line.course == Course::Alongside);
        alongside
            .filter(|line| line.from_m < to_m && from_m < line.to_m)
            .any(|line| (line.right_m[1] - right_m).abs() < SPACING_M)
    }

    /// The part of the plain line that a lead begins which is within reach, and is not laid yet.
    fn follow(&self, layout: &Layout, Lead { way, from, sense }: Lead, reach_m: f64) -> Vec<Way> {
        let (mut ways, mut off_m) = (Vec::new(), sense * (from.along_m - self.centre_m));
        for way in plain_line(layout, way).take_while(|way| self.find(way.track).is_none()) {
            if off_m >= reach_m {
                break;
            }
            off_m += layout.length(way).metres();
            ways.push(way);
        }
        ways
    }

    /// A line's course, and how far to the right it runs and ends.
    fn steer(
        &self,
        layout: &Layout,
        Lead { way: first, from, sense }: Lead,
        ways: &[Way],
        end_m: f64,
    ) -> (Course, f64, f64) {
        let last = ways.last().copied().unwrap_or(first);
        let (out, back) = (sense * branch(layout, first), -sense * branch(layout, last.reversed()));
        let beside = |lines: f64| from.right_m + lines * SPACING_M;
        let has_platform = ways.iter().any(|way| layout.tracks[way.track].platform);
        if is_scissors(layout, layout.end_of(last)) {
            (Course::Slant, beside(out / 2.0), beside(out / 2.0))
        } else if is_scissors(layout, layout.end_of(first.reversed())) {
            (Course::Slant, beside(-back / 2.0), beside(-back / 2.0))
        } else if out * back != 0.0 && length_m(layout, ways) <= CROSSOVER_M && !has_platform {
            (Course::Crossover, beside(out), beside(out))
        } else {
            let outwards = [out, back].into_iter().find(|&side| side != 0.0).unwrap_or(1.0);
            let mut middle = beside(out);
            while self.is_taken(middle, [from.along_m, end_m]) {
                middle += outwards * SPACING_M;
            }
            (Course::Alongside, middle, middle - back * SPACING_M)
        }
    }

    /// Adds a line and what leads on from its ends. Gives its last way, and where that ends.
    fn lay(&mut self, layout: &Layout, lead: Lead, own: bool, open: &mut Vec<Lead>) -> Option<(Way, Spot)> {
        let Lead { way: first, from, sense } = lead;
        let ways = self.follow(layout, lead, REACH_M);
        let (last, length) = (*ways.last()?, length_m(layout, &ways));
        let known = self.joints.iter().find(|(joint, _)| *joint == layout.end_of(last)).map(|known| known.1);
        let known = known.filter(|end| !own && sense * (end.along_m - from.along_m) > 0.0);
        let end_m = known.map_or(from.along_m + sense * length, |end| end.along_m);

        let (course, middle, right_m) = self.steer(layout, lead, &ways, end_m);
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
        self.lines.push(Line { stretches, own, course, from_m: near.along_m, to_m: far.along_m, right_m });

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

/// As far as the next fork or buffer stop, or once around a ring.
fn plain_line(layout: &Layout, first: Way) -> impl Iterator<Item = Way> {
    std::iter::successors(Some(first), move |&way| {
        let is_plain = layout.joints[layout.end_of(way)].forks.is_empty();
        layout.exits(way).first().map(|exit| exit.way).filter(|next| is_plain && next.track != first.track)
    })
}

/// Whether two crossovers cross at this joint, half way between their lines.
fn is_scissors(layout: &Layout, joint: JointId) -> bool {
    let is_arm = |leg| {
        let ways: Vec<_> = plain_line(layout, leg).collect();
        length_m(layout, &ways) <= CROSSOVER_M
            && ways.last().is_some_and(|way| branch(layout, way.reversed()) != 0.0)
    };
    let forks = &layout.joints[joint].forks;
    forks.len() == 2 && forks.iter().flat_map(|fork| fork.legs).all(is_arm)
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

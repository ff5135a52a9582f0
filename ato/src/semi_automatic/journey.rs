//! The timetable and the track data that an ATO is given before a run. Places are metres from where the train starts.

use std::collections::{BTreeMap, VecDeque};

use etcs_proto::Cab;
use etcs_railway::{Layout, Position, TrackId, Way};
use etcs_units::{Distance, Tick};

/// A stop mark, and when the train is to stand at it or pass it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TimingPoint {
    pub mark: Position,
    pub due: Tick,
    pub stops: bool,
    pub(super) platform: String,
    pub(super) at_m: f64,
}

/// One track of the journey.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub(super) from_m: f64,
    pub(super) to_m: f64,
    pub(super) speed_mps: f64,
    slope: f64,
    /// At its beginning.
    height_m: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Group {
    /// Of its first balise.
    pub(super) at_m: f64,
    pub(super) is_passed_nominally: bool,
}

#[derive(Clone, Debug)]
pub struct Journey {
    /// The one that leads.
    pub cab: Cab,
    pub(super) points: Vec<TimingPoint>,
    /// Never empty.
    pub(super) segments: Vec<Segment>,
    pub(super) groups: BTreeMap<etcs_subset026::BaliseGroupId, Group>,
    end: Position,
}

impl Journey {
    /// It has no timing point yet.
    pub fn starting_at(layout: &Layout, front: Position, cab: Cab) -> Self {
        let mut journey =
            Self { cab, points: Vec::new(), segments: Vec::new(), groups: BTreeMap::new(), end: front };
        journey.add_way(layout, front.way, -front.along.metres(), 0.0);
        journey
    }

    /// Goes on to a platform's stop mark over the fewest tracks. Gives `None` if there is no way to one.
    pub fn extend(&mut self, layout: &Layout, platform: TrackId, due: Tick, stops: bool) -> Option<()> {
        let mark = layout.door_mark(platform)?;
        for way in ways_to(layout, self.end, mark)? {
            let from_m = self.segments.last()?.to_m;
            self.add_way(layout, way, from_m, self.height_m(from_m));
        }
        let at_m = self.segments.last()?.from_m + mark.along.metres();
        self.points.push(TimingPoint {
            mark,
            due,
            stops,
            platform: layout.tracks[platform].name.clone(),
            at_m,
        });
        self.end = mark;
        Some(())
    }

    pub fn timing_points(&self) -> &[TimingPoint] {
        &self.points
    }

    fn add_way(&mut self, layout: &Layout, way: Way, from_m: f64, height_m: f64) {
        let track = &layout.tracks[way.track];
        let (to_m, slope) = (from_m + track.length.metres(), layout.gradient(way).permille() / 1000.0);
        self.segments.push(Segment { from_m, to_m, speed_mps: track.speed.mps(), slope, height_m });
        for group in track.balise_groups.iter().map(|&id| &layout.balise_groups[id]) {
            let at_m = from_m + layout.along(way, group.position).metres();
            self.groups
                .insert(group.identity, Group { at_m, is_passed_nominally: group.position.way == way });
        }
    }

    fn height_m(&self, at_m: f64) -> f64 {
        let segment = self.segments[self.segments.partition_point(|it| it.from_m <= at_m).saturating_sub(1)];
        segment.height_m + segment.slope * (at_m - segment.from_m)
    }

    /// The mean under a train with its front here.
    pub(super) fn slope(&self, front_m: f64, length: Distance) -> f64 {
        (self.height_m(front_m) - self.height_m(front_m - length.metres())) / length.metres()
    }
}

/// Those after the one on which `from` lies.
fn ways_to(layout: &Layout, from: Position, to: Position) -> Option<Vec<Way>> {
    if from.way == to.way {
        return (from.along < to.along).then(Vec::new);
    }
    let (mut came_from, mut open) = (BTreeMap::new(), VecDeque::from([from.way]));
    while !came_from.contains_key(&to.way) {
        let way = open.pop_front()?;
        for exit in layout.exits(way).iter().filter(|exit| exit.way != from.way) {
            came_from.entry(exit.way).or_insert_with(|| {
                open.push_back(exit.way);
                way
            });
        }
    }
    let back = std::iter::successors(Some(to.way), |way| came_from.get(way).copied());
    let mut ways: Vec<_> = back.take_while(|&way| way != from.way).collect();
    ways.reverse();
    Some(ways)
}

//! What a driver keeps in mind of the line: how far the train has run, what it has passed, and what comes next.

use std::collections::{BTreeMap, VecDeque};

use etcs_proto::ViewAhead;
use etcs_proto::landmark::Kind;
use etcs_proto::view_ahead::Item;
use etcs_railway::{BoardId, Layout, Position, Track, Way};
use etcs_units::{Distance, Speed, Tick};

use super::perception::Perception;

/// A landmark that goes out of sight nearer than this has been passed.
const PASSING_M: f64 = 15.0;
const REMEMBERED: usize = 8;
/// What is not in sight is at least this far away.
const SIGHT: Distance = Distance::from_metres(480.0);
/// Far enough to stop from 300 km/h.
const FORESIGHT: Distance = Distance::from_metres(10_000.0);

/// Something that a duty or an instruction names. With no name, the first of its kind.
pub(super) type Place<'a> = (Kind, Option<&'a str>);

#[derive(Default)]
pub(super) struct Lookout {
    /// Forwards from this cab, judged from the speed.
    pub(super) run: Distance,
    counted: Tick,
    /// The latest first, each with the `run` at which it was passed.
    passed: VecDeque<(Item, Distance)>,
    /// What a vehicle has come to hide, each with the `run` at which it stands.
    hidden: Vec<(Item, Distance)>,
    /// The furthest board seen, and the `run` at which it stands.
    bearing: Option<(BoardId, Distance)>,
    /// The shortest way from that board to each place that was thought of, unless it is far.
    recalled: Vec<(Kind, String, Option<Distance>)>,
}

impl Lookout {
    pub(super) fn travel(&mut self, now: Tick, speed: Speed) {
        self.run += speed * (now - std::mem::replace(&mut self.counted, now));
    }

    /// Gives the boards that have just been passed.
    pub(super) fn look(&mut self, before: &[Item], after: &ViewAhead, layout: &Layout) -> Vec<String> {
        let furthest = after.items.iter().rfind(|item| item.kind() == Kind::MarkerBoard);
        if let Some((item, board)) = furthest.and_then(|item| Some((item, layout.boards.find(&item.name)?))) {
            let bearing = (board, self.run + Distance::from_metres(item.distance_m));
            if self.bearing.replace(bearing).is_none_or(|(old, _)| old != board) {
                self.recalled.clear();
            }
        }
        let is_gone =
            |old: &&Item| !after.items.iter().any(|new| (new.kind, &new.name) == (old.kind, &old.name));
        let mut boards = Vec::new();
        for item in before.iter().take_while(|item| item.distance_m < PASSING_M).filter(is_gone) {
            if matches!(item.kind(), Kind::MarkerBoard | Kind::PlatformEnd) {
                self.passed.push_front((item.clone(), self.run));
                boards.extend((item.kind() == Kind::MarkerBoard).then(|| item.name.clone()));
            }
        }
        self.passed.truncate(REMEMBERED);
        if after.items.iter().any(|item| item.kind() == Kind::Vehicle) {
            self.hidden.retain(|(item, _)| is_gone(&item));
            let lost = before.iter().skip_while(|item| item.distance_m < PASSING_M).filter(is_gone);
            self.hidden
                .extend(lost.map(|item| (item.clone(), self.run + Distance::from_metres(item.distance_m))));
        } else {
            self.hidden.clear();
        }
        boards
    }

    pub(super) fn has_passed(&self, (kind, name): Place<'_>, since: Distance) -> bool {
        let mut recent = self.passed.iter().take_while(|(_, run)| *run >= since);
        recent.any(|(item, _)| item.kind == i32::from(kind) && name.is_none_or(|name| item.name == name))
    }

    pub(super) fn last_board(&self) -> Option<&str> {
        self.passed.iter().find(|(item, _)| item.kind() == Kind::MarkerBoard).map(|(item, _)| &*item.name)
    }

    fn distance_to_hidden(&self, (kind, name): Place<'_>) -> Option<Distance> {
        let mut hidden = self.hidden.iter().filter(|(item, _)| item.kind() == kind);
        hidden.find(|(item, _)| name == Some(&item.name)).map(|(_, stands_at)| *stands_at - self.run)
    }

    /// As seen, as last seen before a vehicle hid it, or else the least that it can be by route knowledge.
    pub(super) fn distance_to(
        &mut self,
        (kind, name): Place<'_>,
        cab: Perception<'_>,
        layout: &Layout,
    ) -> Option<Distance> {
        cab.distance_to(kind, name).or_else(|| self.distance_to_hidden((kind, name))).or_else(|| {
            let (name, (board, stands_at)) = (name?, self.bearing?);
            let beyond = match self.recalled.iter().find(|known| known.0 == kind && known.1 == name) {
                Some(known) => known.2,
                None => {
                    let beyond = shortest_way(layout, layout.boards[board].position, kind, name);
                    self.recalled.push_mut((kind, name.to_owned(), beyond)).2
                }
            };
            let sight = cab.distance_to(Kind::Vehicle, None).map_or(SIGHT, |gap| gap.min(SIGHT));
            Some((stands_at + beyond? - self.run).max(sight))
        })
    }

    /// The track on which the driver believes the train to be.
    pub(super) fn locality<'a>(&self, cab: Perception<'_>, layout: &'a Layout) -> Option<&'a Track> {
        let nearest = cab.boards().next().map(|board| board.name.as_str()).or(self.last_board())?;
        Some(&layout.tracks[layout.boards[layout.boards.find(nearest)?].position.way.track])
    }

    /// The lowest line speed on any route from the last board or from those in sight.
    pub(super) fn line_speed(&self, cab: Perception<'_>, layout: &Layout) -> Option<Speed> {
        let names = self.last_board().into_iter().chain(cab.boards().map(|board| board.name.as_str()));
        let boards = names.filter_map(|name| layout.boards.find(name)).map(|board| &layout.boards[board]);
        let ways = boards.flat_map(|board| {
            board.routes.iter().flat_map(|&route| &layout.routes[route].ways).chain([&board.position.way])
        });
        ways.map(|way| layout.tracks[way.track].speed).reduce(Speed::min)
    }
}

fn shortest_way(layout: &Layout, from: Position, kind: Kind, name: &str) -> Option<Distance> {
    let board = layout.boards.find(name).map(|board| layout.boards[board].position);
    let (track, crossing) = (layout.tracks.find(name), layout.level_crossings.find(name));
    let place_on = |way: Way| match kind {
        Kind::MarkerBoard => board.filter(|board| board.way == way).map(|board| board.along),
        Kind::PlatformEnd => (track == Some(way.track)).then(|| layout.length(way)),
        Kind::LevelCrossing => {
            layout.level_crossings_on(way).find(|it| Some(it.0) == crossing).map(|it| it.1)
        }
        _ => None,
    };
    let (mut entered, mut open) = (BTreeMap::new(), VecDeque::from([(from.way, -from.along)]));
    let mut shortest = Distance::INFINITY;
    while let Some((way, start)) = open.pop_front() {
        if start > FORESIGHT || entered.get(&way.index()).is_some_and(|earlier| *earlier <= start) {
            continue;
        }
        entered.insert(way.index(), start);
        match place_on(way).map(|along| start + along).filter(|ahead| *ahead > Distance::ZERO) {
            Some(ahead) => shortest = shortest.min(ahead),
            None => open.extend(layout.exits(way).iter().map(|exit| (exit.way, start + layout.length(way)))),
        }
    }
    shortest.is_finite().then_some(shortest)
}

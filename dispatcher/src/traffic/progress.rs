//! Follows a train along its routes: by its reports in Level 2, and elsewhere by train detection.

use etcs_proto::{Mode, TrackPosition, TrainReport};
use etcs_railway::timetable::{Claim, Working};
use etcs_railway::{BoardId, Layout, Position, Route, SectionId};
use etcs_units::{Distance, Seconds, Speed, Tick};

use super::trail::{Place, Trail};
use crate::picture::{Picture, is_level_two};
use crate::whereabouts::POSITION_ERROR;

/// A train that stands this near its board has arrived, even without a platform.
pub(super) const AT_THE_BOARD: Distance = Distance::from_metres(100.0);
/// A train that does not report is taken to reach its board at this speed, and then to need this long to stop.
const APPROACH: Speed = Speed::from_kmh(36.0);
const STOPPING: Seconds = Seconds::from_secs(30.0);
/// Three missed position reports.
const STALE: Seconds = Seconds::from_secs(10.0);

/// What the console knows, and a working's plan.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub(super) layout: &'a Layout,
    pub(super) picture: &'a Picture,
    pub(super) working: &'a Working,
    pub(super) now: Tick,
}

impl<'a> Scene<'a> {
    pub(super) fn route(self, index: usize) -> &'a Route {
        &self.layout.routes[self.working.moves[index].route]
    }

    pub(super) fn section_at(self, (entered, section): Place) -> SectionId {
        match entered.checked_sub(1) {
            Some(current) => self.route(current).sections[section],
            None => self.layout.tracks[self.route(0).ways[0].track].section,
        }
    }
}

/// What is kept of a train's report.
pub(super) struct Report {
    front: Option<TrackPosition>,
    mode: Mode,
    pub(super) speed_kmh: u32,
    standstill: bool,
    tick: Tick,
}

#[derive(Default)]
pub(super) struct Progress {
    /// How many moves the head has begun, and its section in the last of them.
    pub(super) entered: usize,
    pub(super) section: usize,
    entered_at: Tick,
    /// How many moves have had their route locked, whatever became of it.
    pub(super) secured: usize,
    /// The last, while it has a session.
    pub(super) report: Option<Report>,
    /// Since when it has reported no speed.
    stopped_at: Option<Tick>,
    /// How far it had to go when last reported in its head's section. That still bounds its tail once it has turned.
    least_to_go: Option<Distance>,
    trail: Trail,
}

impl Progress {
    pub(super) fn hear(&mut self, report: &TrainReport) {
        self.stopped_at =
            (report.speed_kmh == 0).then(|| self.stopped_at.unwrap_or(Tick(report.reported_tick)));
        let (&TrainReport { front, speed_kmh, standstill, .. }, tick) = (report, Tick(report.reported_tick));
        self.report = Some(Report { front, mode: report.mode(), speed_kmh, standstill, tick });
    }

    /// How many moves the head has reached the last section of.
    pub(super) fn completed(&self, scene: Scene<'_>) -> usize {
        let is_inside = self.entered > 0 && self.section + 1 < scene.route(self.entered - 1).sections.len();
        self.entered - usize::from(is_inside)
    }

    fn head_section(&self, scene: Scene<'_>) -> SectionId {
        scene.section_at(self.place())
    }

    /// Whether this section of the route that it is in is the head's, lies behind that, or may be just ahead.
    pub(super) fn may_occupy(&self, scene: Scene<'_>, section: SectionId) -> bool {
        let mut near = Vec::new();
        if self.has_fresh_report(scene.now) {
            self.explain(scene, 0, &mut near);
        }
        scene.route(self.entered - 1).sections[..=self.section].contains(&section) || near.contains(&section)
    }

    fn front(&self, layout: &Layout) -> Option<Position> {
        layout.from_message(self.report.as_ref()?.front.as_ref()?)
    }

    /// Says whether the head is in a new section. It may have run one route beyond those `granted`.
    pub(super) fn follow(&mut self, scene: Scene<'_>, granted: usize) -> bool {
        let (before, front) = (self.place(), self.front(scene.layout));
        // An older report may name a track that a later move uses again.
        let is_news = self.report.as_ref().is_some_and(|report| report.tick >= self.entered_at);
        if let Some(front) = front.filter(|_| is_news) {
            let section = scene.layout.tracks[front.way.track].section;
            let mut reach = self.entered.saturating_sub(1)..(granted + 1).min(scene.working.moves.len());
            let found = reach.find(|&index| scene.route(index).ways.contains(&front.way));
            let place_in = |index: usize| {
                Some((index + 1, scene.route(index).sections.iter().position(|&it| it == section)?))
            };
            // A train that was not heard in its last route shows up turned at the end of it.
            let has_turned = |&index: &usize| {
                index < self.secured
                    && scene.working.legs[scene.working.moves[index].leg()].moves.end == index + 1
                    && scene.route(index).ways.last() == Some(&front.way.reversed())
            };
            let place =
                found.and_then(place_in).or_else(|| Some(self.entered).filter(has_turned).and_then(place_in));
            (self.entered, self.section) = place.map_or(before, |place| place.max(before));
        }
        let is_heard =
            self.has_fresh_report(scene.now) && is_level_two(scene.layout, self.head_section(scene));
        (self.entered, self.section) = self.trail.follow(scene, self.place(), self.secured, is_heard);
        let has_moved = self.place() != before;
        if has_moved {
            (self.entered_at, self.least_to_go) = (scene.now, None);
        }
        let (least, most) = self.to_go(scene);
        if least == most {
            self.least_to_go = Some(most);
        } else if let turned = self.to_go_from(scene, front.map(|front| scene.layout.turned(front)))
            && turned.0 == turned.1
        {
            self.least_to_go = Some(turned.1 - scene.working.length);
        }
        has_moved
    }

    pub(super) fn stands(&self) -> bool {
        self.report.as_ref().is_none_or(|report| report.standstill)
    }

    fn place(&self) -> Place {
        (self.entered, self.section)
    }

    /// Detection alone can mislead. The driver's word on which board the train stands before settles it.
    pub(super) fn place_before(&mut self, scene: Scene<'_>, board: BoardId) {
        let mut ahead = self.completed(scene)..scene.working.moves.len().min(self.secured + 1);
        let Some(next) = ahead.find(|&index| scene.route(index).from == board) else { return };
        let section = scene.layout.tracks[scene.layout.boards[board].position.way.track].section;
        if next > self.completed(scene) && !is_level_two(scene.layout, section) {
            (self.entered, self.section) = (next, scene.route(next - 1).sections.len() - 1);
            (self.entered_at, self.least_to_go) = (scene.now, None);
        }
        if next == self.completed(scene) && next == self.entered {
            self.trail.deny(scene, self.place(), self.secured);
        }
    }

    fn has_fresh_report(&self, now: Tick) -> bool {
        self.report.as_ref().is_some_and(|report| {
            report.front.is_some() && (report.mode == Mode::Sb || report.tick + STALE > now)
        })
    }

    /// From the head to the end of its route, at the least and at the most.
    pub(super) fn to_go(&self, scene: Scene<'_>) -> (Distance, Distance) {
        self.to_go_from(scene, self.front(scene.layout))
    }

    fn to_go_from(&self, scene: Scene<'_>, front: Option<Position>) -> (Distance, Distance) {
        let Some(route) = self.entered.checked_sub(1).map(|current| scene.route(current)) else {
            return Default::default();
        };
        let (layout, section) = (scene.layout, self.head_section(scene));
        let board = layout.boards[route.to].position;
        let (mut left, mut range) = (board.along - layout.length(board.way), None);
        for &way in route.ways.iter().rev() {
            let end = left.max(Distance::ZERO);
            left += layout.length(way);
            if layout.tracks[way.track].section == section {
                if let Some(front) = front.filter(|front| front.way == way) {
                    return (left - front.along, left - front.along);
                }
                range = Some((range.map_or(end, |(least, _)| least), left));
            }
        }
        range.unwrap_or_default()
    }

    /// Since when it has stood at the end of its route, if it does.
    pub(super) fn standing_since(&self, scene: Scene<'_>) -> Option<Tick> {
        if self.entered == 0 || self.completed(scene) < self.entered {
            return None;
        }
        let to_go = self.to_go(scene).1;
        if !is_level_two(scene.layout, self.head_section(scene)) {
            return Some(self.entered_at + (to_go / APPROACH + STOPPING)).filter(|&time| time <= scene.now);
        }
        let at_platform =
            self.front(scene.layout).is_some_and(|front| scene.layout.tracks[front.way.track].platform);
        let stands = self.report.as_ref().is_none_or(|report| {
            report.mode == Mode::Sb || (report.standstill && (at_platform || to_go <= AT_THE_BOARD))
        });
        stands.then(|| self.stopped_at.unwrap_or(scene.now).max(self.entered_at))
    }

    /// Whether the train cannot have gone further than is known, as things were at this time.
    pub(super) fn is_known_since(&self, scene: Scene<'_>, time: Tick) -> bool {
        let section = self.head_section(scene);
        match self
            .report
            .as_ref()
            .filter(|report| report.front.is_some() && is_level_two(scene.layout, section))
        {
            Some(report) => report.mode == Mode::Sb || report.tick > time,
            None => scene.picture.section(section).occupied,
        }
    }

    /// Adds the sections in which the train may be. It has made `arrived` moves up to its last stop.
    pub(super) fn explain(&self, scene: Scene<'_>, arrived: usize, sections: &mut Vec<SectionId>) {
        let (layout, completed) = (scene.layout, self.completed(scene));
        let is_reported = is_level_two(layout, self.head_section(scene));
        if is_reported && !self.has_fresh_report(scene.now) {
            sections.extend((completed..self.secured).flat_map(|index| &scene.route(index).sections));
        }
        sections.push(self.head_section(scene));
        sections.extend(self.trail.sections(scene, self.place(), self.secured));
        let is_settled = !is_reported && self.standing_since(scene).is_some();
        let (least, most) = if is_settled { Default::default() } else { self.to_go(scene) };
        // Measured back from the end of the head's route.
        let (mut walked, mut first) = (Distance::ZERO, self.entered);
        let tail =
            self.least_to_go.map_or(most, |known| known.min(most)) + scene.working.length + POSITION_ERROR;
        let from =
            if self.entered == arrived { scene.working.moves.get(arrived.wrapping_sub(1)) } else { None };
        let leg_start = from.map_or(arrived, |last| scene.working.legs[last.leg()].moves.start);
        while walked < tail && first > leg_start {
            first -= 1;
            let route = scene.route(first);
            let board = layout.boards[route.to].position;
            let mut end = walked + board.along - layout.length(board.way);
            for &way in route.ways.iter().rev() {
                let start = end + layout.length(way);
                if end < tail && start >= least - POSITION_ERROR {
                    sections.push(layout.tracks[way.track].section);
                }
                end = start;
            }
            walked += route.length;
        }
        if walked < tail {
            sections.extend(sections_of(scene.working.stand(first)));
        }
    }
}

fn sections_of(claims: &[Claim]) -> impl Iterator<Item = SectionId> {
    claims.iter().filter_map(|claim| if let Claim::Section(section) = claim { Some(*section) } else { None })
}

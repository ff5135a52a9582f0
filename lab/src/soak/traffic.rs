//! Puts trains at random boards, and gives them a random timetable that can be run.

use std::collections::BTreeMap;

use etcs_bus::Chance;
use etcs_railway::files::Source;
use etcs_railway::timetable::Timetable;
use etcs_railway::timetable::time_of_day;
use etcs_railway::{Board, BoardId, Direction, Layout, Railway, Route, UnitId};
use etcs_units::{Distance, Seconds, Speed};

use super::quoted;

/// The built-in trains, each with the room that it needs before a board to stand in that board's section.
const TYPES: [(&str, Distance); 2] =
    [("sprinter", Distance::from_metres(120.0)), ("intercity", Distance::from_metres(160.0))];
const SHORT_OF_BOARD: Distance = Distance::from_metres(20.0);
const JOURNEYS_A_UNIT: u32 = 3;
/// For each journey. One that would leave trains in each other's way for good is drawn again.
const TRIES: u32 = 6;
const MOST_ROUTES: f64 = 12.0;
const STOPPING_SHARE: f64 = 0.2;
/// The share of the line speed that trains are timed at. It is tight, so that they hinder each other.
const PACE: f64 = 0.75;

/// The plain line before a board, within its section.
fn room(layout: &Layout, board: &Board) -> Distance {
    let (mut way, mut room) = (board.position.way.reversed(), board.position.along);
    let section = layout.tracks[way.track].section;
    for _ in &layout.sections[section].tracks {
        match layout.exits(way) {
            [only]
                if layout.joints[layout.end_of(way)].forks.is_empty()
                    && layout.tracks[only.way.track].section == section =>
            {
                way = only.way;
                room += layout.length(way);
            }
            _ => break,
        }
    }
    room
}

/// Gives the `units` of a scenario, or else for how many trains there is room.
pub(super) fn place(layout: &Layout, trains: u32, seed: u64, draw: u32) -> Result<String, usize> {
    let mut chance = Chance::new(seed, &format!("soak places {draw}"));
    let mut free = BTreeMap::<_, Vec<&Board>>::new();
    for board in layout.boards.values().filter(|board| !board.routes.is_empty()) {
        if board.position.along >= SHORT_OF_BOARD && room(layout, board) >= TYPES[0].1 {
            free.entry(layout.tracks[board.position.way.track].section).or_default().push(board);
        }
    }
    let places = free.len();
    let mut draw_unit = |number: u32| {
        let section = chance.pick(free.keys().copied())?;
        let board = chance.pick(free.remove(&section)?)?;
        let (kind, _) = chance.pick(TYPES.iter().filter(|(_, needed)| *needed <= room(layout, board)))?;
        let mut front = board.position;
        front.along -= SHORT_OF_BOARD;
        let (track, at_m) = (quoted(&layout.tracks[front.way.track].name), layout.to_message(front).at_m);
        let direction = if front.way.direction == Direction::Up { "up" } else { "down" };
        Some(format!(
            "units.{number} = {{ type = '{kind}', track = {track}, at_m = {at_m}, direction = '{direction}' }}\n"
        ))
    };
    (1..=trains).map(|number| draw_unit(1000 + number).ok_or(places)).collect()
}

/// Gives the file and what it holds, or `None` if no unit can go anywhere.
pub(super) fn timetable(railway: &Railway, seed: u64, draw: u32) -> Option<(String, Timetable)> {
    let mut planner = Planner { railway, chance: Chance::new(seed, &format!("soak timetable {draw}")) };
    let (mut text, mut timetable) = (String::from("kind = 'timetable'\nversion = 1\n"), None::<Timetable>);
    let mut free_from = vec![Seconds::ZERO; railway.consists.len()];
    for _ in 0..JOURNEYS_A_UNIT {
        for (index, consist) in railway.consists.iter().enumerate() {
            let last_leg = timetable.as_ref().and_then(|timetable| timetable.workings[index].legs.last());
            let board = last_leg
                .map(|leg| leg.board)
                .or_else(|| railway.layout.boards_on(consist.front.way).next())?;
            let number = 1 + timetable.as_ref().map_or(0, |timetable| timetable.trains.len());
            let found = (0..TRIES).find_map(|_| {
                let (train, arrival) =
                    planner.journey(number, consist.members[0].unit, board, free_from[index])?;
                let longer = Source::new("timetable.toml", format!("{text}{train}"));
                Some((Timetable::load(&longer, railway, Some(0.0)).ok()?, longer.text, arrival))
            });
            if let Some((loaded, longer, arrival)) = found {
                (timetable, text, free_from[index]) = (Some(loaded), longer, arrival);
            }
        }
    }
    Some((text, timetable?))
}

struct Planner<'a> {
    railway: &'a Railway,
    chance: Chance,
}

impl<'a> Planner<'a> {
    /// A train for a unit that stands at a board, with its time of arrival.
    fn journey(
        &mut self,
        number: usize,
        unit: UnitId,
        board: BoardId,
        free_from: Seconds,
    ) -> Option<(String, Seconds)> {
        let (layout, unit) = (&self.railway.layout, &self.railway.units[unit]);
        let track = |board: BoardId| quoted(&layout.tracks[layout.boards[board].position.way.track].name);
        let needed = TYPES
            .iter()
            .map(|(_, needed)| *needed)
            .find(|needed| *needed > unit.kind.length + SHORT_OF_BOARD * 2.0)?;
        let fits = |route: &Route| room(layout, &layout.boards[route.to]) >= needed;
        let mut routes = self.wander(board)?;
        routes.truncate(routes.iter().rposition(|route| fits(route))? + 1);

        let mut clock = free_from + Seconds::from_secs(self.chance.between(60.0, 240.0));
        let mut calls = vec![format!("{{ track = {}, departure = '{}' }}", track(board), time_of_day(clock))];
        for (place, route) in routes.iter().enumerate() {
            let speeds = route.ways.iter().map(|way| layout.tracks[way.track].speed);
            clock += route.length / (speeds.fold(Speed::ZERO, Speed::max).min(unit.kind.max_speed) * PACE);
            let times = if place + 1 == routes.len() {
                format!(", arrival = '{}'", time_of_day(clock))
            } else if fits(route) && self.chance.between(0.0, 1.0) < STOPPING_SHARE {
                let arrival = time_of_day(clock);
                clock += Seconds::from_secs(self.chance.between(30.0, 90.0));
                format!(", arrival = '{arrival}', departure = '{}'", time_of_day(clock))
            } else {
                String::new()
            };
            calls.push(format!("{{ track = {}{times} }}", track(route.to)));
        }
        let train = format!(
            "[[trains]]\nnumber = '{number}'\nunit = '{}'\ncalls = [{}]\n",
            unit.name,
            calls.join(", ")
        );
        Some((train, clock))
    }

    /// Random routes in a row, from either end of the board's section.
    fn wander(&mut self, from: BoardId) -> Option<Vec<&'a Route>> {
        let layout = &self.railway.layout;
        let section = &layout.sections[layout.tracks[layout.boards[from].position.way.track].section];
        let boards = section.tracks.iter().flat_map(|&track| &layout.tracks[track].boards);
        let mut board =
            *self.chance.pick(boards.filter(|&&board| !layout.boards[board].routes.is_empty()))?;
        let count = self.chance.between(2.0, MOST_ROUTES + 1.0) as usize;
        let step = || {
            let route = &layout.routes[*self.chance.pick(&layout.boards[board].routes)?];
            board = route.to;
            Some(route)
        };
        Some(std::iter::from_fn(step).take(count).collect())
    }
}

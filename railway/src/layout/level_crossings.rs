//! Where roads cross the line, and where their detectors and signals stand.

use std::collections::{BTreeSet, VecDeque};

use etcs_proto::Level;
use etcs_units::{Acceleration, Distance, Seconds, Speed};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::file::LevelCrossingRow;
use super::{Direction, Layout, Position, Way};
use crate::LevelCrossingId;
use crate::files::Reader;

/// The nearest obstacle signal stands this far before the road, and the others within sight of one another.
const FIRST_SIGNAL: Distance = Distance::from_metres(30.0);
const SIGNAL_SPACING: Distance = Distance::from_metres(400.0);
/// There are so many that a driver who sees the furthest can stop with this brake, after this time.
const SIGNAL_BRAKING: Acceleration = Acceleration::from_mps2(1.0);
const SIGNAL_REACTION: Seconds = Seconds::from_secs(3.0);
/// Where the line ends too near for a start detector, one lies this far beyond the board from which trains leave.
const BEYOND_BOARD: Distance = Distance::from_metres(5.0);
/// Branches that part more tracks than this before a start detector are separate lines.
const TRACKS_SEARCHED: usize = 300;

/// Those of Takata, Asano and Nakamura. All but the first are closed loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum CrossingControl {
    Conventional,
    #[serde(alias = "decentralized")]
    Decentralised,
    Individual,
    Comprehensive,
}

impl CrossingControl {
    pub const ALL: [Self; 4] =
        [Self::Conventional, Self::Decentralised, Self::Individual, Self::Comprehensive];

    /// As files have it.
    pub fn name(self) -> &'static str {
        ["conventional", "decentralised", "individual", "comprehensive"][self as usize]
    }

    pub fn is_closed_loop(self) -> bool {
        self != Self::Conventional
    }

    pub fn is_centralised(self) -> bool {
        matches!(self, Self::Individual | Self::Comprehensive)
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LevelCrossing {
    pub name: String,
    pub control: CrossingControl,
    /// In the order of their tracks' names. Never empty.
    pub lines: Vec<CrossingLine>,
    /// Of the road.
    pub width: Distance,
    /// From the start of the warning until the barriers begin to fall.
    pub flashing: Seconds,
    pub barrier_travel: Seconds,
    /// A closed loop is timed so that a driver who brakes no more gently than this need not.
    pub braking: Acceleration,
    /// From how far a driver can see a vehicle on it.
    pub view: Distance,
    /// The share of vehicles that its obstacle detector does not see.
    pub misses: f64,
    pub vehicles_per_hour: f64,
}

/// One track over a crossing. Each pair is for up trains, and then for down trains.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CrossingLine {
    /// Where each comes to the road.
    pub edges: [Position; 2],
    /// One on each branch that leads here, facing the crossing. Only conventional control uses them and the signals.
    pub start_detectors: [Vec<Position>; 2],
    pub obstacle_signals: Vec<Position>,
}

impl CrossingLine {
    pub fn edge(&self, direction: Direction) -> Position {
        self.edges[direction as usize]
    }
}

impl Layout {
    /// Each with where on the way its road begins.
    pub fn level_crossings_on(&self, way: Way) -> impl Iterator<Item = (LevelCrossingId, Distance)> {
        let edge =
            move |id: LevelCrossingId, line: usize| self.level_crossings[id].lines[line].edge(way.direction);
        self.tracks[way.track].level_crossings.iter().map(move |&(id, line)| (id, edge(id, line).along))
    }

    /// The error is why the crossing cannot have it.
    pub fn set_crossing_control(
        &mut self,
        id: LevelCrossingId,
        control: CrossingControl,
    ) -> Result<(), String> {
        let crossing = &self.level_crossings[id];
        let mut tracks = crossing.lines.iter().map(|line| &self.tracks[line.edges[0].way.track]);
        if let Some(track) = tracks.find(|track| control.is_closed_loop() && track.level != Level::Two) {
            let (name, track) = (&crossing.name, &track.name);
            return Err(format!(
                "level crossing `{name}` cannot have a closed loop: track `{track}` is not Level 2"
            ));
        }
        self.level_crossings[id].control = control;
        Ok(())
    }

    pub(super) fn add_level_crossing(&mut self, row: &LevelCrossingRow, reader: &mut Reader<'_>) {
        let width = Distance::from_metres(reader.number_or(&row.width_m, 1.0..=100.0, 10.0));
        let [flashing, barrier_travel, warning] =
            [(&row.flashing_s, 7.0), (&row.barrier_s, 8.0), (&row.warning_s, 30.0)]
                .map(|(time, usual)| Seconds::from_secs(reader.number_or(time, 1.0..=120.0, usual)));
        if warning <= flashing + barrier_travel {
            reader.error(&row.id, "`warning_s` must be longer than `flashing_s` and `barrier_s` together");
        }
        let mut lines = Vec::new();
        for (track, at_m) in row.at_m.get_ref() {
            let Some(middle) = self.read_position(track, at_m, Direction::Up, reader) else { continue };
            let edges =
                [middle, self.turned(middle)].map(|it| Position { along: it.along - width / 2.0, ..it });
            if edges.iter().any(|edge| edge.along < Distance::ZERO) {
                let width = width.metres();
                reader.error(
                    at_m,
                    format!("a road of {width} m here reaches beyond track `{}`", track.get_ref()),
                );
            }
            lines.push(CrossingLine {
                edges,
                start_detectors: edges.map(|edge| self.start_detectors(edge, warning)),
                obstacle_signals: edges.into_iter().flat_map(|edge| self.obstacle_signals(edge)).collect(),
            });
        }
        if row.at_m.get_ref().is_empty() {
            reader.error(&row.at_m, "a level crossing needs a place on at least one track");
        }
        let tracks: Vec<_> = lines.iter().map(|line| line.edges[0].way.track).collect();
        let crossing = LevelCrossing {
            name: row.id.get_ref().clone(),
            control: CrossingControl::Conventional,
            lines,
            width,
            flashing,
            barrier_travel,
            braking: Acceleration::from_mps2(reader.number_or(&row.braking_ms2, 0.1..=2.0, 0.4)),
            view: Distance::from_metres(reader.number_or(&row.view_m, 10.0..=500.0, 200.0)),
            misses: reader.number_or(&row.miss_percent, 0.0..=100.0, 0.0) / 100.0,
            vehicles_per_hour: reader.number_or(&row.vehicles_per_hour, 0.0..=3600.0, 60.0),
        };
        let Some(id) = reader.add("level crossing", &row.id, &mut self.level_crossings, crossing) else {
            return;
        };
        for (line, track) in tracks.into_iter().enumerate() {
            self.tracks[track].level_crossings.push((id, line));
        }
        if let Err(why) = self.set_crossing_control(id, *row.control.get_ref()) {
            reader.error(&row.control, why);
        }
    }

    fn start_detectors(&self, edge: Position, warning: Seconds) -> Vec<Position> {
        let (mut places, boards) = self.places_before(edge, warning, |way| self.tracks[way.track].speed);
        let beyond = |board: Position| Position {
            along: (board.along + BEYOND_BOARD).min(self.length(board.way)),
            ..board
        };
        places.extend(boards.into_iter().map(beyond));
        // A train that passed two would be counted twice, so the inner one moves out until the two meet.
        let mut inside = vec![edge.way];
        while let Some(inner) = places.iter().position(|it| self.is_reached_over(it.way, &places, edge.way)) {
            let way = places.remove(inner).way;
            inside.push(way);
            for feeder in self.feeders(way).filter(|feeder| !inside.contains(feeder)) {
                if places.iter().all(|it| it.way != feeder) {
                    places.push(Position { way: feeder, along: self.length(feeder) });
                }
            }
        }
        places
    }

    fn feeders(&self, way: Way) -> impl Iterator<Item = Way> {
        self.exits(way.reversed()).iter().map(|exit| exit.way.reversed())
    }

    /// Whether a train can come from one of these places to this way, without running over the road.
    fn is_reached_over(&self, way: Way, places: &[Position], road: Way) -> bool {
        let (mut open, mut seen) = (VecDeque::from([way]), BTreeSet::from([way.index(), road.index()]));
        while let Some(next) = open.pop_front().filter(|_| places.len() > 1 && seen.len() <= TRACKS_SEARCHED)
        {
            if next != way && places.iter().any(|place| place.way == next) {
                return true;
            }
            open.extend(self.feeders(next).filter(|feeder| seen.insert(feeder.index())));
        }
        false
    }

    fn obstacle_signals(&self, edge: Position) -> Vec<Position> {
        let speed = self.tracks[edge.way.track].speed;
        let stopping = speed * (speed / SIGNAL_BRAKING / 2.0 + SIGNAL_REACTION);
        let distances = (0..).map(|signal| FIRST_SIGNAL + SIGNAL_SPACING * f64::from(signal));
        let pace = Speed::from_mps(1.0);
        distances
            .take_while(|&distance| distance <= (stopping - FIRST_SIGNAL).max(FIRST_SIGNAL))
            .flat_map(|distance| self.places_before(edge, distance / pace, |_| pace).0)
            .collect()
    }

    /// From where a train takes this long to a place, on each branch. For each that ends sooner, its furthest board.
    fn places_before(
        &self,
        place: Position,
        time: Seconds,
        speed: impl Fn(Way) -> Speed,
    ) -> (Vec<Position>, Vec<Position>) {
        let (mut places, mut boards, mut seen) = (Vec::new(), Vec::new(), Vec::new());
        let mut open = vec![(place, time, None)];
        // Where branches meet again, the fastest decides.
        while let Some(fastest) = (0..open.len()).max_by(|&a, &b| open[a].1.total_cmp(&open[b].1)) {
            let (Position { way, along }, left, board) = open.swap_remove(fastest);
            if seen.contains(&way) {
                continue;
            }
            seen.push(way);
            let reach = speed(way) * left;
            if reach <= along {
                places.push(Position { way, along: along - reach });
                continue;
            }
            let own = self.boards_on(way).map(|id| self.boards[id].position).filter(|it| it.along < along);
            let board = own.min_by(|a, b| a.along.total_cmp(&b.along)).or(board);
            let is_last = self.feeders(way).next().is_none();
            boards.extend(board.filter(|board| is_last && !boards.contains(board)));
            open.extend(self.feeders(way).map(|feeder| {
                let end = Position { way: feeder, along: self.length(feeder) };
                (end, left - along / speed(way), board)
            }));
        }
        (places, boards)
    }
}

//! A timetable: trains and their calls, the routes that they take, and an order in which all of them can be run.

mod cells;
mod claims;
mod csv;
mod file;
mod load;
mod midnight;
mod opposing;
mod order;
mod paths;
mod planner;
mod time_of_day;

use std::ops::Range;
use std::sync::Arc;

use etcs_units::{Distance, Speed, Tick};

pub use self::claims::{ByClaim, Claim, Claims};
pub use self::order::running_order;
pub use self::time_of_day::{read_time_of_day, time_of_day};
use crate::{BoardId, RouteId, TrackId, UnitId};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Timetable {
    pub trains: Vec<Train>,
    /// One for each of the railway's consists, in their order. One without moves stands still for good.
    pub workings: Vec<Working>,
    /// The working that makes each move, in an order in which all can be made one at a time.
    pub order: Vec<u32>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Train {
    pub running_number: String,
    pub unit: UnitId,
    /// At least two. It stops at the first and the last.
    pub calls: Vec<Call>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Call {
    pub track: TrackId,
    pub stops: bool,
    pub arrival: Option<Tick>,
    /// Or the time of passing.
    pub departure: Option<Tick>,
}

/// All that one consist does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Working {
    /// The unit that its first train names, or else the one in front.
    pub unit: UnitId,
    pub length: Distance,
    pub max_speed: Speed,
    /// What it holds when the run begins.
    pub start: Vec<Claim>,
    pub legs: Vec<Leg>,
    pub moves: Vec<Move>,
    /// Shared by all workings, since a day has millions of moves but few that differ in these.
    claims: Arc<[Claims]>,
}

/// From one stop to the next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Leg {
    pub train: usize,
    /// The calls at its two ends.
    pub from: usize,
    pub to: usize,
    /// The consist changes direction before it.
    pub turns: bool,
    pub departure: Tick,
    /// Never empty.
    pub moves: Range<usize>,
    /// Where it ends.
    pub board: BoardId,
}

/// The run over one route, up to its last board.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Move {
    pub route: RouteId,
    leg: u32,
    /// When the train should pass the route's first board.
    pub due: Tick,
    next_call: u32,
    /// Its place among the working's.
    claims: u32,
}

impl Move {
    pub fn leg(&self) -> usize {
        self.leg as usize
    }

    /// The first call that the train has not passed at its end.
    pub fn next_call(&self) -> usize {
        self.next_call as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct MoveId {
    pub working: usize,
    pub index: usize,
}

impl Working {
    /// Those of one of its moves.
    pub fn claims(&self, index: usize) -> &Claims {
        &self.claims[self.moves[index].claims as usize]
    }

    /// What it holds, standing, after this many moves.
    pub fn stand(&self, made: usize) -> &[Claim] {
        made.checked_sub(1).map_or(&self.start, |last| &self.claims(last).stand)
    }
}

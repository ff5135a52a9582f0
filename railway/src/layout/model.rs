//! What a checked layout holds.

use etcs_proto::{Level, Lie};
use etcs_units::{Distance, Gradient, Seconds, Speed};
use schemars::JsonSchema;
use serde::Deserialize;

use super::{Exit, LevelCrossing, NationalValues, PlatformDoors, Position, Way};
use crate::{
    BaliseGroupId, BoardId, CrossingId, JointId, LevelCrossingId, PointsId, RbcId, RouteId, SectionId, Table,
    TrackId,
};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Layout {
    pub title: String,
    /// NID_C, or the first of several.
    pub country: u16,
    pub national_values: NationalValues,
    pub rbcs: Table<RbcId, Rbc>,
    pub joints: Table<JointId, Joint>,
    pub tracks: Table<TrackId, Track>,
    pub sections: Table<SectionId, Section>,
    pub points: Table<PointsId, Points>,
    pub crossings: Table<CrossingId, Crossing>,
    pub level_crossings: Table<LevelCrossingId, LevelCrossing>,
    pub boards: Table<BoardId, Board>,
    pub balise_groups: Table<BaliseGroupId, BaliseGroup>,
    pub routes: Table<RouteId, Route>,
    /// By [`Way::index`].
    pub(super) exits: Vec<Vec<Exit>>,
    /// By [`BaliseGroup::number`].
    pub(super) numbered_groups: Vec<Option<BaliseGroupId>>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rbc {
    pub name: String,
    /// NID_C * 16384 + NID_RBC.
    pub identity: u32,
}

/// Where tracks end and meet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Joint {
    pub name: String,
    /// The ways that run into it. With one, it is a buffer stop.
    pub arriving: Vec<Way>,
    /// One for points, two for a crossing or a slip, and none on plain line.
    pub forks: Vec<Fork>,
    /// Its x and y on the dispatcher's diagram, y downwards.
    pub diagram: Option<[f64; 2]>,
}

/// Two tracks that part at a joint.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Fork {
    /// Leading away from the joint, the normal one first.
    pub legs: [Way; 2],
    /// Within this distance of the joint, vehicles on the two legs touch.
    pub fouling: Distance,
    /// Absent at a plain crossing.
    pub points: Option<PointsId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Structure {
    Tunnel,
    Bridge,
}

/// A piece of plain line with one speed and one gradient, wholly in one detection section.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Track {
    pub name: String,
    pub from: JointId,
    pub to: JointId,
    pub length: Distance,
    pub speed: Speed,
    /// Met when running up, from `from` to `to`.
    pub gradient: Gradient,
    pub section: SectionId,
    /// Outside Level 2, the RBC that takes trains in from it.
    pub rbc: RbcId,
    /// Outside Level 2, its boards are lineside signals.
    pub level: Level,
    pub structure: Option<Structure>,
    pub platform: bool,
    pub platform_doors: Option<PlatformDoors>,
    /// The name that the console writes beside it.
    pub station: Option<String>,
    /// Trains may be combined here.
    pub combining: bool,
    /// The boards on it, facing either way.
    pub boards: Vec<BoardId>,
    pub balise_groups: Vec<BaliseGroupId>,
    /// Each with the number of its line that this track is.
    pub level_crossings: Vec<(LevelCrossingId, usize)>,
}

/// The tracks that train detection reports as one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Section {
    pub name: String,
    pub tracks: Vec<TrackId>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Points {
    pub name: String,
    pub joint: JointId,
    /// In a slip, the first track of the other side.
    pub toe: TrackId,
    pub normal: TrackId,
    pub reverse: TrackId,
    /// All three tracks lie in it.
    pub section: SectionId,
    pub throw_time: Seconds,
}

/// Two lines that cross at a joint. A slip is a crossing with a set of points on each side.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Crossing {
    pub name: String,
    pub joint: JointId,
}

/// A stop marker board, where routes begin and end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Board {
    pub name: String,
    /// Facing as the trains that it stops do.
    pub position: Position,
    /// How far beyond it the next section, or the buffer stop, begins.
    pub danger_point: Distance,
    /// Not in the file: it stands for the place to stop before a buffer stop, and has that joint's name.
    pub buffer_stop: bool,
    /// The routes that begin here.
    pub routes: Vec<RouteId>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BaliseGroup {
    /// NID_BG, counted on through the layout's further NID_C. In decimal it is also the group's name.
    pub number: u32,
    pub identity: etcs_subset026::BaliseGroupId,
    /// Its first balise, facing the nominal direction. The others follow at [`Self::SPACING`] on the same track.
    pub position: Position,
    /// Where it truly lies, which only the world may know.
    pub surveyed: Position,
    /// Q_LOCACC: how far that may be from `position`.
    pub accuracy: Distance,
    pub balises: u8,
    /// For a driver who passes in the nominal direction to acknowledge.
    pub text: Option<String>,
}

impl BaliseGroup {
    pub const SPACING: Distance = Distance::from_metres(3.0);
}

/// The path from one board to the next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Route {
    /// Its two boards, such as `A-1E`.
    pub name: String,
    pub from: BoardId,
    pub to: BoardId,
    /// From the way on which `from` stands to the one on which `to` stands.
    pub ways: Vec<Way>,
    /// In running order, without the section in which `from` stands. Never empty.
    pub sections: Vec<SectionId>,
    pub points: Vec<(PointsId, Lie)>,
    /// From board to board.
    pub length: Distance,
    /// Present where the overlap reaches beyond the section in which `to` stands.
    pub overlap: Option<Overlap>,
    /// Points off the route that must lie so as to lead other movements away, each with the section that it guards.
    pub flank: Vec<(PointsId, Lie, SectionId)>,
    /// Sections off the route in which a vehicle may stand foul of it, each with the section that it fouls.
    pub fouling: Vec<(SectionId, SectionId)>,
}

/// The track beyond a route's last board that is kept for a train which fails to stop.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overlap {
    /// From the board.
    pub length: Distance,
    /// Those beyond the board's own.
    pub ways: Vec<Way>,
    /// In running order, without the board's own. Never empty.
    pub sections: Vec<SectionId>,
    /// Facing points are taken as normal.
    pub points: Vec<(PointsId, Lie)>,
    /// From when a train enters the route's last section until it has surely stopped, and the overlap may be freed.
    pub release_time: Seconds,
}

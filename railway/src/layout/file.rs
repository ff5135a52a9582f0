//! The shape of a layout file. `docs/layouts.md` explains the keys.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::national::NationalValuesFile;
use super::platform_doors::PlatformDoorsRow;
use super::{CrossingControl, Direction, Layout, Structure};
use crate::files::{Format, Spanned};

pub(super) const KIND: &str = "layout";
pub(super) const VERSION: u32 = 1;

impl Layout {
    pub const FORMAT: Format = Format::of::<LayoutFile>(KIND, VERSION);
}

type Name = Spanned<String>;
type Number = Spanned<f64>;

/// A network: its tracks, and the equipment on them.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct LayoutFile {
    /// What it is, in a line.
    pub(super) title: Option<String>,
    /// NID_C.
    pub(super) country: Option<Spanned<u16>>,
    /// Changes to the defaults of SUBSET-026 A.3.2.
    #[serde(default)]
    pub(super) national_values: NationalValuesFile,
    /// The radio block centres. By default there is one.
    #[serde(default)]
    pub(super) rbcs: Vec<RbcRow>,
    /// How much track beyond a route's last board is kept clear for it.
    pub(super) overlap_m: Option<Number>,
    /// Pieces of plain line, each with one speed and one gradient.
    pub(super) tracks: Spanned<Vec<TrackRow>>,
    /// One for each joint of three tracks.
    #[serde(default)]
    pub(super) points: Vec<PointsRow>,
    /// One for each joint of four tracks.
    #[serde(default)]
    pub(super) crossings: Vec<CrossingRow>,
    /// Where roads cross the line.
    #[serde(default)]
    pub(super) level_crossings: Vec<LevelCrossingRow>,
    /// Changes to the routes, which are derived from the boards.
    #[serde(default)]
    pub(super) routes: Vec<RouteRow>,
    /// Stop marker boards, where routes begin and end.
    #[serde(default)]
    pub(super) boards: Vec<BoardRow>,
    /// Without any, they are placed automatically.
    #[serde(default)]
    pub(super) balise_groups: Vec<BaliseGroupRow>,
    /// For each joint, its x and y on the console, with y downwards.
    #[serde(default)]
    pub(super) diagram: BTreeMap<Name, [Number; 2]>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct RbcRow {
    pub(super) id: Name,
    /// NID_RBC.
    pub(super) number: Spanned<u32>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TrackRow {
    pub(super) id: Name,
    /// The joint at which it begins. A joint exists by being named.
    pub(super) from: Name,
    /// The joint at which it ends. Towards it is `up`.
    pub(super) to: Name,
    pub(super) length_m: Number,
    /// For both directions and every train.
    pub(super) speed_kmh: Number,
    /// Positive where `up` is uphill.
    pub(super) gradient_permille: Option<Number>,
    /// Tracks that name the same one are detected as one. By default its own `id`.
    pub(super) section: Option<Name>,
    /// By default the first.
    pub(super) rbc: Option<Name>,
    /// The ETCS level, as a text. By default "2".
    pub(super) level: Option<LevelName>,
    pub(super) structure: Option<Structure>,
    /// Trains can call here.
    #[serde(default)]
    pub(super) platform: bool,
    pub(super) platform_doors: Option<PlatformDoorsRow>,
    /// The name that the console writes beside it.
    pub(super) station: Option<String>,
    /// Trains may be combined here.
    #[serde(default)]
    pub(super) combining: bool,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct PointsRow {
    pub(super) id: Name,
    /// The track that leads to both others. All three lie in one section.
    pub(super) toe: Name,
    /// The track to which they lead when they lie normal.
    pub(super) normal: Name,
    /// The track to which they lead when they lie reverse.
    pub(super) reverse: Name,
    /// How long they take to move.
    pub(super) throw_s: Option<Number>,
    /// Within this distance, vehicles on the two legs touch.
    pub(super) fouling_m: Option<Number>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct BoardRow {
    pub(super) id: Name,
    pub(super) track: Name,
    /// From the track's `from` joint.
    pub(super) at_m: Number,
    /// Of the trains that it stops.
    pub(super) direction: Direction,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct BaliseGroupRow {
    /// NID_BG.
    pub(super) id: Spanned<u32>,
    pub(super) track: Name,
    /// From the track's `from` joint.
    pub(super) at_m: Number,
    /// The nominal one. By default `up`.
    pub(super) direction: Option<Direction>,
    /// How many it has, 3 m apart.
    pub(super) balises: Option<Spanned<u8>>,
    /// Q_LOCACC, which linking allows around `at_m`.
    pub(super) accuracy_m: Option<Spanned<u8>>,
    /// Where it was laid, if not at `at_m`.
    pub(super) surveyed_at_m: Option<Number>,
    /// What a driver who passes in the nominal direction must acknowledge.
    pub(super) text: Option<Spanned<String>>,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
pub(super) enum LevelName {
    #[serde(rename = "2")]
    Two,
    #[serde(rename = "0")]
    Zero,
    #[serde(rename = "NTC", alias = "ntc")]
    Ntc,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct CrossingRow {
    pub(super) id: Name,
    /// The tracks on one side. Each leads straight to the one in the same place in `b`.
    pub(super) a: [Name; 2],
    /// The tracks on the other side.
    pub(super) b: [Name; 2],
    /// `single` also joins the first of `a` to the second of `b`, and `double` joins all.
    pub(super) slip: Option<Slip>,
    /// How long a slip's points take to move.
    pub(super) throw_s: Option<Number>,
    /// Within this distance, vehicles on the two lines touch.
    pub(super) fouling_m: Option<Number>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct LevelCrossingRow {
    pub(super) id: Name,
    /// All but `conventional` are closed loops, and need Level 2.
    pub(super) control: Spanned<CrossingControl>,
    /// The middle of the road, on each track that it crosses.
    pub(super) at_m: Spanned<BTreeMap<Name, Number>>,
    pub(super) width_m: Option<Number>,
    /// From the first flash until the barriers move.
    pub(super) flashing_s: Option<Number>,
    /// The barriers' travel.
    pub(super) barrier_s: Option<Number>,
    /// Conventional control: the warning for a train at line speed.
    pub(super) warning_s: Option<Number>,
    /// Closed loops: the gentlest braking that is not to be provoked.
    pub(super) braking_ms2: Option<Number>,
    /// From how far a driver sees a vehicle on it.
    pub(super) view_m: Option<Number>,
    /// Of the vehicles left on it, those that the obstacle detector does not see.
    pub(super) miss_percent: Option<Number>,
    /// Road users who obey the lights.
    pub(super) vehicles_per_hour: Option<Number>,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(super) enum Slip {
    Single,
    Double,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct RouteRow {
    /// Its two boards, such as `A-1E`.
    pub(super) id: Name,
    /// There is to be no such route.
    #[serde(default)]
    pub(super) omit: bool,
    /// Tracks that its path must take, in order.
    #[serde(default)]
    pub(super) via: Vec<Name>,
    /// In place of the layout's.
    pub(super) overlap_m: Option<Number>,
    /// Points and how they must lie, in place of the derived ones.
    pub(super) flank: Option<BTreeMap<Name, LieName>>,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(super) enum LieName {
    Normal,
    Reverse,
}

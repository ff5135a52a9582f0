//! The shape of a layout file. `docs/layouts.md` explains the keys.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::national::NationalValuesFile;
use super::platform_doors::PlatformDoorsRow;
use super::{CrossingControl, Direction, Structure};

pub(super) const KIND: &str = "layout";
pub(super) const VERSION: u32 = 1;

type Name = Spanned<String>;
type Number = Spanned<f64>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LayoutFile {
    pub(super) title: Option<String>,
    pub(super) country: Option<Spanned<u16>>,
    #[serde(default)]
    pub(super) national_values: NationalValuesFile,
    #[serde(default)]
    pub(super) rbcs: Vec<RbcRow>,
    pub(super) overlap_m: Option<Number>,
    pub(super) tracks: Spanned<Vec<TrackRow>>,
    #[serde(default)]
    pub(super) points: Vec<PointsRow>,
    #[serde(default)]
    pub(super) crossings: Vec<CrossingRow>,
    #[serde(default)]
    pub(super) level_crossings: Vec<LevelCrossingRow>,
    #[serde(default)]
    pub(super) routes: Vec<RouteRow>,
    #[serde(default)]
    pub(super) boards: Vec<BoardRow>,
    #[serde(default)]
    pub(super) balise_groups: Vec<BaliseGroupRow>,
    #[serde(default)]
    pub(super) diagram: BTreeMap<Name, [Number; 2]>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RbcRow {
    pub(super) id: Name,
    pub(super) number: Spanned<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TrackRow {
    pub(super) id: Name,
    pub(super) from: Name,
    pub(super) to: Name,
    pub(super) length_m: Number,
    pub(super) speed_kmh: Number,
    pub(super) gradient_permille: Option<Number>,
    pub(super) section: Option<Name>,
    pub(super) rbc: Option<Name>,
    pub(super) level: Option<LevelName>,
    pub(super) structure: Option<Structure>,
    #[serde(default)]
    pub(super) platform: bool,
    pub(super) platform_doors: Option<PlatformDoorsRow>,
    pub(super) station: Option<String>,
    #[serde(default)]
    pub(super) combining: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PointsRow {
    pub(super) id: Name,
    pub(super) toe: Name,
    pub(super) normal: Name,
    pub(super) reverse: Name,
    pub(super) throw_s: Option<Number>,
    pub(super) fouling_m: Option<Number>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct BoardRow {
    pub(super) id: Name,
    pub(super) track: Name,
    pub(super) at_m: Number,
    pub(super) direction: Direction,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct BaliseGroupRow {
    pub(super) id: Spanned<u32>,
    pub(super) track: Name,
    pub(super) at_m: Number,
    pub(super) direction: Option<Direction>,
    pub(super) balises: Option<Spanned<u8>>,
    pub(super) accuracy_m: Option<Spanned<u8>>,
    pub(super) surveyed_at_m: Option<Number>,
    pub(super) text: Option<Spanned<String>>,
}

#[derive(Clone, Copy, Deserialize)]
pub(super) enum LevelName {
    #[serde(rename = "2")]
    Two,
    #[serde(rename = "0")]
    Zero,
    #[serde(rename = "NTC", alias = "ntc")]
    Ntc,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CrossingRow {
    pub(super) id: Name,
    pub(super) a: [Name; 2],
    pub(super) b: [Name; 2],
    pub(super) slip: Option<Slip>,
    pub(super) throw_s: Option<Number>,
    pub(super) fouling_m: Option<Number>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LevelCrossingRow {
    pub(super) id: Name,
    pub(super) control: Spanned<CrossingControl>,
    /// By track.
    pub(super) at_m: Spanned<BTreeMap<Name, Number>>,
    pub(super) width_m: Option<Number>,
    pub(super) flashing_s: Option<Number>,
    pub(super) barrier_s: Option<Number>,
    pub(super) warning_s: Option<Number>,
    pub(super) braking_ms2: Option<Number>,
    pub(super) view_m: Option<Number>,
    pub(super) miss_percent: Option<Number>,
    pub(super) vehicles_per_hour: Option<Number>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Slip {
    Single,
    Double,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RouteRow {
    pub(super) id: Name,
    #[serde(default)]
    pub(super) omit: bool,
    #[serde(default)]
    pub(super) via: Vec<Name>,
    pub(super) overlap_m: Option<Number>,
    pub(super) flank: Option<BTreeMap<Name, LieName>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum LieName {
    Normal,
    Reverse,
}

//! The doors along a platform's edge, and the mark at which a train must stop for them.

use etcs_units::Distance;
use schemars::JsonSchema;
use serde::Deserialize;

use super::file::TrackRow;
use super::{Direction, Layout, Position};
use crate::TrackId;
use crate::files::{Reader, Spanned};

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PlatformDoors {
    /// Where a train's front is to stop, from the track's `from` joint.
    pub mark: Distance,
    /// Of the trains that they serve.
    pub direction: Direction,
    /// As seen from such a train.
    pub on_left: bool,
    /// Either side of the mark.
    pub tolerance: Distance,
}

#[derive(Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Side {
    Left,
    Right,
}

/// Doors along the platform's edge.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct PlatformDoorsRow {
    /// Where a train's front is to stop.
    mark_m: Spanned<f64>,
    /// Of the trains that they serve. By default `up`.
    direction: Option<Direction>,
    /// As seen from such a train. By default `left`.
    side: Option<Side>,
    /// Either side of the mark.
    tolerance_m: Option<Spanned<f64>>,
}

impl PlatformDoors {
    pub(super) fn read(track: &TrackRow, reader: &mut Reader<'_>) -> Option<Self> {
        let row = track.platform_doors.as_ref()?;
        if !track.platform {
            return reader.fail(&row.mark_m, "only a track with `platform = true` can have platform doors");
        }
        let length_m = track.length_m.get_ref().max(0.0);
        Some(Self {
            mark: Distance::from_metres(reader.number(&row.mark_m, 0.0..=length_m)),
            direction: row.direction.unwrap_or(Direction::Up),
            on_left: row.side != Some(Side::Right),
            tolerance: Distance::from_metres(reader.number_or(&row.tolerance_m, 0.05..=10.0, 0.5)),
        })
    }
}

impl Layout {
    /// Facing as the trains that stop there do.
    pub fn door_mark(&self, track: TrackId) -> Option<Position> {
        let doors = self.tracks[track].platform_doors?;
        Some(self.position(track, doors.mark, doors.direction))
    }
}

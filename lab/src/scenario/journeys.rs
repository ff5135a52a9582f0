//! Reads the timetables of the units that have ATO.

use std::collections::BTreeMap;
use std::sync::Arc;

use etcs_ato::Journey;
use etcs_railway::files::{Reader, Spanned};
use etcs_railway::{Railway, UnitId};
use etcs_units::{Seconds, Tick};
use schemars::JsonSchema;
use serde::Deserialize;

use super::LONGEST_TIME_S;
use super::file::{Number, Text, UnitRow};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TimingRow {
    /// The track of a platform.
    platform: Text,
    /// When it is to stop there, from the start of the run.
    arrive_s: Option<Number>,
    /// When it is to pass there, from the start of the run.
    pass_s: Option<Number>,
}

pub(super) fn read(
    rows: &BTreeMap<Text, UnitRow>,
    railway: &Railway,
    reader: &mut Reader<'_>,
) -> BTreeMap<UnitId, Arc<Journey>> {
    let journey = |(name, row): (&Text, &UnitRow)| {
        let (unit, timings) = (railway.units.find(name.get_ref())?, row.ato.as_ref()?);
        if row.behind.is_some() {
            return reader.fail(timings, "only the first unit of a train can have `ato`");
        }
        Some((unit, Arc::new(read_one(unit, timings, railway, reader)?)))
    };
    rows.iter().filter_map(journey).collect()
}

fn read_one(
    unit: UnitId,
    rows: &Spanned<Vec<TimingRow>>,
    railway: &Railway,
    reader: &mut Reader<'_>,
) -> Option<Journey> {
    let consist =
        railway.consists.iter().find(|it| it.members.first().is_some_and(|first| first.unit == unit))?;
    let layout = &railway.layout;
    let mut journey = Journey::starting_at(layout, consist.front, consist.members[0].leading);
    for row in rows.get_ref() {
        let track = reader.find("track", &row.platform, &layout.tracks)?;
        let ((Some(time), None) | (None, Some(time))) = (&row.arrive_s, &row.pass_s) else {
            return reader.fail(&row.platform, "a timing point needs either `arrive_s` or `pass_s`");
        };
        let due = Tick::ZERO + Seconds::from_secs(reader.number(time, 0.0..=LONGEST_TIME_S));
        if journey.timing_points().last().is_some_and(|before| due <= before.due) {
            reader.error(time, "this is no later than the timing point before");
        }
        if journey.extend(layout, track, due, row.arrive_s.is_some()).is_none() {
            return reader.fail(&row.platform, "no stop mark on this track lies ahead of the train: the track needs `platform_doors` for this direction");
        }
    }
    if !journey.timing_points().last().is_some_and(|last| last.stops) {
        return reader.fail(rows, "`ato` must end with a timing point that has `arrive_s`");
    }
    Some(journey)
}

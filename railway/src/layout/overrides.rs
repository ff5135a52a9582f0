//! Completes each derived route, with what the file says of it.

use std::collections::BTreeMap;

use etcs_proto::Lie;
use etcs_units::Distance;

use super::file::{LayoutFile, LieName, RouteRow};
use super::{Layout, Route};
use crate::files::{Reader, Spanned};
use crate::{PointsId, SectionId};

const DEFAULT_OVERLAP_M: f64 = 50.0;
const LONGEST_OVERLAP_M: f64 = 2000.0;

pub(super) struct Overrides<'a> {
    overlap_m: f64,
    /// Those whose route has not come up yet.
    rows: BTreeMap<&'a str, &'a RouteRow>,
}

impl<'a> Overrides<'a> {
    pub(super) fn read(file: &'a LayoutFile, reader: &mut Reader<'_>) -> Self {
        let mut rows = BTreeMap::new();
        for row in &file.routes {
            if rows.insert(row.id.get_ref().as_str(), row).is_some() {
                reader.error(&row.id, format!("route `{}` is listed twice", row.id.get_ref()));
            }
        }
        Self {
            overlap_m: reader.number_or(&file.overlap_m, 0.0..=LONGEST_OVERLAP_M, DEFAULT_OVERLAP_M),
            rows,
        }
    }

    /// Gives `None` for a route that is left out.
    pub(super) fn apply(
        &mut self,
        layout: &Layout,
        derived: Route,
        reader: &mut Reader<'_>,
    ) -> Option<Route> {
        let row = self.rows.remove(derived.name.as_str());
        let mut route = match row {
            Some(row) if row.omit => {
                if !row.via.is_empty() || row.overlap_m.is_some() || row.flank.is_some() {
                    reader.error(&row.id, "a route that is left out takes no `via`, `overlap_m` or `flank`");
                }
                return None;
            }
            Some(row) if !row.via.is_empty() => reroute(layout, &derived, row, reader)?,
            _ => derived,
        };
        let overlap_m = row.map_or(self.overlap_m, |row| {
            reader.number_or(&row.overlap_m, 0.0..=LONGEST_OVERLAP_M, self.overlap_m)
        });
        route.overlap = layout.overlap(&route, Distance::from_metres(overlap_m));
        route.fouling = layout.fouling_sections(&route);
        route.flank = match row.and_then(|row| row.flank.as_ref()) {
            Some(given) => {
                given.iter().filter_map(|(name, &lie)| flank(layout, &route, name, lie, reader)).collect()
            }
            None => layout.flank_points(&route),
        };
        Some(route)
    }

    pub(super) fn report_unused(self, layout: &Layout, reader: &mut Reader<'_>) {
        for row in self.rows.values() {
            reader.unknown::<()>("route", &row.id, layout.routes.names());
        }
    }
}

fn reroute(layout: &Layout, derived: &Route, row: &RouteRow, reader: &mut Reader<'_>) -> Option<Route> {
    let via: Vec<_> = row.via.iter().map(|name| reader.find("track", name, &layout.tracks)).collect();
    let via: Vec<_> = via.into_iter().collect::<Option<_>>()?;
    let found = layout.routes_from(derived.from, &via).into_iter().find(|route| route.to == derived.to);
    found.or_else(|| {
        reader.fail(&row.id, format!("no path of route `{}` takes these tracks, in this order", derived.name))
    })
}

/// Points that the file names are held for as long as the route is.
fn flank(
    layout: &Layout,
    route: &Route,
    name: &Spanned<String>,
    lie: LieName,
    reader: &mut Reader<'_>,
) -> Option<(PointsId, Lie, SectionId)> {
    let points = reader.find("points", name, &layout.points)?;
    if layout.is_used_by(route, points) {
        return reader
            .fail(name, format!("points `{}` lie in route `{}` or its overlap", name.get_ref(), route.name));
    }
    let lie = match lie {
        LieName::Normal => Lie::Normal,
        LieName::Reverse => Lie::Reverse,
    };
    Some((points, lie, *route.sections.last()?))
}

//! Does every train in a route's sections stand still?

use etcs_proto::Mode;
use etcs_railway::{Layout, RouteId, SectionId};
use etcs_units::Tick;

use super::Verdict;
use crate::register::Register;
use crate::signalling::Signalling;

pub(super) fn verdict(
    layout: &Layout,
    signalling: &Signalling,
    now: Tick,
    trains: &Register,
    route: RouteId,
) -> Verdict {
    if !signalling.is_current(now) {
        return Err("the RBC does not know which sections are occupied".into());
    }
    for train in trains.in_route(layout, signalling, route) {
        train.standstill(now).map_err(|why| format!("train {} {why}", train.engine))?;
    }
    // An occupation that no report explains is vehicles without a mission, unless it can be a train that is lost.
    let is_unexplained = |section: &&SectionId| {
        signalling.is_occupied(**section)
            && !trains.near(**section).any(|train| train.reaches(layout, **section))
    };
    let Some(&section) = layout.routes[route].sections.iter().find(is_unexplained) else { return Ok(()) };
    let mut unplaced = trains.all().filter(|train| train.location.is_none());
    match unplaced.find(|train| matches!(train.mode, Mode::Sr | Mode::Fs | Mode::Os | Mode::Sh)) {
        Some(train) => Err(format!(
            "train {} has no known position, and may be moving in section {}",
            train.engine, layout.sections[section].name
        )),
        None => Ok(()),
    }
}

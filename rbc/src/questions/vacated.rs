//! Is every known train out of a route that is being cleared by hand, and without an authority into it?

use etcs_railway::{Layout, RouteId};
use etcs_units::Tick;

use super::Verdict;
use crate::authority::Stage;
use crate::register::Register;
use crate::signalling::Signalling;

pub(super) fn verdict(
    layout: &Layout,
    signalling: &Signalling,
    now: Tick,
    trains: &Register,
    id: RouteId,
) -> Verdict {
    let route = &layout.routes[id];
    for (index, &section) in route.sections.iter().enumerate() {
        let is_released = signalling.route_holding(section).is_some_and(|other| other != id);
        for train in trains.near(section).filter(|_| !is_released) {
            let (engine, name) = (train.engine, &route.name);
            let is_in =
                train.is_in(layout, section) && (signalling.is_occupied(section) || !train.is_parked());
            let is_surrendered = train.authority.as_ref().is_some_and(|it| it.surrendered.contains(&id));
            let is_before = train.authority.as_ref().is_some_and(|authority| {
                authority.leg_of(id).is_some_and(|leg| !authority.legs[leg].is_at(Stage::Entered))
            });
            // A train that stands in the last section has arrived, and may need the route gone to get out again.
            let has_arrived = index + 1 == route.sections.len() && train.standstill(now).is_ok();
            if is_in && !has_arrived {
                return Err(format!("train {engine} is in route {name}"));
            }
            if !is_in
                && (is_surrendered || is_before || (!train.is_parked() && train.reaches(layout, section)))
            {
                return Err(format!("train {engine} has an authority into route {name}"));
            }
        }
    }
    Ok(())
}

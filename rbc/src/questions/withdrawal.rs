//! Has every authority into a cancelled route been given up? The train is asked first (SUBSET-026 3.8.6).

use etcs_bus::Outbox;
use etcs_railway::{Layout, RouteId};
use etcs_units::Speed;

use super::Verdict;
use crate::authority::Stage;
use crate::register::Register;
use crate::train::Train;

/// Sets the stage of the train's claim. Whatever is not proposed or kept is then cut, as its route is held.
pub(super) fn ask(layout: &Layout, train: &mut Train, route: RouteId, outbox: &mut Outbox) {
    let can_be_asked = train.can_be_asked_to_shorten();
    let (Some(authority), Some(location)) = (&mut train.authority, &train.location) else { return };
    let Some(index) = authority.leg_of(route) else { return };
    let is_inside = authority.is_inside(index, location);
    let Some(claim) = &mut authority.legs[index].claim else { return };
    if is_inside {
        claim.stage = if train.motion.speed > Speed::ZERO { Stage::Kept } else { Stage::Entered };
    } else if can_be_asked {
        // The route over a border is also the neighbour's, which does the asking.
        if claim.stage == Stage::Given && train.inbound.as_ref().is_none_or(|it| it.route != route) {
            let name = &layout.routes[route].name;
            outbox.remark(format!("Train {} is asked to give up route {name}", train.engine));
        }
        claim.stage = Stage::Proposed;
    }
}

/// A train that does not answer gets the shorter authority whether or not it can stop.
pub(super) fn stop_asking(train: &mut Train, route: RouteId) {
    let claim = train.authority.as_mut().and_then(|authority| authority.claim_mut(route));
    if let Some(claim) = claim.filter(|claim| claim.stage == Stage::Proposed) {
        claim.stage = Stage::Given;
    }
}

/// `None` while the train may yet answer.
pub(super) fn verdict(
    layout: &Layout,
    trains: &Register,
    route: RouteId,
    is_overdue: bool,
) -> Option<Verdict> {
    let name = &layout.routes[route].name;
    let mut near = layout.routes[route].sections.iter().flat_map(|&section| trains.near(section));
    if let Some(train) = near.find(|train| train.is_sliding()) {
        return Some(Err(format!("train {} has tripped and has not yet stopped", train.engine)));
    }
    let Some(train) = trains.holder(layout, route) else { return Some(Ok(())) };
    let authority = train.authority.as_ref()?;
    let engine = train.engine;
    match authority.leg_of(route) {
        Some(leg) if authority.legs[leg].is_at(Stage::Kept) => {
            Some(Err(format!("train {engine} cannot stop before route {name}")))
        }
        None if authority.acknowledged => {
            Some(Err(format!("train {engine} has lost its authority over route {name} but is still moving")))
        }
        _ => is_overdue.then(|| Err(format!("train {engine} does not answer"))),
    }
}

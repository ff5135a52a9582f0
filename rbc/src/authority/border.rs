//! Authorities at the border between two RBCs: the part that the neighbour adds, and the part kept for its train.

use etcs_proto::route_state::Phase;
use etcs_subset026::PacketBody;
use etcs_units::Distance;

use super::extend::{check_route, route_leg};
use super::start::is_locked_from;
use super::{Authority, Leg, Scene, Stage, Withheld};
use crate::handover::{Inbound, Information, Outbound};
use crate::location::Location;
use crate::path::{Path, SAME_PLACE, Stretch};

/// The authority of a train that the neighbour has pre-announced: the route over the border.
pub(super) fn entry_authority(
    scene: Scene<'_>,
    inbound: &Inbound,
    location: &mut Location,
) -> Result<Authority, Withheld> {
    let Scene { layout, signalling, .. } = scene;
    let &Inbound { route, way, board, border, .. } = inbound;
    if !is_locked_from(scene, route, way) {
        return Err(Withheld::NotLocked(route));
    }
    check_route(scene, route, way - 1)?;
    let from = layout.routes[route].from;
    let stretch = Stretch { from: board, to: board };
    let approach = Leg { proved: true, ..Leg::new(stretch, Some(from), layout.boards[from].danger_point) };
    location.path.drop_beyond(border);
    let mut leg = route_leg(scene, &mut location.path, route, way - 1, board);
    if let Some(claim) = leg.claim.as_mut().filter(|_| signalling.phase(route) == Phase::InUse) {
        // The train has started within the route, and nobody has proved the rest clear for it.
        (claim.stage, leg.on_sight, leg.proved) = (Stage::Entered, true, false);
    }
    let mut authority = Authority::new(approach);
    authority.legs.push(leg);
    Ok(authority)
}

/// Makes an authority that reaches the border end as the neighbour says. Says whether there was anything to do.
pub(super) fn adopt(
    authority: &mut Authority,
    location: &mut Location,
    scene: Scene<'_>,
    outbound: Option<&mut Outbound>,
) -> bool {
    let Some(index) = authority.legs.iter().position(|leg| leg.is_exit) else { return false };
    let (exit, is_complete) = (authority.legs[index], authority.legs.len() > index + 1);
    let mut information = None;
    if let Some(outbound) = outbound {
        if std::mem::replace(&mut outbound.is_adopted, true) && is_complete {
            return false;
        }
        information = outbound.information.as_ref();
    }
    authority.legs.truncate(index + 1);
    match information {
        Some(information) => {
            lay(scene, &mut location.path, exit.stretch.to, information);
            authority.legs.extend(legs_beyond(exit.stretch.to, information));
        }
        None if authority.is_inside(index, location) => {
            authority.legs[index] = Leg { is_exit: false, over: None, ..exit };
        }
        None => authority.surrender_from(index),
    }
    true
}

/// Ways that a shorter authority no longer needs stay, as the train may still run on them.
fn lay(scene: Scene<'_>, path: &mut Path, border: Distance, information: &Information) {
    let laid = path.pieces().filter(|piece| piece.from >= border).map(|piece| piece.way);
    if !laid.take(information.ways.len()).eq(information.ways.iter().copied()) {
        path.drop_beyond(border);
        information.ways.iter().for_each(|&way| path.push_ahead(scene.layout, way));
    }
}

/// One for each change between Full Supervision and On Sight.
fn legs_beyond(border: Distance, information: &Information) -> Vec<Leg> {
    let ending = information.ending;
    let profiles = information.packets.iter().filter_map(|packet| match packet {
        PacketBody::ModeProfile(profile) => Some(&profile.areas),
        _ => None,
    });
    let changes = profiles.flatten().flat_map(|area| [(area.start, false), (area.end, true)]);
    let (mut legs, mut from) = (Vec::new(), Distance::ZERO);
    for (to, on_sight) in changes.chain([(ending.end, false)]) {
        let to = if to + SAME_PLACE > ending.end { ending.end } else { to };
        if to > from {
            let stretch = Stretch { from: border + from, to: border + to };
            legs.push(Leg { on_sight, proved: true, ..Leg::new(stretch, None, Distance::ZERO) });
            from = to;
        }
    }
    if let Some(last) = legs.last_mut() {
        (last.danger_point, last.overlap) = (ending.danger_point, ending.overlap);
    }
    legs
}

//! Extends an authority over the routes that are locked ahead of it.

use etcs_proto::route_state::Phase;
use etcs_railway::RouteId;
use etcs_units::Distance;

use super::start::run_to_end_of_section;
use super::{Authority, Claim, Leg, Scene, Stage, Withheld, combining};
use crate::location::Location;
use crate::path::{Path, Stretch};

/// No route is added to an authority that already reaches this far: a braking distance at any line speed.
const HORIZON: Distance = Distance::from_metres(12_000.0);

/// Adds routes for as long as it may, and gives what stopped it.
pub(super) fn extend(
    scene: Scene<'_>,
    authority: &mut Authority,
    location: &mut Location,
) -> Option<Withheld> {
    let Scene { layout, signalling, .. } = scene;
    // The path must stay as it is while the train may still be running on what was taken from it.
    if !authority.surrendered.is_empty() || authority.legs.iter().any(is_cancelled) {
        return None;
    }
    loop {
        let last = *authority.last();
        let board = last.board?;
        // What stands in an on-sight route may be first in line for the next.
        let before_on_sight_route = last.on_sight && last.is_at(Stage::Given);
        if before_on_sight_route || last.stretch.to - location.front() > HORIZON {
            return None;
        }
        let is_locked = |route: &&RouteId| signalling.phase(**route) == Phase::Locked;
        let Some(&route) = layout.boards[board].routes.iter().find(is_locked) else {
            return Some(Withheld::NoRoute(board));
        };
        if authority.holds(route) {
            return None;
        }
        if let Some(engine) = vehicle_ahead(scene, &authority.legs, location) {
            return Some(Withheld::NotFirst(engine));
        }
        if let Err(reason) = check_route(scene, route) {
            return Some(reason);
        }
        let board_way = layout.boards[board].position.way;
        let mut up_to_board = location.path.pieces().rev().filter(|piece| piece.from <= last.stretch.to);
        let end_of_way = up_to_board.find(|piece| piece.way == board_way)?.to;
        drop(up_to_board);
        location.path.drop_beyond(end_of_way);
        authority.legs.push(route_leg(scene, &mut location.path, route, 0, last.stretch.to));
    }
}

fn is_cancelled(leg: &Leg) -> bool {
    leg.is_at(Stage::Proposed) || leg.is_at(Stage::Kept)
}

/// What must hold, besides its being locked, before a route is given to a train.
pub(super) fn check_route(scene: Scene<'_>, route: RouteId) -> Result<(), Withheld> {
    let Scene { layout, signalling, .. } = scene;
    if !signalling.is_current(scene.now) {
        return Err(Withheld::InterlockingSilent);
    }
    if layout.routes[route].ways.iter().any(|way| layout.tracks[way.track].rbc != scene.rbc) {
        return Err(Withheld::OtherArea(route));
    }
    if let Some(holder) = scene.others.holder(layout, route) {
        return Err(Withheld::Taken(route, holder.engine));
    }
    if signalling.is_on_sight(route) { combining::check_way_in(scene, route) } else { Ok(()) }
}

/// Lays the rest of a route, up to its danger point, onto a path that ends with the route's way number `way`.
pub(super) fn route_leg(scene: Scene<'_>, path: &mut Path, id: RouteId, way: usize, from: Distance) -> Leg {
    let layout = scene.layout;
    let route = &layout.routes[id];
    route.ways[way + 1..].iter().for_each(|&way| path.push_ahead(layout, way));
    let board = &layout.boards[route.to];
    let to = path.last().place(layout, board.position);
    run_to_end_of_section(scene, path);
    let on_sight = scene.signalling.is_on_sight(id);
    Leg {
        stretch: Stretch { from, to },
        board: Some(route.to),
        danger_point: board.danger_point,
        on_sight,
        proved: !on_sight,
        claim: Some(Claim { route: id, stage: Stage::Given }),
    }
}

/// A vehicle between a train and the end of some legs, which makes that vehicle first in line.
pub(super) fn vehicle_ahead(scene: Scene<'_>, legs: &[Leg], location: &Location) -> Option<u32> {
    legs.iter().filter(|leg| !leg.proved).find_map(|leg| {
        let from = leg.stretch.from.max(location.max_safe_front());
        vehicle_in(scene, &location.path, Stretch { from, to: leg.stretch.to + leg.danger_point })
    })
}

/// A vehicle that was last reported in a stretch, where train detection does not say that it has gone.
pub(super) fn vehicle_in(scene: Scene<'_>, path: &Path, stretch: Stretch) -> Option<u32> {
    let Scene { layout, signalling, .. } = scene;
    let occupied =
        path.within(stretch).filter(|piece| signalling.is_occupied(layout.tracks[piece.way.track].section));
    occupied
        .map(|piece| Stretch { from: stretch.from.max(piece.from), to: stretch.to.min(piece.to) })
        .find_map(|part| {
            let mut others = scene.others.along(layout, path, part);
            let found = others.find(|(other, there)| path.overlaps(part, &there.path, other.body(there)));
            found.map(|(other, _)| other.engine)
        })
}

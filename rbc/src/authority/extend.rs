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
    let is_cancelled = |leg: &Leg| {
        leg.is_at(Stage::Proposed)
            || (leg.is_at(Stage::Kept) && location.min_safe_front() <= leg.stretch.from)
    };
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
        if authority.holds(route) || comes_back(scene, location, last.stretch.to, route) {
            return None;
        }
        if let Some(engine) = vehicle_ahead(scene, &authority.legs, location) {
            return Some(Withheld::NotFirst(engine));
        }
        if let Err(reason) = check_route(scene, route, 0) {
            return Some(reason);
        }
        let board_way = layout.boards[board].position.way;
        let mut up_to_board = location.path.pieces().rev().filter(|piece| piece.from <= last.stretch.to);
        let end_of_way = up_to_board.find(|piece| piece.way == board_way)?.to;
        drop(up_to_board);
        location.path.drop_beyond(end_of_way);
        authority.legs.iter_mut().for_each(|leg| leg.overlap = None);
        authority.legs.push(route_leg(scene, &mut location.path, route, 0, last.stretch.to));
    }
}

/// Whether a route would lead back into Level 2 a train that has yet to leave it. It gets a new authority for that.
fn comes_back(scene: Scene<'_>, location: &Location, end: Distance, route: RouteId) -> bool {
    let ways = &scene.layout.routes[route].ways;
    !scene.is_level_2(ways[0])
        && ways.iter().any(|&way| scene.is_level_2(way))
        && scene.owns_any(location, Stretch { from: location.front(), to: end })
}

/// What must hold, besides its being locked, before a train is given a route beyond its way number `way`.
pub(super) fn check_route(scene: Scene<'_>, route: RouteId, way: usize) -> Result<(), Withheld> {
    let Scene { layout, signalling, applicant, .. } = scene;
    if !signalling.is_current(scene.now) {
        return Err(Withheld::InterlockingSilent);
    }
    if let Some(order) = scene.orders.barring(layout, applicant.engine, route, way) {
        return Err(Withheld::Stopped(order));
    }
    if let Some(holder) = scene.others.holder(layout, route) {
        return Err(Withheld::Taken(route, holder.engine));
    }
    if signalling.is_on_sight(route) {
        combining::check_way_in(scene, route)?;
    }
    let ways = &layout.routes[route].ways;
    match scene.exit_of(route, way).and_then(|exit| Some((ways[exit - 1], scene.neighbour_on(ways[exit])?))) {
        Some((last, _)) if applicant.is_inbound || !scene.owns(last) => Err(Withheld::OtherArea(route)),
        Some((_, rbc)) if applicant.offered != Some(route) => Err(Withheld::Neighbour(route, rbc)),
        _ => Ok(()),
    }
}

/// Lays the rest of a route, up to its danger point, onto a path that ends with the route's way number `way`.
/// The leg ends at the border, if there is one.
pub(super) fn route_leg(scene: Scene<'_>, path: &mut Path, id: RouteId, way: usize, from: Distance) -> Leg {
    let layout = scene.layout;
    let route = &layout.routes[id];
    let (exit, mut border) = (scene.exit_of(id, way), None);
    for (index, &way) in route.ways.iter().enumerate().skip(way + 1) {
        border = border.or((Some(index) == exit).then(|| path.last().to));
        path.push_ahead(layout, way);
    }
    let board = &layout.boards[route.to];
    let to = path.last().place(layout, board.position);
    run_to_end_of_section(scene, path);
    let leg = match border {
        Some(to) => Leg { is_exit: true, ..Leg::new(Stretch { from, to }, None, Distance::ZERO) },
        None => Leg::new(Stretch { from, to }, Some(route.to), board.danger_point),
    };
    let (on_sight, claim) =
        (scene.signalling.is_on_sight(id), Claim { route: id, stage: Stage::Given, since: scene.now });
    Leg { on_sight, proved: !on_sight, claim: Some(claim), over: Some(id), ..leg }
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
            let found = others.find(|(other, there)| {
                there.is_reported() && path.overlaps(part, &there.path, other.body(there))
            });
            found.map(|(other, _)| other.engine)
        })
}

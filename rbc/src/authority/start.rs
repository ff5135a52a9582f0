//! The first authority of a train that has none: at start of mission, after a trip, or out of Staff Responsible.

use etcs_proto::route_state::Phase;
use etcs_railway::{BoardId, RouteId, SectionId};
use etcs_units::Distance;

use super::extend::{check_route, route_leg, vehicle_in};
use super::{Authority, Leg, Scene, Stage, Withheld};
use crate::location::Location;
use crate::path::{Path, Stretch};
use crate::train::Train;

/// A gap to the board that is no longer than this cannot hide another unit, so it is taken as free.
const FREE_GAP: Distance = Distance::from_metres(60.0);

/// An authority up to the first board, with the location on whose path it lies.
pub(super) fn first_authority(
    scene: Scene<'_>,
    train: &Train,
    location: &Location,
) -> Result<(Authority, Location), Withheld> {
    let Scene { layout, signalling, .. } = scene;
    if !signalling.is_current(scene.now) {
        return Err(Withheld::InterlockingSilent);
    }
    if let Some(rbc) = scene.neighbour_at(location, location.front()) {
        return Err(Withheld::Elsewhere(rbc));
    }
    let body = train.body(location);
    if !location.sections(layout, body).any(|section| signalling.is_occupied(section)) {
        return Err(Withheld::NotDetected);
    }
    let mut location = location.clone();
    let front = location.front();
    let section = layout.tracks[location.path.piece_at(front).way.track].section;
    location.path.drop_beyond(front);
    run_to_end_of_section(scene, &mut location.path);

    let authority = match last_board(scene, &location.path, section) {
        Some((board, at)) if at >= front => {
            let danger_point = layout.boards[board].danger_point;
            let gap = Stretch { from: location.max_safe_front(), to: at + danger_point };
            let on_sight = at - front > FREE_GAP || vehicle_in(scene, &location.path, gap).is_some();
            let stretch = Stretch { from: body.from, to: at };
            Authority::new(Leg { on_sight, ..Leg::new(stretch, Some(board), danger_point) })
        }
        passed => join_route(scene, &mut location, body, section, passed.map(|(board, _)| board))?,
    };
    let ahead = Stretch { from: location.max_safe_front(), to: authority.end() };
    match oncoming(scene, &location.path, ahead) {
        Some(engine) => Err(Withheld::Oncoming(engine)),
        None => Ok((authority, location)),
    }
}

/// Follows the points as they lie. The train occupies their section, so they stay so.
pub(super) fn run_to_end_of_section(scene: Scene<'_>, path: &mut Path) {
    let Scene { layout, signalling, .. } = scene;
    let section = layout.tracks[path.last().way.track].section;
    for _ in &layout.sections[section].tracks {
        match layout.next(path.last().way, |points| signalling.lie(points)) {
            Some(way) if layout.tracks[way.track].section == section => path.push_ahead(layout, way),
            _ => break,
        }
    }
}

/// The board of the section in which a path ends, and its place.
fn last_board(scene: Scene<'_>, path: &Path, section: SectionId) -> Option<(BoardId, Distance)> {
    let layout = scene.layout;
    path.pieces().rev().take_while(|piece| layout.tracks[piece.way.track].section == section).find_map(
        |piece| {
            let board = layout.boards_on(piece.way).next()?;
            Some((board, piece.place(layout, layout.boards[board].position)))
        },
    )
}

/// With no board ahead in its section, a train can only go on over a route that is locked under it.
fn join_route(
    scene: Scene<'_>,
    location: &mut Location,
    body: Stretch,
    section: SectionId,
    passed: Option<BoardId>,
) -> Result<Authority, Withheld> {
    let Scene { layout, signalling, .. } = scene;
    let holding = signalling.route_holding(section);
    let candidates = passed.map_or(holding.as_slice(), |board| &layout.boards[board].routes);
    let way = location.path.last().way;
    let (route, index) = candidates
        .iter()
        .find_map(|&route| {
            let index = layout.routes[route].ways.iter().position(|&other| other == way)?;
            is_locked_from(scene, route, index + 1).then_some((route, index))
        })
        .ok_or(Withheld::NoRouteUnder(passed))?;
    check_route(scene, route, index)?;

    let own_section = Stretch { from: body.from, to: location.path.last().to };
    let mut leg = route_leg(scene, &mut location.path, route, index, own_section.to);
    if signalling.phase(route) == Phase::InUse || !leg.proved {
        // Nobody has proved the rest of the route clear for this train.
        (leg.stretch.from, leg.on_sight, leg.proved) = (body.from, true, false);
        if let Some(claim) = leg.claim.as_mut().filter(|_| signalling.phase(route) == Phase::InUse) {
            claim.stage = Stage::Entered;
        }
        return Ok(Authority::new(leg));
    }
    let ahead = Stretch { from: location.max_safe_front(), ..own_section };
    if let Some(engine) = vehicle_in(scene, &location.path, ahead) {
        return Err(Withheld::NotFirst(engine));
    }
    let mut authority = Authority::new(Leg::on_sight_short_of_board(own_section, Distance::ZERO));
    authority.legs.push(leg);
    Ok(authority)
}

/// Whether a route still holds its ways from this one on. One in use is released from its start.
pub(super) fn is_locked_from(scene: Scene<'_>, route: RouteId, way: usize) -> bool {
    let Scene { layout, signalling, .. } = scene;
    let mut sections = layout.routes[route].ways[way..].iter().map(|way| layout.tracks[way.track].section);
    match signalling.phase(route) {
        Phase::Locked => true,
        Phase::InUse => sections.all(|section| signalling.route_holding(section) == Some(route)),
        _ => false,
    }
}

/// A train that may run towards this one over a stretch, with a driver who is not looking out for it.
fn oncoming(scene: Scene<'_>, path: &Path, stretch: Stretch) -> Option<u32> {
    let faces = |other: &Path| {
        path.within(stretch).any(|piece| other.pieces().any(|other| other.way == piece.way.reversed()))
    };
    scene.others.along(scene.layout, path, stretch).find_map(|(other, location)| {
        let mut supervised = other.authority.as_ref()?.legs.iter().filter(|leg| !leg.on_sight);
        let meets = supervised.any(|leg| {
            let ahead = Stretch { from: leg.stretch.from.max(location.front()), ..leg.stretch };
            location.path.overlaps(ahead, path, stretch)
        });
        (meets && faces(&location.path)).then_some(other.engine)
    })
}

//! The order of the On Sight steps when a route is set into an occupied track: the train that stands there is
//! restrained first, and only when it has reported On Sight may the other come in.

use etcs_proto::Mode;
use etcs_proto::route_state::Phase;
use etcs_railway::RouteId;
use etcs_units::Distance;

use super::{Authority, Leg, Scene, Withheld};
use crate::location::Location;
use crate::path::Stretch;
use crate::train::Train;

/// How far beyond its max safe front end a restrained train may creep, to close up and couple.
const CREEP_ROOM: Distance = Distance::from_metres(15.0);
/// How far beyond that its danger point lies, which gives it a release speed.
const CREEP_DANGER_POINT: Distance = Distance::from_metres(30.0);

/// The on-sight route over which another train may come towards one that has this authority.
pub(super) fn approach(
    scene: Scene<'_>,
    authority: &Authority,
    location: &Location,
    body: Stretch,
) -> Option<RouteId> {
    let Scene { layout, signalling, .. } = scene;
    let reach = Stretch { from: body.from, to: authority.own_end().max(body.to) };
    signalling.on_sight_routes().find(|&route| {
        let leads_here = || {
            location.sections(layout, reach).any(|section| {
                let sections = &layout.routes[route].sections;
                let held = signalling.route_holding(section) == Some(route) && sections.contains(&section);
                signalling.is_occupied(section) && (held || sections.last() == Some(&section))
            })
        };
        let is_open =
            || signalling.phase(route) == Phase::Locked || scene.others.holder(layout, route).is_some();
        // A train that stands part of the way along a route is first in line for the rest.
        let is_under_way = || {
            let (way, route) = (location.path.piece_at(location.front()).way, &layout.routes[route]);
            route.ways.contains(&way)
                && route.sections.last() != Some(&layout.tracks[way.track].section)
                && route.sections.contains(&layout.tracks[way.track].section)
        };
        (authority.restrained_for == Some(route) || (leads_here() && !is_under_way()))
            && !authority.holds(route)
            && is_open()
    })
}

/// Shortens an authority to just ahead of the train and makes it On Sight. It never reaches further than before.
pub(super) fn restrain(authority: &mut Authority, location: &Location, body: Stretch, route: RouteId) {
    let end = (location.max_safe_front() + CREEP_ROOM).min(authority.end());
    // Whatever route lies beyond the train's first board is given up, so the creep must stay before that board.
    let is_own = |leg: &&Leg| leg.stretch.to >= location.min_safe_front();
    let own = *authority.legs.iter().find(is_own).unwrap_or(authority.last());
    let end = end.min(own.stretch.to);
    let danger_point = (own.stretch.to + own.danger_point - end).min(CREEP_DANGER_POINT);
    authority.surrender_from(0);
    let stretch = Stretch { from: body.from.min(end), to: end };
    authority.legs.push(Leg::on_sight_short_of_board(stretch, danger_point));
    authority.restrained_for = Some(route);
}

/// Whether every train in an on-sight route is ready for another to come in.
pub(super) fn check_way_in(scene: Scene<'_>, route: RouteId) -> Result<(), Withheld> {
    for train in scene.others.in_route(scene.layout, scene.signalling, route) {
        let ready = match &train.authority {
            Some(authority) => {
                authority.restrained_for.is_some() && authority.acknowledged && train.mode == Mode::Os
            }
            None => train.mode != Mode::Sr && train.standstill(scene.now).is_ok(),
        };
        if !ready {
            return Err(Withheld::AwaitingOnSight(train.engine));
        }
    }
    Ok(())
}

/// Whether no other vehicle is in a train's sections or may come into them.
pub(super) fn is_alone(scene: Scene<'_>, train: &Train, location: &Location) -> bool {
    let layout = scene.layout;
    !location
        .sections(layout, train.body(location))
        .any(|section| scene.others.near(section).any(|other| other.reaches(layout, section)))
}

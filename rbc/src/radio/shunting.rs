//! Requests for shunting (SUBSET-026 5.6).

use etcs_bus::Outbox;
use etcs_railway::{RouteId, SectionId, TrackId};
use etcs_subset026::{BaliseGroupId, PacketBody, Timestamp, TrackBody};
use etcs_units::Speed;

use super::send::{for_both_directions, send_once};
use crate::authority::Scene;
use crate::train::Train;

/// SUBSET-040 4.3.2.1.1 b).
const MOST_GROUPS: usize = 15;

/// The train asks again if the answer is lost.
pub(super) fn answer(scene: Scene<'_>, train: &mut Train, request: Timestamp, outbox: &mut Outbox) {
    let engine = train.engine;
    let content = match area(scene, train) {
        Ok((route, groups)) => {
            outbox.remark(format!("Train {engine} may shunt over route {}", scene.layout.routes[route].name));
            (
                TrackBody::ShuntingAuthorised { request },
                for_both_directions([PacketBody::ShuntingBalises(groups)]),
            )
        }
        Err(why) => {
            outbox.remark(format!("Train {engine} may not shunt: {why}"));
            (TrackBody::ShuntingRefused { request }, Vec::new())
        }
    };
    if let Some(session) = &mut train.session {
        send_once(scene, engine, session, content, outbox);
    }
}

/// The shunting route in or before which a train stands, and the groups that it may pass.
fn area(scene: Scene<'_>, train: &Train) -> Result<(RouteId, Vec<BaliseGroupId>), &'static str> {
    let Scene { layout, signalling, .. } = scene;
    let location = train.location.as_ref().ok_or("its position is not known")?;
    if train.motion.speed > Speed::ZERO {
        return Err("it is moving");
    }
    if scene.orders.halting(train).is_some() {
        return Err("an emergency stop is in force");
    }
    let under: Vec<SectionId> = location.sections(layout, train.body(location)).collect();
    let touches = |&route: &RouteId| {
        layout.routes[route].ways.iter().any(|way| under.contains(&layout.tracks[way.track].section))
    };
    let first =
        signalling.shunting_routes().find(touches).ok_or("no shunting route is locked where it stands")?;

    let mut routes = vec![first];
    while let Some(&next) = layout.boards[layout.routes[routes[routes.len() - 1]].to]
        .routes
        .iter()
        .find(|&&next| !routes.contains(&next) && signalling.shunting_routes().any(|locked| locked == next))
    {
        routes.push(next);
    }
    let end = layout.boards[layout.routes[routes[routes.len() - 1]].to].position;
    let own = location.path.within(train.body(location)).map(|piece| piece.way.track);
    let approach = layout.tracks[layout.routes[first].ways[0].track].section;
    let groups_on =
        |track: TrackId| layout.tracks[track].balise_groups.iter().map(|&id| &layout.balise_groups[id]);
    // In running order, so that it is the furthest for which there is no room.
    let ahead = routes.iter().flat_map(|&route| &layout.routes[route].ways).flat_map(|&way| {
        let mut groups = Vec::from_iter(groups_on(way.track));
        groups.sort_by(|a, b| layout.along(way, a.position).total_cmp(&layout.along(way, b.position)));
        groups
    });
    let mut groups = Vec::new();
    for group in own.chain(layout.sections[approach].tracks.iter().copied()).flat_map(groups_on).chain(ahead)
    {
        let is_beyond =
            group.position.way.track == end.way.track && layout.along(end.way, group.position) > end.along;
        let id = group.identity;
        if !is_beyond && !groups.contains(&id) {
            groups.push(id);
        }
    }
    groups.truncate(MOST_GROUPS);
    Ok((first, groups))
}

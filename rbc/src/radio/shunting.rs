//! Requests for shunting (SUBSET-026 5.6).

use etcs_bus::Outbox;
use etcs_railway::{RouteId, SectionId};
use etcs_subset026::{BaliseGroupId, PacketBody, Timestamp, TrackBody};
use etcs_units::Speed;

use super::send::{for_both_directions, send_once};
use crate::authority::Scene;
use crate::train::Train;

/// All that packet 49 can list.
const MOST_GROUPS: usize = 31;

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
    let tracks = own
        .chain(layout.sections[approach].tracks.iter().copied())
        .chain(routes.iter().flat_map(|&route| layout.routes[route].ways.iter().map(|way| way.track)));
    let mut groups = Vec::new();
    for group in
        tracks.flat_map(|track| &layout.tracks[track].balise_groups).map(|&id| &layout.balise_groups[id])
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

//! The accepting RBC (SUBSET-026 3.15.1.4). It keeps an authority for a train that has yet to come, by the usual
//! rules, and sends it to the neighbour in place of the train.

use etcs_bus::Outbox;
use etcs_proto::handover_message::{Bare, Body, ConfirmationRequest, PreAnnouncement, RouteInformation};
use etcs_proto::{HandoverMessage, Level};
use etcs_railway::{RbcId, RouteId};
use etcs_units::Distance;

use super::information::{encode, read_way, write_way};
use super::{Link, Transaction};
use crate::authority::Scene;
use crate::location::{Fix, Location};
use crate::radio::{self, Duty};
use crate::train::Train;

/// So much of the neighbour's track is laid before the route, for the balise group that the train may report.
const APPROACH: Distance = Distance::from_metres(2000.0);

#[derive(Debug)]
pub(crate) struct Inbound {
    pub(super) transaction: Transaction,
    pub route: RouteId,
    /// The number of the route's first way beyond the border.
    pub way: usize,
    /// The route's first board, and the border, on the train's path.
    pub board: Distance,
    pub border: Distance,
    pub is_requested: bool,
    /// The neighbour has yet to hear of a change.
    pub is_stale: bool,
    /// The neighbour has seen the train cross, and has let go of it.
    pub is_announced: bool,
    /// This RBC has seen it cross.
    pub has_arrived: bool,
    /// The stamp of the request for confirmation, and the route that the train is asked to give up, if any.
    request: Option<(u64, Option<RouteId>)>,
}

pub(super) fn open(
    scene: Scene<'_>,
    train: &mut Train,
    (peer, message): (RbcId, &HandoverMessage),
    order: &PreAnnouncement,
    outbox: &mut Outbox,
) {
    let layout = scene.layout;
    let is_old = train.last_handover == Some(message.handover)
        || train.inbound.as_ref().is_some_and(|it| it.transaction.id > message.handover);
    let Some(route) = layout.routes.checked(order.route).filter(|_| !is_old) else { return };
    let (ways, first) =
        (&layout.routes[route].ways, order.border.as_ref().and_then(|way| read_way(layout, way)));
    let Some(way) = (1..ways.len()).find(|&way| Some(ways[way]) == first && scene.owns(ways[way])) else {
        return;
    };

    let mut location = Location::assumed(layout, layout.boards[layout.routes[route].from].position);
    location.fit(layout, scene.signalling, APPROACH);
    ways[1..way].iter().for_each(|&way| location.path.push_ahead(layout, way));
    train.inbound = Some(Inbound {
        transaction: Transaction::new(scene.now, peer, train.engine, message.handover),
        route,
        way,
        board: location.front(),
        border: location.path.last().to,
        is_requested: false,
        is_stale: false,
        is_announced: false,
        has_arrived: false,
        request: None,
    });
    (train.location, train.authority, train.outbound) = (Some(location), None, None);
    (train.level, train.is_handed_over, train.is_referred) = (Level::Two, false, false);
    radio::keep_session(train);
    let (name, route) = (&layout.rbcs[peer].name, &layout.routes[route].name);
    let (engine, mode) = (train.engine, order.mode().abbreviation());
    outbox.remark(format!("RBC {name} pre-announces train {engine} in mode {mode} over route {route}"));
}

pub(super) fn receive(scene: Scene<'_>, train: &mut Train, message: &HandoverMessage, outbox: &mut Outbox) {
    let Some(inbound) = &mut train.inbound else { return };
    if !inbound.transaction.is_news(message) {
        return;
    }
    match &message.body {
        Some(Body::InformationRequest(_)) => (inbound.is_requested, inbound.is_stale) = (true, true),
        Some(Body::Announcement(_)) => (inbound.is_announced, train.heard) = (true, scene.now),
        Some(Body::Cancellation(_)) if !inbound.is_announced => {
            (train.inbound, train.location) = (None, None);
            radio::order_termination(train);
        }
        Some(Body::Confirmation(answer)) => {
            match (inbound.request.take_if(|(stamp, _)| *stamp == answer.request), &mut train.authority) {
                (Some((_, Some(route))), Some(_)) => {
                    inbound.is_stale = true;
                    radio::settle_shortening(scene, train, route, answer.positive, outbox);
                }
                (Some((_, None)), Some(authority)) => authority.acknowledged |= answer.positive,
                _ => {}
            }
        }
        _ => {}
    }
}

/// Follows an approaching train as far as its report allows, and says whether it is now this RBC's.
pub(crate) fn has_arrived(scene: Scene<'_>, train: &mut Train, fix: Option<Fix>) -> bool {
    let Scene { layout, signalling, .. } = scene;
    let (Some(inbound), Some(location), Some(fix)) = (&mut train.inbound, &mut train.location, fix) else {
        return false;
    };
    inbound.has_arrived |= if location.follow(layout, fix, true) {
        let is_ordered = train.authority.is_some();
        let front = if is_ordered { location.max_safe_front() } else { location.front() };
        front >= inbound.border || inbound.is_announced
    } else {
        // It has come another way.
        scene.owns(layout.balise_groups[fix.lrbg].position.way)
            && Location::find(layout, signalling, fix, None)
                .is_some_and(|found| scene.owns(found.path.piece_at(found.front()).way))
            && inbound.is_announced
    };
    inbound.has_arrived
}

/// SUBSET-026 3.15.1.4.2.
pub(crate) fn take_over(scene: Scene<'_>, train: &mut Train, link: &mut Link, outbox: &mut Outbox) {
    let Some(Inbound { transaction, .. }) = train.inbound.take_if(|inbound| inbound.has_arrived) else {
        return;
    };
    transaction.send(link, Body::TakingOver(Bare {}));
    train.last_handover = Some(transaction.id);
    let (own, peer) = (&scene.layout.rbcs[scene.rbc].name, &scene.layout.rbcs[transaction.peer].name);
    outbox.remark(format!("RBC {own} takes over train {} from RBC {peer}", train.engine));
    train.owe(Duty::Parameters);
    train.send_authority();
}

pub(super) fn attend(scene: Scene<'_>, train: &mut Train, link: &mut Link) {
    let Some(inbound) = train.inbound.as_mut().filter(|it| !it.is_announced) else { return };
    inbound.transaction.show_life(scene.now, link);
    let (transaction, border, mut request) = (inbound.transaction, inbound.border, inbound.request);
    let proposal = train.authority.as_ref().and_then(|authority| authority.proposal());
    // New information would undo a shortening whose confirmation is still on its way.
    let is_due = inbound.is_stale && inbound.is_requested && proposal.is_none();
    if is_due {
        transaction.send(link, Body::RouteInformation(information(scene, train, border)));
        request = None;
    }
    if let Some(authority) = &train.authority
        && (proposal.is_some() || !(authority.acknowledged || authority.surrendered.is_empty()))
        && request.is_none_or(|(_, asked)| asked != proposal)
    {
        let kept = proposal.and_then(|route| authority.leg_of(route)).unwrap_or(authority.legs.len());
        let last = authority.legs[..kept].last().filter(|leg| leg.stretch.to > border);
        let packets =
            encode(Vec::from_iter(last.map(|leg| radio::movement_authority(scene.layout, leg, border))));
        request = Some((
            transaction.send(link, Body::ConfirmationRequest(ConfirmationRequest { packets })),
            proposal,
        ));
    }
    if let Some(inbound) = &mut train.inbound {
        (inbound.is_stale, inbound.request) = (inbound.is_stale && !is_due, request);
    }
}

fn information(scene: Scene<'_>, train: &Train, border: Distance) -> RouteInformation {
    let reaches_in = train.authority.as_ref().is_some_and(|authority| authority.end_in_force() > border);
    let Some(location) = train.location.as_ref().filter(|_| reaches_in) else {
        return RouteInformation::default();
    };
    let beyond = location.path.pieces().filter(|piece| piece.from >= border);
    RouteInformation {
        packets: encode(radio::authority_packets(scene, train, border).unwrap_or_default()),
        ways: beyond.map(|piece| write_way(piece.way)).collect(),
    }
}

//! The handing over RBC (SUBSET-026 3.15.1.2).

use etcs_bus::Outbox;
use etcs_proto::HandoverMessage;
use etcs_proto::handover_message::{Bare, Body, Confirmation, PreAnnouncement};
use etcs_railway::{RbcId, RouteId, Way};
use etcs_units::Distance;

use super::information::{decode, ending_in, write_way};
use super::{Ending, Information, Link, Transaction};
use crate::authority::{Scene, Stage, Withheld};
use crate::path::SAME_PLACE;
use crate::train::Train;

#[derive(Debug)]
pub(crate) struct Outbound {
    pub(super) transaction: Transaction,
    pub route: RouteId,
    /// The first way beyond the border.
    border: Way,
    pub information: Option<Information>,
    /// The authority has been brought into line with the information.
    pub is_adopted: bool,
    /// How far beyond the border an authority that the train may still hold reaches.
    given: Distance,
    /// The train has acknowledged the order to change RBC.
    is_ordered: bool,
    /// The neighbour's request for confirmation, by its stamp.
    request: Option<(u64, Ending)>,
    /// The train cannot stop where that asks.
    is_refused: bool,
}

impl Outbound {
    pub(crate) fn peer(&self) -> RbcId {
        self.transaction.peer
    }

    /// Whether the train may hold the order to change RBC.
    pub(crate) fn may_be_ordered(&self) -> bool {
        self.given > Distance::ZERO
    }

    /// The shorter authority that the train is to be asked to take.
    pub(crate) fn proposal(&self) -> Option<Ending> {
        let (_, asked) = self.request.filter(|_| !self.is_refused)?;
        let end = self.information.as_ref()?.ending.end;
        // The route over the border is also this RBC's, which asks for it by itself.
        (Distance::ZERO < asked.end && asked.end + SAME_PLACE < end).then_some(asked)
    }

    pub(crate) fn settle_proposal(&mut self, granted: bool) {
        match (self.proposal(), &mut self.information) {
            (Some(ending), Some(information)) if granted => {
                (information.ending, self.is_adopted) = (ending, false)
            }
            (Some(_), _) => self.is_refused = true,
            _ => {}
        }
    }
}

pub(super) fn receive(scene: Scene<'_>, train: &mut Train, message: &HandoverMessage, outbox: &mut Outbox) {
    let can_be_asked = train.can_be_asked_to_shorten();
    let Some(outbound) = &mut train.outbound else { return };
    if !outbound.transaction.is_news(message) {
        return;
    }
    match &message.body {
        Some(Body::RouteInformation(news)) => {
            outbound.information = Information::read(scene.layout, outbound.border, news);
            (outbound.is_adopted, outbound.request) = (false, None);
        }
        Some(Body::ConfirmationRequest(request)) => {
            let ending = Ending { overlap: None, ..ending_in(&decode(&request.packets)) };
            (outbound.request, outbound.is_refused) = (Some((message.stamp, ending)), false);
            if !can_be_asked {
                outbound.settle_proposal(true);
            }
        }
        Some(Body::TakingOver(_)) => let_go(scene, train, outbox),
        Some(Body::Cancellation(_)) => train.outbound = None,
        _ => {}
    }
}

pub(super) fn attend(scene: Scene<'_>, train: &mut Train, link: &mut Link, outbox: &mut Outbox) {
    let exit = train.authority.as_ref().and_then(|authority| authority.exit()).copied();
    let awaited = if let Some(Withheld::Neighbour(route, _)) = train.held { Some(route) } else { None };
    let wanted = exit.and_then(|leg| leg.over).or(awaited);
    let is_sliding = train.is_sliding();
    if let Some(outbound) = &mut train.outbound {
        match &train.authority {
            Some(authority) => {
                let beyond = exit.map_or(Distance::ZERO, |leg| authority.end() - leg.stretch.to);
                outbound.given = if authority.acknowledged { beyond } else { outbound.given.max(beyond) };
                // A train that is stopped short of the border deletes the order (SUBSET-026 A.3.4).
                let crosses = exit.is_some_and(|leg| authority.end_in_force() > leg.stretch.to);
                outbound.is_ordered = crosses && (outbound.is_ordered || authority.acknowledged);
            }
            None if is_sliding => {}
            None => outbound.given = Distance::ZERO,
        }
        confirm(outbound, exit.is_some_and(|leg| leg.is_at(Stage::Kept)), link);
        let front = train.location.as_ref().map(|location| location.max_safe_front());
        if outbound.is_ordered && exit.is_some_and(|leg| front >= Some(leg.stretch.to)) {
            outbound.transaction.send(link, Body::Announcement(Bare {}));
            return let_go(scene, train, outbox);
        }
        if wanted == Some(outbound.route) || outbound.may_be_ordered() {
            return outbound.transaction.show_life(scene.now, link);
        }
        outbound.transaction.send(link, Body::Cancellation(Bare {}));
        let peer = &scene.layout.rbcs[outbound.peer()].name;
        outbox.remark(format!("The handover of train {} to RBC {peer} is cancelled", train.engine));
    }
    train.outbound = wanted.and_then(|route| pre_announce(scene, train, route, link));
}

fn pre_announce(scene: Scene<'_>, train: &Train, route: RouteId, link: &mut Link) -> Option<Outbound> {
    let ways = &scene.layout.routes[route].ways;
    let own = ways.iter().position(|&way| scene.owns(way))?;
    let border = ways[scene.exit_of(route, own)?];
    let transaction =
        Transaction::new(scene.now, scene.neighbour_on(border)?, train.engine, link.next_stamp());
    transaction.send(
        link,
        Body::PreAnnouncement(PreAnnouncement {
            route: route.0,
            border: Some(write_way(border)),
            mode: train.mode.into(),
        }),
    );
    transaction.send(link, Body::InformationRequest(Bare {}));
    Some(Outbound {
        transaction,
        route,
        border,
        information: None,
        is_adopted: false,
        given: Distance::ZERO,
        is_ordered: false,
        request: None,
        is_refused: false,
    })
}

/// `keeps_route`: the train has refused to give up the route over the border.
fn confirm(outbound: &mut Outbound, keeps_route: bool, link: &mut Link) {
    let Some((request, asked)) = outbound.request else { return };
    let positive = outbound.given <= asked.end + SAME_PLACE;
    if positive || outbound.is_refused || (keeps_route && asked.end == Distance::ZERO) {
        outbound.request = None;
        outbound.transaction.send(link, Body::Confirmation(Confirmation { request, positive }));
    }
}

/// SUBSET-026 3.15.1.2.8.
fn let_go(scene: Scene<'_>, train: &mut Train, outbox: &mut Outbox) {
    let Some(Outbound { transaction, .. }) = train.outbound.take() else { return };
    (train.authority, train.is_handed_over, train.last_handover) = (None, true, Some(transaction.id));
    let (own, peer) = (&scene.layout.rbcs[scene.rbc].name, &scene.layout.rbcs[transaction.peer].name);
    outbox.remark(format!("RBC {own} hands train {} over to RBC {peer}", train.engine));
}

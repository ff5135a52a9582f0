//! Handing a train over to a neighbouring RBC, and accepting one (SUBSET-026 3.15.1, SUBSET-039).

mod accepting;
mod handing_over;
mod information;
mod leaving;
mod link;

use etcs_bus::Outbox;
use etcs_proto::HandoverMessage;
use etcs_proto::handover_message::{Bare, Body};
use etcs_railway::RbcId;
use etcs_units::{Seconds, Tick};

pub(crate) use self::accepting::{Inbound, has_arrived, take_over};
pub(crate) use self::handing_over::Outbound;
pub(crate) use self::information::{Ending, Information};
pub(crate) use self::link::Link;
use crate::authority::Scene;
use crate::train::Train;

/// So often each RBC makes sure that the other still knows of a handover.
const LIFE_SIGN_CYCLE: Seconds = Seconds::from_secs(10.0);

/// For a referral and an order, which belong to none.
pub(crate) const NO_HANDOVER: u64 = 0;

/// What both RBCs know one handover by.
#[derive(Clone, Copy, Debug)]
struct Transaction {
    peer: RbcId,
    engine: u32,
    /// The stamp of its pre-announcement.
    id: u64,
    /// The stamp of the peer's latest message.
    heard: u64,
    life_sign_due: Tick,
}

impl Transaction {
    fn new(now: Tick, peer: RbcId, engine: u32, id: u64) -> Self {
        Self { peer, engine, id, heard: 0, life_sign_due: now + LIFE_SIGN_CYCLE }
    }

    fn is_of(&self, peer: RbcId, message: &HandoverMessage) -> bool {
        (self.peer, self.id) == (peer, message.handover)
    }

    /// Whether a message is neither a repetition nor overtaken by a later one.
    fn is_news(&mut self, message: &HandoverMessage) -> bool {
        let is_news = message.stamp > self.heard && !matches!(message.body, Some(Body::LifeSign(_)));
        if is_news {
            self.heard = message.stamp;
        }
        is_news
    }

    fn send(&self, link: &mut Link, body: Body) -> u64 {
        link.send(self.peer, self.engine, self.id, body)
    }

    fn show_life(&mut self, now: Tick, link: &mut Link) {
        if now >= self.life_sign_due {
            self.life_sign_due = now + LIFE_SIGN_CYCLE;
            self.send(link, Body::LifeSign(Bare {}));
        }
    }
}

pub(crate) fn receive(
    scene: Scene<'_>,
    train: &mut Train,
    (peer, message): (RbcId, &HandoverMessage),
    link: &mut Link,
    outbox: &mut Outbox,
) {
    let Some(body) = &message.body else { return };
    let is_inbound = train.inbound.as_ref().is_some_and(|it| it.transaction.is_of(peer, message));
    let is_outbound = train.outbound.as_ref().is_some_and(|it| it.transaction.is_of(peer, message));
    match body {
        Body::Referral(referral) => leaving::expect(train, referral.done),
        _ if is_inbound => accepting::receive(scene, train, message, outbox),
        _ if is_outbound => handing_over::receive(scene, train, message, outbox),
        Body::PreAnnouncement(order) => accepting::open(scene, train, (peer, message), order, outbox),
        // The peer believes in a handover that is over here, or that began before this RBC did.
        Body::InformationRequest(_) | Body::RouteInformation(_) | Body::LifeSign(_)
            if train.last_handover != Some(message.handover) =>
        {
            link.send(peer, train.engine, message.handover, Body::Cancellation(Bare {}));
        }
        _ => {}
    }
}

/// Tells the neighbours what the review of a train's authority means for them.
pub(crate) fn attend(scene: Scene<'_>, train: &mut Train, link: &mut Link, outbox: &mut Outbox) {
    accepting::attend(scene, train, link);
    handing_over::attend(scene, train, link, outbox);
    leaving::attend(scene, train, link, outbox);
}

pub(crate) fn next_due(train: &Train) -> Tick {
    let inbound = train.inbound.as_ref().filter(|it| !it.is_announced).map(|it| it.transaction);
    let transaction = inbound.or(train.outbound.as_ref().map(|it| it.transaction));
    transaction.map_or(Tick::NEVER, |it| it.life_sign_due)
}

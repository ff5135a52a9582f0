//! Trains that are not this RBC's, or no longer: they are sent to the right RBC, or their session is ended.

use etcs_bus::Outbox;
use etcs_proto::handover_message::{Body, Referral};
use etcs_proto::{Level, Mode};

use super::{Link, NO_HANDOVER};
use crate::authority::Scene;
use crate::path::Stretch;
use crate::radio::{Duty, order_termination};
use crate::train::Train;

pub(super) fn attend(scene: Scene<'_>, train: &mut Train, link: &mut Link, outbox: &mut Outbox) {
    let is_open = train.session.as_ref().is_some_and(|session| !session.is_ending());
    let is_ordering = train.session.as_ref().is_some_and(|session| session.is_referring());
    if let Some(rbc) = train.referred_to {
        if !is_ordering {
            train.referred_to = None;
            link.send(rbc, train.engine, NO_HANDOVER, Body::Referral(Referral { done: true }));
            order_termination(train);
        }
    } else if !is_open || train.inbound.is_some() {
    } else if has_gone(scene, train) {
        order_termination(train);
    } else if let Some(rbc) = rightful_rbc(scene, train) {
        (train.authority, train.is_handed_over, train.referred_to) = (None, true, Some(rbc));
        train.owe(Duty::Referral(rbc));
        link.send(rbc, train.engine, NO_HANDOVER, Body::Referral(Referral { done: false }));
        let name = &scene.layout.rbcs[rbc].name;
        outbox.remark(format!("Train {} is told to call RBC {name}, in whose area it is", train.engine));
    }
}

/// Whether its min safe rear end has passed a border (SUBSET-026 3.15.1.2.7, 5.10.3.3.3).
fn has_gone(scene: Scene<'_>, train: &Train) -> bool {
    let Some(location) = &train.location else { return train.is_handed_over };
    let is_out = || {
        let rear = train.min_safe_rear(location);
        !scene.owns_any(location, Stretch { from: rear, to: location.max_safe_front() })
    };
    let is_coming = || scene.layout.entry_ahead(location.path.position(location.front())) == Some(scene.rbc);
    let is_outside_level_2 = matches!(train.level, Level::Zero | Level::Ntc);
    (train.is_handed_over && is_out()) || (is_outside_level_2 && is_out() && !is_coming())
}

/// In Stand By this waits for Start, which the EVC repeats to the new RBC. Before, it might find no session.
fn rightful_rbc(scene: Scene<'_>, train: &Train) -> Option<etcs_railway::RbcId> {
    let location = train.location.as_ref()?;
    let rbc = scene.neighbour_at(location, location.front())?;
    let is_running = train.started || matches!(train.mode, Mode::Fs | Mode::Os | Mode::Sr);
    let is_looked_after = train.authority.as_ref().is_some_and(|authority| {
        authority.exit().is_some()
            || !authority.acknowledged
            || scene.neighbour_at(location, authority.end()).is_none()
    });
    (is_running && train.level == Level::Two && !is_looked_after && !train.is_handed_over).then_some(rbc)
}

/// A neighbour sends a train here. What was sent to it before it took that order, it has not used.
pub(super) fn expect(train: &mut Train, done: bool) {
    if !train.session.as_ref().is_some_and(|session| session.has_reported()) {
        train.is_referred = true;
    } else if done {
        train.is_handed_over = false;
        crate::radio::keep_session(train);
        train.owe(Duty::Authority);
    }
}

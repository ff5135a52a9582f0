//! Applies the rules to one train, the restrictive ones first.

use etcs_bus::Outbox;
use etcs_proto::route_state::Phase;
use etcs_units::Speed;

use super::extend::extend;
use super::shorten::follow_routes;
use super::start::first_authority;
use super::{Scene, Withheld, combining, describe};
use crate::train::Train;

/// Why a train is to get a new authority.
enum Change {
    Given,
    Extended,
    Shortened(Withheld),
}

pub(crate) fn review(scene: Scene<'_>, train: &mut Train, outbox: &mut Outbox) {
    let mut withheld = None;
    let_go(scene, train);
    let change = match shorten(scene, train) {
        Some(reason) => Some(Change::Shortened(reason)),
        None => begin(scene, train).unwrap_or_else(|reason| {
            withheld = Some(reason);
            None
        }),
    };
    let change = match restrain(scene, train) {
        Ok(Some(reason)) => Some(Change::Shortened(reason)),
        Ok(None) => {
            let extended = lengthen(scene, train, &mut withheld);
            change.or(extended)
        }
        Err(reason) => {
            withheld = Some(reason);
            change
        }
    };

    let engine = train.engine;
    if let (Some(change), Some(authority), Some(location)) = (change, &train.authority, &train.location) {
        let what = describe(scene.layout, &authority.legs, location);
        outbox.remark(match change {
            Change::Given => format!("Train {engine} gets an authority {what}"),
            Change::Extended => format!("The authority of train {engine} is extended {what}"),
            Change::Shortened(reason) => {
                format!("The authority of train {engine} is shortened {what}: {}", reason.words(scene.layout))
            }
        });
        train.send_authority();
    }
    // That no route is set is the usual state of things, and worth a word only when the train asks.
    let withheld = withheld.filter(|reason| train.has_asked || !matches!(reason, Withheld::NoRoute(_)));
    if let Some(reason) = withheld.filter(|_| withheld != train.withheld) {
        let further = if train.authority.is_some() { "further " } else { "" };
        outbox.remark(format!("Train {engine} gets no {further}authority: {}", reason.words(scene.layout)));
    }
    train.withheld = withheld;
}

/// Forgets the legs that the train has left, and the routes that it can no longer run into.
fn let_go(scene: Scene<'_>, train: &mut Train) {
    let Some(rear) = train.location.as_ref().map(|location| train.body(location).from) else { return };
    if let Some(authority) = &mut train.authority {
        let passed = authority.legs.iter().take_while(|leg| leg.stretch.to < rear).count();
        authority.legs.drain(..passed.min(authority.legs.len() - 1));
        if authority.acknowledged {
            let is_moving = train.motion.speed > Speed::ZERO;
            authority.surrendered.retain(|&route| is_moving && scene.signalling.phase(route) == Phase::Held);
        }
    }
}

fn shorten(scene: Scene<'_>, train: &mut Train) -> Option<Withheld> {
    follow_routes(scene, train.authority.as_mut()?, train.location.as_ref()?, &train.motion)
}

/// Gives a first authority, or a fresh one in place of one that ends short of a board.
fn begin(scene: Scene<'_>, train: &mut Train) -> Result<Option<Change>, Withheld> {
    let Some(location) = train.location.as_ref().filter(|_| train.wants_authority()) else { return Ok(None) };
    let mut restrained = false;
    if let Some(old) = &train.authority {
        let held_back = || combining::approach(scene, old, location, train.body(location)).is_some();
        if old.last().board.is_some() || !old.acknowledged || !old.surrendered.is_empty() || held_back() {
            return Ok(None);
        }
        restrained = old.restrained_for.is_some() && !combining::is_alone(scene, train, location);
    }
    let (mut authority, mut location) = first_authority(scene, train, location)?;
    if restrained {
        // While it shares its track, only a route out of it ends the restraint.
        extend(scene, &mut authority, &mut location);
        if authority.legs.len() == 1 {
            return Ok(None);
        }
    }
    if let Some(route) = combining::approach(scene, &authority, &location, train.body(&location)) {
        train.standstill(scene.now).map_err(|_| Withheld::Approached(route))?;
        combining::restrain(&mut authority, &location, train.body(&location), route);
    }
    (train.authority, train.location) = (Some(authority), Some(location));
    Ok(Some(Change::Given))
}

/// Gives the reason if it has restrained the train, and an error if it has to wait for the train to stand.
fn restrain(scene: Scene<'_>, train: &mut Train) -> Result<Option<Withheld>, Withheld> {
    let (Some(authority), Some(location)) = (&train.authority, &train.location) else { return Ok(None) };
    let body = train.body(location);
    let Some(route) = combining::approach(scene, authority, location, body) else { return Ok(None) };
    let standing = train.standstill(scene.now).is_ok();
    match &mut train.authority {
        Some(authority) if authority.restrained_for.is_some() => {
            authority.restrained_for = Some(route);
            Ok(None)
        }
        Some(authority) if standing => {
            combining::restrain(authority, location, body, route);
            Ok(Some(Withheld::Approached(route)))
        }
        _ => Err(Withheld::Approached(route)),
    }
}

fn lengthen(scene: Scene<'_>, train: &mut Train, withheld: &mut Option<Withheld>) -> Option<Change> {
    if !train.wants_authority() {
        return None;
    }
    let (authority, location) = (train.authority.as_mut()?, train.location.as_mut()?);
    let legs = authority.legs.len();
    *withheld = withheld.or(extend(scene, authority, location));
    (authority.legs.len() > legs).then_some(Change::Extended)
}

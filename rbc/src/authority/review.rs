//! Applies the rules to one train, the restrictive ones first.

use etcs_bus::Outbox;
use etcs_proto::route_state::Phase;
use etcs_proto::{Level, Mode};
use etcs_units::{Distance, Speed};

use super::extend::extend;
use super::overlap::follow_overlap;
use super::shorten::follow_routes;
use super::start::first_authority;
use super::{Applicant, Authority, Scene, Stage, Withheld, ahead_free, border, combining, describe, docking};
use crate::crossings::Hold;
use crate::location::Location;
use crate::path::{SAME_PLACE, Stretch};
use crate::radio::Duty;
use crate::train::Train;
use crate::{crossings, orders};

/// Why a train is to get a new authority.
enum Change {
    Given,
    Extended,
    Shortened(Withheld),
    /// It ends where it did.
    Revised,
}

impl Change {
    fn can_change_mode(&self) -> bool {
        matches!(self, Self::Given | Self::Shortened(Withheld::NotFirst(_) | Withheld::Approached(_)))
    }
}

pub(crate) fn review(scene: Scene<'_>, train: &mut Train, outbox: &mut Outbox) {
    let scene = Scene { applicant: Applicant::of(train), ..scene };
    let halt = scene.orders.halting(train).map(Withheld::Stopped);
    let mut withheld = halt.or(train.stops.is_astray.then_some(Withheld::Astray));
    let_go(scene, train);
    let (end_before, hold_before) = train.authority.as_ref().map(|it| (it.end_in_force(), it.hold)).unzip();
    let change = match shorten(scene, train) {
        Some(reason) => Some(Change::Shortened(reason)),
        None if withheld.is_some() => None,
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
    let completed = complete(scene, train);
    let change = change.or(completed);
    if let (Some(Change::Shortened(_)), Some(authority)) = (&change, &mut train.authority) {
        // The crossings must know at once that the train still runs on the longer one.
        authority.acknowledged = false;
    }
    let has_crossing_news = crossings::follow(scene, train, end_before);
    let has_new_end = train.authority.as_ref().map(Authority::end_in_force) != end_before;
    if has_new_end || change.as_ref().is_some_and(Change::can_change_mode) {
        train.stops.make_way_for_authority();
    }
    if let Some(change) = change.or(has_crossing_news.then_some(Change::Revised)) {
        announce(scene, train, change, outbox);
    }
    explain_hold(scene, train, hold_before.flatten(), outbox);
    orders::restrict_staff_responsible(scene, train);
    orders::enforce(scene, train, outbox);
    ahead_free::ask(scene, train, outbox);
    offer_staff_responsible(train, withheld, outbox);
    explain(scene, train, withheld, outbox);
}

fn explain_hold(scene: Scene<'_>, train: &Train, before: Option<Hold>, outbox: &mut Outbox) {
    let Some(authority) = &train.authority else { return };
    let name = |hold: Hold| Some(&scene.layout.level_crossings[hold.crossing?].name);
    match (before.and_then(name), authority.hold.and_then(name)) {
        (before, now) if before == now => {}
        (_, Some(name)) => outbox.remark(format!(
            "The authority of train {} ends short of level crossing {name} for now",
            train.engine
        )),
        (_, None) => outbox.remark(format!("No level crossing holds train {} any longer", train.engine)),
    }
}

fn announce(scene: Scene<'_>, train: &mut Train, change: Change, outbox: &mut Outbox) {
    let (Some(authority), Some(location)) = (&train.authority, &train.location) else { return };
    let (engine, what) = (train.engine, describe(scene.layout, &authority.legs, location));
    match change {
        // The neighbour says what comes of it.
        _ if train.inbound.is_some() => {}
        Change::Given => outbox.remark(format!("Train {engine} gets an authority {what}")),
        Change::Extended => outbox.remark(format!("The authority of train {engine} is extended {what}")),
        Change::Shortened(reason) => {
            let why = reason.words(scene);
            outbox.remark(format!("The authority of train {engine} is shortened {what}: {why}"));
        }
        Change::Revised => {}
    }
    train.is_level_announced |= scene.level_change(train, authority.end()).is_some();
    train.send_authority();
}

fn explain(scene: Scene<'_>, train: &mut Train, withheld: Option<Withheld>, outbox: &mut Outbox) {
    train.has_news |= std::mem::replace(&mut train.held, withheld) != withheld;
    // To wait for a route or for the neighbour is the usual state of things, and worth a word only when the train asks.
    let is_usual = |reason: &Withheld| matches!(reason, Withheld::NoRoute(_) | Withheld::Neighbour(..));
    let withheld = withheld.filter(|reason| train.is_ready() && (train.has_asked || !is_usual(reason)));
    if let Some(reason) = withheld.filter(|_| withheld != train.explained) {
        let further = if train.authority.is_some() { "further " } else { "" };
        outbox.remark(format!("Train {} gets no {further}authority: {}", train.engine, reason.words(scene)));
    }
    train.explained = withheld;
}

/// Forgets the legs that the train has left, and the routes that it can no longer run into.
fn let_go(scene: Scene<'_>, train: &mut Train) {
    let Some(body) = train.location.as_ref().map(|location| train.body(location)) else { return };
    let Some(authority) = &mut train.authority else { return };
    let passed = authority.legs.iter().take_while(|leg| leg.stretch.to < body.from && !leg.is_exit).count();
    authority.legs.drain(..passed.min(authority.legs.len() - 1));
    if authority.acknowledged {
        let is_moving = train.motion.speed > Speed::ZERO;
        authority.surrendered.retain(|&route| is_moving && scene.signalling.phase(route) == Phase::Held);
    }
    let is_void = match &train.inbound {
        Some(inbound) => authority.end() <= inbound.border && authority.surrendered.is_empty(),
        // Outside Level 2 it is the signals that the train obeys.
        None => train.level != Level::Two && body.to > authority.end(),
    };
    if is_void {
        train.authority = None;
    }
}

fn shorten(scene: Scene<'_>, train: &mut Train) -> Option<Withheld> {
    if let Some(reason) = docking::withdraw(scene, train) {
        return Some(reason);
    }
    if scene.keeps_authorities {
        return None;
    }
    follow_routes(scene, train.authority.as_mut()?, train.location.as_ref()?, &train.motion)
}

/// Gives a first authority, or a fresh one in place of one that ends short of a board.
fn begin(scene: Scene<'_>, train: &mut Train) -> Result<Option<Change>, Withheld> {
    if !train.wants_authority() {
        return Ok(None);
    }
    if let (Some(inbound), Some(location)) = (&train.inbound, &mut train.location) {
        if train.authority.is_some() {
            return Ok(None);
        }
        train.authority = Some(border::entry_authority(scene, inbound, location)?);
        return Ok(Some(Change::Given));
    }
    if let Some(partner) = scene.orders.docking_partner(train.engine) {
        return Ok(docking::give(scene, train, partner)?.then_some(Change::Given));
    }
    let Some(location) = &train.location else { return Ok(None) };
    let mut restrained = false;
    if let Some(old) = &train.authority {
        let held_back = || combining::approach(scene, old, location, train.body(location)).is_some();
        let goes_on = old.last().board.is_some() || old.exit().is_some();
        let is_stopping = old.is_room_to_stop && train.motion.speed > Speed::ZERO;
        if goes_on || is_stopping || !old.acknowledged || !old.surrendered.is_empty() || held_back() {
            return Ok(None);
        }
        restrained = old.restrained_for.is_some() && !combining::is_alone(scene, train, location);
    }
    let (mut authority, mut location) = first_authority(scene, train, location)?;
    let undoes_override =
        train.mode == Mode::Sr && train.keeps_override(scene.layout, authority.last().board);
    if restrained || undoes_override || train.level != Level::Two {
        // Only a route ends a restraint or an override, and only one into Level 2 concerns a train outside it.
        let reason = extend(scene, &mut authority, &mut location);
        let ahead = Stretch { from: location.front(), to: authority.end() };
        let has_route = authority.legs.len() > 1 || (!restrained && authority.last().claim.is_some());
        if !has_route || (train.level != Level::Two && !scene.owns_any(&location, ahead)) {
            return reason.map_or(Ok(None), Err);
        }
        leave_to_signals(scene, &mut authority, &location);
    }
    if let Some(route) = combining::approach(scene, &authority, &location, train.body(&location)) {
        train.standstill(scene.now).map_err(|_| Withheld::Approached(route))?;
        combining::restrain(&mut authority, &location, train.body(&location), route);
    }
    (train.authority, train.location) = (Some(authority), Some(location));
    Ok(Some(Change::Given))
}

/// On Sight outside Level 2 would only brake the train for an area that it never runs in.
fn leave_to_signals(scene: Scene<'_>, authority: &mut Authority, location: &Location) {
    for leg in authority.legs.iter_mut().filter(|leg| leg.claim.is_none() || leg.is_at(Stage::Entered)) {
        leg.on_sight &= location.path.within(leg.stretch).any(|piece| scene.is_level_2(piece.way));
    }
}

/// Gives the reason if it has restrained the train, and an error if it has to wait for the train to stand.
fn restrain(scene: Scene<'_>, train: &mut Train) -> Result<Option<Withheld>, Withheld> {
    let (Some(authority), Some(location), None) = (&train.authority, &train.location, &train.inbound) else {
        return Ok(None);
    };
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
    if !train.wants_authority() || matches!(withheld, Some(Withheld::Stopped(_) | Withheld::Astray)) {
        return None;
    }
    let (authority, location) = (train.authority.as_mut()?, train.location.as_mut()?);
    let legs = authority.legs.len();
    *withheld = withheld.or(extend(scene, authority, location));
    (authority.legs.len() > legs).then_some(Change::Extended)
}

/// Adds what lies beyond the border, the overlap and the temporary speed restrictions.
fn complete(scene: Scene<'_>, train: &mut Train) -> Option<Change> {
    let (authority, location) = (train.authority.as_mut()?, train.location.as_mut()?);
    let (old_end, route) = (authority.end(), authority.exit().and_then(|leg| leg.over));
    let adopted = border::adopt(authority, location, scene, train.outbound.as_mut());
    let gain: Distance = authority.end() - old_end;
    let has_new_overlap = follow_overlap(scene, authority, location, train.motion.speed);
    let is_restricted = orders::restrict(scene, train);
    match route {
        Some(route) if gain < -SAME_PLACE => Some(Change::Shortened(Withheld::Withdrawn(route))),
        _ if gain > SAME_PLACE => Some(Change::Extended),
        _ => (adopted || has_new_overlap || is_restricted).then_some(Change::Revised),
    }
}

/// Answers Start where there can be no authority: without a position that can be right, or beyond a board after a trip.
fn offer_staff_responsible(train: &mut Train, withheld: Option<Withheld>, outbox: &mut Outbox) {
    let why = match (train.mode, withheld) {
        _ if !train.started || train.may_be_responsible || !train.is_ready() => return,
        (Mode::Sb | Mode::Pt | Mode::Sr, None) if train.location.is_none() => "its position is not known",
        (Mode::Sb | Mode::Pt, Some(Withheld::NotDetected)) => "it cannot be where it reports",
        (Mode::Pt, Some(Withheld::NoRouteUnder(_))) => "no route is locked under it",
        _ => return,
    };
    outbox.remark(format!("Train {} may run in Staff Responsible: {why}", train.engine));
    train.may_be_responsible = true;
    train.owe(Duty::StaffResponsible);
}

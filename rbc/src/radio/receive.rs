//! What the RBC does with each frame and message from a train.

use etcs_bus::Outbox;
use etcs_proto::radio_frame::Kind;
use etcs_proto::{Mode, RadioFrame};
use etcs_railway::{ContactReaction, NationalValues, RouteId};
use etcs_subset026::{RequestReasons, Timestamp, TrackBody, TrainBody, TrainMessage, TrainPacket};
use etcs_units::{Seconds, Tick};

use super::position::take_report;
use super::send::send_once;
use super::{Duty, Session, VERSION, shunting, transmit};
use crate::authority::{Scene, Stage, ahead_free, describe};
use crate::train::Train;

/// How long a session outlasts its connection (SUBSET-026 3.5.4.2.1, A.3.1), and here any silence.
const SESSION_TIMEOUT: Seconds = Seconds::from_secs(300.0);
/// After a silence this long the train may have cut its authority back (SUBSET-026 3.16.3.4.5), so it is sent again.
pub(super) const LONG_SILENCE: Seconds = Seconds::from_secs(10.0);

pub(crate) fn receive(scene: Scene<'_>, train: &mut Train, frame: &RadioFrame, outbox: &mut Outbox) {
    match Kind::try_from(frame.kind) {
        Ok(Kind::Data) => match TrainMessage::decode(&frame.data, VERSION) {
            Ok(message) if message.engine == train.engine => read(scene, train, &message, outbox),
            _ => {}
        },
        Ok(Kind::Connect) => {
            transmit(scene, train.engine, Kind::Connected, Vec::new(), outbox);
            set_connected(train, true);
            train.owe(Duty::Authority);
        }
        Ok(Kind::Disconnect | Kind::Lost) => set_connected(train, false),
        Ok(Kind::Connected) | Err(_) => {}
    }
}

fn set_connected(train: &mut Train, connected: bool) {
    if let Some(session) = &mut train.session {
        train.has_news |= std::mem::replace(&mut session.connected, connected) != connected;
    }
}

fn read(scene: Scene<'_>, train: &mut Train, message: &TrainMessage, outbox: &mut Outbox) {
    let new_session = || Session::new(scene.now, message.timestamp);
    match message.body {
        TrainBody::InitiateSession => {
            (train.mode, train.heard, train.is_handed_over) = (Mode::Unspecified, scene.now, false);
            let session = train.session.insert(new_session());
            return send_once(
                scene,
                train.engine,
                session,
                (TrackBody::SystemVersion(VERSION), Vec::new()),
                outbox,
            );
        }
        // Answered even without a session, as the first answer may have been lost.
        TrainBody::TerminateSession => {
            let mut session = train.session.take().unwrap_or_else(new_session);
            session.accept(scene.now, message.timestamp);
            if let Some(inbound) = &mut train.inbound {
                // The authority that the neighbour then sends makes the train call again.
                inbound.is_stale = true;
            } else if matches!(train.mode, Mode::Sb | Mode::Pt) {
                train.authority = None;
            }
            return send_once(
                scene,
                train.engine,
                &mut session,
                (TrackBody::SessionTerminated, Vec::new()),
                outbox,
            );
        }
        // The train believes in a session that has timed out here, or that began before this RBC did. It can go on
        // only if its train data are known, as nothing would make it send them again.
        _ if train.session.is_none() && message.position.is_some() => {
            train.session.insert(new_session()).has_train_data = train.length.is_some();
            if train.length.is_none() {
                order_termination(train);
            }
        }
        _ => {}
    }
    if !train.session.as_mut().is_some_and(|session| session.accept(scene.now, message.timestamp)) {
        return;
    }
    set_connected(train, true);
    train.has_timed_out = false;
    if scene.now - std::mem::replace(&mut train.heard, scene.now) > LONG_SILENCE {
        train.owe(Duty::Authority);
        // It may have tripped again in the meantime.
        if train.mode == Mode::Pt {
            train.owe(Duty::TripExit);
        }
    }
    if let TrainBody::TrainData(data) = &message.body {
        train.length = Some(data.length);
    }
    for packet in &message.packets {
        if let TrainPacket::TrainNumber(number) = packet {
            train.running_number = number.to_string();
        }
    }
    if let Some(report) = &message.position {
        let start = if let TrainBody::StartOfMission(status) = message.body { Some(status) } else { None };
        let is_first = train.session.as_ref().is_some_and(|it| !it.has_reported() && !it.has_train_data);
        let is_expected = std::mem::take(&mut train.is_referred) || train.inbound.is_some();
        take_report(scene, train, report, start, outbox);
        // A unit that has woken calls only to say so (SUBSET-026 5.14.2.3).
        if is_first && !is_expected && message.body == TrainBody::PositionReport && train.mode == Mode::Sb {
            order_termination(train);
        }
    }
    act_on(scene, train, message, outbox);
}

fn act_on(scene: Scene<'_>, train: &mut Train, message: &TrainMessage, outbox: &mut Outbox) {
    let Some(session) = &mut train.session else { return };
    match message.body {
        TrainBody::TrainData(_) => {
            session.has_train_data = true;
            session.owe(Duty::TrainData(message.timestamp));
            // Changed train data can cost a train its authority (SUBSET-026 5.17).
            session.owe(Duty::Authority);
            train.restrictions.doubt();
        }
        TrainBody::Acknowledgement { message } => {
            if let Some(duty) = session.settle_acknowledged(message) {
                acknowledged(scene, train, duty);
            }
        }
        TrainBody::AuthorityRequest(reasons) => request(train, reasons),
        TrainBody::ShuntingRequest => shunting::answer(scene, train, message.timestamp, outbox),
        TrainBody::TrackAheadFreeGranted => ahead_free::grant(scene, train, outbox),
        TrainBody::EmergencyStopAcknowledged { id, outcome } => {
            train.stops.take_answer(id, outcome, train.authority.as_ref());
        }
        TrainBody::ShorteningGranted { request } => shortening(scene, train, request, true, outbox),
        TrainBody::ShorteningRejected { request } => shortening(scene, train, request, false, outbox),
        TrainBody::EndOfMission => {
            if !session.is_ending && train.inbound.is_none() && !train.is_handed_over {
                outbox.remark(format!("Train {} ends its mission", train.engine));
            }
            if train.inbound.take().is_some() {
                train.location = train.location.take().filter(|location| location.is_reported());
            }
            order_termination(train);
        }
        TrainBody::NoCompatibleVersion => train.session = None,
        _ if matches!(train.mode, Mode::Sl | Mode::Sh) && !session.is_ending && train.inbound.is_none() => {
            order_termination(train)
        }
        _ => {}
    }
}

fn acknowledged(scene: Scene<'_>, train: &mut Train, duty: Duty) {
    match (duty, &mut train.authority) {
        (Duty::Authority, Some(authority)) => {
            authority.acknowledged = true;
            let end = authority.end();
            train.restrictions.acknowledge();
            train.notices.acknowledge();
            train.is_level_announced = train.is_level_announced
                && (train.mode == Mode::Pt || scene.level_change(train, end).is_some());
        }
        (Duty::Restrictions, _) => train.restrictions.acknowledge(),
        (Duty::Revocation(id), _) => {
            train.stops.note_revocation(id);
            train.owe(Duty::Authority);
        }
        _ => {}
    }
}

fn request(train: &mut Train, reasons: RequestReasons) {
    train.has_asked = true;
    if reasons.start_selected {
        // Only the RBC that supervises a train hears its Start.
        (train.started, train.may_be_responsible) = (true, false);
        train.is_handed_over &= train.referred_to.is_some();
    }
    if reasons.start_selected || reasons.track_description_deleted {
        train.owe(Duty::Authority);
    }
}

fn shortening(scene: Scene<'_>, train: &mut Train, request: Timestamp, granted: bool, outbox: &mut Outbox) {
    let is_shortening = |duty| matches!(duty, Duty::Shortening(_) | Duty::NeighbourShortening);
    match (
        train.session.as_mut().and_then(|session| session.settle(request, is_shortening)),
        &mut train.outbound,
    ) {
        (Some(Duty::Shortening(route)), _) => settle_shortening(scene, train, route, granted, outbox),
        (Some(_), Some(outbound)) => outbound.settle_proposal(granted),
        _ => {}
    }
}

/// The train's answer to the request to give up a route.
pub(crate) fn settle_shortening(
    scene: Scene<'_>,
    train: &mut Train,
    route: RouteId,
    granted: bool,
    outbox: &mut Outbox,
) {
    let (Some(authority), Some(location)) = (&mut train.authority, &train.location) else { return };
    let (engine, name) = (train.engine, &scene.layout.routes[route].name);
    if !granted {
        if let Some(claim) = authority.claim_mut(route) {
            claim.stage = Stage::Kept;
        }
    } else if let Some(leg) = authority.leg_of(route).filter(|&leg| leg > 0) {
        authority.legs.truncate(leg);
        train.has_news = true;
        let rest = describe(scene.layout, &authority.legs, location);
        outbox.remark(format!("Train {engine} gives up route {name}, and keeps an authority {rest}"));
        // The shorter authority leaves an announced change of level on board (SUBSET-026 A.3.4).
        if train.is_level_announced {
            train.owe(Duty::Authority);
        }
    }
}

pub(crate) fn order_termination(train: &mut Train) {
    train.authority = None;
    if let Some(session) = &mut train.session {
        session.is_ending = true;
        session.waive(|_| true);
        session.owe(Duty::Terminate);
    }
}

/// Takes back an order to end the session, as far as that can still be done.
pub(crate) fn keep_session(train: &mut Train) {
    if let Some(session) = &mut train.session {
        session.is_ending = false;
        session.waive(|duty| matches!(duty, Duty::Terminate | Duty::Referral(_)));
    }
    train.referred_to = None;
}

/// When a train that stays silent loses its session, or the authority that outlasted it.
pub(super) fn timeout(values: &NationalValues, train: &Train) -> Tick {
    let has_more = train.authority.is_some() || train.inbound.is_some();
    let can_lapse = train.session.is_some() || (has_more && loses_authority(values, train));
    if can_lapse { train.heard + SESSION_TIMEOUT } else { Tick::NEVER }
}

pub(crate) fn time_out(scene: Scene<'_>, train: &mut Train, outbox: &mut Outbox) {
    let values = &scene.layout.national_values;
    if scene.now < timeout(values, train) {
        return;
    }
    if loses_authority(values, train) {
        train.authority = None;
        train.location = train.location.take().filter(|location| location.is_reported());
        train.inbound = None;
    }
    (train.mode, train.has_timed_out, train.is_handed_over) = (Mode::Unspecified, true, false);
    let Some(_) = train.session.take() else { return };
    transmit(scene, train.engine, Kind::Disconnect, Vec::new(), outbox);
    let minutes = SESSION_TIMEOUT.secs() / 60.0;
    outbox.remark(format!(
        "Train {} has been silent for {minutes} minutes: its session is ended",
        train.engine
    ));
}

/// Unless silence stops it, a train may still be using its authority, and nobody else can have its routes.
fn loses_authority(values: &NationalValues, train: &Train) -> bool {
    let is_the_neighbours = train.inbound.as_ref().is_some_and(|inbound| !inbound.is_announced);
    values.t_nvcontact.is_finite() && values.m_nvcontact != ContactReaction::None && !is_the_neighbours
}

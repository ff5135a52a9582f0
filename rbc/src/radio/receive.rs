//! What the RBC does with each frame and message from a train.

use etcs_bus::Outbox;
use etcs_proto::radio_frame::Kind;
use etcs_proto::{Mode, RadioFrame};
use etcs_railway::{ContactReaction, NationalValues};
use etcs_subset026::{RequestReasons, Timestamp, TrackBody, TrainBody, TrainMessage, TrainPacket};
use etcs_units::{Seconds, Tick};

use super::position::take_report;
use super::send::send_once;
use super::{Duty, Session, VERSION, transmit};
use crate::authority::{Scene, Stage, describe};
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
            (train.mode, train.heard) = (Mode::Unspecified, scene.now);
            let session = train.session.insert(new_session());
            return send_once(scene, train.engine, session, TrackBody::SystemVersion(VERSION), outbox);
        }
        // Answered even without a session, as the first answer may have been lost.
        TrainBody::TerminateSession => {
            let mut session = train.session.take().unwrap_or_else(new_session);
            session.accept(scene.now, message.timestamp);
            if matches!(train.mode, Mode::Sb | Mode::Pt) {
                train.authority = None;
            }
            return send_once(scene, train.engine, &mut session, TrackBody::SessionTerminated, outbox);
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
    if scene.now - std::mem::replace(&mut train.heard, scene.now) > LONG_SILENCE {
        train.owe(Duty::Authority);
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
        take_report(scene, train, report, start, outbox);
        // A unit that has woken calls only to say so (SUBSET-026 5.14.2.3).
        if is_first && message.body == TrainBody::PositionReport && train.mode == Mode::Sb {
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
        }
        TrainBody::Acknowledgement { message } => {
            let duty = session.settle(message, Duty::is_acknowledged);
            if let (Some(Duty::Authority), Some(authority)) = (duty, &mut train.authority) {
                authority.acknowledged = true;
            }
        }
        TrainBody::AuthorityRequest(reasons) => request(train, reasons, outbox),
        TrainBody::ShorteningGranted { request } => shortening(scene, train, request, true, outbox),
        TrainBody::ShorteningRejected { request } => shortening(scene, train, request, false, outbox),
        TrainBody::EndOfMission => {
            if !session.is_ending {
                outbox.remark(format!("Train {} ends its mission", train.engine));
            }
            order_termination(train);
        }
        TrainBody::NoCompatibleVersion => train.session = None,
        _ if train.mode == Mode::Sl && !session.is_ending => order_termination(train),
        _ => {}
    }
}

fn request(train: &mut Train, reasons: RequestReasons, outbox: &mut Outbox) {
    train.has_asked = true;
    train.started |= reasons.start_selected;
    if reasons.start_selected || reasons.track_description_deleted {
        train.owe(Duty::Authority);
    }
    let is_starting = reasons.start_selected && matches!(train.mode, Mode::Sb | Mode::Pt | Mode::Sr);
    let is_ready = train.session.as_ref().is_some_and(Session::is_ready_for_authority);
    if is_starting && is_ready && train.location.is_none() {
        let engine = train.engine;
        outbox.remark(format!("Train {engine} may run in Staff Responsible: its position is not known"));
        train.owe(Duty::StaffResponsible);
    }
}

fn shortening(scene: Scene<'_>, train: &mut Train, request: Timestamp, granted: bool, outbox: &mut Outbox) {
    let is_shortening = |duty| matches!(duty, Duty::Shortening(_));
    let duty = train.session.as_mut().and_then(|session| session.settle(request, is_shortening));
    let (Some(Duty::Shortening(route)), Some(authority), Some(location)) =
        (duty, &mut train.authority, &train.location)
    else {
        return;
    };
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
    }
}

fn order_termination(train: &mut Train) {
    train.authority = None;
    if let Some(session) = &mut train.session {
        session.is_ending = true;
        session.waive(|_| true);
        session.owe(Duty::Terminate);
    }
}

/// When a train that stays silent loses its session, or the authority that outlasted it.
pub(super) fn timeout(values: &NationalValues, train: &Train) -> Tick {
    let can_lapse = train.session.is_some() || (train.authority.is_some() && silence_stops_trains(values));
    if can_lapse { train.heard + SESSION_TIMEOUT } else { Tick::NEVER }
}

/// Says whether it has ended a session.
pub(crate) fn time_out(scene: Scene<'_>, train: &mut Train, outbox: &mut Outbox) -> bool {
    let values = &scene.layout.national_values;
    if scene.now < timeout(values, train) {
        return false;
    }
    if silence_stops_trains(values) {
        train.authority = None;
    }
    train.mode = Mode::Unspecified;
    let Some(_) = train.session.take() else { return false };
    transmit(scene, train.engine, Kind::Disconnect, Vec::new(), outbox);
    let minutes = SESSION_TIMEOUT.secs() / 60.0;
    outbox.remark(format!(
        "Train {} has been silent for {minutes} minutes: its session is ended",
        train.engine
    ));
    true
}

/// Otherwise a silent train may still be using its authority, and nobody else can have its routes.
fn silence_stops_trains(values: &NationalValues) -> bool {
    values.t_nvcontact.is_finite() && values.m_nvcontact != ContactReaction::None
}

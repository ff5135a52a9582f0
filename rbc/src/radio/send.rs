//! Sends what is owed to a train, and an empty message when nothing is.

use etcs_bus::Outbox;
use etcs_proto::radio_frame::Kind;
use etcs_railway::Layout;
use etcs_subset026::{
    Packet, PacketBody, RbcContact, ReportParameters, ReportTrigger, RequestParameters, Scale, SessionOrder,
    Timestamp, TrackBody, TrackMessage, Validity,
};
use etcs_units::{Distance, Seconds, Tick};

use super::receive::{LONG_SILENCE, timeout};
use super::{Duty, Session, VERSION, authority_message, sizes, transmit};
use crate::authority::{Scene, ahead_free};
use crate::orders::{CONDITIONAL, UNCONDITIONAL};
use crate::train::Train;

/// T_CYCLOC.
const REPORT_CYCLE: Seconds = Seconds::from_secs(3.0);
/// T_MAR: how long before it would have to brake a train asks for more.
const REQUEST_AHEAD: Seconds = Seconds::from_secs(20.0);
/// T_CYCRQST.
const REQUEST_CYCLE: Seconds = Seconds::from_secs(10.0);
/// So many messages go to a train within T_NVCONTACT that two in a row can be lost without a reaction.
const MESSAGES_PER_CONTACT_TIME: f64 = 4.0;
const LONGEST_PAUSE: Seconds = Seconds::from_secs(10.0);

/// A message's kind and its packets.
pub(super) type Content = (TrackBody, Vec<Packet>);

pub(crate) fn send(scene: Scene<'_>, train: &mut Train, outbox: &mut Outbox) {
    let Some(mut session) = train.session.take() else { return };
    let authority = train.authority.as_ref().filter(|_| train.inbound.is_none());
    let proposal = authority.and_then(|authority| authority.proposal()).map(Duty::Shortening);
    let for_neighbour = train.beyond_border().and(train.outbound.as_ref()).and_then(|it| it.proposal());
    session.owe_while(Duty::NeighbourShortening, proposal.is_none() && for_neighbour.is_some());
    if session
        .renewal
        .take_if(|place| train.location.as_ref().is_some_and(|it| it.front() > *place))
        .is_some()
    {
        session.owe(Duty::Authority);
    }
    let needs_restrictions =
        train.restrictions.is_owed() && train.runs_without_authority() && !session.is_ending;
    session.owe_while(Duty::Restrictions, needs_restrictions);
    session.waive(|duty| match duty {
        Duty::Authority => train.authority.is_none() || train.inbound.is_some(),
        Duty::StaffResponsible => train.authority.is_some(),
        Duty::TrackAheadFree => ahead_free::window(scene, train).is_none(),
        Duty::Shortening(_) => Some(duty) != proposal,
        _ => false,
    });
    if let Some(duty) = proposal {
        session.owe_while(duty, true);
    }
    while session.connected
        && let Some(duty) = session.take_due(scene.now)
    {
        let Some(mut content) = content(scene, train, &session, duty) else { continue };
        if duty == Duty::Authority {
            session.renewal = sizes::fit(&mut content).and_then(|undescribed| renewal(train, undescribed));
        }
        let stamp = emit(scene, train.engine, &mut session, content, duty.is_acknowledged(), outbox);
        session.note_sending(duty, stamp);
    }
    if scene.now >= sign_of_life_due(scene.layout, &session) {
        // A train with nothing to report is made to answer, lest its session time out.
        let acknowledge = scene.now - train.heard > LONG_SILENCE;
        emit(scene, train.engine, &mut session, (TrackBody::General, Vec::new()), acknowledge, outbox);
    }
    train.session = Some(session);
}

/// Half way to where the description runs out (SUBSET-026 3.7.2.2).
fn renewal(train: &Train, undescribed: Distance) -> Option<Distance> {
    let (front, end) = (train.location.as_ref()?.front(), train.authority.as_ref()?.end_in_force());
    Some(front.max((front + end - undescribed) / 2.0))
}

pub(crate) fn next_due(layout: &Layout, train: &Train) -> Tick {
    let connected = train.session.as_ref().filter(|session| session.connected);
    let sending =
        connected.map_or(Tick::NEVER, |session| session.next_due().min(sign_of_life_due(layout, session)));
    sending.min(timeout(&layout.national_values, train))
}

/// SUBSET-026 3.16.3.4.7.
fn sign_of_life_due(layout: &Layout, session: &Session) -> Tick {
    let pause = layout.national_values.t_nvcontact / MESSAGES_PER_CONTACT_TIME;
    let is_listening = session.connected && session.has_reported();
    if is_listening { session.last_sent + pause.clamp(Tick::LENGTH, LONGEST_PAUSE) } else { Tick::NEVER }
}

fn content(scene: Scene<'_>, train: &Train, session: &Session, duty: Duty) -> Option<Content> {
    let layout = scene.layout;
    let bare = |body| Some((body, Vec::new()));
    match duty {
        Duty::PositionConfirmed => bare(TrackBody::PositionConfirmed),
        Duty::TrainAccepted => bare(TrackBody::TrainAccepted),
        Duty::Parameters => Some(general(parameters(layout))),
        Duty::TrainData(request) => bare(TrackBody::TrainDataAcknowledged { request }),
        Duty::TripExit => bare(TrackBody::TripExitRecognised),
        Duty::StaffResponsible => bare(TrackBody::SrAuthorisation {
            scale: Scale::default(),
            distance: layout.national_values.d_nvstff,
        }),
        // An authority can outlast a session. In the next, the train would acknowledge it but not yet accept it.
        Duty::Authority | Duty::Restrictions | Duty::Shortening(_) if !session.has_train_data => None,
        Duty::Authority if session.owes_any(holds_back_authority) => None,
        Duty::Authority => authority_message::whole(scene, train),
        Duty::Restrictions => {
            let location = train.location.as_ref()?;
            let packets =
                authority_message::directed(location, train.restrictions.packets_from_lrbg(location));
            (!packets.is_empty()).then_some((TrackBody::General, packets))
        }
        Duty::NeighbourShortening => authority_message::shortening_for_neighbour(layout, train),
        Duty::TrackAheadFree => {
            let window = ahead_free::window(scene, train)?;
            let (origin, shift, direction) =
                authority_message::reference(train.location.as_ref()?, window.from);
            let (start, end) = (window.from - origin, window.to - origin);
            bare(TrackBody::TrackAheadFreeRequest { scale: Scale::default(), shift, direction, start, end })
        }
        Duty::Orientation(direction) => bare(TrackBody::CoordinateSystem(direction)),
        Duty::Stop => bare(TrackBody::UnconditionalEmergencyStop { id: UNCONDITIONAL }),
        Duty::ConditionalStop => {
            let place = train.authority.as_ref()?.limit?;
            let (origin, shift, direction) = authority_message::reference(train.location.as_ref()?, place);
            let (scale, location) = (Scale::default(), place - origin);
            bare(TrackBody::ConditionalEmergencyStop { id: CONDITIONAL, scale, shift, direction, location })
        }
        Duty::Revocation(id) => bare(TrackBody::EmergencyStopRevoked { id }),
        Duty::Referral(rbc) => Some(general([PacketBody::SessionOrder(SessionOrder {
            establish: true,
            rbc: layout.rbc_contact(rbc),
        })])),
        Duty::Shortening(route) => authority_message::shortening(layout, train, route),
        Duty::Terminate => {
            let rbc = RbcContact { also_when_sleeping: true, ..layout.rbc_contact(scene.rbc) };
            Some(general([PacketBody::SessionOrder(SessionOrder { establish: false, rbc })]))
        }
    }
}

/// The whole authority would undo a shortening whose grant is still on its way, would trip a train that has passed
/// the place of a conditional stop, and would be rejected before a stop is revoked.
fn holds_back_authority(duty: Duty) -> bool {
    matches!(
        duty,
        Duty::Shortening(_) | Duty::NeighbourShortening | Duty::ConditionalStop | Duty::Revocation(_)
    )
}

fn general(packets: impl IntoIterator<Item = PacketBody>) -> Content {
    (TrackBody::General, for_both_directions(packets))
}

pub(super) fn for_both_directions(packets: impl IntoIterator<Item = PacketBody>) -> Vec<Packet> {
    packets.into_iter().map(|body| Packet { direction: Validity::Both, body }).collect()
}

fn parameters(layout: &Layout) -> [PacketBody; 3] {
    [
        PacketBody::NationalValues(Box::new(layout.national_packet())),
        PacketBody::RequestParameters(RequestParameters {
            before_perturbation: Some(REQUEST_AHEAD),
            before_timeout: None,
            repeat_every: Some(REQUEST_CYCLE),
        }),
        PacketBody::ReportParameters(ReportParameters {
            every_time: Some(REPORT_CYCLE),
            trigger: ReportTrigger::EveryBaliseGroup,
            ..ReportParameters::default()
        }),
    ]
}

/// For a message that the train asks for again if it is lost.
pub(super) fn send_once(
    scene: Scene<'_>,
    engine: u32,
    session: &mut Session,
    content: Content,
    outbox: &mut Outbox,
) {
    emit(scene, engine, session, content, false, outbox);
}

fn emit(
    scene: Scene<'_>,
    engine: u32,
    session: &mut Session,
    (body, packets): Content,
    acknowledge: bool,
    outbox: &mut Outbox,
) -> Timestamp {
    let timestamp = session.stamp(scene.now);
    let message = TrackMessage { timestamp, acknowledge, lrbg: session.lrbg, body, packets };
    match message.encode(VERSION) {
        Ok(data) => transmit(scene, engine, Kind::Data, data, outbox),
        Err(error) => {
            outbox.remark(format!("Message {} cannot go to train {engine}: {error}", message.summary()))
        }
    }
    timestamp
}

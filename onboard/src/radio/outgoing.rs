//! Messages to an RBC. They are put into bits at the end of the tick, with the mode and position of that moment.

use etcs_bus::{Address, Outbox};
use etcs_proto::RadioFrame;
use etcs_proto::radio_frame::Kind;
use etcs_subset026::{
    BaliseGroupId, EmergencyStopOutcome, Integrity, PositionReport, PositionStatus, RequestReasons,
    Timestamp, TrainBody, TrainMessage, TrainNumber, TrainPacket, Version,
};
use etcs_units::Distance;

use super::session::Session;
use crate::{Evc, words};

/// D_LRBG and the doubts have no value beyond this but "unknown" (7.5.1.13).
const LONGEST_REPORTED: Distance = Distance::from_metres(327_660.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outgoing {
    Initiation,
    SessionEstablished,
    NoCompatibleVersion,
    Termination,
    Acknowledgement(Timestamp),
    StartOfMission,
    PositionReport,
    /// A position report with the driver's word that the train is whole.
    IntegrityConfirmed,
    TrainData,
    /// With the balise group at the level border, where the track is free up to it.
    AuthorityRequest(RequestReasons, Option<BaliseGroupId>),
    ShuntingRequest,
    Shortening {
        request: Timestamp,
        granted: bool,
    },
    EmergencyStop {
        id: u8,
        outcome: EmergencyStopOutcome,
    },
    TrackAheadFree,
    TextAcknowledged(u8),
    EndOfMission,
}

impl Evc {
    pub(crate) fn transmit(&mut self, outbox: &mut Outbox) {
        let is_quiet = |it: &Session| it.signals.is_empty() && it.errors.is_empty() && it.queue.is_empty();
        if self.radio.hang_ups.is_empty() && self.radio.sessions.iter().all(is_quiet) {
            return;
        }
        let engine = self.setup.engine;
        let mut send = |rbc, kind: Kind, data| {
            outbox.send(Address::WORLD, RadioFrame { kind: kind.into(), engine, rbc, data });
        };
        self.radio.hang_ups.drain(..).for_each(|rbc| send(rbc, Kind::Disconnect, Vec::new()));
        let mut sessions = std::mem::take(&mut self.radio.sessions);
        for session in &mut sessions {
            session.signals.drain(..).for_each(|kind| send(session.rbc, kind, Vec::new()));
            if session.connected && !session.errors.is_empty() {
                session.send(Outgoing::PositionReport);
            }
            for outgoing in std::mem::take(&mut session.queue) {
                let message = self.compose(outgoing, session);
                match message.encode(session.version.min(Version::V2_1)) {
                    Ok(bits) if session.connected => send(session.rbc, Kind::Data, bits),
                    Ok(_) => {}
                    Err(error) => {
                        self.remark(format!("cannot send message {}: {error}", message.body.number()))
                    }
                }
            }
        }
        self.radio.sessions = sessions;
    }

    /// 3.16.3.3.2: no two messages have the same time stamp.
    fn stamp(&mut self) -> Timestamp {
        let now = Timestamp::from_elapsed(self.clock.now().elapsed());
        let next = self.radio.last_stamp.map(|last| Timestamp(last.0.wrapping_add(1)));
        *self
            .radio
            .last_stamp
            .insert(next.filter(|next| next.0.wrapping_sub(now.0).cast_signed() > 0).unwrap_or(now))
    }

    fn compose(&mut self, outgoing: Outgoing, session: &mut Session) -> TrainMessage {
        let timestamp = self.stamp();
        let mut packets = Vec::new();
        let body = match outgoing {
            Outgoing::Initiation => TrainBody::InitiateSession,
            Outgoing::SessionEstablished if session.version < Version::V2_1 => {
                packets.push(TrainPacket::TelephoneNumbers(Vec::new()));
                TrainBody::SessionEstablished { versions: Vec::new() }
            }
            Outgoing::SessionEstablished => TrainBody::SessionEstablished {
                versions: vec![Version::V2_1, Version::V2_0, Version::V1_1, Version::V1_0],
            },
            Outgoing::NoCompatibleVersion => TrainBody::NoCompatibleVersion,
            Outgoing::Termination => TrainBody::TerminateSession,
            Outgoing::Acknowledgement(message) => TrainBody::Acknowledgement { message },
            Outgoing::StartOfMission => {
                packets = self.riders(session);
                TrainBody::StartOfMission(match self.position.lrbg() {
                    None => PositionStatus::Unknown,
                    Some(_) if self.position.is_valid() => PositionStatus::Valid,
                    Some(_) => PositionStatus::Invalid,
                })
            }
            Outgoing::PositionReport | Outgoing::IntegrityConfirmed => {
                packets = self.riders(session);
                TrainBody::PositionReport
            }
            Outgoing::TrainData => {
                session.note_train_data(timestamp, &self.clock);
                TrainBody::TrainData(self.train_data_packet())
            }
            Outgoing::AuthorityRequest(reasons, border) => {
                packets.extend(border.map(TrainPacket::LevelTransition));
                TrainBody::AuthorityRequest(reasons)
            }
            Outgoing::ShuntingRequest => {
                session.shunting_requested = Some(timestamp);
                TrainBody::ShuntingRequest
            }
            Outgoing::Shortening { request, granted: true } => TrainBody::ShorteningGranted { request },
            Outgoing::Shortening { request, granted: false } => TrainBody::ShorteningRejected { request },
            Outgoing::EmergencyStop { id, outcome } => TrainBody::EmergencyStopAcknowledged { id, outcome },
            Outgoing::TrackAheadFree => TrainBody::TrackAheadFreeGranted,
            Outgoing::TextAcknowledged(id) => TrainBody::TextAcknowledged { id },
            Outgoing::EndOfMission => TrainBody::EndOfMission,
        };
        let mut position = body.has_position_report().then(|| self.position_report());
        if let (Outgoing::IntegrityConfirmed, Some(report)) = (outgoing, &mut position) {
            // 3.6.5.2.4
            report.integrity = Integrity::ConfirmedByDriver;
            report.safe_length = self.position.front().estimated - self.rear().min;
        }
        TrainMessage { timestamp, engine: self.setup.engine, body, position, packets }
    }

    /// The packets that wait for a position report to carry them.
    fn riders(&self, session: &mut Session) -> Vec<TrainPacket> {
        if !session.connected {
            return Vec::new();
        }
        // 8.4.1.4: one packet of a kind in a message. Further errors go out in the next ticks.
        let error = (!session.errors.is_empty()).then(|| session.errors.remove(0));
        if !session.errors.is_empty() {
            self.clock.run_on();
        }
        let owed = std::mem::take(&mut session.owes_running_number) && session.version >= Version::V2_0;
        let number = TrainNumber::parse(&self.mission.running_number.value).filter(|_| owed);
        error.map(TrainPacket::Error).into_iter().chain(number.map(TrainPacket::TrainNumber)).collect()
    }

    /// 3.6.5.1.2, and 3.4.2.3.3 for an LRBG whose orientation is not known.
    fn position_report(&self) -> PositionReport {
        let report = PositionReport {
            speed: self.position.speed(),
            mode: words::mode_code(self.mode),
            level: words::level_code(self.levels.current()),
            ..PositionReport::default()
        };
        let Some(lrbg) = self.position.lrbg() else { return report };
        let orientation = lrbg.direction.or(lrbg.previous.map(|(_, facing)| facing));
        let along = |forwards: bool| orientation.map(|it| if forwards { it } else { it.opposite() });
        let told = |distance: Distance| (distance <= LONGEST_REPORTED).then_some(distance);
        let (front, doubt) = (self.position.front().estimated, told(self.position.doubt()));
        PositionReport {
            lrbg: Some(lrbg.id),
            previous_lrbg: lrbg
                .direction
                .is_none()
                .then(|| lrbg.previous.map_or(BaliseGroupId::UNKNOWN, |(id, _)| id)),
            distance: told((front - lrbg.place).abs()),
            orientation,
            side: along(front >= lrbg.place),
            over_reading: doubt,
            under_reading: doubt,
            movement: along(self.position.runs_forwards()),
            ..report
        }
    }
}

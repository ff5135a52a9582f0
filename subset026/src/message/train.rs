//! Radio messages from train to track (8.6).

use crate::coder::{self, Coder, Layout};
use crate::packet::supported_versions;
use crate::variable::*;
use crate::{
    BaliseGroupId, EmergencyStopOutcome, Error, PositionReport, PositionStatus, Problem, Timestamp,
    TrainData, TrainPacket, Version,
};

/// A radio message from an on-board unit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TrainMessage {
    pub timestamp: Timestamp,
    /// NID_ENGINE, 24 bits.
    pub engine: u32,
    pub body: TrainBody,
    /// Needed where [`TrainBody::has_position_report`], and otherwise not sent.
    pub position: Option<PositionReport>,
    /// Packets 4, 5 and 44 in messages 136 and 157; packet 9 in message 132; packet 3 in message 159.
    pub packets: Vec<TrainPacket>,
}

messages! {
    /// The kind of a message from train to track, and its own variables.
    TrainBody;
    129 "Validated train data" TrainData(TrainData);
    130 "Request for shunting" ShuntingRequest;
    132 "MA request" AuthorityRequest(RequestReasons);
    #[default] 136 "Train position report" PositionReport;
    137 "Request to shorten MA granted" ShorteningGranted { request: Timestamp };
    138 "Request to shorten MA rejected" ShorteningRejected { request: Timestamp };
    146 "Acknowledgement" Acknowledgement { message: Timestamp };
    147 "Acknowledgement of emergency stop" EmergencyStopAcknowledged {
        id: u8, outcome: EmergencyStopOutcome,
    };
    149 "Track ahead free granted" TrackAheadFreeGranted;
    150 "End of mission" EndOfMission;
    153 "Radio infill request" InfillRequest { main_signal: BaliseGroupId, leaving: bool };
    154 "No compatible version supported" NoCompatibleVersion;
    155 "Initiation of a session" InitiateSession;
    156 "Termination of a session" TerminateSession;
    157 "SoM position report" StartOfMission(PositionStatus);
    /// From version 2.
    158 "Text message acknowledged" TextAcknowledged { id: u8 };
    159 "Session established" SessionEstablished {
        /// Packet 2: 1 to 32. Not sent before version 2.1.
        versions: Vec<Version>,
    };
}

/// Q_MARQSTREASON. Version 1 carries only `track_description_deleted`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RequestReasons {
    pub start_selected: bool,
    pub perturbation_ahead: bool,
    pub timer_expiring: bool,
    pub track_description_deleted: bool,
    pub track_ahead_free: bool,
}

impl TrainMessage {
    /// `version` is the one that the session operates in.
    pub fn decode(bytes: &[u8], version: Version) -> Result<Self, Error> {
        coder::decode(bytes, version)
    }

    pub fn encode(&self, version: Version) -> Result<Vec<u8>, Error> {
        coder::encode(self, version)
    }

    /// One line, such as `129 Validated train data [0, 11]`.
    pub(crate) fn summary(&self) -> String {
        let position =
            self.position.filter(|_| self.body.has_position_report()).map(|report| report.number());
        let fixed = match &self.body {
            TrainBody::TrainData(_) => Some(11),
            TrainBody::SessionEstablished { versions } if !versions.is_empty() => Some(2),
            _ => None,
        };
        let packets = position.into_iter().chain(fixed).chain(self.packets.iter().map(TrainPacket::number));
        super::summary(format!("{} {}", self.body.number(), self.body.name()), packets)
    }
}

impl Layout for TrainMessage {
    fn layout(&mut self, c: &mut Coder) {
        self.body.identify(c);
        c.message(|c| {
            c.field(T_TRAIN, &mut self.timestamp);
            c.field(NID_ENGINE, &mut self.engine);
            self.body.variables(c);
            if self.body.has_position_report() {
                if self.position.is_none() && !c.reading() {
                    c.miss_packet(0);
                }
                self.position.get_or_insert_default().layout(c);
            }
            match &mut self.body {
                TrainBody::TrainData(data) => data.layout(c),
                TrainBody::SessionEstablished { versions } if c.version >= Version::V2_1 => {
                    supported_versions(c, versions);
                }
                _ => {}
            }
            c.trailing(&mut self.packets, None, |c, packet| packet.layout(c, self.body.optional_packets()));
        });
    }
}

impl TrainBody {
    /// 8.4.4.7.2.
    pub const fn has_position_report(&self) -> bool {
        !matches!(self.number(), 146 | 154 | 155 | 156 | 159)
    }

    fn exists_in(&self, version: Version) -> bool {
        !matches!(self, Self::TextAcknowledged { .. }) || version.major > 1
    }

    /// 8.4.4.4.2, 8.4.4.4.4 and 6.6.3.4.5.
    fn optional_packets(&self) -> &'static [u8] {
        match self {
            Self::PositionReport | Self::StartOfMission(_) => &[4, 5, 44],
            Self::AuthorityRequest(_) => &[9],
            Self::SessionEstablished { .. } => &[3],
            _ => &[],
        }
    }

    fn variables(&mut self, c: &mut Coder) {
        match self {
            Self::AuthorityRequest(reasons) => reasons.layout(c),
            Self::ShorteningGranted { request: time }
            | Self::ShorteningRejected { request: time }
            | Self::Acknowledgement { message: time } => c.field(T_TRAIN, time),
            Self::EmergencyStopAcknowledged { id, outcome } => {
                c.field(NID_EM, id);
                emergency_stop_outcome(c, outcome);
            }
            Self::InfillRequest { main_signal, leaving } => {
                c.full_balise_group(main_signal);
                c.field(Q_INFILL, leaving);
            }
            Self::StartOfMission(status) => c.field(Q_STATUS, status),
            Self::TextAcknowledged { id } => c.field(NID_TEXTMESSAGE, id),
            _ => {}
        }
    }
}

impl Layout for RequestReasons {
    fn layout(&mut self, c: &mut Coder) {
        let Self {
            start_selected,
            perturbation_ahead,
            timer_expiring,
            track_description_deleted,
            track_ahead_free,
        } = self;
        if c.is_version_1() {
            return c.field(Q_TRACKDEL, track_description_deleted);
        }
        let flags =
            [start_selected, perturbation_ahead, timer_expiring, track_description_deleted, track_ahead_free];
        c.flags(Q_MARQSTREASON, flags);
    }
}

/// Version 1 does not say whether an accepted stop changed the authority (6.6.3.4.5.11).
fn emergency_stop_outcome(c: &mut Coder, outcome: &mut EmergencyStopOutcome) {
    use EmergencyStopOutcome::*;
    if !c.is_version_1() {
        return c.field(Q_EMERGENCYSTOP, outcome);
    }
    if *outcome == AcceptedUnchanged {
        *outcome = Accepted;
    }
    c.tabled(v1::Q_EMERGENCYSTOP, outcome, &[Accepted, Rejected, Unconditional]);
}

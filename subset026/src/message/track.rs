//! Radio messages from track to train (8.7).

use etcs_units::Distance;

use crate::coder::Round::{Down, Nearest, Up};
use crate::coder::{self, Coder, Layout};
use crate::variable::*;
use crate::{BaliseGroupId, Direction, Error, Packet, Problem, Scale, Timestamp, Validity, Version};

/// A radio message from an RBC.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TrackMessage {
    pub timestamp: Timestamp,
    /// M_ACK.
    pub acknowledge: bool,
    /// The reference of all locations and directions. `None` is unknown.
    pub lrbg: Option<BaliseGroupId>,
    pub body: TrackBody,
    /// In messages 3, 9 and 33 the first is packet 15. The others are those that 8.4.4.4.1 allows.
    pub packets: Vec<Packet>,
}

messages! {
    /// The kind of a message from track to train, and its own variables. A `shift` is D_REF: from the LRBG to
    /// the reference of the message's locations, positive in the LRBG's nominal direction. It is rounded to
    /// the nearest step, so give it in whole metres.
    TrackBody;
    2 "SR authorisation" SrAuthorisation {
        scale: Scale,
        /// May be infinite.
        distance: Distance,
    };
    3 "Movement authority" MovementAuthority;
    6 "Recognition of exit from Trip" TripExitRecognised;
    8 "Acknowledgement of train data" TrainDataAcknowledged { request: Timestamp };
    9 "Request to shorten MA" ShortenAuthority;
    15 "Conditional emergency stop" ConditionalEmergencyStop {
        id: u8, scale: Scale, shift: Distance, direction: Validity, location: Distance,
    };
    16 "Unconditional emergency stop" UnconditionalEmergencyStop { id: u8 };
    18 "Revocation of emergency stop" EmergencyStopRevoked { id: u8 };
    #[default] 24 "General message" General;
    27 "Shunting refused" ShuntingRefused { request: Timestamp };
    28 "Shunting authorised" ShuntingAuthorised { request: Timestamp };
    32 "System version" SystemVersion(Version);
    33 "MA with shifted location reference" ShiftedAuthority { scale: Scale, shift: Distance };
    34 "Track ahead free request" TrackAheadFreeRequest {
        scale: Scale, shift: Distance, direction: Validity, start: Distance, end: Distance,
    };
    37 "Infill MA" InfillAuthority;
    /// Only before version 2.1.
    38 "Initiation of a session" InitiateSession;
    39 "Acknowledgement of session termination" SessionTerminated;
    40 "Train rejected" TrainRejected;
    41 "Train accepted" TrainAccepted;
    43 "SoM position report confirmed" PositionConfirmed;
    45 "Assignment of coordinate system" CoordinateSystem(Direction);
}

impl TrackMessage {
    /// `version` is the one that the session operates in.
    pub fn decode(bytes: &[u8], version: Version) -> Result<Self, Error> {
        coder::decode(bytes, version)
    }

    pub fn encode(&self, version: Version) -> Result<Vec<u8>, Error> {
        coder::encode(self, version)
    }

    /// One line, such as `3 Movement authority [15, 21, 27]`.
    pub fn summary(&self) -> String {
        let title = format!("{} {}", self.body.number(), self.body.name());
        super::summary(title, self.packets.iter().map(|packet| packet.body.number()))
    }
}

impl Layout for TrackMessage {
    fn layout(&mut self, c: &mut Coder) {
        self.body.identify(c);
        c.message(|c| {
            c.field(T_TRAIN, &mut self.timestamp);
            c.field(M_ACK, &mut self.acknowledge);
            c.field(NID_LRBG, &mut self.lrbg);
            c.country = self.lrbg.unwrap_or(BaliseGroupId::UNKNOWN).country;
            self.body.variables(c);
            let (version, mut required) = (c.version, self.body.required_packets().iter());
            c.trailing(&mut self.packets, None, |c, packet| match required.next() {
                Some(&number) if c.next_packet().unwrap_or(packet.body.number()) != number => {
                    c.miss_packet(number)
                }
                Some(_) => packet.layout(c, |_| true),
                None => packet.layout(c, |number| self.body.allows(number, version)),
            });
            if let Some(&number) = required.next() {
                c.miss_packet(number);
            }
        });
    }
}

impl TrackBody {
    fn exists_in(&self, version: Version) -> bool {
        *self != Self::InitiateSession || version < Version::V2_1
    }

    fn variables(&mut self, c: &mut Coder) {
        match self {
            Self::SrAuthorisation { scale, distance } => {
                *scale = c.scaled(*scale, |c| c.measure(D_SR, distance, Down))
            }
            Self::TrainDataAcknowledged { request }
            | Self::ShuntingRefused { request }
            | Self::ShuntingAuthorised { request } => c.field(T_TRAIN, request),
            Self::ConditionalEmergencyStop { id, scale, shift, direction, location } => {
                c.field(NID_EM, id);
                *scale = c.scaled(*scale, |c| {
                    shift_from_version_2(c, shift);
                    c.field(Q_DIR, direction);
                    c.location(D_EMERGENCYSTOP, location, Down);
                });
            }
            Self::UnconditionalEmergencyStop { id } | Self::EmergencyStopRevoked { id } => {
                c.field(NID_EM, id)
            }
            Self::SystemVersion(version) => c.field(M_VERSION, version),
            Self::ShiftedAuthority { scale, shift } => {
                *scale = c.scaled(*scale, |c| c.measure(D_REF, shift, Nearest))
            }
            Self::TrackAheadFreeRequest { scale, shift, direction, start, end } => {
                *scale = c.scaled(*scale, |c| {
                    shift_from_version_2(c, shift);
                    c.field(Q_DIR, direction);
                    c.location(D_TAFDISPLAY, start, Up);
                    c.end(L_TAFDISPLAY, end, Down);
                });
            }
            Self::CoordinateSystem(orientation) => c.field(Q_ORIENTATION, orientation),
            _ => {}
        }
    }

    fn required_packets(&self) -> &'static [u8] {
        match self {
            Self::MovementAuthority | Self::ShortenAuthority | Self::ShiftedAuthority { .. } => &[15],
            Self::InfillAuthority => &[136, 12],
            _ => &[],
        }
    }

    /// The optional packets (8.4.4.4.1, 6.5.1.6.5), of those that the version defines.
    fn allows(&self, packet: u8, version: Version) -> bool {
        const COMMON: &[u8] = &[
            3, 5, 39, 40, 41, 42, 44, 45, 51, 52, 57, 58, 64, 65, 66, 68, 69, 70, 71, 72, 76, 79, 88, 131,
            138, 139, 140, 180, 203, 206, 207, 239,
        ];
        const INFILL: &[u8] =
            &[5, 21, 27, 39, 40, 41, 44, 51, 52, 65, 66, 68, 69, 70, 71, 80, 88, 138, 139, 206, 207, 239];
        let (common, version_2) = (COMMON.contains(&packet), version.major > 1);
        let shunting_list = packet == 49 && version_2;
        match self {
            Self::SrAuthorisation { .. } => packet == 63,
            Self::MovementAuthority => common || matches!(packet, 21 | 27 | 49 | 80),
            Self::ShortenAuthority => packet == 80 || shunting_list,
            Self::General => common || matches!(packet, 21 | 27 | 143 | 254),
            Self::ShuntingAuthorised { .. } => matches!(packet, 3 | 44 | 49) || common && !version_2,
            Self::ShiftedAuthority { .. } => common || matches!(packet, 21 | 27 | 80) || shunting_list,
            Self::InfillAuthority => INFILL.contains(&packet) || shunting_list,
            _ => false,
        }
    }
}

/// Messages 15 and 34 have no D_REF in version 1 (6.5.1.6.7, 6.5.1.6.8).
fn shift_from_version_2(c: &mut Coder, shift: &mut Distance) {
    if !c.is_version_1() {
        c.measure(D_REF, shift, Nearest);
    } else if *shift != Distance::ZERO {
        c.cannot_write(D_REF);
    }
}

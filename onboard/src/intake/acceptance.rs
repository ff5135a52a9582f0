//! Which information is accepted in which level (4.8.3) and mode (4.8.4).

use etcs_proto::Level;
use etcs_proto::Mode::*;
use etcs_subset026::{PacketBody, TrackBody};

use super::Source;
use crate::modes::{Modes, WITH_AUTHORITY};
use Verdict::{Accept as A, Later as L, Reject as R};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Accept,
    Reject,
    /// Kept if level 2 is announced, and judged again there.
    Later,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    /// From a balise in levels 0, NTC and 2.
    by_balise: [Verdict; 3],
    /// From an RBC in levels 0 and NTC. In level 2 all is accepted.
    by_radio: Verdict,
    pub(super) modes: Modes,
    exceptions: u8,
}

/// 4.8.4 [4]: in SB and PT, only with valid train data.
const DATA: u8 = 1;
/// 4.8.3 [3]: not while the RBC has yet to acknowledge the train data.
const ACKNOWLEDGED: u8 = 1 << 1;
/// 4.8.3 [5]: not while an emergency stop stands.
const NO_STOP: u8 = 1 << 2;
/// It means nothing without its reference.
const PLACED: u8 = 1 << 3;
/// Free of 4.8.4 [1]: in PT it need not wait for the recognition of the exit from Trip.
const EARLY: u8 = 1 << 4;
/// Free of 4.8.4 [2]: in SB it needs no open desk.
const CLOSED: u8 = 1 << 5;
/// 4.8.2.1 c): taken at once from an RBC that does not supervise the train.
const ANY_RBC: u8 = 1 << 6;
/// 4.8.2.1 c): never kept from an accepting RBC.
const NOT_KEPT: u8 = 1 << 7;
const TRACK: u8 = DATA | ACKNOWLEDGED | PLACED;

const NEVER: [Verdict; 3] = [R, R, R];
const ALWAYS: [Verdict; 3] = [A, A, A];
const NOT_IN_NTC: [Verdict; 3] = [A, L, A];

const ALL: Modes = Modes::ALL;
/// The modes from which a train can go on with an authority.
const LEADING: Modes = WITH_AUTHORITY.and(&[Sb, Sr, Un, Pt, Sn]);
const IN_LEVEL_2: Modes = LEADING.except(&[Un, Sn]);

const fn rule(by_balise: [Verdict; 3], by_radio: Verdict, modes: Modes, exceptions: u8) -> Rule {
    Rule { by_balise, by_radio, modes, exceptions }
}

impl Rule {
    /// What this EVC does not use is rejected, and so is what only travels with an authority or a message.
    #[rustfmt::skip]
    pub(super) const fn of_packet(packet: &PacketBody) -> Self {
        use PacketBody::*;
        match packet {
            NationalValues(_) | BrakingValuesV1(_) => rule(ALWAYS, L, ALL, 0),
            Linking(_) => rule(NEVER, L, LEADING.and(&[Nl]), TRACK),
            MovementAuthority(_) => rule(NEVER, L, LEADING, TRACK | NO_STOP),
            GradientProfile(_) | SpeedProfile(_) | BrakingDistances(_) => rule(NEVER, L, LEADING, TRACK),
            AxleLoadProfile(_) | RouteSuitability(_) => rule(NEVER, L, LEADING, TRACK),
            SystemVersionOrder(_) | CoverOrder(_) => rule(ALWAYS, R, ALL, EARLY | CLOSED),
            LevelTransition(_) | ConditionalLevelTransition(_) => rule(ALWAYS, A, ALL.except(&[Rv]), 0),
            SessionOrder(_) => rule(ALWAYS, A, ALL, CLOSED | ANY_RBC),
            RequestParameters(_) => rule(NEVER, A, LEADING, 0),
            ReportParameters(_) => rule(NEVER, A, LEADING.and(&[Nl, Rv]), 0),
            StopIfInSr(_) => rule([R, R, A], R, Modes::of(&[Sr]), 0),
            Tsr(_) | DefaultGradient(_) => rule(NOT_IN_NTC, L, LEADING.and(&[Tr]), TRACK),
            TsrRevocation(_) => rule(NOT_IN_NTC, L, LEADING.and(&[Tr]), DATA | ACKNOWLEDGED),
            InhibitBaliseTsrs => rule(NEVER, L, LEADING.and(&[Tr]), 0),
            Adhesion(_) => rule(NEVER, L, LEADING, DATA | PLACED),
            PlainText(_) | FixedText(_) => rule(NOT_IN_NTC, L, LEADING.and(&[Tr, Rv]), 0),
            RbcTransition(_) => rule([R, R, A], R, ALL.except(&[Un, Sn, Rv]), DATA | ACKNOWLEDGED | NOT_KEPT),
            DangerForShunting(_) => rule(ALWAYS, R, Modes::of(&[Sh]), 0),
            StopShuntingOnDeskOpening => rule(ALWAYS, R, Modes::of(&[Ps]), 0),
            TrackConditions(_) | TractionChange(_) => rule(NEVER, L, LEADING.and(&[Nl, Tr]), TRACK),
            TrainNumber(_) => rule(NEVER, R, IN_LEVEL_2.and(&[Nl, Tr, Rv]), EARLY),
            ReversingArea(_) | ReversingSupervision(_) => rule(NEVER, L, LEADING.and(&[Rv]), TRACK),
            DefaultInformation => rule(ALWAYS, R, ALL, EARLY),
            TrackAheadFree(_) => rule([A, A, R], R, LEADING.and(&[Tr]), EARLY),
            LevelCrossing(_) => rule([L, L, A], L, LEADING, TRACK),
            _ => rule(NEVER, L, Modes::of(&[]), 0),
        }
    }

    #[rustfmt::skip]
    pub(super) const fn of_message(body: &TrackBody) -> Self {
        use TrackBody::*;
        let (by_radio, modes, exceptions) = match body {
            SrAuthorisation { .. } => (R, Modes::of(&[Sb, Sr, Pt]), DATA | ACKNOWLEDGED),
            TripExitRecognised => (R, Modes::of(&[Pt]), EARLY),
            TrainDataAcknowledged { .. } => (A, LEADING.and(&[Tr, Rv]), EARLY | ANY_RBC),
            ShortenAuthority => (R, WITH_AUTHORITY, TRACK | NO_STOP | NOT_KEPT),
            ConditionalEmergencyStop { .. } => (L, WITH_AUTHORITY.and(&[Un, Sn]), PLACED),
            UnconditionalEmergencyStop { .. } => (L, LEADING.except(&[Pt]), 0),
            EmergencyStopRevoked { .. } => (R, WITH_AUTHORITY.and(&[Pt]), NOT_KEPT),
            ShuntingRefused { .. } | ShuntingAuthorised { .. } => (R, IN_LEVEL_2, ACKNOWLEDGED),
            TrackAheadFreeRequest { .. } => (R, IN_LEVEL_2.except(&[Fs]), ACKNOWLEDGED | PLACED),
            TrainRejected | TrainAccepted | PositionConfirmed => (R, Modes::of(&[Sb]), 0),
            CoordinateSystem(_) => (A, Modes::of(&[Sb, Sr, Nl, Un, Pt, Sn]), 0),
            // These only carry packets, or concern the session.
            _ => (R, Modes::of(&[]), 0),
        };
        rule(NEVER, by_radio, modes, exceptions)
    }

    pub(super) fn verdict(self, level: Level, source: Source) -> Verdict {
        match (source, level) {
            (Source::Rbc(..), Level::Two) => A,
            (Source::Rbc(..), _) => self.by_radio,
            (Source::Balise(_), Level::Two) => self.by_balise[2],
            (Source::Balise(_), Level::Ntc) => self.by_balise[1],
            (Source::Balise(_), _) => self.by_balise[0],
        }
    }

    const fn has(self, exception: u8) -> bool {
        self.exceptions & exception != 0
    }

    pub(super) const fn needs_train_data(self) -> bool {
        self.has(DATA)
    }

    pub(super) const fn needs_acknowledged_data(self) -> bool {
        self.has(ACKNOWLEDGED)
    }

    pub(super) const fn needs_no_emergency_stop(self) -> bool {
        self.has(NO_STOP)
    }

    pub(super) const fn needs_origin(self) -> bool {
        self.has(PLACED)
    }

    pub(super) const fn needs_trip_exit(self) -> bool {
        !self.has(EARLY)
    }

    pub(super) const fn needs_open_desk(self) -> bool {
        !self.has(CLOSED)
    }

    pub(super) const fn is_for_any_session(self) -> bool {
        self.has(ANY_RBC)
    }

    pub(super) const fn may_await_handover(self) -> bool {
        !self.has(NOT_KEPT)
    }
}

//! The reasons for a brake command, and what ends each (3.14.1, 4.12).

use etcs_bus::{Address, Outbox};
use etcs_proto::Mode::{self, *};
use etcs_proto::TrainCommands;
use etcs_units::{Seconds, Speed, Tick};

use crate::Evc;
use crate::modes::{IN_LEVEL_2, Modes, RUNNING, WITH_AUTHORITY};
use crate::texts::{self, Cause, LINGER};

/// How long a service brake that has built up may leave the train no slower. The standard leaves it open.
const SERVICE_BRAKE_PROOF: Seconds = Seconds::from_secs(3.0);

/// Every reason but a trip and speed monitoring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    RollAway,
    WrongDirection,
    StandstillSupervision,
    PostTripDistance,
    ReversingDistance,
    /// The train has moved while the driver entered these.
    TrainDataEntry,
    LimitsEntry,
    Linking,
    TwoGroupsMissed,
    BaliseMessage,
    RadioSilence,
    ModeNotAcknowledged(Mode),
    LevelNotAcknowledged,
    TextNotAcknowledged {
        emergency: bool,
    },
    NationalSystem,
    /// It has woken on a moving train, of whose authority it knows nothing.
    Restart,
    /// A platform attendant's emergency button, which is no part of SUBSET-026.
    PlatformStop,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Release {
    /// The stored track is then cut back to the train (A.3.4).
    AtStandstill,
    AcknowledgedAtStandstill,
    /// When the driver acknowledges what was asked.
    WithItsCause,
}

struct Rule {
    words: &'static str,
    text: Option<&'static str>,
    release: Release,
    /// The modes into which it is carried over.
    kept_in: Modes,
}

impl Reason {
    fn rule(self) -> Rule {
        use Release::*;
        const BALISE: Modes = RUNNING.and(&[Sh, Tr]);
        const NONE: Modes = Modes::of(&[]);
        let (runaway, balise) = (Some(texts::RUNAWAY), Some(texts::BALISE_READ_ERROR));
        let (words, text, release, kept_in) = match self {
            Self::RollAway => {
                ("roll-away protection", runaway, AcknowledgedAtStandstill, IN_LEVEL_2.and(&[Sh, Un]))
            }
            Self::WrongDirection => {
                ("reverse movement protection", runaway, AcknowledgedAtStandstill, IN_LEVEL_2)
            }
            Self::StandstillSupervision => {
                ("standstill supervision", runaway, AcknowledgedAtStandstill, NONE)
            }
            Self::PostTripDistance => {
                ("post trip distance exceeded", runaway, AcknowledgedAtStandstill, NONE)
            }
            Self::ReversingDistance => (
                "reversing distance exceeded",
                Some(texts::RV_DISTANCE_EXCEEDED),
                AcknowledgedAtStandstill,
                NONE,
            ),
            Self::TrainDataEntry => {
                ("movement during train data entry", runaway, AcknowledgedAtStandstill, RUNNING.and(&[Tr]))
            }
            Self::LimitsEntry => (
                "movement during entry of the Staff Responsible limits",
                runaway,
                AcknowledgedAtStandstill,
                NONE,
            ),
            Self::Linking => ("linking reaction", balise, AtStandstill, BALISE),
            Self::TwoGroupsMissed => ("two linked groups missed in a row", balise, AtStandstill, BALISE),
            Self::BaliseMessage => ("inconsistent balise group message", balise, AtStandstill, BALISE),
            Self::RadioSilence => {
                ("T_NVCONTACT has run out", Some(texts::COMMUNICATION_ERROR), AtStandstill, WITH_AUTHORITY)
            }
            Self::ModeNotAcknowledged(Os) => ("On Sight not acknowledged", None, WithItsCause, NONE),
            Self::ModeNotAcknowledged(Sh) => ("Shunting not acknowledged", None, WithItsCause, NONE),
            Self::ModeNotAcknowledged(_) => {
                ("Limited Supervision not acknowledged", None, WithItsCause, NONE)
            }
            Self::LevelNotAcknowledged => ("level transition not acknowledged", None, WithItsCause, RUNNING),
            Self::TextNotAcknowledged { .. } => {
                ("text message not acknowledged", None, WithItsCause, IN_LEVEL_2.and(&[Un, Tr, Pt, Rv]))
            }
            Self::Restart => ("restarted on a moving train", None, AtStandstill, NONE),
            Self::PlatformStop => ("the emergency button of the platform", None, WithItsCause, Modes::ALL),
            Self::NationalSystem => {
                ("ATB-EG overspeed", Some(texts::ATB_BRAKE), AcknowledgedAtStandstill, NONE)
            }
        };
        Rule { words, text, release, kept_in }
    }

    fn is_emergency(self) -> bool {
        matches!(
            self,
            Self::ReversingDistance
                | Self::NationalSystem
                | Self::Restart
                | Self::PlatformStop
                | Self::TextNotAcknowledged { emergency: true }
        )
    }
}

#[derive(Debug, Default)]
pub(crate) struct Brakes {
    reasons: Vec<Reason>,
    commanded: TrainCommands,
    /// The train may hold other commands.
    must_repeat: bool,
    service_brake: ServiceBrake,
}

/// Whether a commanded service brake acts (3.14.1.2). No wire tells, so the odometer must.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum ServiceBrake {
    #[default]
    Off,
    /// By this tick the train must be slower than this.
    Watched(Tick, Speed),
    Failed,
}

impl Brakes {
    pub(crate) fn repeat(&mut self) {
        self.must_repeat = true;
    }

    pub(crate) fn is_commanded(&self) -> bool {
        self.commanded.service_brake || self.commanded.emergency_brake
    }

    pub(crate) fn has(&self, reason: Reason) -> bool {
        self.reasons.contains(&reason)
    }

    fn first(&self, wanted: impl Fn(Reason, Rule) -> bool) -> Option<Reason> {
        self.reasons.iter().copied().find(|&reason| wanted(reason, reason.rule()))
    }
}

impl Evc {
    pub(crate) fn brake_for(&mut self, reason: Reason) {
        if self.brakes.has(reason) {
            return;
        }
        self.brakes.reasons.push(reason);
        let rule = reason.rule();
        let brake = if self.needs_emergency_brake(reason) { "emergency" } else { "service" };
        self.remark(format!("{brake} brake: {}", rule.words));
        if let Some(text) = rule.text {
            self.tell(text, Cause::Brake(reason));
        }
        self.clock.run_on();
    }

    pub(crate) fn release_brake(&mut self, reason: Reason) {
        if self.brakes.has(reason) {
            self.brakes.reasons.retain(|&held| held != reason);
            let (cause, now) = (Cause::Brake(reason), self.clock.now());
            // DMI table 68
            let until = match reason {
                Reason::RadioSilence => self.texts.shown_since(cause).map_or(now, |since| since + LINGER),
                _ if reason.rule().release == Release::AtStandstill => now + LINGER,
                _ => now,
            };
            self.texts.end(cause, until);
            self.clock.run_on();
        }
    }

    pub(crate) fn watch_platform_stop(&mut self) {
        if self.inputs.platform_stop {
            self.brake_for(Reason::PlatformStop);
        } else if self.position.is_standstill() {
            self.release_brake(Reason::PlatformStop);
        }
    }

    pub(crate) fn release_brakes(&mut self) {
        while self.position.is_standstill()
            && let Some(reason) = self.brakes.first(|_, rule| rule.release == Release::AtStandstill)
        {
            self.release_brake(reason);
            self.withdraw_authority_to_train();
        }
    }

    /// 3.14.1.9
    pub(crate) fn awaits_brake_acknowledgement(&self) -> bool {
        self.position.is_standstill()
            && self.brakes.first(|_, rule| rule.release == Release::AcknowledgedAtStandstill).is_some()
    }

    pub(crate) fn acknowledge_brake(&mut self) {
        while self.position.is_standstill()
            && let Some(reason) =
                self.brakes.first(|_, rule| rule.release == Release::AcknowledgedAtStandstill)
        {
            self.release_brake(reason);
            self.protection.rearm();
        }
    }

    pub(crate) fn revoke_brakes_on_entering(&mut self, left: Mode) {
        let mode = self.mode;
        let revoked =
            |reason, rule: Rule| !rule.kept_in.has(mode) || (left == Pt && reason == Reason::WrongDirection);
        while let Some(reason) = self.brakes.first(revoked) {
            self.release_brake(reason);
        }
    }

    fn needs_emergency_brake(&self, reason: Reason) -> bool {
        reason.is_emergency() || !self.setup.braking.service_brake_interface
    }

    fn has_service_brake_failed(&mut self, commanded: bool) -> bool {
        let speed = self.position.speed();
        self.brakes.service_brake = match self.brakes.service_brake {
            _ if !commanded => ServiceBrake::Off,
            ServiceBrake::Off => {
                // An equivalent build-up time is at least half of the time to the full effort.
                let build_up = self.monitor.supervisor().service_brake_build_up() * 2.0;
                ServiceBrake::Watched(self.clock.now() + build_up, Speed::INFINITY)
            }
            ServiceBrake::Watched(due, before)
                if !self.position.is_standstill() && self.clock.is_due(due) =>
            {
                if speed < before {
                    ServiceBrake::Watched(self.clock.after(SERVICE_BRAKE_PROOF), speed)
                } else {
                    self.remark("emergency brake: the service brake does not slow the train");
                    ServiceBrake::Failed
                }
            }
            unchanged => unchanged,
        };
        self.brakes.service_brake == ServiceBrake::Failed
    }

    pub(crate) fn command_train(&mut self, outbox: &mut Outbox) {
        let monitoring = self.monitor.commands();
        let reasons = &self.brakes.reasons;
        let emergency_brake = matches!(self.mode, Tr | Sf | Np)
            || monitoring.emergency_brake
            || reasons.iter().any(|&reason| self.needs_emergency_brake(reason));
        let service_brake =
            monitoring.service_brake || reasons.iter().any(|&reason| !self.needs_emergency_brake(reason));
        let emergency_brake =
            self.has_service_brake_failed(service_brake && !emergency_brake) || emergency_brake;
        let traction_cut_off = self.setup.braking.traction_cut_off_interface
            && (monitoring.traction_cut_off || service_brake || emergency_brake);
        let commands = TrainCommands { emergency_brake, service_brake, traction_cut_off };
        if std::mem::take(&mut self.brakes.must_repeat) || commands != self.brakes.commanded {
            self.brakes.commanded = commands;
            outbox.send(Address::WORLD, commands);
        }
    }
}

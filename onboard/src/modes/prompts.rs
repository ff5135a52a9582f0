//! The modes that the driver must acknowledge (5.7, 5.9, 5.11, 5.13, 5.19).

use etcs_proto::Mode::{self, *};
use etcs_proto::{Level, Reverser};
use etcs_units::{Seconds, Tick};

use super::Condition::*;
use super::WITH_AUTHORITY;
use crate::Evc;
use crate::brakes::Reason;

/// A.3.1: the time in which a change of mode or level must be acknowledged.
pub(crate) const T_ACK: Seconds = Seconds::from_secs(5.0);

#[derive(Clone, Copy, Debug)]
pub(crate) struct ModePrompt {
    pub(crate) mode: Mode,
    /// When the brake is applied. Never for a mode that waits for the acknowledgement.
    pub(crate) deadline: Tick,
}

impl Evc {
    pub(crate) fn propose(&mut self, mode: Mode) {
        self.mode_prompt = Some(ModePrompt { mode, deadline: Tick::NEVER });
    }

    pub(crate) fn propose_mode(&mut self) {
        match self.mode_prompt {
            Some(ModePrompt { mode, deadline }) if deadline != Tick::NEVER => {
                if self.clock.is_due(deadline) {
                    self.brake_for(Reason::ModeNotAcknowledged(mode));
                }
            }
            shown => {
                let shown = shown.map(|prompt| prompt.mode);
                // These answer the driver's Start, and stay until something better comes.
                let answer = shown.filter(|mode| matches!(mode, Sr | Un | Sn));
                self.mode_prompt = None;
                if let Some(mode) = self.mode_on_offer(shown).or(answer) {
                    self.propose(mode);
                }
            }
        }
    }

    fn mode_on_offer(&self, shown: Option<Mode>) -> Option<Mode> {
        let areas = &self.track.mode_areas;
        match self.mode {
            Tr => self.position.is_standstill().then_some(Tr),
            Sb | Pt => areas.entered().map(|area| area.mode),
            Fs | Ls | Os if self.inputs.reverser() == Reverser::Backward && self.may_reverse() => Some(Rv),
            Fs | Ls | Os => {
                let area = areas.approached()?;
                // 5.9.3.4: once shown it stays, however fast the train goes.
                let slow = self.position.speed() <= self.speed_in(area.mode, area.speed);
                (area.mode != self.mode && (slow || shown == Some(area.mode))).then_some(area.mode)
            }
            _ => None,
        }
    }

    /// 5.13.1.3
    pub(crate) fn may_reverse(&self) -> bool {
        self.position.is_standstill()
            && WITH_AUTHORITY.has(self.mode)
            && self.track.reversing.permits(self.position.front().estimated)
    }

    pub(crate) fn acknowledge_mode(&mut self, mode: Mode) {
        if self.mode_prompt.take_if(|prompt| prompt.mode == mode).is_none() {
            return;
        }
        self.release_brake(Reason::ModeNotAcknowledged(mode));
        let standstill = self.position.is_standstill();
        let condition = match (mode, self.levels.current()) {
            (Os, _) => OnSightAcknowledged,
            (Ls, _) => LimitedSupervisionAcknowledged,
            (Sh, _) => ShuntingAcknowledged,
            (Sr, _) => StaffResponsibleAcknowledged,
            (Un, _) => UnfittedAcknowledged,
            (Sn, _) => NationalSystemAcknowledged,
            _ if !standstill => return,
            (Rv, _) => ReversingAcknowledged,
            (_, Level::Two) => TripAcknowledged,
            _ if !self.mission.train_data.valid => TripAcknowledgedWithoutTrainData,
            (_, Level::Ntc) => TripAcknowledgedInLevelNtc,
            _ => TripAcknowledgedInLevel0,
        };
        self.events.insert(condition);
    }
}

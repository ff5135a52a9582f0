//! What follows from a change of mode.

use etcs_proto::Mode::{self, *};

use super::Condition::{self, *};
use super::{ModePrompt, Modes, OUT_OF_SERVICE, T_ACK};
use crate::Evc;
use crate::texts::{self, Cause};

impl Evc {
    pub(super) fn enter(&mut self, mode: Mode, condition: Condition) {
        let left = std::mem::replace(&mut self.mode, mode);
        self.entered_by = Some(condition);
        self.change_shunting(left, condition);
        self.delete_on_entering(mode);
        self.revoke_brakes_on_entering(left);
        self.protection.change_mode(left, mode);
        self.mode_prompt = is_ordered_by_trackside(condition)
            .then(|| ModePrompt { mode, deadline: self.clock.after(T_ACK) });
        if Modes::of(&[Np, Sb, Sl, Nl, Sh, Pt, Sf, Is]).has(mode) {
            self.levels.withdraw_prompt();
        }
        self.change_override();

        self.texts.change_mode(left);
        // DMI 15.1.1.2, by 4.7.2.
        self.tell_while(texts::TRAIN_REJECTED, Cause::Refusal, false);
        if !Modes::of(&[Sb, Fs, Ls, Sr, Os, Pt]).has(mode) {
            self.texts.end(Cause::Refusal, self.clock.now());
        }
        self.texts.end(Cause::Entry, self.clock.now());
        if mode != Tr && mode != Pt {
            self.texts.end(Cause::Trip, self.clock.now());
        }
        match mode {
            Tr => self.explain_trip(condition),
            Sf => self.remark("emergency brake: system failure"),
            Np => self.remark("emergency brake: the EVC has no power"),
            _ => self.tell_of_entry(),
        }
        if OUT_OF_SERVICE.has(mode) {
            self.radio.switch_off();
            self.texts.clear();
            self.balises = Default::default();
        }
        if left == Np && !self.position.wake() {
            self.levels.doubt();
            self.levels.forget_table();
            self.radio.contact_valid = false;
        }
        self.change_mission(left);
    }

    /// 4.4.9.1.4 and 4.4.12.1.7
    pub(crate) fn tell_of_entry(&mut self) {
        match self.mode {
            Fs if !self.is_described_to_the_rear() => self.tell(texts::ENTERING_FS, Cause::Entry),
            Os if !self.is_described_to_the_rear() => self.tell(texts::ENTERING_OS, Cause::Entry),
            _ => {}
        }
    }

    fn explain_trip(&mut self, condition: Condition) {
        let (text, reason) = match condition {
            EmergencyStop => (texts::EMERGENCY_STOP, "unconditional emergency stop"),
            LinkingTrip => (texts::BALISE_READ_ERROR, "linking reaction"),
            GroupPassedInWrongDirection => {
                (texts::BALISE_READ_ERROR, "linked group passed in the wrong direction")
            }
            RadioSilence => (texts::COMMUNICATION_ERROR, "T_NVCONTACT has run out"),
            BaliseVersionTooHigh => (texts::NOT_COMPATIBLE, "balise of a later system version"),
            Level2WithoutAuthority => (texts::NO_AUTHORITY_AT_BORDER, "level 2 entered without an authority"),
            StaffResponsibleDistancePassed => {
                (texts::SR_DISTANCE_EXCEEDED, "Staff Responsible distance passed")
            }
            StopIfInShunting => (texts::SH_STOP_ORDER, "balise says stop if in Shunting"),
            GroupNotListedForShunting => (texts::SH_STOP_ORDER, "balise group outside the shunting area"),
            StopIfInStaffResponsible => (texts::SR_STOP_ORDER, "balise says stop if in Staff Responsible"),
            GroupNotListedForStaffResponsible => {
                (texts::SR_STOP_ORDER, "balise group not authorised in Staff Responsible")
            }
            NoTrackDescription => {
                (texts::NO_TRACK_DESCRIPTION, "no speed or gradient profile at the front end")
            }
            FormerEndPassed => (texts::END_PASSED, "former end of authority passed after override had ended"),
            _ => (texts::END_PASSED, "end of authority passed"),
        };
        self.tell(text, Cause::Trip);
        self.remark(format!("trip: {reason}"));
    }
}

/// The mode has changed before the driver has acknowledged it (5.7.2, 5.9.2, 5.19.2).
fn is_ordered_by_trackside(condition: Condition) -> bool {
    matches!(
        condition,
        InOnSightArea
            | InLimitedSupervisionArea
            | InShuntingArea
            | Level2InOnSightArea
            | Level2InLimitedSupervisionArea
            | Level2InShuntingArea
            | FromLimitedSupervisionIntoOnSightArea
            | FromOnSightIntoLimitedSupervisionArea
    )
}

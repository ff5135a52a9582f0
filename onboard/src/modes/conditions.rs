//! The transition conditions that describe a state (4.6.3). The others are raised by the event they describe.

use etcs_proto::{Level, Mode};

use super::Condition::*;
use super::Conditions;
use crate::Evc;

impl Evc {
    pub(super) fn with_states(&self, mut holding: Conditions) -> Conditions {
        self.add_wires(&mut holding);
        self.add_places(&mut holding);
        holding
    }

    fn add_wires(&self, holding: &mut Conditions) {
        let (inputs, standstill, open) = (&self.inputs, self.position.is_standstill(), self.is_desk_open());
        let closed = !open || holding.has(DesksClosed);
        let shunting = &self.shunting;
        holding.insert_if(Isolated, inputs.isolated);
        holding.insert_if(Powered, !inputs.power_off);
        holding.insert_if(Unpowered, inputs.power_off);
        holding.insert_if(SafetyFault, self.has_fault);
        holding.insert_if(DeskOpen, open);
        holding.insert_if(DesksClosed, closed);
        holding.insert_if(Sleeping, inputs.sleeping && standstill && !open);
        holding.insert_if(SleepingEnded, !inputs.sleeping && standstill);
        holding.insert_if(NonLeadingEnded, !inputs.non_leading && standstill);
        holding.insert_if(DeskOpenEndsShunting, open && shunting.ends_on_desk_opening);
        holding.insert_if(DeskOpenResumesShunting, open && !shunting.ends_on_desk_opening);
        holding.insert_if(ShuntingMaintained, closed && shunting.maintained && inputs.passive_shunting);
        holding.insert_if(ShuntingNotMaintained, closed && !shunting.maintained);
        holding.insert_if(NoPassiveShuntingInput, closed && !inputs.passive_shunting);
    }

    /// "The level switches to" is read as "the level is": its rows start from modes of other levels only.
    fn add_places(&self, holding: &mut Conditions) {
        let level = self.levels.current();
        holding.insert_if(Level0, level == Level::Zero);
        holding.insert_if(LevelNtc, level == Level::Ntc);
        if level != Level::Two {
            return;
        }
        let (front, overriding) = (self.position.front(), self.overriding.is_some());
        holding.insert_if(Level2WithOverride, overriding && !holding.has(EmergencyStop));
        if !overriding {
            let limits = &self.staff_responsible;
            let antenna = self.position.antenna();
            holding.insert_if(
                StaffResponsibleDistancePassed,
                limits.end.is_some_and(|end| front.estimated > end),
            );
            holding.insert_if(FormerEndPassed, limits.former_end.is_some_and(|end| antenna.min > end));
        }
        let Some(end) = self.track.end_to_trip_at() else {
            return holding.insert(Level2WithoutAuthority);
        };
        holding.insert_if(EndPassed, front.min > end);
        holding.insert_if(
            NoTrackDescription,
            self.track.described_from().is_some_and(|from| front.estimated < from),
        );

        let approached = self.track.mode_areas.approached().map(|area| area.mode);
        match self.track.mode_areas.entered().map(|area| area.mode) {
            Some(Mode::Os) => {
                holding.insert(InOnSightArea);
                holding.insert(Level2InOnSightArea);
                holding.insert_if(FromLimitedSupervisionIntoOnSightArea, approached != Some(Mode::Ls));
            }
            Some(Mode::Ls) => {
                holding.insert(InLimitedSupervisionArea);
                holding.insert(Level2InLimitedSupervisionArea);
                holding.insert_if(FromOnSightIntoLimitedSupervisionArea, approached != Some(Mode::Os));
            }
            Some(_) => {
                holding.insert(InShuntingArea);
                holding.insert(Level2InShuntingArea);
            }
            None => {
                // A mode that was acknowledged short of its area is kept on the way there.
                holding.insert_if(Authority, approached != Some(self.mode));
                holding.insert_if(AuthorityAtStart, self.mission.train_data.valid);
                holding.insert(Level2WithAuthority);
            }
        }
    }
}

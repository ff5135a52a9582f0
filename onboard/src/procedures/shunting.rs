//! Shunting (4.4.8, 4.4.20, 5.6, 5.7).

use etcs_proto::{Level, Mode};
use etcs_subset026::BaliseGroupId;
use etcs_units::Speed;

use crate::Evc;
use crate::modes::{Condition, SHUNTING};
use crate::radio::Outgoing;

#[derive(Debug, Default)]
pub(crate) struct Shunting {
    /// The groups that may be passed. Without a list, all may.
    pub(crate) groups: Option<Vec<BaliseGroupId>>,
    /// The mode profile's, in place of the national value.
    pub(crate) speed: Option<Speed>,
    /// The driver has selected "Maintain Shunting".
    pub(crate) maintained: bool,
    pub(crate) ends_on_desk_opening: bool,
}

impl Evc {
    pub(crate) fn select_shunting(&mut self) {
        if self.levels.current() == Level::Two {
            self.radio.send_until_answered(Outgoing::ShuntingRequest, &self.clock);
        } else {
            self.shunting.groups = None;
            self.events.insert(Condition::ShuntingSelected);
        }
    }

    pub(crate) fn grant_shunting(&mut self, groups: Option<Vec<BaliseGroupId>>) {
        if self.position.is_standstill() {
            self.shunting.groups = groups;
            self.events.insert(Condition::ShuntingGranted);
        }
    }

    /// Runs while the mode profile is still stored.
    pub(crate) fn change_shunting(&mut self, left: Mode, condition: Condition) {
        self.shunting.maintained = false;
        if self.mode == Mode::Sh && !SHUNTING.has(left) {
            let area = self.track.mode_areas.current(Mode::Sh);
            self.shunting.speed =
                area.filter(|_| condition != Condition::ShuntingGranted).and_then(|it| it.speed);
        }
    }
}

//! The ticks in which a train only runs on. It is supervised in them as in any other, but much else can be left out.

use etcs_bus::{Address, Envelope};
use etcs_proto::{Mode, Payload};
use etcs_units::{Speed, Tick};

use crate::Evc;

impl Evc {
    /// Only the odometer has spoken, no deadline has come, and no order about sessions, levels or national values waits
    /// for a place. Then none of these can change in this tick, and nor can the driver's data and choices.
    /// Whatever moves a deadline after it was looked at must call `Clock::run_on`, or that is seen up to a second late.
    pub(crate) fn is_cruising(&self, now: Tick, inbox: &[Envelope]) -> bool {
        let [Envelope { from: Address::WORLD, payload: Payload::Odometry(reading), .. }] = inbox else {
            return false;
        };
        let slow = self.national.override_selection_speed;
        now < self.clock.wake()
            && matches!(self.mode, Mode::Fs | Mode::Os)
            && self.position.speed() > slow
            && Speed::from_mps(reading.speed_mps).abs() > slow
            && self.balises.is_between_groups()
            && self.levels.is_settled()
            && self.radio.is_settled()
            && self.track.conditions.is_empty()
            && self.track.next_national_values.is_none()
    }
}

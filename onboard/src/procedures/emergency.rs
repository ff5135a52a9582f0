//! Emergency stops (3.10).

use etcs_subset026::EmergencyStopOutcome;
use etcs_units::Distance;

use crate::Evc;
use crate::modes::Condition;
use crate::radio::Outgoing;

impl Evc {
    pub(crate) fn stop_at_once(&mut self, id: u8, rbc: u32) {
        self.events.insert(Condition::EmergencyStop);
        self.answer_emergency_stop(id, rbc, EmergencyStopOutcome::Unconditional);
    }

    /// 3.10.2.2
    pub(crate) fn stop_short_of(&mut self, place: Distance, received_at: Distance, id: u8, rbc: u32) {
        let outcome = match &mut self.track.authority {
            _ if received_at > place => EmergencyStopOutcome::Rejected,
            Some(authority) if place <= authority.end => {
                authority.withdraw(place, None);
                EmergencyStopOutcome::Accepted
            }
            Some(authority) if authority.limit.is_some() => {
                authority.withdraw(authority.end, None);
                EmergencyStopOutcome::Accepted
            }
            Some(authority) => {
                authority.pull_in(place);
                EmergencyStopOutcome::AcceptedUnchanged
            }
            None => EmergencyStopOutcome::AcceptedUnchanged,
        };
        if outcome != EmergencyStopOutcome::Rejected {
            self.cut_track(place);
        }
        self.answer_emergency_stop(id, rbc, outcome);
    }

    fn answer_emergency_stop(&mut self, id: u8, rbc: u32, outcome: EmergencyStopOutcome) {
        if outcome != EmergencyStopOutcome::Rejected && !self.emergency_stops.contains(&id) {
            self.emergency_stops.push(id);
        }
        self.radio.send_to(rbc, Outgoing::EmergencyStop { id, outcome });
    }
}

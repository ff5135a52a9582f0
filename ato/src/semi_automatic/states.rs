//! When the ATO is in control, and when it gives the train back.

use etcs_proto::ato_defect::Kind as Defect;
use etcs_proto::ato_status::{Alarm, Hindrance, State};
use etcs_proto::remedies::Remedy;
use etcs_proto::{AtoButton, AtoRequest, Cab, Mode, Reverser};
use etcs_units::Tick;

use super::{Ato, STOP_CONTROL_SPEED, TimingPoint};

/// A station balise is for the next stop if it agrees with the journey to within this.
const SAME_MARK_M: f64 = 50.0;
/// A train that stands no further than this before the mark has made its stop.
const SERVED_M: f64 = 5.0;
/// One that has run this far beyond it has missed it.
const MISSED_M: f64 = 100.0;
/// By here the first station balise has been passed.
const ARMED_BY_M: f64 = 350.0;

impl Ato {
    pub(super) fn is_in_control(&self) -> bool {
        matches!(self.state, State::Interstation | State::StopControl)
    }

    pub(super) fn is_armed(&self) -> bool {
        self.may_stop && self.mark_m.is_some()
    }

    pub(super) fn next_stop(&self) -> Option<&TimingPoint> {
        self.journey.points.iter().skip(self.next).find(|point| point.stops)
    }

    /// By the station balises, or else by the journey.
    pub(super) fn to_stop_m(&self) -> Option<f64> {
        let by_journey = self.next_stop()?.at_m - self.locator.front_m()?;
        Some(self.mark_m.map_or(by_journey, |mark_m| mark_m - self.locator.odometer_m))
    }

    pub(super) fn note_mark(&mut self, mark_m: f64) {
        let is_next = |to_stop_m: f64| (mark_m - self.locator.odometer_m - to_stop_m).abs() < SAME_MARK_M;
        if self.to_stop_m().is_some_and(is_next) && !self.suffers(Defect::NoArming) {
            self.mark_m = Some(mark_m);
        }
    }

    pub(super) fn hindrance(&self) -> Hindrance {
        match self.wires {
            _ if self.link.mode != Mode::Fs => Hindrance::NoFullSupervision,
            _ if self.to_stop_m().is_none() => Hindrance::NoJourney,
            wires if wires.open_desk() != self.journey.cab || wires.reverser() != Reverser::Forward => {
                Hindrance::Direction
            }
            wires if wires.doors_unlocked => Hindrance::Doors,
            wires if wires.emergency_brake || self.link.brake_commanded => Hindrance::Brake,
            wires if wires.lever != 0.0 => Hindrance::Lever,
            _ => Hindrance::None,
        }
    }

    pub(super) fn obey(&mut self, request: &AtoRequest) {
        match (request.button(), self.state) {
            (_, State::LockedOut) => {}
            _ if request.plan_rejected => self.fail(Alarm::PlanAboveLimits),
            (AtoButton::Engage, State::Off) if self.hindrance() == Hindrance::None => {
                (self.state, self.drives, self.may_stop) = (State::Interstation, true, true);
            }
            (AtoButton::Disengage, _) => self.release(State::Off),
            (AtoButton::EmergencyStationStop, _) => self.release(State::LockedOut),
            _ => {}
        }
    }

    fn release(&mut self, state: State) {
        (self.state, self.drives, self.may_stop, self.is_aiming, self.fault) =
            (state, false, false, false, None);
        self.override_blocked &= self.suffers(Defect::FlagStays);
    }

    fn fail(&mut self, alarm: Alarm) {
        self.release(State::Fault);
        self.fault = Some(alarm);
    }

    pub(super) fn change_state(&mut self, now: Tick) {
        let (stands, brakes) =
            (self.locator.speed == 0.0, self.wires.lever < 0.0 || self.wires.emergency_brake);
        let cannot_drive = matches!(
            self.hindrance(),
            Hindrance::NoFullSupervision | Hindrance::NoJourney | Hindrance::Direction
        );
        // A flag that a fault has left goes with that fault.
        self.override_blocked &= self.state == State::StopControl || self.suffers(Defect::FlagStays);
        match self.state {
            State::LockedOut if self.wires.open_desk() == Cab::None => self.release(State::Off),
            State::LockedOut | State::Fault => {}
            _ if self.may_stop && self.link.is_silent(now) => self.fail(Alarm::EvcSilent),
            _ if self.may_stop && cannot_drive => self.release(State::Off),
            _ if self.may_stop && self.has(Remedy::LimitReceipt) && self.link.has_missed_limits() => {
                self.fail(Alarm::LimitsNotReceived);
            }
            State::StopControl if stands && brakes => self.release(State::Off),
            State::StopControl => self.drives &= !brakes,
            _ if self.override_blocked && self.has(Remedy::FlagCheck) => self.fail(Alarm::OverrideBlocked),
            State::Interstation if (brakes && !self.override_blocked) || self.wires.doors_unlocked => {
                self.yield_to_driver()
            }
            State::Off if stands => self.may_stop = false,
            _ if self.is_armed() && self.locator.speed < STOP_CONTROL_SPEED => {
                (self.state, self.override_blocked) = (State::StopControl, true);
            }
            _ => {}
        }
        // The last stage, which no flag reaches.
        let is_manual = brakes || self.wires.lever > 0.0;
        if self.state == State::Interstation && is_manual && self.has(Remedy::ManualPriority) {
            self.yield_to_driver();
        }
        self.follow_journey(stands);
    }

    /// Stop control that is armed stays so.
    fn yield_to_driver(&mut self) {
        (self.state, self.drives, self.may_stop) = (State::Off, false, self.is_armed());
    }

    fn follow_journey(&mut self, stands: bool) {
        let (Some(point), Some(front_m)) = (self.journey.points.get(self.next), self.locator.front_m())
        else {
            return;
        };
        let beyond_m = front_m - point.at_m;
        let is_served = stands && beyond_m > -SERVED_M && !self.is_in_control();
        let is_missed = beyond_m > MISSED_M && self.state != State::StopControl;
        if !point.stops && beyond_m >= 0.0 {
            self.next += 1;
        } else if point.stops && (is_served || is_missed) {
            (self.next, self.mark_m) = (self.next + 1, None);
        }
    }

    pub(super) fn alarms(&self) -> impl Iterator<Item = Alarm> {
        let is_unarmed = self.state == State::Interstation
            && !self.is_armed()
            && self.to_stop_m().is_some_and(|to_stop_m| to_stop_m < ARMED_BY_M);
        let unarmed =
            (is_unarmed && self.has(Remedy::StopControlAlarm)).then_some(Alarm::StopControlNotArmed);
        self.fault.into_iter().chain(unarmed).chain(self.vehicle.allows_for_wear.then_some(Alarm::BrakesWorn))
    }
}

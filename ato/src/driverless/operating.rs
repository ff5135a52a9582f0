//! The operating controller: chooses a direction and a speed, or an emergency stop.

use std::collections::VecDeque;

use etcs_proto::Cab;
use etcs_proto::remedies::Remedy;
use etcs_proto::vehicle_order::{Order, Remote};
use etcs_proto::vehicle_status::OperatingMode;
use etcs_units::{Distance, Seconds, Speed, Tick};

use super::cab::Cabs;
use super::docking::{Docking, Progress};
use super::drive::Drive;
use super::guards::Guards;
use super::navigation::Fix;

/// With the time to act on it, braking begins within a second.
pub(super) const LINK_TIMEOUT: Seconds = Seconds::from_secs(0.8);
pub(super) const DEGRADED_FROM: f64 = 60.0;
const EMERGENCY_ABOVE: f64 = 90.0;
const SCORES_AVERAGED: usize = 5;
/// A vehicle that stands this near its destination has reached it.
const NEAR_ENOUGH: Distance = Distance::from_metres(5.0);

/// What one cycle has to go by.
pub(super) struct Cycle<'a> {
    pub(super) now: Tick,
    pub(super) fix: &'a Fix,
    pub(super) speed: Speed,
    pub(super) length: Distance,
    pub(super) cabs: &'a Cabs,
    pub(super) drive: &'a Drive,
}

#[derive(Default)]
pub(super) struct Operating {
    pub(super) mode: OperatingMode,
    pub(super) destination: Option<Distance>,
    pub(super) arrived: bool,
    /// The operator's controls, and when they last came.
    pub(super) remote: Option<(Tick, Remote)>,
    pub(super) docking: Option<Docking>,
    /// The partner of a docking that was aborted, and why.
    pub(super) aborted: Option<(u32, &'static str)>,
    pub(super) danger: f64,
    /// At end A and at end B.
    scores: [VecDeque<f64>; 2],
    /// An emergency stop goes on to standstill.
    is_halting: bool,
}

impl Operating {
    /// The error is why it is refused.
    pub(super) fn obey(
        &mut self,
        now: Tick,
        order: Order,
        is_fit: bool,
        guards: &mut Guards,
    ) -> Result<(), &'static str> {
        match order {
            Order::DestinationM(_) | Order::CancelDestination(_) | Order::DockWith(_)
                if self.docking.is_some() =>
            {
                return Err("it is docking");
            }
            Order::DestinationM(at) if !at.is_finite() => return Err("that is no place"),
            Order::DestinationM(at) => {
                (self.destination, self.arrived, self.aborted) =
                    (Some(Distance::from_metres(at)), false, None);
            }
            Order::CancelDestination(_) => self.destination = None,
            Order::TakeOver(false) => self.remote = None,
            Order::TakeOver(true) => {
                self.remote = Some((now, Remote::default()));
                if guards.catches(Remedy::DockingConfirmation, self.docking.is_some()) {
                    self.abort("it has been taken over");
                }
            }
            Order::Remote(controls) if !controls.speed_kmh.is_finite() => return Err("that is no speed"),
            Order::Remote(controls) => {
                *self.remote.as_mut().ok_or("it has not been taken over")? = (now, controls)
            }
            Order::DockWith(partner) => {
                if guards.catches(Remedy::DockingConfirmation, !is_fit || self.remote.is_some()) {
                    return Err("it is tripped, in an emergency or under remote control");
                }
                self.docking = Some(Docking::new(now, partner, self.destination));
                (self.arrived, self.aborted) = (false, None);
            }
            Order::AbortDocking(_) => self.abort("the management system has aborted"),
        }
        Ok(())
    }

    fn abort(&mut self, why: &'static str) {
        self.aborted = self.docking.take().map(|docking| (docking.partner, why)).or(self.aborted);
    }

    /// The end that is to lead, if it matters, and the speed. `mode` says whether it is an emergency.
    pub(super) fn decide(&mut self, cycle: &Cycle<'_>, guards: &mut Guards) -> (Option<Cab>, Speed) {
        let Cycle { now, fix, speed, cabs, .. } = *cycle;
        self.is_halting &= speed > Speed::ZERO;
        self.watch(cycle, guards);
        if let Some((heard, controls)) = self.remote {
            let is_silent = guards.catches(Remedy::LinkWatchdog, now - heard >= LINK_TIMEOUT);
            let cab = (controls.speed_kmh > 0.0).then(|| fix.end_facing(controls.down));
            // On Sight needs a lookout, and the operator has no view.
            self.danger = if cabs.is_on_sight() { self.danger_ahead(cycle, cab) } else { 0.0 };
            self.set_mode(controls.emergency_stop || is_silent || self.danger > EMERGENCY_ABOVE, false);
            // The limits are the operator's to keep, and the EVC's to enforce.
            let wanted =
                Speed::from_kmh(if cabs.has_authority() { controls.speed_kmh.max(0.0) } else { 0.0 });
            return (cab, wanted);
        }
        let (cab, wanted) = self.dock(cycle, guards).unwrap_or_else(|| self.travel(cycle));
        self.danger = self.danger_ahead(cycle, cab);
        self.set_mode(
            self.danger > EMERGENCY_ABOVE,
            self.danger >= DEGRADED_FROM && guards.has(Remedy::DegradedMode),
        );
        let careful =
            if self.mode == OperatingMode::Degraded { fix.degraded_speed(self.danger) } else { wanted };
        (cab, wanted.min(careful).min(cabs.ceiling(speed)))
    }

    /// At the leading end or, at rest, at the one that is to lead.
    fn danger_ahead(&self, cycle: &Cycle<'_>, wanted: Option<Cab>) -> f64 {
        let looks_from = if cycle.speed > Speed::ZERO { Some(cycle.drive.cab) } else { wanted };
        let scores =
            looks_from.map(|cab| &self.scores[usize::from(cab == Cab::B)]).filter(|it| !it.is_empty());
        scores.map_or(0.0, |scores| scores.iter().sum::<f64>() / scores.len() as f64)
    }

    fn set_mode(&mut self, is_emergency: bool, is_degraded: bool) {
        self.is_halting |= is_emergency;
        self.mode = match (self.is_halting, is_degraded) {
            (true, _) => OperatingMode::Emergency,
            (_, true) => OperatingMode::Degraded,
            _ => OperatingMode::Normal,
        };
    }

    fn watch(&mut self, cycle: &Cycle<'_>, guards: &Guards) {
        // The thesis's single thread sees nothing until the drive controller has reached the speed that it was given.
        if !guards.has(Remedy::CycleCap) && cycle.drive.is_accelerating() && cycle.speed > Speed::ZERO {
            return;
        }
        let kept = if guards.has(Remedy::ScoreAveraging) { SCORES_AVERAGED } else { 1 };
        for (cab, scores) in [Cab::A, Cab::B].into_iter().zip(&mut self.scores) {
            let end = cycle.fix.end(cab);
            scores.push_back(if self.docking.is_some() {
                end.danger
            } else {
                end.danger.max(end.vehicle_danger)
            });
            scores.drain(..scores.len().saturating_sub(kept));
        }
    }

    /// Gives `None` unless a docking decides.
    fn dock(&mut self, cycle: &Cycle<'_>, guards: &mut Guards) -> Option<(Option<Cab>, Speed)> {
        let docking = self.docking.as_mut()?;
        let progress = if guards.catches(Remedy::DockingConfirmation, cycle.cabs.is_held_by_trip) {
            Progress::Abort("it has been tripped")
        } else {
            docking.advance(cycle.now, cycle.fix, cycle.speed, cycle.length, guards)
        };
        match progress {
            Progress::Close(cab, speed) => return Some((Some(cab), speed)),
            Progress::Wait => {}
            Progress::Done(destination) => (self.docking, self.destination) = (None, destination),
            Progress::Abort(why) => self.abort(why),
            Progress::Halt(why) => {
                self.is_halting = true;
                self.abort(why);
            }
        }
        Some((None, Speed::ZERO))
    }

    fn travel(&mut self, Cycle { fix, speed, drive, .. }: &Cycle<'_>) -> (Option<Cab>, Speed) {
        let Some(destination) = self.destination.filter(|_| self.aborted.is_none()) else {
            return (None, Speed::ZERO);
        };
        let left = (destination - fix.at).abs();
        if left <= NEAR_ENOUGH && *speed == Speed::ZERO {
            (self.destination, self.arrived) = (None, true);
            return (None, Speed::ZERO);
        }
        let cab = fix.end_facing(destination < fix.at);
        let has_just_passed = left <= NEAR_ENOUGH && cab != drive.cab;
        if has_just_passed { (None, Speed::ZERO) } else { (Some(cab), fix.approach_speed(left)) }
    }
}

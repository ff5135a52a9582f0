//! Driving with ATO: when to leave the train to it, and when to take it back.

use std::collections::BTreeMap;

use etcs_proto::ato_status::{Alarm, Hindrance, State};
use etcs_proto::cab_input::Action;
use etcs_proto::landmark::Kind;
use etcs_proto::remedies::Remedy;
use etcs_proto::{AtoButton, AtoStatus, Reverser};
use etcs_units::{Distance, Seconds, Speed, Tick};

use super::pace::HOLDING_BRAKE;
use super::perception::Perception;
use super::{DriverSeat, DriverStep};

/// A driver takes over with the first notch of the brake, held for a moment.
const TAKING_OVER: (f64, Seconds) = (-0.15, Seconds::from_secs(1.0));
/// Until a driver who drives by hand sees that the ATO is still on.
const SECOND_LOOK: Seconds = Seconds::from_secs(3.0);
/// This near the mark it is plain that nothing is stopping the train.
const PLAINLY_TOO_FAST: Distance = Distance::from_metres(25.0);
/// Where the procedure has the lamp of stop control checked.
const BEFORE_PLATFORM: Distance = Distance::from_metres(50.0);
const AT_MARK_M: f32 = 5.0;

#[derive(Default)]
pub(super) struct Automatic {
    /// As the duty last said.
    pub(super) is_wanted: bool,
    taking_over_since: Option<Tick>,
    answers_alarm_at: Option<Tick>,
    /// By the number of each instruction: the ATO may go on under it.
    trusted_under: BTreeMap<u32, bool>,
}

impl<'a> Perception<'a> {
    fn ato(self) -> Option<&'a AtoStatus> {
        self.0.ato.as_ref()?.status.as_ref()
    }
}

impl DriverSeat {
    fn wants_ato(&self, status: &AtoStatus) -> bool {
        let suits_step = match self.seat.step() {
            Some(DriverStep::CallAt(platform)) => *platform == status.next_stop,
            step => matches!(step, Some(DriverStep::PassBoard(_) | DriverStep::DriveOn)),
        };
        let is_trusted = |(number, _)| self.automatic.trusted_under.get(&number) == Some(&true);
        self.automatic.is_wanted
            && suits_step
            && !self.progress.by_hand
            && !self.evacuation.is_driven_by_hand()
            && !self.top_speed.is_finite()
            && self.direction() == Some(Reverser::Forward)
            && self.orders.unknown_to_ato().all(is_trusted)
            && Perception(&self.view)
                .in_sight()
                .iter()
                .all(|it| !matches!(it.kind(), Kind::Vehicle | Kind::Obstruction))
    }

    fn supervise_ato(&mut self, now: Tick) -> Option<()> {
        let to_go = self.distance_to_mark().map(|(distance, _)| distance);
        let cab = Perception(&self.view);
        let status = cab.ato()?;
        let peak = status.plan.iter().map(|point| point.speed_kmh).reduce(f32::max);
        for (number, limit) in self.orders.unknown_to_ato() {
            let keeps_under =
                peak.zip(limit).is_some_and(|(peak, limit)| Speed::from_kmh(peak.into()) < limit);
            let is_trusted = keeps_under && !self.seat.mind.has(Remedy::ManualUnderSpokenLimits);
            self.automatic.trusted_under.entry(number).or_insert(is_trusted);
        }
        if status.state() != State::Interstation {
            self.automatic.answers_alarm_at = None;
            return None;
        }
        if status.alarms().any(|alarm| alarm == Alarm::StopControlNotArmed)
            && self.automatic.answers_alarm_at.is_none()
        {
            self.automatic.answers_alarm_at = Some(self.seat.after(now, self.seat.times.acknowledging));
        }
        let checks = self.seat.mind.has(Remedy::StopControlCheck)
            && cab
                .distance_to(Kind::PlatformStart, Some(&status.next_stop))
                .is_some_and(|it| it < BEFORE_PLATFORM);
        let sees_no_stop = checks || to_go.is_some_and(|to_go| to_go < PLAINLY_TOO_FAST);
        self.progress.by_hand |= (sees_no_stop && !status.stop_control_armed)
            || self.automatic.answers_alarm_at.is_some_and(|at| now >= at)
            || cab.screen().is_some_and(|screen| screen.brake_commanded);
        Some(())
    }

    /// Where the lever goes, given where it would go without ATO.
    pub(super) fn lever_beside_ato(&mut self, now: Tick, by_hand: f64) -> f64 {
        if Perception(&self.view).ato().is_some() {
            self.supervise_ato(now);
        }
        let by_hand =
            if matches!(self.seat.step(), Some(DriverStep::Coast(_))) { by_hand.min(0.0) } else { by_hand };
        let cab = Perception(&self.view);
        let Some(status) = cab.ato() else { return by_hand };
        let since = self.automatic.taking_over_since.take().unwrap_or(now);
        let is_ready = matches!(status.hindrance(), Hindrance::None | Hindrance::Lever);
        match (status.state(), self.wants_ato(status)) {
            (State::StopControl, _) if cab.stands() && status.to_stop_m.is_some_and(|it| it < AT_MARK_M) => {
                HOLDING_BRAKE
            }
            (State::Interstation | State::StopControl, true) => 0.0,
            (State::Off, true) if is_ready => 0.0,
            (State::Interstation, false) => {
                self.automatic.taking_over_since = Some(since);
                if now < since + TAKING_OVER.1 { by_hand.min(TAKING_OVER.0) } else { by_hand }
            }
            _ => by_hand,
        }
    }

    pub(super) fn ato_button(&self, now: Tick) -> Option<Action> {
        let status = Perception(&self.view).ato()?;
        let is_still_on = self.automatic.taking_over_since.is_some_and(|since| now >= since + SECOND_LOOK);
        let button = match status.state() {
            State::Off if status.hindrance() == Hindrance::None && self.wants_ato(status) => {
                AtoButton::Engage
            }
            // A driver who lets the train roll has no reason to look.
            State::Interstation if is_still_on && !matches!(self.seat.step(), Some(DriverStep::Coast(_))) => {
                AtoButton::Disengage
            }
            _ => return None,
        };
        Some(Action::Ato(button.into()))
    }
}

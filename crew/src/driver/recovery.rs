//! How a driver comes to notice that something is wrong, and what the driver does about it.

use etcs_proto::call::{Content, Report};
use etcs_proto::fault::omission::Action as Omitted;
use etcs_proto::landmark::Kind;
use etcs_proto::{Cab, CabView, Mode, Sound};
use etcs_railway::UnitId;
use etcs_units::{Seconds, Speed, Tick};

use super::duty::{COUPLING_RANGE, Progress};
use super::perception::Perception;
use super::{DOOR_TIME, DriverSeat, DriverStep};
use crate::mind::{BRIEFING, STANDSTILL_QUESTION};
use crate::seat::Task;

/// A coupled train that has reached this speed is known to be whole.
const UNDER_WAY: Speed = Speed::from_kmh(10.0);

type Place = (UnitId, Cab);

#[derive(Default)]
pub(super) struct Recovery {
    /// The cab that was left with its control current on, and when.
    left_live: Option<(Place, Tick)>,
    /// The cab from which the train was coupled, until the train has run.
    pub(super) coupled_from: Option<Place>,
    /// The dispatcher is to be told when the train stands for good.
    pub(super) owes_standstill_call: bool,
    /// The other driver has signalled.
    pub(super) partner_is_ready: bool,
    has_asked: bool,
    realises_at: Option<Tick>,
    rouses_at: Option<Tick>,
    prompted_since: Option<Tick>,
}

impl DriverSeat {
    pub(super) fn notice(&mut self, now: Tick, update: &CabView) {
        let is_braked = update.screen.as_ref().is_some_and(|screen| screen.brake_commanded);
        let is_called = update.sounds().any(|sound| sound != Sound::News);
        if (is_braked || is_called) && self.seat.mind.omits(Omitted::PayAttention) {
            let rouses_at = self.seat.after(now, self.seat.times.acknowledging);
            self.recovery.rouses_at.get_or_insert(rouses_at);
        }
        if update.screen.is_some() {
            self.hands.touches_in_vain = 0;
        }
        for call in &update.calls {
            let is_own = call.from_driver && call.unit == self.place.0.0;
            match &call.content {
                Some(Content::Report(report)) if is_own => {
                    self.recovery.has_asked = *report == i32::from(Report::InDoubt);
                }
                Some(Content::Report(report)) if *report == i32::from(Report::ReadyToCouple) => {
                    self.recovery.partner_is_ready = true;
                }
                Some(Content::Text(words)) if !call.from_driver => {
                    self.seat.mind.is_briefed |= words.starts_with(BRIEFING);
                    self.recovery.owes_standstill_call |= words == STANDSTILL_QUESTION;
                    if std::mem::take(&mut self.recovery.has_asked) {
                        self.recovery.realises_at = Some(now + self.seat.calling);
                    }
                }
                _ => {}
            }
        }
    }

    pub(super) fn note_leaving(&mut self, now: Tick) {
        if Perception(&self.view).desk().control_current && !self.seat.held_by_person {
            self.recovery.left_live = Some((self.place, now));
        }
    }

    /// A warning turns the driver back at the door.
    pub(super) fn hear_from_the_door(&mut self, now: Tick, update: &CabView) {
        let is_warned = update.sounds().any(|sound| sound == Sound::CabLeftLive);
        if let Some((cab, _)) = self.recovery.left_live.take_if(|_| is_warned) {
            self.seat.mind.realise();
            (self.place, self.arrival) = (cab, Some(now + DOOR_TIME));
        }
    }

    pub(super) fn recover(&mut self, now: Tick) {
        let (cab, recovery) = (Perception(&self.view), &mut self.recovery);
        if recovery.rouses_at.take_if(|at| *at <= now).is_some() {
            self.seat.mind.rouse();
        }
        let prompted_since = recovery.prompted_since.take();
        recovery.prompted_since = cab.is_offered(Mode::Os).then(|| prompted_since.unwrap_or(now));
        if recovery.realises_at.take_if(|at| *at <= now).is_some()
            || prompted_since.is_some_and(|since| now > since + self.seat.patience)
        {
            self.seat.mind.realise();
        }
        recovery.coupled_from.take_if(|_| cab.ground_speed() > UNDER_WAY);
        let finds_desk_open = self.view.screen.as_ref().is_some_and(|screen| screen.other_desk_open);
        let patience = self.seat.patience;
        if let Some((live, _)) =
            recovery.left_live.take_if(|(_, left)| finds_desk_open || now >= *left + patience)
        {
            self.go_back(now, live, Task::new("switch the control current off", DriverStep::SwitchOff));
        } else if let Some(coupling) = recovery.coupled_from.filter(|_| self.traction.failed) {
            self.traction.failed = false;
            self.go_back(now, coupling, Task::new("connect the couplers", DriverStep::Connect));
        }
    }

    /// Walks to a cab, does there what was left undone, and comes back.
    fn go_back(&mut self, now: Tick, cab: Place, undone: Task<DriverStep>) {
        let walk = |(unit, cab): Place| {
            let words = format!("walk to cab {} of {}", cab.letter(), self.railway.units[unit].name);
            Task::new(words, DriverStep::ChangeCab(Some((unit, cab))))
        };
        let errands = [walk(cab), undone, walk(self.place)];
        self.seat.mind.realise();
        self.seat.run_errands(now, errands);
        (self.progress, self.hands.has_connected_early) = (Progress::default(), false);
    }

    /// The two trains stand together, and the step waits for something that may never come.
    pub(super) fn is_in_doubt(&self) -> bool {
        use DriverStep::{
            Connect, Couple, SwitchOff, WaitForOtherDriver, WaitUntilCoupled, WaitUntilOtherCabIsOff,
        };
        let gap = Perception(&self.view).distance_to(Kind::Vehicle, None);
        self.seat.combining_track.is_some()
            && gap.is_some_and(|gap| gap <= COUPLING_RANGE)
            && matches!(
                self.seat.step(),
                Some(
                    WaitUntilCoupled
                        | WaitForOtherDriver
                        | WaitUntilOtherCabIsOff
                        | Couple
                        | Connect
                        | SwitchOff
                )
            )
    }

    /// On the way to the other train, the points lead to another platform.
    pub(super) fn sees_wrong_route(&self) -> bool {
        let cab = Perception(&self.view);
        let is_joining =
            matches!(self.seat.step(), Some(DriverStep::Stop(place)) if place.landmark == Kind::Vehicle);
        let (true, Some(planned)) = (is_joining, &self.seat.combining_track) else { return false };
        let platform = cab.in_sight().iter().find(|item| item.kind() == Kind::PlatformStart);
        matches!(cab.mode(), Mode::Os | Mode::Sr)
            && cab.distance_to(Kind::Points, None).is_some()
            && cab.distance_to(Kind::Vehicle, None).is_none()
            && platform.is_some_and(|platform| platform.name != *planned)
    }

    /// Whether the step is one that the driver leaves out.
    pub(super) fn skips_step(&self) -> bool {
        let omits = |action| self.seat.mind.omits(action) && !self.seat.held_by_person;
        match self.seat.step() {
            Some(DriverStep::SwitchOff) => omits(Omitted::SwitchOff),
            Some(DriverStep::Connect) => omits(Omitted::Connect) && self.coupling_lamp().is_none(),
            _ => false,
        }
    }

    /// Whether the driver is not yet getting on with the step.
    pub(super) fn hangs_back(&self, now: Tick) -> bool {
        let action = match self.seat.step() {
            Some(DriverStep::SwitchOff) => Omitted::SwitchOff,
            Some(DriverStep::Connect) => Omitted::Connect,
            Some(DriverStep::Couple) if self.seat.mind.omits(Omitted::Couple) => return true,
            Some(DriverStep::Couple) => Omitted::Couple,
            _ => return false,
        };
        self.seat.mind.hesitation(action) > Seconds::ZERO
            && now < self.seat.since + self.seat.mind.hesitation(action)
    }

    pub(super) fn coupling_lamp(&self) -> Option<bool> {
        self.view.lamps.as_ref()?.coupling_sound
    }
}

//! The steps of a driver's duty, and how to tell from the cab that one is done, whoever did it.

use etcs_proto::call::{Content, Report};
use etcs_proto::fault::belief::Topic;
use etcs_proto::fault::omission::Action as Omitted;
use etcs_proto::landmark::Kind;
use etcs_proto::remedies::Remedy;
use etcs_proto::{Cab, Mode};
use etcs_railway::UnitId;
use etcs_units::{Distance, Seconds, Speed, Tick};

use super::DriverSeat;
use super::orders::AT_BOARD;
use super::perception::Perception;

/// A run of a given length is over when no more than this is left.
const NEAR_ENOUGH: Distance = Distance::from_metres(2.0);
/// With room for the 10 m that a driver keeps from another train.
const CLOSE_BEHIND: Distance = Distance::from_metres(15.0);
/// A train that stands this near has come to couple.
pub(super) const COUPLING_RANGE: Distance = Distance::from_metres(10.0);
/// A train whose distance has not changed for this long is seen to stand.
const SEEN_STANDING: Seconds = Seconds::from_secs(3.0);
/// Without a signal from the other driver, this long is allowed for that driver to switch off.
const ALLOWANCE: Seconds = Seconds::from_secs(15.0);

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum DriverStep {
    /// Opens the desk, enters the data and presses Start. With no length, the driver counts the units.
    StartMission {
        running_number: String,
        length: Option<Distance>,
    },
    Stop(StoppingPlace),
    /// Stops at the mark of this platform unless the train stands there, and works the doors until it may depart.
    CallAt(String),
    PassBoard(String),
    /// Follows the DMI for the rest of the run.
    DriveOn,
    /// Follows the DMI until it shows this mode.
    DriveUntilMode(Mode),
    /// From here on.
    KeepUnder(Speed),
    /// From here on with ATO wherever it can do the step, or by hand.
    UseAto(bool),
    /// Takes over from the ATO, and gives no power for this long.
    Coast(Seconds),
    /// Runs this far and stops.
    Run(Distance),
    /// The same backwards, without changing cabs.
    SetBack(Distance),
    StartShunting,
    ExitShunting,
    NonLeading,
    Isolate,
    Report(Report),
    Couple,
    /// The electrical heads of the couplers.
    Connect,
    Uncouple,
    SwitchOff,
    /// To the other end of the same unit, or to the cab named.
    ChangeCab(Option<(UnitId, Cab)>),
    Wait(Seconds),
    /// Until this time of the run.
    WaitUntil(Tick),
    /// Until the DMI shows it, with nothing left to acknowledge.
    WaitForMode(Mode),
    WaitForTrainAhead,
    WaitForClearLine,
    /// Until the other train's driver is ready to couple.
    WaitForOtherDriver,
    /// For these words from the dispatcher, or for any call.
    WaitForCall(Option<String>),
    WaitUntilCoupled,
    WaitUntilUncoupled,
    WaitUntilOtherCabIsOff,
}

/// A distance before something that the driver can see.
#[derive(Clone, Debug, PartialEq)]
pub struct StoppingPlace {
    pub landmark: Kind,
    /// With none, the first of its kind.
    pub name: Option<String>,
    pub short_by: Distance,
}

impl StoppingPlace {
    /// How far short of the place a stop still counts.
    fn tolerance(&self) -> Distance {
        Distance::from_metres(if self.landmark == Kind::Vehicle { 3.0 } else { 25.0 })
    }
}

/// What the driver remembers of the current step.
#[derive(Default)]
pub(super) struct Progress {
    /// The run at which it began.
    pub(super) start: Distance,
    /// The distance to the train ahead, and when that last changed.
    gap: Option<(Distance, Tick)>,
    overrun: bool,
    /// The ATO has failed the driver.
    pub(super) by_hand: bool,
    pub(super) destination: Option<(UnitId, Cab)>,
    pub(super) next_request: Tick,
    pub(super) has_pressed: bool,
}

impl DriverSeat {
    pub(super) fn follow_duty(&mut self, now: Tick) {
        if self.seat.choose_step(now) {
            self.begin_step(now);
        }
        while self.is_done(now) || self.skips_step() {
            self.conclude_step();
            self.seat.finish_step(now);
            self.begin_step(now);
        }
    }

    pub(super) fn begin_step(&mut self, now: Tick) {
        self.progress = Progress { start: self.lookout.run, ..Progress::default() };
        self.held = false;
        self.hands.lever = now;
    }

    /// What the driver keeps in mind, or has to say, once the step is over.
    fn conclude_step(&mut self) {
        let (mind, combines) = (&self.seat.mind, self.seat.combining_track.is_some());
        let is_off = !Perception(&self.view).desk().control_current;
        match self.seat.step() {
            Some(DriverStep::KeepUnder(speed)) => self.top_speed = *speed,
            Some(DriverStep::UseAto(wanted)) => self.automatic.is_wanted = *wanted,
            Some(DriverStep::Couple) => self.recovery.coupled_from = Some(self.place),
            Some(DriverStep::Stop(place)) if combines && place.landmark == Kind::PlatformEnd => {
                self.recovery.owes_standstill_call |= mind.has(Remedy::StandstillCall);
            }
            Some(DriverStep::SwitchOff) => {
                self.hands.owes_signal = combines && is_off && mind.has(Remedy::ReadySignal);
            }
            _ => {}
        }
    }

    pub(super) fn believed_length(&self) -> Distance {
        let believed = self.seat.mind.number(Topic::TrainLength).map(Distance::from_metres);
        believed.unwrap_or_else(|| self.length_of(self.consist()))
    }

    /// How much further on than it should the driver means to stop. A platform's stop marks go by the train's length.
    fn error_of_aim(&self, landmark: Kind) -> Distance {
        let misplaced = Distance::from_metres(self.seat.mind.number(Topic::StoppingPlace).unwrap_or(0.0));
        match landmark {
            Kind::PlatformEnd => misplaced + self.believed_length() - self.length_of(self.consist()),
            Kind::Vehicle => misplaced.min(Distance::ZERO),
            _ => Distance::ZERO,
        }
    }

    /// To where the step has the train stop, if that is known.
    pub(super) fn distance_to_go(&mut self) -> Option<Distance> {
        let (cab, run) = (Perception(&self.view), self.lookout.run - self.progress.start);
        match self.seat.step()? {
            DriverStep::Run(distance) => Some(*distance - run),
            DriverStep::SetBack(distance) => Some(*distance + run),
            DriverStep::Stop(StoppingPlace { landmark, name, short_by }) => {
                let (place, error) = ((*landmark, name.as_deref()), self.error_of_aim(*landmark));
                // It may have been overrun just before the step began.
                if cab.distance_to(place.0, place.1).is_none()
                    && self.lookout.has_passed(place, self.progress.start - AT_BOARD)
                {
                    self.progress.overrun = true;
                }
                if self.progress.overrun {
                    return Some(Distance::ZERO);
                }
                Some(self.lookout.distance_to(place, cab, &self.railway.layout)? - *short_by + error)
            }
            _ => None,
        }
    }

    /// Since the step began.
    pub(super) fn has_reported(&self, report: Report) -> bool {
        let said = Some(Content::Report(report.into()));
        self.view.calls.iter().any(|call| call.tick >= self.seat.since.0 && call.content == said)
    }

    fn is_done(&mut self, now: Tick) -> bool {
        let to_go = if Perception(&self.view).stands() { self.distance_to_go() } else { None };
        let (Some(step), cab, progress) = (self.seat.step(), Perception(&self.view), &mut self.progress)
        else {
            return false;
        };
        let (since, mind) = (self.seat.since, &self.seat.mind);
        let units = self.view.lamps.as_ref().map_or(0, |lamps| lamps.consist.len());
        match step {
            DriverStep::StartMission { running_number, length } => {
                if self.mission.as_ref().is_none_or(|known| (&known.0, &known.1) != (running_number, length))
                {
                    self.mission = Some((running_number.clone(), *length));
                }
                cab.is_on_mission()
            }
            DriverStep::Stop(place) => to_go.is_some_and(|to_go| {
                // An uncertain position can end the authority well short of the board.
                let is_as_near_as_allowed = self.held
                    && cab.end_of_authority().is_some_and(|end| end.max(to_go - end) < AT_BOARD / 2.0)
                    && cab.boards().next().is_some_and(|next| to_go < Distance::from_metres(next.distance_m));
                let is_platform_taken = place.landmark == Kind::PlatformEnd
                    && to_go < AT_BOARD
                    && cab.distance_to(Kind::Vehicle, None).is_some_and(|gap| gap < CLOSE_BEHIND);
                to_go <= place.tolerance()
                    || is_platform_taken
                    || (is_as_near_as_allowed && place.landmark != Kind::Vehicle)
            }),
            DriverStep::Run(_) | DriverStep::SetBack(_) => to_go.is_some_and(|to_go| to_go <= NEAR_ENOUGH),
            DriverStep::PassBoard(board) => {
                self.lookout.has_passed((Kind::MarkerBoard, Some(board)), progress.start - AT_BOARD)
                    && cab.distance_to(Kind::MarkerBoard, Some(board)).is_none()
            }
            DriverStep::CallAt(_) => self.has_called(),
            DriverStep::DriveOn => false,
            DriverStep::KeepUnder(_) => true,
            DriverStep::UseAto(_) => true,
            DriverStep::Coast(time) => now >= since + *time,
            DriverStep::DriveUntilMode(mode) => cab.mode() == *mode,
            DriverStep::StartShunting => cab.mode() == Mode::Sh,
            DriverStep::ExitShunting => cab.mode() != Mode::Sh,
            DriverStep::NonLeading => cab.mode() == Mode::Nl,
            DriverStep::Isolate => cab.desk().etcs_isolated,
            DriverStep::Report(report) => {
                self.radio.errand = Some(*report);
                self.has_reported(*report)
            }
            DriverStep::WaitForCall(words) => {
                // Words that were waited for count even if they came early, but only once.
                let from = if words.is_some() { self.calls_heeded } else { since };
                let mut calls =
                    self.view.calls.iter().filter(|call| !call.from_driver && call.tick >= from.0);
                let awaited = calls.find(|call| match (words, &call.content) {
                    (Some(words), Some(Content::Text(said))) => etcs_proto::same_words(words, said),
                    (words, _) => words.is_none(),
                });
                awaited.inspect(|call| self.calls_heeded = Tick(call.tick).next()).is_some()
            }
            DriverStep::Couple => cab.is_coupled_ahead() && cab.stands(),
            DriverStep::Connect => {
                progress.has_pressed |= cab.desk().connect;
                let lamp = self.view.lamps.as_ref().and_then(|lamps| lamps.coupling_sound);
                !cab.desk().connect && lamp.unwrap_or(progress.has_pressed || self.hands.has_connected_early)
            }
            DriverStep::WaitForOtherDriver if mind.has(Remedy::ReadySignal) => {
                self.recovery.partner_is_ready || now >= since + self.seat.patience
            }
            DriverStep::WaitForOtherDriver => {
                mind.omits(Omitted::WaitForOtherDriver)
                    || now >= since + ALLOWANCE + mind.hesitation(Omitted::WaitForOtherDriver)
            }
            DriverStep::Uncouple => units > 0 && !cab.is_coupled_ahead(),
            DriverStep::SwitchOff => !cab.desk().control_current,
            DriverStep::ChangeCab(to) => {
                *progress.destination.get_or_insert(to.unwrap_or((self.place.0, self.place.1.opposite())))
                    == self.place
            }
            DriverStep::Wait(time) => now >= self.seat.since + *time,
            DriverStep::WaitUntil(time) => now >= *time,
            // No mode comes to a train that has lost its mission, and Stand By holds it as well as any.
            DriverStep::WaitForMode(mode) => {
                (cab.mode() == *mode && !cab.is_prompted()) || self.restarts.mission_is_lost
            }
            DriverStep::WaitForTrainAhead => {
                let seen = cab.distance_to(Kind::Vehicle, None);
                progress.gap = progress.gap.filter(|(gap, _)| Some(*gap) == seen).or(seen.zip(Some(now)));
                progress.gap.is_some_and(|(gap, since)| gap <= COUPLING_RANGE && now >= since + SEEN_STANDING)
            }
            DriverStep::WaitForClearLine => {
                now >= since + SEEN_STANDING && cab.distance_to(Kind::Vehicle, None).is_none()
            }
            DriverStep::WaitUntilCoupled => units > 1,
            DriverStep::WaitUntilUncoupled => units == 1,
            DriverStep::WaitUntilOtherCabIsOff => {
                self.view.lamps.as_ref().is_some_and(|lamps| !lamps.other_cab_live)
            }
        }
    }
}

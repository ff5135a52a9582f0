//! The steps of a driver's duty, and how to tell from the cab that one is done, whoever did it.

use etcs_proto::landmark::Kind;
use etcs_proto::{Cab, Mode};
use etcs_railway::UnitId;
use etcs_units::{Distance, Seconds, Tick};

use super::DriverSeat;
use super::perception::Perception;

/// A landmark that goes out of sight nearer than this has been passed.
const PASSING: Distance = Distance::from_metres(100.0);
/// A train that stands this near has come to couple.
const COUPLING_RANGE: Distance = Distance::from_metres(10.0);
/// A train whose distance has not changed for this long is seen to stand.
const SEEN_STANDING: Seconds = Seconds::from_secs(3.0);

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum DriverStep {
    /// Opens the desk, enters the data and presses Start. With no length, the driver counts the units.
    StartMission {
        running_number: String,
        length: Option<Distance>,
    },
    Stop(StoppingPlace),
    PassBoard(String),
    /// Follows the DMI for the rest of the run.
    DriveOn,
    Couple,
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
    WaitUntilCoupled,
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
    /// The distance to the step's landmark, and when that last changed.
    last_seen: Option<(Distance, Tick)>,
    passed: bool,
    pub(super) destination: Option<(UnitId, Cab)>,
    pub(super) train_data_entered: bool,
}

impl Progress {
    fn look(&mut self, now: Tick, seen: Option<Distance>) {
        match (seen, self.last_seen) {
            (Some(distance), Some((before, _))) if distance == before => {}
            (Some(distance), _) => self.last_seen = Some((distance, now)),
            (None, before) => {
                self.passed |= before.is_some_and(|(distance, _)| distance < PASSING);
                self.last_seen = None;
            }
        }
    }

    /// The distance still to go, once the place is in sight.
    pub(super) fn to_go(&self, place: &StoppingPlace) -> Option<Distance> {
        self.last_seen
            .map(|(distance, _)| distance - place.short_by)
            .or(self.passed.then_some(Distance::ZERO))
    }
}

impl DriverSeat {
    pub(super) fn follow_duty(&mut self, now: Tick) {
        while self.is_done(now) {
            self.seat.finish_step(now);
            self.progress = Progress::default();
        }
    }

    fn is_done(&mut self, now: Tick) -> bool {
        let (Some(step), cab, progress) = (self.seat.step(), Perception(&self.view), &mut self.progress)
        else {
            return false;
        };
        match step {
            DriverStep::StartMission { .. } => cab.is_on_mission(),
            DriverStep::Stop(place) => {
                progress.look(now, cab.distance_to(place.landmark, place.name.as_deref()));
                cab.stands() && progress.to_go(place).is_some_and(|to_go| to_go <= place.tolerance())
            }
            DriverStep::PassBoard(board) => {
                progress.look(now, cab.distance_to(Kind::MarkerBoard, Some(board)));
                progress.passed
            }
            DriverStep::DriveOn => false,
            DriverStep::Couple => cab.is_coupled_ahead() && cab.stands(),
            DriverStep::Uncouple => !cab.is_coupled_ahead(),
            DriverStep::SwitchOff => !cab.desk().control_current,
            DriverStep::ChangeCab(to) => {
                *progress.destination.get_or_insert(to.unwrap_or((self.place.0, self.place.1.opposite())))
                    == self.place
            }
            DriverStep::Wait(time) => now >= self.seat.since + *time,
            DriverStep::WaitUntil(time) => now >= *time,
            DriverStep::WaitForMode(mode) => cab.mode() == *mode && !cab.is_prompted(),
            DriverStep::WaitForTrainAhead => {
                progress.look(now, cab.distance_to(Kind::Vehicle, None));
                progress
                    .last_seen
                    .is_some_and(|(gap, since)| gap <= COUPLING_RANGE && now >= since + SEEN_STANDING)
            }
            DriverStep::WaitUntilCoupled => {
                self.view.lamps.as_ref().is_some_and(|lamps| lamps.consist.len() > 1)
            }
            DriverStep::WaitUntilOtherCabIsOff => {
                self.view.lamps.as_ref().is_some_and(|lamps| !lamps.other_cab_live)
            }
        }
    }
}

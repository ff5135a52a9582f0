//! Does a driver's work at the desks and with the EVC: opens a cab, starts the mission and acknowledges.

use etcs_bus::{Address, Outbox};
use etcs_proto::driver_request::{Request, Selection};
use etcs_proto::evc_state::{Connection, StartUp};
use etcs_proto::{
    Cab, Desk, DriverRequest, EvcDisplay, EvcState, Level, Mode, Planning, RbcContact, Reverser, SignOfLife,
    SpeedInfo, TrainData,
};
use etcs_railway::{Unit, UnitId};
use etcs_units::{Distance, Seconds, Speed, Tick};

use super::navigation::braking_to;

const BETWEEN_REQUESTS: Seconds = Seconds::from_secs(0.5);
/// For the RBC to answer a call or Start, and to end the last session.
const FOR_THE_RBC: Seconds = Seconds::from_secs(5.0);
const SIGN_OF_LIFE_TICKS: u32 = 5;
/// Kept from the EVC's limits.
const UNDER_PERMITTED: Speed = Speed::from_kmh(1.0);
const SHORT_OF_TARGET: Distance = Distance::from_metres(10.0);

/// What the controllers want of the desk.
pub(super) struct Wish {
    pub(super) cab: Cab,
    /// Without it no mission is started.
    pub(super) has_work: bool,
    pub(super) lever: f64,
    pub(super) emergency_brake: bool,
    pub(super) uncouple: Option<Cab>,
    pub(super) sees_track_free: bool,
    /// That of this place.
    pub(super) rbc: u32,
}

pub(super) struct Cabs {
    unit: UnitId,
    /// As last sent.
    desks: [Option<Desk>; 2],
    open: Cab,
    /// No desk is opened, and no request made, before this.
    busy_until: Tick,
    /// A trip holds the vehicle until the management system gives a new order.
    pub(super) is_held_by_trip: bool,
    state: EvcState,
    speed: SpeedInfo,
    planning: Planning,
}

impl Cabs {
    pub(super) fn new(unit: UnitId) -> Self {
        let (desks, busy_until, state, speed, planning) = Default::default();
        Self { unit, desks, open: Cab::None, busy_until, is_held_by_trip: false, state, speed, planning }
    }

    pub(super) fn hear(&mut self, display: &EvcDisplay) {
        self.speed = display.speed.unwrap_or(self.speed);
        if let Some(state) = &display.state {
            self.state.clone_from(state);
            self.is_held_by_trip |= state.mode() == Mode::Tr;
        }
        if let Some(planning) = &display.planning {
            self.planning.clone_from(planning);
        }
    }

    pub(super) fn open(&self) -> Cab {
        self.open
    }

    pub(super) fn odometer_speed(&self) -> Speed {
        Speed::from_kmh(self.speed.speed_kmh.into())
    }

    /// It drives only under an authority, so never in Staff Responsible.
    pub(super) fn is_on_sight(&self) -> bool {
        self.state.mode() == Mode::Os
    }

    pub(super) fn has_authority(&self) -> bool {
        self.open != Cab::None
            && self.state.open_desk() == self.open
            && matches!(self.state.mode(), Mode::Fs | Mode::Os)
    }

    /// The speed that keeps clear of all that the EVC supervises.
    pub(super) fn ceiling(&self, speed: Speed) -> Speed {
        let Some(permitted) = self.speed.permitted_kmh.filter(|_| self.has_authority()) else {
            return Speed::ZERO;
        };
        let under = |kmh: f32| (Speed::from_kmh(kmh.into()) - UNDER_PERMITTED).max(Speed::ZERO);
        let ahead = self.planning.speeds.iter().filter(|step| step.from_m > self.speed.front_m);
        ahead.fold(under(permitted), |least, step| {
            let room = Distance::from_metres(step.from_m - self.speed.front_m) - SHORT_OF_TARGET;
            least.min(braking_to(under(step.speed_kmh), room, speed))
        })
    }

    pub(super) fn work(&mut self, now: Tick, wish: &Wish, unit: &Unit, outbox: &mut Outbox) {
        if self.open != Cab::None && self.open != wish.cab {
            (self.open, self.busy_until) = (Cab::None, now + FOR_THE_RBC);
        } else if self.open == Cab::None && wish.has_work && now >= self.busy_until {
            (self.open, self.busy_until) = (wish.cab, now + BETWEEN_REQUESTS);
        }
        for (cab, sent) in [Cab::A, Cab::B].into_iter().zip(&mut self.desks) {
            let mut desk = Desk { cab: cab.into(), uncouple: wish.uncouple == Some(cab), ..Desk::default() };
            if cab == self.open {
                (desk.control_current, desk.reverser) = (true, Reverser::Forward.into());
                (desk.lever, desk.emergency_brake) = (wish.lever, wish.emergency_brake);
            }
            if sent.replace(desk) != Some(desk) {
                outbox.send(Address::WORLD, desk);
            }
        }
        if self.open == Cab::None {
            return;
        }
        if now.0.is_multiple_of(SIGN_OF_LIFE_TICKS.into()) {
            outbox.send(Address::WORLD, SignOfLife { ticks: 2 * SIGN_OF_LIFE_TICKS });
        }
        let is_due = now >= self.busy_until && self.state.open_desk() == self.open;
        if let Some(request) =
            self.acknowledgement(now).or_else(|| is_due.then(|| self.request(wish, unit))?)
        {
            let is_for_rbc = matches!(request, Request::RbcContact(_)) || request == select(Selection::Start);
            self.busy_until = now + if is_for_rbc { FOR_THE_RBC } else { BETWEEN_REQUESTS };
            outbox.send(Address::onboard(self.unit.0), DriverRequest { request: Some(request) });
        }
    }

    fn acknowledgement(&self, now: Tick) -> Option<Request> {
        let prompt =
            self.state.prompts.first().filter(|_| now.0.is_multiple_of(SIGN_OF_LIFE_TICKS.into()))?;
        Some(Request::Acknowledge(*prompt))
    }

    fn request(&self, wish: &Wish, Unit { engine, kind, .. }: &Unit) -> Option<Request> {
        let (state, enabled) = (&self.state, self.state.enabled.unwrap_or_default());
        let is_starting = matches!(state.mode(), Mode::Sb | Mode::Pt) && !self.is_held_by_trip;
        Some(match state.start_up() {
            _ if state.track_ahead_free_asked && wish.sees_track_free => select(Selection::TrackAheadFree),
            _ if state.waiting || !is_starting => return None,
            StartUp::DriverId => Request::DriverId(engine.to_string()),
            StartUp::Level => Request::Level(Level::Two.into()),
            StartUp::RbcContact => call(wish.rbc),
            _ if enabled.train_data && !state.train_data_valid => Request::TrainData(TrainData {
                length_m: kind.length.metres().ceil() as u32,
                max_speed_kmh: kind.max_speed.kmh().round() as u32,
                ..state.train_data.unwrap_or_default()
            }),
            _ if enabled.running_number && !state.running_number_valid => {
                Request::RunningNumber(engine.to_string())
            }
            _ if enabled.start => select(Selection::Start),
            _ if enabled.rbc_contact && state.connection() != Connection::Up => call(wish.rbc),
            _ => return None,
        })
    }
}

/// The network finds an RBC by its identity, so that serves as its number too.
fn call(rbc: u32) -> Request {
    Request::RbcContact(RbcContact { rbc, phone_number: rbc.to_string() })
}

fn select(selection: Selection) -> Request {
    Request::Select(selection.into())
}

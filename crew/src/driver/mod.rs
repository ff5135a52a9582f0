//! A driver's seat: where the driver is, and who works the controls.

mod ato;
mod calling;
mod controls;
mod crossings;
mod data_entry;
mod driving;
mod duty;
mod evacuation;
mod habit;
mod hands;
mod lookout;
mod orders;
mod pace;
mod perception;
mod radio;
mod recovery;
mod restarts;
mod restrictions;
mod traction;

use std::sync::Arc;

use etcs_bus::{Address, Envelope, Node, Outbox};
use etcs_proto::cab_input::Action;
use etcs_proto::fault::omission::Action as Omitted;
use etcs_proto::seat_input::Input;
use etcs_proto::{Cab, CabInput, CabPlace, CabView, Mode, Payload, SeatInput, SeatStatus};
use etcs_railway::{Railway, UnitId};
use etcs_units::{Distance, Seconds, Speed, Tick, prefetch};

use self::ato::Automatic;
use self::crossings::Crossings;
use self::data_entry::Entered;
use self::duty::Progress;
pub use self::duty::{DriverStep, StoppingPlace};
use self::evacuation::Evacuation;
use self::habit::Habit;
use self::hands::Hands;
use self::lookout::Lookout;
use self::orders::Orders;
use self::perception::Perception;
use self::radio::Radio;
use self::recovery::Recovery;
use self::restarts::Restarts;
use self::restrictions::Restrictions;
use self::traction::Traction;
use crate::seat::{Brief, Seat};

const WALKING_PACE: Speed = Speed::from_mps(1.4);
/// To lock one cab and unlock the next.
const DOOR_TIME: Seconds = Seconds::from_secs(10.0);
/// How often the duty is looked at while a person works it.
const GLANCE: Seconds = Seconds::from_secs(0.5);

pub struct DriverSeat {
    railway: Arc<Railway>,
    seat: Seat<DriverStep>,
    driver_id: String,
    /// The cab that the driver is in, or on the way to.
    place: (UnitId, Cab),
    arrival: Option<Tick>,
    view: CabView,
    whereabouts: SeatStatus,
    progress: Progress,
    hands: Hands,
    lookout: Lookout,
    crossings: Crossings,
    orders: Orders,
    radio: Radio,
    traction: Traction,
    habit: Habit,
    automatic: Automatic,
    evacuation: Evacuation,
    recovery: Recovery,
    restarts: Restarts,
    restrictions: Restrictions,
    /// The platform with platform doors at which the duty last called.
    called_at: Option<String>,
    /// The running number and the length that the duty last gave.
    mission: Option<(String, Option<Distance>)>,
    entered: Entered,
    /// The speed that the duty last gave.
    top_speed: Speed,
    /// The train stands with further to go, and its authority or a board allows no more.
    held: bool,
    /// The duty has waited for calls up to here.
    calls_heeded: Tick,
}

impl DriverSeat {
    /// A driver who starts in this cab. The name picks the stream of chance, and so the reaction times.
    pub fn new(
        railway: Arc<Railway>,
        name: &str,
        place: (UnitId, Cab),
        brief: Brief<DriverStep>,
        seed: u64,
    ) -> Self {
        Self {
            seat: Seat::new(brief, seed, &format!("driver {name}")),
            driver_id: railway.units[place.0].engine.to_string(),
            railway,
            place,
            arrival: Some(Tick::ZERO),
            view: CabView::default(),
            whereabouts: SeatStatus::default(),
            progress: Progress::default(),
            hands: Hands::default(),
            lookout: Lookout::default(),
            crossings: Crossings::default(),
            orders: Orders::default(),
            radio: Radio::default(),
            traction: Traction::default(),
            habit: Habit::default(),
            automatic: Automatic::default(),
            evacuation: Evacuation::default(),
            recovery: Recovery::default(),
            restarts: Restarts::default(),
            restrictions: Restrictions::default(),
            called_at: None,
            mission: None,
            entered: Entered::default(),
            top_speed: Speed::INFINITY,
            held: false,
            calls_heeded: Tick::ZERO,
        }
    }

    fn operate(&self, action: Action, outbox: &mut Outbox) {
        outbox.send(Address::dmi(self.place.0.0), CabInput { action: Some(action) });
    }

    fn watch(&mut self, now: Tick, update: &CabView) {
        if let Some(ahead) = &update.ahead {
            for board in self.lookout.look(Perception(&self.view).in_sight(), ahead, &self.railway.layout) {
                self.orders.pass_board(&board, self.lookout.run, self.length_of(self.consist()));
                self.restrictions.pass_board(&board);
            }
        }
        self.view.apply(update);
        self.notice(now, update);
        self.notice_restarts();
        self.keep_up();
        let cab = Perception(&self.view);
        for call in &update.calls {
            if let Some(instruction) =
                self.radio.hear(now, call, self.seat.mind.omits(Omitted::HearInstruction))
            {
                self.orders.take(now, instruction, cab, &self.lookout);
                self.orders.follow_passages(cab, self.lookout.run);
            }
        }
        if cab.mode() != Mode::Sb {
            self.entered = Entered::default();
        }
        update.calls.iter().for_each(|call| self.hear_of_examining(call));
        if update.lamps.is_some() {
            let cabs = self.consist().flat_map(|unit| [(unit, Cab::A), (unit, Cab::B)]);
            let name = |unit| self.railway.units[unit].name.clone();
            let place = |(unit, cab): (UnitId, Cab)| CabPlace {
                unit: unit.0,
                unit_name: name(unit),
                cab: cab.into(),
            };
            self.whereabouts.reachable = cabs.filter(|cab| *cab != self.place).map(place).collect();
            self.seat.has_news = true;
        }
    }

    /// What follows from any change in the cab, were it only that the train has run on.
    fn keep_up(&mut self) {
        let cab = Perception(&self.view);
        self.restarts.seen_run = self.lookout.run;
        self.orders.review(cab, self.lookout.run);
        if !cab.stands() {
            self.radio.errand = None;
        }
    }

    fn take_input(&mut self, now: Tick, input: &SeatInput, outbox: &mut Outbox) {
        match &input.input {
            Some(Input::TakeOver(held)) => (self.seat.held_by_person, self.hands) = (*held, Hands::default()),
            _ if !self.seat.held_by_person || self.arrival.is_some() => {}
            Some(Input::Cab(CabInput { action: Some(action) })) if !matches!(action, Action::Enter(_)) => {
                self.operate(action.clone(), outbox);
            }
            Some(Input::Walk(walk)) => self.walk(now, (UnitId(walk.unit), walk.cab()), outbox),
            _ => {}
        }
    }

    fn consist(&self) -> impl Iterator<Item = UnitId> + Clone {
        let units = self.view.lamps.iter().flat_map(|lamps| &lamps.consist);
        units.filter_map(|&unit| self.railway.units.checked(unit))
    }

    fn length_of(&self, units: impl Iterator<Item = UnitId>) -> Distance {
        units.map(|unit| self.railway.units[unit].kind.length).sum()
    }

    /// Sets off for another cab of the train. Nobody knows which way round another unit is, so all of it is walked.
    fn walk(&mut self, now: Tick, to: (UnitId, Cab), outbox: &mut Outbox) {
        let order = |wanted| self.consist().position(|unit| unit == wanted);
        let (Some(here), Some(there)) = (order(self.place.0), order(to.0)) else { return };
        if to.1 == Cab::None || to == self.place {
            return;
        }
        let passed = self.consist().take(here.max(there) + 1).skip(here.min(there));
        self.arrival = Some(now + (self.length_of(passed) / WALKING_PACE + DOOR_TIME));
        self.operate(Action::Enter(Cab::None.into()), outbox);
        self.note_leaving(now);
        self.place = to;
        self.view = CabView::default();
        (self.lookout, self.traction) = Default::default();
        self.progress.start = Distance::ZERO;
        self.whereabouts = SeatStatus { walking: true, ..SeatStatus::default() };
        self.seat.has_news = true;
    }
}

impl Node for DriverSeat {
    fn step(&mut self, now: Tick, inbox: &[Envelope], outbox: &mut Outbox) -> Tick {
        self.lookout.travel(now, Perception(&self.view).ground_speed());
        for envelope in inbox {
            match &envelope.payload {
                Payload::CabMotion(motion) if self.sits_in(envelope.from) => {
                    self.view.apply_motion(motion);
                    self.keep_up();
                }
                Payload::CabView(update) if self.is_own_view(envelope.from, update, outbox) => {
                    self.watch(now, update)
                }
                Payload::CabView(update) => self.hear_from_the_door(now, update),
                Payload::SeatInput(input) => self.take_input(now, input, outbox),
                Payload::Fault(fault) => self.seat.mind.take_fault(fault),
                Payload::Remedies(remedies) => self.seat.mind.take_remedies(remedies),
                _ => {}
            }
        }
        let mut wake = self.enter_cab(now, outbox);
        if self.view.place.is_some() {
            self.follow_duty(now);
            wake = if self.seat.held_by_person { now + GLANCE } else { self.work(now, outbox) };
        }
        self.seat.report(&self.whereabouts, outbox);
        self.arrival.unwrap_or(wake)
    }

    fn prefetch(&self) {
        self.view.screen.as_deref().into_iter().for_each(prefetch);
        prefetch(Perception(&self.view).in_sight());
        if let Some(planning) = &self.view.planning {
            prefetch(&*planning.speeds);
            prefetch(&*planning.gradients);
        }
        self.seat.step().into_iter().for_each(prefetch);
    }
}

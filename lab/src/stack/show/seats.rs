//! What each seat sees, and the frame of its page.

use std::cell::OnceCell;
use std::collections::{BTreeMap, VecDeque};

use etcs_bus::{Address, Envelope};
use etcs_proto::{CabView, ConsoleView, Payload, SeatStatus, Sound};
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::Clock;
use super::checklist::{LessonPanel, panel};
use crate::Scenario;
use crate::stack::attempt::Attempt;
use crate::stack::session::Session;

const SOUNDS_KEPT: usize = 8;

#[derive(Serialize)]
#[serde(untagged)]
pub(in crate::stack) enum View {
    Cab(Box<CabView>),
    Console(Box<ConsoleView>),
}

pub(in crate::stack) struct Seat {
    pub(in crate::stack) name: String,
    status: SeatStatus,
    pub(in crate::stack) view: View,
    /// The view's JSON, if a page has needed it since it last changed.
    written: OnceCell<Option<Box<RawValue>>>,
    /// The last few, each with a number that grows.
    sounds: VecDeque<(u64, Sound)>,
}

impl Seat {
    /// A change of holder shows at once, since a paused seat cannot report it.
    pub(in crate::stack) fn status(&self, held_by_person: bool) -> SeatStatus {
        SeatStatus { held_by_person, ..self.status.clone() }
    }
}

pub(in crate::stack) struct Seats(pub(in crate::stack) BTreeMap<Address, Seat>);

impl Seats {
    pub(super) fn new(scenario: &Scenario) -> Self {
        let cabs = (0..).zip(&scenario.drivers).map(|(index, driver)| {
            let unit = &scenario.railway.units[driver.place.0].name;
            (
                Address::driver_seat(index),
                format!("Driver {} (unit {unit})", driver.name),
                View::Cab(Box::default()),
            )
        });
        let all =
            cabs.chain([(Address::DISPATCHER_SEAT, "Dispatcher".into(), View::Console(Box::default()))]);
        let seat = |name, view| Seat {
            name,
            status: SeatStatus::default(),
            view,
            written: OnceCell::new(),
            sounds: VecDeque::new(),
        };
        Self(all.map(|(address, name, view)| (address, seat(name, view))).collect())
    }

    pub(super) fn note(&mut self, Envelope { from, to, payload }: &Envelope) -> Option<()> {
        let seat = self.0.get_mut(&match payload {
            Payload::SeatStatus(_) => *from,
            Payload::Surroundings(picture) => Address::driver_seat(picture.seat),
            _ => *to,
        })?;
        match (payload, &mut seat.view) {
            (Payload::CabView(update), View::Cab(view)) => {
                view.apply(update);
                seat.written.take();
                let next = seat.sounds.back().map_or(1, |(number, _)| number + 1);
                seat.sounds.extend((next..).zip(update.sounds()));
                seat.sounds.drain(..seat.sounds.len().saturating_sub(SOUNDS_KEPT));
            }
            (Payload::ConsoleView(update), View::Console(view)) => {
                view.apply(update);
                seat.written.take();
            }
            (Payload::CabMotion(motion), View::Cab(view)) => {
                view.apply_motion(motion);
                seat.written.take();
            }
            (Payload::Surroundings(update), View::Cab(view)) => {
                view.surroundings.get_or_insert_default().apply(update);
                seat.written.take();
            }
            (Payload::SeatStatus(status), _) => seat.status.clone_from(status),
            _ => {}
        }
        Some(())
    }

    /// The node from which a seat has its view.
    pub(in crate::stack) fn source(&self, seat: Address) -> Option<Address> {
        match &self.0.get(&seat)?.view {
            View::Cab(view) => Some(Address::dmi(view.place.as_ref()?.unit)),
            View::Console(_) => Some(Address::DISPATCHER),
        }
    }

    pub(super) fn console(&self) -> Option<&ConsoleView> {
        match &self.0.get(&Address::DISPATCHER_SEAT)?.view {
            View::Console(view) => Some(view),
            View::Cab(_) => None,
        }
    }
}

/// `SeatFrame` in `page/seat.js`.
#[derive(Serialize)]
pub(super) struct Frame<'a> {
    #[serde(flatten)]
    clock: Clock<'a>,
    /// Absent where the scenario has no such seat.
    #[serde(flatten)]
    seat: Option<Present<'a>>,
}

#[derive(Serialize)]
struct Present<'a> {
    name: &'a str,
    status: SeatStatus,
    view: Option<&'a RawValue>,
    /// The computer from which the view comes is down.
    dead: bool,
    sounds: Vec<(u64, Sound)>,
    lesson: Option<LessonPanel<'a>>,
}

pub(super) fn frame<'a>(address: Address, attempt: &'a Attempt<'_>, session: &Session) -> Frame<'a> {
    let seat = attempt.watch.seats.0.get(&address).map(|seat| Present {
        name: &seat.name,
        status: seat.status(session.held.contains(&address)),
        view: seat.written.get_or_init(|| to_raw_value(&seat.view).ok()).as_deref(),
        dead: attempt.watch.seats.source(address).is_some_and(|node| attempt.is_down(node)),
        sounds: seat.sounds.iter().copied().collect(),
        lesson: panel(attempt, Some(address), session.hints),
    });
    Frame { clock: Clock::of(attempt, session), seat }
}

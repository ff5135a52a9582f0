//! What the pages show. Each holds only its latest state, so a slow browser skips frames and holds nobody up.

use std::collections::{BTreeMap, VecDeque};

use etcs_bus::{Address, Envelope};
use etcs_proto::{CabView, ConsoleView, Payload, SeatStatus, Sound};
use etcs_units::Tick;
use serde::Serialize;
use tokio::sync::watch::Sender;

use crate::scenario::PlannedFault;
use crate::{Event, Scenario};

const TIMELINE_LINES: usize = 300;
const SOUNDS_KEPT: usize = 8;

#[derive(Clone, Copy, Default)]
pub(super) struct Clock {
    pub(super) now: Tick,
    pub(super) paused: bool,
    pub(super) speed: f64,
}

#[derive(Serialize)]
#[serde(untagged)]
enum View {
    Cab(Box<CabView>),
    Console(Box<ConsoleView>),
}

/// `SeatFrame` in `page/seat.js`.
#[derive(Serialize)]
pub(super) struct SeatFrame {
    name: String,
    tick: u64,
    clock: String,
    paused: bool,
    status: SeatStatus,
    view: View,
    /// The last few, each with a number that never repeats.
    sounds: VecDeque<(u64, Sound)>,
}

/// `Overview` in `page/start.js`.
#[derive(Default, Serialize)]
pub(super) struct Overview {
    title: String,
    clock: String,
    paused: bool,
    speed: f64,
    seats: Vec<SeatRow>,
    /// With its pid, unless it is down.
    processes: Vec<(String, Option<u32>)>,
    /// Those in force, each with its id and its cause.
    faults: Vec<(usize, String)>,
    /// Why the last fault that was asked for could not be injected.
    refusal: String,
    timeline: VecDeque<Line>,
}

#[derive(Serialize)]
struct SeatRow {
    name: String,
    path: String,
    status: SeatStatus,
}

#[derive(Serialize)]
struct Line {
    /// Never repeats, even after a restart.
    number: u64,
    clock: String,
    what: String,
    detail: String,
    remark: bool,
}

pub(super) struct Stage {
    pub(super) overview: Sender<Overview>,
    pub(super) seats: BTreeMap<Address, Sender<SeatFrame>>,
}

impl Stage {
    pub(super) fn new(scenario: &Scenario) -> Self {
        let mut seats = vec![(Address::DISPATCHER_SEAT, "Dispatcher".to_owned(), "/dispatcher".to_owned())];
        seats.extend((0..).zip(&scenario.drivers).map(|(index, driver)| {
            let name =
                format!("Driver {} (unit {})", driver.name, scenario.railway.units[driver.place.0].name);
            (Address::driver_seat(index), name, format!("/driver/{index}"))
        }));
        seats.sort();
        let frame = |(address, name, _): &(Address, String, String)| {
            let view = if *address == Address::DISPATCHER_SEAT {
                View::Console(Box::default())
            } else {
                View::Cab(Box::default())
            };
            let status = SeatStatus::default();
            (
                *address,
                Sender::new(SeatFrame {
                    name: name.clone(),
                    tick: 0,
                    clock: String::new(),
                    paused: false,
                    status,
                    view,
                    sounds: VecDeque::new(),
                }),
            )
        };
        let frames = seats.iter().map(frame).collect();
        let rows =
            seats.into_iter().map(|(_, name, path)| SeatRow { name, path, status: SeatStatus::default() });
        let overview =
            Overview { title: scenario.title.clone(), seats: rows.collect(), ..Overview::default() };
        Self { overview: Sender::new(overview), seats: frames }
    }

    /// Forgets the run before.
    pub(super) fn clear(&self) {
        for seat in self.seats.values() {
            seat.send_modify(|frame| match &mut frame.view {
                View::Cab(view) => **view = CabView::default(),
                View::Console(view) => **view = ConsoleView::default(),
            });
        }
        self.overview.send_modify(|overview| overview.timeline.clear());
    }

    pub(super) fn watch(&self, mail: &[Envelope]) {
        for Envelope { from, to, payload } in mail {
            let seat = if matches!(payload, Payload::SeatStatus(_)) { from } else { to };
            let Some(seat) = self.seats.get(seat) else { continue };
            seat.send_modify(|frame| match (payload, &mut frame.view) {
                (Payload::CabView(update), View::Cab(view)) => {
                    view.apply(update);
                    let next = frame.sounds.back().map_or(1, |(number, _)| number + 1);
                    frame.sounds.extend((next..).zip(update.sounds()));
                    frame.sounds.drain(..frame.sounds.len().saturating_sub(SOUNDS_KEPT));
                }
                (Payload::ConsoleView(update), View::Console(view)) => view.apply(update),
                (Payload::SeatStatus(status), _) => frame.status.clone_from(status),
                _ => {}
            });
        }
    }

    /// Shows a change of holder at once, since a paused seat cannot report it.
    pub(super) fn show_holder(&self, seat: Address, held_by_person: bool) {
        if let Some(seat) = self.seats.get(&seat) {
            seat.send_modify(|frame| frame.status.held_by_person = held_by_person);
        }
    }

    pub(super) fn show_faults<'a>(&self, faults: impl Iterator<Item = (usize, &'a PlannedFault)>) {
        self.overview.send_modify(|overview| {
            overview.faults = faults.map(|(id, it)| (id, it.words.clone())).collect()
        });
    }

    pub(super) fn show_refusal(&self, refusal: String) {
        self.overview.send_modify(|overview| overview.refusal = refusal);
    }

    /// `first` is the number of the first of these events.
    pub(super) fn add_lines(&self, first: u64, events: &[Event]) {
        self.overview.send_modify(|overview| {
            overview.timeline.extend((first..).zip(events).map(|(number, event)| Line {
                number,
                clock: event.tick.to_string(),
                what: event.what.clone(),
                detail: event.detail.clone(),
                remark: event.is_remark,
            }));
            overview.timeline.drain(..overview.timeline.len().saturating_sub(TIMELINE_LINES));
        });
    }

    pub(super) fn show<'a>(
        &self,
        Clock { now, paused, speed }: Clock,
        hosts: impl Iterator<Item = (&'a str, Option<u32>)>,
    ) {
        let clock = now.to_string();
        for seat in self.seats.values() {
            seat.send_modify(|frame| {
                (frame.tick, frame.clock, frame.paused) = (now.0, clock.clone(), paused)
            });
        }
        self.overview.send_modify(|overview| {
            (overview.clock, overview.paused, overview.speed) = (clock, paused, speed);
            overview.processes = hosts.map(|(name, pid)| (name.to_owned(), pid)).collect();
            for (row, seat) in overview.seats.iter_mut().zip(self.seats.values()) {
                row.status.clone_from(&seat.borrow().status);
            }
        });
    }
}

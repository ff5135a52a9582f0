//! What the pages show. Each gets only the latest frame, so a slow browser skips some and holds nobody up.

mod beliefs;
mod checklist;
mod desk;
mod radio;
mod seats;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::extract::ws::Utf8Bytes;
use etcs_bus::{Address, Envelope};
use etcs_proto::Role;
use etcs_units::Tick;
use prost::Message;
use serde::Serialize;
use tokio::sync::watch::{Receiver, Sender};
use xxhash_rust::xxh3::xxh3_64;

use self::beliefs::Beliefs;
use self::radio::RadioLog;
use self::seats::Seats;
pub(super) use self::seats::View;
use super::access::Access;
use super::attempt::Attempt;
use super::session::Session;
use crate::Scenario;

pub(super) fn seat_at(path: &str) -> Option<Address> {
    match path.strip_prefix("/driver/") {
        Some(index) => index.parse().ok().map(Address::driver_seat),
        None => (path == "/dispatcher").then_some(Address::DISPATCHER_SEAT),
    }
}

fn path_of(seat: Address) -> String {
    if seat.role == Role::DriverSeat { format!("/driver/{}", seat.index) } else { "/dispatcher".into() }
}

/// Gathers from a run's mail what its pages need.
pub(super) struct Watch<'a> {
    pub(super) seats: Seats,
    pub(super) beliefs: Beliefs<'a>,
    radio: RadioLog<'a>,
    /// Differs from one scenario to another. A page that sees it change loads itself again.
    edition: String,
}

impl<'a> Watch<'a> {
    pub(super) fn new(scenario: &'a Scenario) -> Self {
        Self {
            seats: Seats::new(scenario),
            beliefs: Beliefs::new(&scenario.railway),
            radio: RadioLog::new(&scenario.railway),
            edition: format!("{:x}", xxh3_64(&scenario.spec.encode_to_vec())),
        }
    }

    pub(super) fn observe(&mut self, now: Tick, mail: &[Envelope]) {
        for envelope in mail {
            self.seats.note(envelope);
            self.beliefs.note(envelope);
            self.radio.note(now, envelope);
        }
    }
}

/// `Clock` in `page/link.js`. Every frame has it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Clock<'a> {
    edition: &'a str,
    attempt: u64,
    tick: u64,
    clock: String,
    paused: bool,
    speed: f64,
    rewinding: bool,
    world_down: bool,
}

impl<'a> Clock<'a> {
    fn of(attempt: &'a Attempt<'_>, session: &Session) -> Self {
        Self {
            edition: &attempt.watch.edition,
            attempt: attempt.number,
            tick: attempt.run.now.0,
            clock: attempt.run.now.to_string(),
            paused: session.paused || attempt.is_halted,
            speed: session.pace.speed,
            rewinding: session.is_rewinding(),
            world_down: attempt.is_halted,
        }
    }
}

/// The frames of one page, for all who have it open.
#[derive(Default)]
struct Channel {
    frames: Sender<Utf8Bytes>,
    /// Shared with each page from which the seat can be worked.
    hands: Arc<()>,
}

/// One open page's end of a channel.
pub(super) struct Feed {
    frames: Receiver<Utf8Bytes>,
    _hand: Option<Arc<()>>,
}

impl Feed {
    pub(super) async fn next(&mut self) -> Utf8Bytes {
        match self.frames.changed().await {
            Ok(()) => self.frames.borrow_and_update().clone(),
            Err(_) => std::future::pending().await,
        }
    }
}

impl Channel {
    fn join(&self, only_watches: bool) -> Feed {
        Feed { frames: self.frames.subscribe(), _hand: (!only_watches).then(|| self.hands.clone()) }
    }

    fn show(&self, frame: &impl Serialize) {
        self.frames.send_replace(serde_json::to_string(frame).unwrap_or_default().into());
    }
}

pub(super) struct Stage {
    scenario: Sender<Arc<Scenario>>,
    is_ready: Sender<bool>,
    access: Arc<Access>,
    desk: Channel,
    /// Of the seats that somebody has open.
    seats: Mutex<BTreeMap<Address, Channel>>,
}

impl Stage {
    pub(super) fn new(scenario: Arc<Scenario>, access: Arc<Access>) -> Self {
        let (is_ready, desk, seats) = Default::default();
        Self { scenario: Sender::new(scenario), is_ready, access, desk, seats }
    }

    pub(super) fn scenario(&self) -> Arc<Scenario> {
        self.scenario.borrow().clone()
    }

    pub(super) fn set_scenario(&self, scenario: &Arc<Scenario>) {
        self.scenario.send_replace(scenario.clone());
    }

    /// Whether every process is up.
    pub(super) fn readiness(&self) -> Receiver<bool> {
        self.is_ready.subscribe()
    }

    fn set_ready(&self, is_ready: bool) {
        self.is_ready.send_if_modified(|was| std::mem::replace(was, is_ready) != is_ready);
    }

    /// Tells every page which processes hold the start up.
    pub(super) fn show_waiting(&self, hosts: &[&str]) {
        self.set_ready(false);
        let frame = serde_json::json!({ "waitingFor": hosts });
        self.channels().values().chain([&self.desk]).for_each(|channel| channel.show(&frame));
    }

    pub(super) fn join_desk(&self) -> Feed {
        self.desk.join(false)
    }

    pub(super) fn join_seat(&self, seat: Address, only_watches: bool) -> Feed {
        self.channels().entry(seat).or_default().join(only_watches)
    }

    pub(super) fn show_seats(&self, attempt: &Attempt<'_>, session: &Session) {
        self.set_ready(attempt.coordinator.hosts().all(|host| host.pid.is_some()));
        let mut channels = self.channels();
        channels.retain(|_, channel| !channel.frames.is_closed());
        channels.iter().for_each(|(&seat, channel)| channel.show(&seats::frame(seat, attempt, session)));
    }

    pub(super) fn show_desk(&self, attempt: &Attempt<'_>, session: &Session) {
        if !self.desk.frames.is_closed() {
            self.desk.show(&desk::frame(self, attempt, session));
        }
    }

    /// How many pages are open from which this seat can be worked.
    fn pages_at(&self, seat: Address) -> usize {
        self.channels().get(&seat).map_or(0, |channel| Arc::strong_count(&channel.hands) - 1)
    }

    fn channels(&self) -> MutexGuard<'_, BTreeMap<Address, Channel>> {
        self.seats.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

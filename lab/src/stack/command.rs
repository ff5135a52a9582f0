//! What the clock's thread can be asked.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use etcs_bus::Address;
use etcs_proto::SeatInput;
use serde::Deserialize;
use tokio::sync::oneshot;

use super::attempt::Attempt;
use super::session::Session;
use crate::Scenario;

type Question = Box<dyn FnOnce(&mut Session, &mut Attempt<'_>) + Send>;

/// The trainer's desk sends these as JSON, but for those that are skipped.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Command {
    Pause(bool),
    /// Runs this many ticks, and pauses.
    Step(u16),
    Speed(f64),
    Restart {},
    /// Goes to this tick, and pauses.
    Rewind(u64),
    /// A lesson, by its name in the list.
    Choose(String),
    /// A seat by its page's path, to a person or else to the simulation.
    Give {
        seat: String,
        person: bool,
    },
    Hints(bool),
    Inject {
        cause: String,
        for_s: Option<f64>,
    },
    /// A fault, by its id.
    End(usize),
    #[serde(skip)]
    Seat(Address, SeatInput),
    /// A page has come or gone.
    #[serde(skip)]
    Refresh,
    /// A page has sent something malformed or oversized, or too much.
    #[serde(skip)]
    Malformed,
    /// With the seats that are held.
    #[serde(skip)]
    Load(Arc<Scenario>, BTreeSet<Address>),
    #[serde(skip)]
    Ask(Question),
    #[serde(skip)]
    Quit,
}

/// The queue to the clock's thread. What does not fit in it is dropped, and gives `None`.
#[derive(Clone)]
pub(super) struct Commands(pub(super) SyncSender<Command>);

impl Commands {
    pub(super) fn send(&self, command: Command) -> Option<()> {
        self.0.try_send(command).ok()
    }

    /// Has this done between two ticks.
    pub(super) async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Session, &mut Attempt<'_>) -> T + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = oneshot::channel();
        self.send(Command::Ask(Box::new(|session, attempt| {
            if !reply.is_closed() {
                drop(reply.send(question(session, attempt)));
            }
        })))?;
        answer.await.ok()
    }
}

//! What the clock's thread can be asked.

use etcs_bus::Address;
use etcs_proto::SeatInput;
use serde::Deserialize;
use tokio::sync::oneshot;

use super::debrief::Take;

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
    /// An attempt by its number, or else the present one.
    #[serde(skip)]
    Take(Option<u64>, oneshot::Sender<Take>),
    #[serde(skip)]
    Quit,
}

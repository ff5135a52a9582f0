//! A request whose outcome decides the next window (tables 50 and 51). No button of a window works meanwhile.

use etcs_proto::evc_state::Connection;
use etcs_proto::{EvcState, Level, Mode};
use etcs_units::{Seconds, Tick};

use crate::windows::WindowId;

/// A request and its answer each take a tick.
const ROUND_TRIP: Seconds = Seconds::from_secs(0.2);
/// An EVC whose state stays the same for this long has nothing to say to a request.
const ANSWER_LIMIT: Seconds = Seconds::from_secs(0.4);
/// On a mission the EVC tries for ever. The wait ends when it would show a failed set-up (SUBSET-026 3.5.7).
const RBC_LIMIT: Seconds = Seconds::from_secs(45.0);

pub(super) struct Asked {
    at: Tick,
    progress: Progress,
    pub(super) next: Next,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Sent,
    /// By the EVC, which may itself be waiting for the RBC.
    Answered,
    Overdue,
}

#[derive(Clone, Copy)]
pub(super) enum Next {
    Window(Option<WindowId>),
    AfterLevel,
    AfterCall,
    AfterTrainData,
    AfterStart,
    AfterShunting,
}

impl Asked {
    pub(super) fn new(at: Tick, next: Next) -> Self {
        Self { at, progress: Progress::Sent, next }
    }

    /// Notes that the EVC's state has changed.
    pub(super) fn hear(&mut self, now: Tick) {
        if self.progress == Progress::Sent && now >= self.at + ROUND_TRIP {
            self.progress = Progress::Answered;
        }
    }

    pub(super) fn deadline(&self) -> Tick {
        match self.progress {
            Progress::Sent => self.at + ANSWER_LIMIT,
            Progress::Answered => self.at + RBC_LIMIT,
            Progress::Overdue => Tick::NEVER,
        }
    }

    pub(super) fn advance(&mut self, now: Tick) {
        if now >= self.deadline() {
            self.progress = if now >= self.at + RBC_LIMIT { Progress::Overdue } else { Progress::Answered };
        }
    }

    pub(super) fn is_answered(&self) -> bool {
        self.progress != Progress::Sent
    }

    /// The hourglass of S7 to S9. A question must not hide behind it.
    pub(super) fn awaits_rbc(&self, state: &EvcState) -> bool {
        let is_exchanging = match self.next {
            // D5 and D6 come first.
            Next::AfterLevel if state.mode() == Mode::Tr => return false,
            Next::AfterTrainData if !state.running_number_valid => return false,
            Next::AfterLevel => state.level() == Level::Two && state.calling,
            Next::AfterCall => state.calling,
            Next::AfterTrainData => state.level() == Level::Two && state.train_data_unacknowledged,
            _ => false,
        };
        (state.waiting || (is_exchanging && self.progress != Progress::Overdue)) && !is_questioned(state)
    }
}

impl Next {
    pub(super) fn window(self, state: &EvcState) -> Option<WindowId> {
        let in_level_2 = state.level() == Level::Two;
        match self {
            Self::Window(window) => window,
            Self::AfterLevel if state.mode() == Mode::Tr => None,
            Self::AfterLevel if in_level_2 && (state.rbc_contact.is_none() || state.rbc_contact_invalid) => {
                Some(WindowId::RbcContact)
            }
            Self::AfterTrainData if !state.running_number_valid => Some(WindowId::RunningNumber),
            Self::AfterStart
                if !in_level_2 || state.connection() == Connection::Up || is_questioned(state) =>
            {
                None
            }
            Self::AfterShunting if matches!(state.mode(), Mode::Sh | Mode::Tr) => None,
            _ => Some(WindowId::Main),
        }
    }
}

fn is_questioned(state: &EvcState) -> bool {
    !state.prompts.is_empty() || state.track_ahead_free_asked
}

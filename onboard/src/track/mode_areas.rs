//! The mode profile (3.12.4).

use etcs_proto::Mode;
use etcs_units::{Distance, Speed};

use super::{Profile, Segment};
use crate::position::Span;

/// An area for On Sight, Limited Supervision or Shunting. A shunting area has no end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ModeArea {
    pub(crate) mode: Mode,
    /// Otherwise the national value holds.
    pub(crate) speed: Option<Speed>,
    /// L_ACKMAMODE
    pub(crate) window: Distance,
    /// Q_MAMODE
    pub(crate) start_is_supervised_location: bool,
    pub(crate) progress: Progress,
}

/// It only grows, so running back or a relocation undoes neither a request nor a change of mode (A.3.5).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Ahead,
    /// The estimated front end has been in the acknowledgement window.
    Approached,
    /// The max safe front end has been in the area.
    Entered,
}

impl Profile<ModeArea> {
    /// Notes how far the train has come, and deletes the areas that its min safe front end has left.
    pub(super) fn follow(&mut self, front: Span) {
        self.0.retain_mut(|Segment { start, end, value }| {
            if front.max >= *start {
                value.progress = Progress::Entered;
            } else if value.progress == Progress::Ahead && front.estimated >= *start - value.window {
                value.progress = Progress::Approached;
            }
            front.min < *end
        });
    }

    /// The furthest area that the train is in.
    pub(crate) fn entered(&self) -> Option<&ModeArea> {
        self.iter().map(|area| &area.value).rfind(|area| area.progress == Progress::Entered)
    }

    /// The next area, if the train has reached its acknowledgement window.
    pub(crate) fn approached(&self) -> Option<&ModeArea> {
        let next = self.iter().map(|area| &area.value).find(|area| area.progress != Progress::Entered);
        next.filter(|area| area.progress == Progress::Approached)
    }

    /// The area that the train runs in, or runs up to, in this mode.
    pub(crate) fn current(&self, mode: Mode) -> Option<&ModeArea> {
        self.entered().into_iter().chain(self.approached()).find(|area| area.mode == mode)
    }
}

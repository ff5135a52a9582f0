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
}

impl Profile<ModeArea> {
    /// The furthest area that the front end's confidence interval overlaps.
    pub(crate) fn entered(&self, front: Span) -> Option<&Segment<ModeArea>> {
        self.iter().rfind(|area| area.start <= front.max && front.min < area.end)
    }

    /// The next area, if the estimated front end is in its acknowledgement window.
    pub(crate) fn approached(&self, front: Span) -> Option<&Segment<ModeArea>> {
        let next = self.iter().find(|area| front.max < area.start)?;
        (next.start - next.value.window <= front.estimated).then_some(next)
    }

    /// The area that the train runs in, or runs up to, in this mode.
    pub(crate) fn current(&self, mode: Mode, front: Span) -> Option<&ModeArea> {
        let areas = self.entered(front).into_iter().chain(self.approached(front));
        areas.map(|area| &area.value).find(|area| area.mode == mode)
    }
}

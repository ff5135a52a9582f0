//! Tells when the EVC of a moving train has died, so that what it last showed is no longer judged.

/// One with an open desk speaks every ten ticks, and gets at most one reading in each.
const MOST_UNANSWERED: u32 = 11;

/// Counts the odometer's readings since the EVC last spoke to its DMI.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pulse(u32);

impl Pulse {
    pub(crate) fn note_reading(&mut self) {
        self.0 = self.0.saturating_add(1);
    }

    pub(crate) fn has_stopped(self) -> bool {
        self.0 > MOST_UNANSWERED
    }
}

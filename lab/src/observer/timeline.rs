//! The events of a run, as they are written.

use etcs_units::Tick;

use crate::Event;
use crate::event::Happening;

#[derive(Default)]
pub(super) struct Timeline {
    pub(super) now: Tick,
    pub(super) events: Vec<Event>,
}

impl Timeline {
    /// Gives the new event's detail, to be filled in.
    pub(super) fn add(&mut self, happening: Happening, words: &[&str]) -> &mut String {
        let event = self.push(happening.with(words));
        event.is_typed = happening.is_typed();
        &mut event.detail
    }

    pub(super) fn remark(&mut self, who: &str, text: &str) {
        self.push(format!("{who}: {text}")).is_remark = true;
    }

    fn push(&mut self, what: String) -> &mut Event {
        self.events.push_mut(Event {
            tick: self.now,
            what,
            detail: String::new(),
            is_remark: false,
            is_typed: false,
        })
    }
}

//! The window in front, as it is shown.

use etcs_proto::window::Kind;
use etcs_proto::{Button, Echo, EvcState, Window};

use super::{Asked, Dialogue};
use crate::button::button;
use crate::entry::Entry;
use crate::preferences::Preferences;
use crate::windows::WindowId;
use crate::{data_view, fields};

impl Dialogue {
    /// A volume or a brightness is tried out while it is being chosen.
    pub(crate) fn preferences(&self) -> Preferences {
        match &self.front {
            Some(entry) if entry.window() != WindowId::Language => {
                self.preferences.with(entry.window(), entry.value())
            }
            _ => self.preferences,
        }
    }

    /// The page that is shown, and the last one.
    pub(super) fn pages(&self, state: &EvcState) -> (usize, usize) {
        let Some(entry) = &self.front else { return (0, 0) };
        match data_view::pages(entry.window(), state, self.preferences.language).len().checked_sub(1) {
            Some(last) => (self.page.min(last), last),
            None => entry.pages(),
        }
    }

    /// Its buttons are added to `buttons`.
    pub(crate) fn window(&self, state: &EvcState, buttons: &mut Vec<Button>) -> Option<Window> {
        let entry = self.front.as_ref()?;
        let (window, language) = (entry.window(), self.preferences.language);
        let is_held = self.asked.as_ref().is_some_and(Asked::is_answered);
        let waiting = (state.waiting || is_held) && window == WindowId::Main;
        let mut own = window.menu(state);
        entry.add_buttons(&mut own);
        // 11.2.1.4 and its kin.
        let prompting = !state.prompts.is_empty() && !self.starting;
        for button in &mut own {
            button.enabled &=
                !(self.asked.is_some() || waiting || prompting || fields::is_barred(&button.id, state));
        }
        buttons.append(&mut own);
        // 11.7.2.2 and 11.7.3.2.
        let closes = self.asked.is_none() && (!self.starting || window.is_detour_from(state.start_up()));
        buttons.push(button("close", "Close", closes));

        let topic = language.say(window.title());
        let mut title = topic.to_owned();
        let (page, last) = self.pages(state);
        if last > 0 {
            // 5.3.1.2.1 g.
            title += &format!(" ({}/{})", page + 1, last + 1);
            buttons.push(button("previous", "Previous", page > 0 && !entry.has_refused()));
            buttons.push(button("next", "Next", page < last && !entry.has_refused()));
        }
        let asks = window.kind() == Kind::FullEntry;
        Some(Window {
            id: window.id().to_owned(),
            title,
            kind: window.kind().into(),
            fields: entry.fields(),
            echoes: self.echoes(entry, page, state),
            question: if asks { language.fill("{} entry complete?", topic) } else { String::new() },
            waiting,
        })
    }

    fn echoes(&self, entry: &Entry, page: usize, state: &EvcState) -> Vec<Echo> {
        let window = entry.window();
        match window.kind() {
            Kind::DataView => data_view::pages(window, state, self.preferences.language).swap_remove(page),
            // 11.3.5.1.
            _ if window == WindowId::RbcData => Vec::new(),
            Kind::FullEntry | Kind::Validation => self.unvalidated.as_ref().unwrap_or(entry).echoes(),
            Kind::Menu | Kind::SingleEntry => Vec::new(),
        }
    }
}

//! The default window, and what covers it.

use etcs_proto::prompt::Subject;
use etcs_proto::{Button, Cab, Mode, Prompt, Screen};

use super::{Display, Health};
use crate::button::button;
use crate::gauge;
use crate::planning::RANGES_M;
use crate::symbols::{symbols, tunnel_stopping_area};
use crate::texts::{self, LINES_SHOWN};

impl Display {
    pub(crate) fn screen(&self, cab: Cab) -> Screen {
        let mut screen = match self.health {
            _ if self.works_in(cab) => self.working_screen(),
            Health::Failed if cab == self.open_desk => {
                Screen { lit: true, failed: true, ..Screen::default() }
            }
            _ => return Screen { other_desk_open: self.open_desk == cab.opposite(), ..Screen::default() },
        };
        let preferences = self.dialogue.preferences();
        preferences.language.translate(&mut screen);
        Screen {
            volume: preferences.volume,
            brightness: preferences.brightness,
            has_keys: self.has_keys,
            takes_cab_limit: self.takes_cab_limit,
            ..screen
        }
    }

    fn working_screen(&self) -> Screen {
        let (state, offered) = (&self.state, self.offered());
        let texts = texts::listed(state, offered);
        let lines = texts::lines(&texts, self.dialogue.preferences().language);
        let mut buttons = Vec::new();
        let window = self.dialogue.window(state, &mut buttons);
        if !self.dialogue.fills_display() {
            self.add_left_buttons(&mut buttons, offered, lines.len(), window.is_none());
        }
        if window.is_none() {
            self.add_right_buttons(&mut buttons);
        }
        let mut symbols = symbols(state, offered, self.tunnel_shown);
        symbols.extend(self.orders.symbols(state));
        Screen {
            lit: true,
            mode: state.mode,
            level: state.level,
            connection: state.connection,
            prompt: offered.map(|subject| Prompt { subject: Some(subject) }),
            brake_commanded: state.brake_commanded,
            override_active: state.override_active,
            cab_limit: state.cab_limit,
            symbols,
            lines: lines.into_iter().skip(self.first_line).take(LINES_SHOWN).collect(),
            texts,
            window,
            buttons,
            ..Screen::default()
        }
    }

    /// Those in areas A, B, C and E. Beside a window they are not active (5.3.1.1.5), but for the acknowledgement.
    fn add_left_buttons(
        &self,
        buttons: &mut Vec<Button>,
        offered: Option<Subject>,
        lines: usize,
        is_active: bool,
    ) {
        if let Some(subject) = offered {
            // 8.2.3.1.4.
            let delayed = subject == Subject::Mode(Mode::Sr.into());
            buttons.push(Button { delayed, ..button("acknowledge", "Acknowledge", true) });
        }
        if gauge::can_toggle(self.state.mode()) {
            buttons.push(button("toggle-speeds", "Show or hide the limits", is_active));
        }
        if tunnel_stopping_area(&self.state).is_some() {
            buttons.push(button("toggle-tunnel", "Show or hide the tunnel stopping area", is_active));
        }
        // 8.2.3.4.8 b.
        let scrolls = is_active && !matches!(offered, Some(Subject::Text(_)));
        buttons.push(button("text-up", "Scroll up", scrolls && self.first_line > 0));
        buttons.push(button("text-down", "Scroll down", scrolls && self.first_line + LINES_SHOWN < lines));
    }

    /// Those in areas D and F, which any window covers.
    fn add_right_buttons(&self, buttons: &mut Vec<Button>) {
        // Table 18.
        for (id, label) in [
            ("main", "Main"),
            ("override", "Over-ride"),
            ("data-view", "Data view"),
            ("special", "Spec"),
            ("settings", "Settings"),
        ] {
            buttons.push(button(id, label, true));
        }
        if self.state.track_ahead_free_asked {
            buttons.push(button("track-ahead-free", "Yes", true));
        }
        if self.outlook(self.open_desk).is_some() {
            buttons.push(button("scale-up", "Zoom in", self.range > 0));
            buttons.push(button("scale-down", "Zoom out", self.range + 1 < RANGES_M.len()));
        }
    }
}

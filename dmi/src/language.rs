//! The display in the driver's language (5.5). Everything is worded in English, and translated last.

use etcs_proto::Screen;

use crate::dutch::DUTCH;

#[derive(Clone, Copy)]
pub(crate) enum Language {
    English,
    Dutch,
}

impl Language {
    /// Figures and names stay as they are.
    pub(crate) fn say(self, english: &str) -> &str {
        match self {
            Self::English => english,
            Self::Dutch => DUTCH.iter().find(|row| row.0 == english).map_or(english, |row| row.1),
        }
    }

    /// For a phrase with `{}` in it.
    pub(crate) fn fill(self, english: &str, part: &str) -> String {
        self.say(english).replace("{}", part)
    }

    /// Every label and value that stands by itself.
    pub(crate) fn translate(self, screen: &mut Screen) {
        screen.language = ["en", "nl"][self as usize].to_owned();
        let Self::Dutch = self else { return };
        let labels = screen.buttons.iter_mut().map(|button| &mut button.label);
        let in_window = screen.window.iter_mut().flat_map(|window| {
            let fields = window.fields.iter_mut().flat_map(|field| [&mut field.label, &mut field.text]);
            fields.chain(window.echoes.iter_mut().flat_map(|echo| [&mut echo.label, &mut echo.value]))
        });
        labels.chain(in_window).for_each(|words| *words = self.say(words).to_owned());
    }
}

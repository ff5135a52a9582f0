//! What the driver sets on the display itself, and finds again on opening the desk (5.2.2, 5.2.3, 5.5).

use crate::fields::{FieldKind, field};
use crate::keyboard::Values;
use crate::language::Language;
use crate::windows::WindowId;

const STEPS: Values = Values::Listed(&["1", "2", "3", "4", "5"]);
const MEDIAN: u32 = 3;
/// 11.3.6.4: each in its own language, in the order of [`Language`].
const LANGUAGES: [&str; 2] = ["English", "Nederlands"];

static LANGUAGE: FieldKind = field("language", "Language", Values::Listed(&LANGUAGES));
static VOLUME: FieldKind = field("volume", "Volume", STEPS);
static BRIGHTNESS: FieldKind = field("brightness", "Brightness", STEPS);

#[derive(Clone, Copy)]
pub(crate) struct Preferences {
    pub(crate) language: Language,
    pub(crate) volume: u32,
    pub(crate) brightness: u32,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { language: Language::English, volume: MEDIAN, brightness: MEDIAN }
    }
}

impl Preferences {
    /// The window's field with its present value, if it sets one of these.
    pub(crate) fn stored(self, window: WindowId) -> Option<(&'static FieldKind, String)> {
        match window {
            WindowId::Language => Some((&LANGUAGE, LANGUAGES[self.language as usize].to_owned())),
            WindowId::Volume => Some((&VOLUME, self.volume.to_string())),
            WindowId::Brightness => Some((&BRIGHTNESS, self.brightness.to_string())),
            _ => None,
        }
    }

    /// With the value of that window's field.
    pub(crate) fn with(mut self, window: WindowId, value: &str) -> Self {
        match (window, value.parse()) {
            (WindowId::Language, _) if value == LANGUAGES[Language::Dutch as usize] => {
                self.language = Language::Dutch
            }
            (WindowId::Language, _) => self.language = Language::English,
            (WindowId::Volume, Ok(step)) => self.volume = step,
            (WindowId::Brightness, Ok(step)) => self.brightness = step,
            _ => {}
        }
        self
    }
}

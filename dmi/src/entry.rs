//! Typing into a window's fields, and the checks on accepting a value (10.3).

use etcs_proto::driver_request::Request;
use etcs_proto::window::Kind;
use etcs_proto::{Button, Colour, Echo, EvcState, Field};

use crate::button::{button, slotted};
use crate::fields::{self, FieldKind, MAX_SPEED, Values};
use crate::windows::WindowId;

/// 10.3.5.17: the characters under each key.
const KEYS: [&str; 10] = ["0", "1", "2abc", "3def", "4ghi", "5jkl", "6mno", "7pqrs", "8tuv", "9wxyz"];

/// The fields of one window. A menu has none.
pub(crate) struct Entry {
    window: WindowId,
    inputs: Vec<Input>,
    selected: usize,
}

struct Input {
    kind: &'static FieldKind,
    value: String,
    state: InputState,
    /// The top of its operational range.
    usual_limit: Option<u32>,
}

/// Figure 97, and the outcomes of figure 98.
#[derive(Clone, Copy, PartialEq)]
enum InputState {
    Proposed,
    Typing,
    Accepted,
    OutOfTechnicalRange,
    OutOfOperationalRange,
}

impl Input {
    fn holds_data(&self) -> bool {
        matches!(self.state, InputState::Proposed | InputState::Accepted)
            && self.kind.values.admit(&self.value)
    }

    fn accept(&mut self) {
        let number = self.value.parse::<u32>().ok();
        let unusual = self.usual_limit.is_some_and(|limit| number > Some(limit));
        self.state = match self.state {
            _ if !self.kind.values.admit(&self.value) => InputState::OutOfTechnicalRange,
            InputState::Proposed | InputState::Typing if unusual => InputState::OutOfOperationalRange,
            _ => InputState::Accepted,
        };
        // 5.1.4.1.
        if let (Values::Number { .. }, Some(number)) = (&self.kind.values, number) {
            self.value = number.to_string();
        }
    }

    fn press(&mut self, key: &str) {
        // 10.3.1.19.
        if std::mem::replace(&mut self.state, InputState::Typing) != InputState::Typing {
            self.value.clear();
        }
        match (&self.kind.values, key) {
            (Values::Choice(keys), _) => {
                self.value = keys.iter().filter(|row| row.1 == key).map(|row| row.2).collect()
            }
            (_, "key-delete") => drop(self.value.pop()),
            (_, "key-next-letter") => {
                let next = self.value.pop().and_then(|last| {
                    let key = KEYS.iter().find(|key| key.contains(last))?;
                    key.chars().cycle().skip_while(|&character| character != last).nth(1)
                });
                self.value.extend(next);
            }
            (values, _) if self.value.len() < values.longest() => self.value.extend(key.chars().last()),
            _ => {}
        }
    }

    /// 10.3.5.15 and 10.3.5.17.
    fn add_keyboard(&self, buttons: &mut Vec<Button>) {
        if let Values::Choice(keys) = self.kind.values {
            return buttons.extend(keys.iter().map(|&(slot, id, label)| slotted(slot, id, label, true)));
        }
        let letters = matches!(self.kind.values, Values::Alphanumeric(_));
        for (digit, key) in (0..).zip(KEYS) {
            let label = format!("{digit} {}", if letters { &key[1..] } else { "" });
            buttons.push(slotted(
                if digit == 0 { 11 } else { digit },
                &format!("key-{digit}"),
                label.trim_end(),
                true,
            ));
        }
        buttons.extend([slotted(10, "key-delete", "Del", true), slotted(12, "key-dot", ".", false)]);
        if letters {
            buttons.push(button("key-next-letter", "Next letter", self.state == InputState::Typing));
        }
    }
}

impl Entry {
    pub(crate) fn new(window: WindowId, state: &EvcState, max_speed_kmh: u32) -> Self {
        let inputs = fields::stored(window, state).into_iter().map(|(kind, mut value)| {
            let usual_limit = (kind.id == MAX_SPEED.id).then_some(max_speed_kmh);
            if let Some(limit) = usual_limit.filter(|_| value.is_empty()) {
                value = (limit - limit % 5).to_string();
            }
            Input { kind, value, state: InputState::Proposed, usual_limit }
        });
        Self { window, inputs: inputs.collect(), selected: 0 }
    }

    pub(crate) fn window(&self) -> WindowId {
        self.window
    }

    /// Takes a touch on an enabled key or field, and tells whether that finishes the entry.
    pub(crate) fn touch(&mut self, id: &str) -> bool {
        let touched = self.inputs.iter().position(|input| id.strip_prefix("field-") == Some(input.kind.id));
        let Some(input) = self.inputs.get_mut(self.selected) else { return false };
        match touched {
            None if id == "entry-complete" => return true,
            None => input.press(id),
            Some(index) if index == self.selected => {
                input.accept();
                if input.state == InputState::Accepted {
                    // 10.3.1.24, 10.3.1.25 and 11.7.1.5.
                    self.selected = (index + 1) % self.inputs.len();
                    return self.window.kind() != Kind::FullEntry;
                }
            }
            Some(index) => {
                // 10.3.1.20.
                if !input.holds_data() {
                    input.value.clear();
                    input.state = InputState::Proposed;
                }
                self.selected = index;
            }
        }
        false
    }

    pub(crate) fn request(&self) -> Option<Request> {
        let value = |kind: &FieldKind| self.inputs.iter().find(|input| input.kind.id == kind.id);
        fields::request(self.window, |kind| value(kind).map(|input| input.value.as_str()))
    }

    pub(crate) fn says_yes(&self) -> bool {
        self.inputs.iter().all(|input| input.value == fields::YES)
    }

    pub(crate) fn fields(&self) -> Vec<Field> {
        let fields = self.inputs.iter().enumerate().map(|(index, input)| Field {
            id: input.kind.id.to_owned(),
            label: input.kind.label.to_owned(),
            value: input.value.clone(),
            selected: index == self.selected,
            accepted: input.state == InputState::Accepted,
        });
        fields.collect()
    }

    /// 10.3.3.5 and 10.3.4.
    pub(crate) fn echoes(&self) -> Vec<Echo> {
        let echoes = self.inputs.iter().map(|input| {
            let (value, colour) = match input.state {
                InputState::OutOfTechnicalRange => ("++++", Colour::Red),
                InputState::OutOfOperationalRange => ("++++", Colour::Yellow),
                InputState::Accepted => (input.value.as_str(), Colour::White),
                InputState::Proposed | InputState::Typing => (input.value.as_str(), Colour::Grey),
            };
            Echo { label: input.kind.label.to_owned(), value: value.to_owned(), colour: colour.into() }
        });
        echoes.collect()
    }

    pub(crate) fn add_buttons(&self, buttons: &mut Vec<Button>) {
        let Some(selected) = self.inputs.get(self.selected) else { return };
        selected.add_keyboard(buttons);
        for (index, input) in self.inputs.iter().enumerate() {
            let refused = input.value.is_empty() || input.state == InputState::OutOfTechnicalRange;
            let enabled = index != self.selected || !refused;
            // 10.3.4.5.5.
            let delayed = input.state == InputState::OutOfOperationalRange;
            buttons.push(Button {
                delayed,
                ..button(&format!("field-{}", input.kind.id), input.kind.label, enabled)
            });
        }
        if self.window.kind() == Kind::FullEntry {
            // 10.3.5.9.
            buttons.push(button("entry-complete", "Yes", self.inputs.iter().all(Input::holds_data)));
        }
    }
}

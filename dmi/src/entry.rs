//! Typing into a window's fields, and the checks on accepting a value (10.3).

use etcs_proto::driver_request::Request;
use etcs_proto::window::Kind;
use etcs_proto::{Button, Colour, Echo, EvcState, Field};

use crate::button::button;
use crate::fields::{self, FieldKind, MAX_SPEED};
use crate::keyboard::Values;
use crate::preferences::Preferences;
use crate::windows::WindowId;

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
        self.kind.values.press(key, &mut self.value);
    }
}

impl Entry {
    pub(crate) fn new(
        window: WindowId,
        state: &EvcState,
        preferences: Preferences,
        max_speed_kmh: u32,
    ) -> Self {
        let stored = fields::stored(window, state).into_iter().chain(preferences.stored(window));
        let inputs = stored.map(|(kind, mut value)| {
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
            Some(index) => self.select(index),
        }
        false
    }

    fn select(&mut self, index: usize) {
        // 10.3.1.20.
        let left = &mut self.inputs[std::mem::replace(&mut self.selected, index)];
        if !left.holds_data() {
            left.value.clear();
            left.state = InputState::Proposed;
        }
    }

    /// The page of the selected field, and the last one.
    pub(crate) fn pages(&self) -> (usize, usize) {
        let page = |input: Option<&Input>| input.map_or(0, |input| input.kind.page);
        (page(self.inputs.get(self.selected)), page(self.inputs.last()))
    }

    pub(crate) fn turn_to(&mut self, page: usize) {
        if let Some(first) = self.inputs.iter().position(|input| input.kind.page == page) {
            self.select(first);
        }
    }

    /// 10.3.4.2.4 and 10.3.4.5.4.
    pub(crate) fn has_refused(&self) -> bool {
        let refused = [InputState::OutOfTechnicalRange, InputState::OutOfOperationalRange];
        self.inputs.iter().any(|input| refused.contains(&input.state))
    }

    /// Of the selected field.
    pub(crate) fn value(&self) -> &str {
        self.inputs.get(self.selected).map_or("", |input| &input.value)
    }

    pub(crate) fn request(&self) -> Option<Request> {
        let value = |kind: &FieldKind| self.inputs.iter().find(|input| input.kind.id == kind.id);
        fields::request(self.window, |kind| value(kind).map(|input| input.value.as_str()))
    }

    pub(crate) fn fields(&self) -> Vec<Field> {
        let page = self.pages().0;
        let mut rows = 1..;
        let fields = self.inputs.iter().enumerate().map(|(index, input)| Field {
            row: if input.kind.page == page { rows.next().unwrap_or_default() } else { 0 },
            text: input.value.clone(),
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
            Echo {
                label: input.kind.label.to_owned(),
                value: value.to_owned(),
                colour: colour.into(),
                new_topic: false,
            }
        });
        echoes.collect()
    }

    pub(crate) fn add_buttons(&self, buttons: &mut Vec<Button>) {
        let Some(selected) = self.inputs.get(self.selected) else { return };
        buttons.extend(selected.kind.values.keys(selected.state == InputState::Typing));
        for (index, input) in
            self.inputs.iter().enumerate().filter(|(_, it)| it.kind.page == selected.kind.page)
        {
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

//! Which window is in front: the dialogue sequences of 11.7.

use etcs_proto::driver_request::{Request, Selection};
use etcs_proto::evc_state::{Connection, StartUp};
use etcs_proto::window::Kind;
use etcs_proto::{Button, EvcState, Level, Mode, Window};
use etcs_units::{Seconds, Tick};

use crate::button::button;
use crate::entry::Entry;
use crate::windows::{self, WindowId};

/// A request and its answer each take a tick.
const ROUND_TRIP: Seconds = Seconds::from_secs(0.2);
/// An EVC whose state stays the same for this long has nothing to say to a request.
const ANSWER_LIMIT: Seconds = Seconds::from_secs(0.4);

pub(crate) struct Dialogue {
    max_speed_kmh: u32,
    front: Option<Entry>,
    /// The train data behind the validation window.
    unvalidated: Option<Entry>,
    /// In the Start Up sequence, before S10.
    starting: bool,
    asked: Option<Asked>,
}

/// A request whose outcome decides the next window. No button of a window works meanwhile.
struct Asked {
    at: Tick,
    /// The EVC has answered, though it may itself be waiting for the RBC.
    answered: bool,
    next: Next,
}

#[derive(Clone, Copy)]
enum Next {
    Window(Option<WindowId>),
    AfterLevel,
    AfterTrainData,
    AfterStart,
    AfterShunting,
}

impl Dialogue {
    pub(crate) fn new(max_speed_kmh: u32) -> Self {
        Self { max_speed_kmh, front: None, unvalidated: None, starting: false, asked: None }
    }

    pub(crate) fn restart(&mut self, state: &EvcState) {
        *self = Self { starting: state.mode() == Mode::Sb, ..Self::new(self.max_speed_kmh) };
    }

    /// Notes that the EVC's state has changed.
    pub(crate) fn hear(&mut self, now: Tick) {
        if let Some(asked) = &mut self.asked {
            asked.answered |= now >= asked.at + ROUND_TRIP;
        }
    }

    pub(crate) fn deadline(&self) -> Tick {
        self.asked
            .as_ref()
            .filter(|asked| !asked.answered)
            .map_or(Tick::NEVER, |asked| asked.at + ANSWER_LIMIT)
    }

    /// 11.7.1.8 and 11.7.1.9.
    pub(crate) fn holds_prompts(&self) -> bool {
        self.starting || self.shown().is_some_and(WindowId::takes_data)
    }

    pub(crate) fn fills_display(&self) -> bool {
        self.shown().is_some_and(|window| matches!(window.kind(), Kind::FullEntry | Kind::Validation))
    }

    fn shown(&self) -> Option<WindowId> {
        self.front.as_ref().map(Entry::window)
    }

    fn open(&mut self, window: Option<WindowId>, state: &EvcState) {
        if window != self.shown() {
            self.front = window.map(|window| Entry::new(window, state, self.max_speed_kmh));
            self.unvalidated = None;
        }
    }

    /// Moves on as far as the EVC's state allows.
    pub(crate) fn follow(&mut self, now: Tick, state: &EvcState) {
        self.starting |= state.start_up() != StartUp::None;
        if let Some(asked) = &mut self.asked {
            asked.answered |= now >= asked.at + ANSWER_LIMIT;
            if !asked.answered {
                return;
            }
            let next = asked.next;
            // D6 of table 50 comes before the wait for the RBC, and a question must not hide behind that wait.
            let number_due = matches!(next, Next::AfterTrainData) && !state.running_number_valid;
            let questioned = !state.prompts.is_empty() || state.track_ahead_free_asked;
            if state.waiting && !number_due && !questioned {
                return self.open(Some(WindowId::Main), state);
            }
            self.asked = None;
            self.front = None;
            self.open(next.window(state), state);
        }
        if self.starting {
            return self.follow_start_up(state);
        }
        // 11.7.1.7 and 11.7.1.9.
        if let Some(window) = self.shown().filter(|window| window.takes_data())
            && !(window.is_enabled(state) && state.prompts.is_empty())
        {
            self.open(window.parent(), state);
        }
    }

    /// Table 49.
    fn follow_start_up(&mut self, state: &EvcState) {
        let window = match state.start_up() {
            _ if state.waiting => WindowId::Main,
            StartUp::DriverId => WindowId::DriverId,
            StartUp::Level => WindowId::Level,
            StartUp::RbcContact if self.shown() == Some(WindowId::RbcData) => WindowId::RbcData,
            StartUp::RbcContact => WindowId::RbcContact,
            StartUp::None => {
                self.starting = false;
                WindowId::Main
            }
        };
        self.open(Some(window), state);
    }

    /// Takes a touch on an enabled button.
    pub(crate) fn touch(&mut self, now: Tick, id: &str, state: &EvcState) -> Option<Request> {
        let main = Next::Window(Some(WindowId::Main));
        let select = |selection: Selection, next| (Request::Select(selection.into()), next);
        let (request, next) = match id {
            "start" => select(Selection::Start, Next::AfterStart),
            "shunting" => select(Selection::Shunting, Next::AfterShunting),
            "exit-shunting" => select(Selection::ExitShunting, main),
            "contact-last-rbc" => select(Selection::ContactLastRbc, main),
            "non-leading" => select(Selection::NonLeading, Next::Window(None)),
            "maintain-shunting" => select(Selection::MaintainShunting, Next::Window(None)),
            "eoa" => select(Selection::Override, Next::Window(None)),
            "close" => {
                self.open(self.shown()?.parent(), state);
                return None;
            }
            _ if let Some(window) = WindowId::find(id) => {
                self.open(Some(window), state);
                return None;
            }
            _ => self.enter(id, state)?,
        };
        self.asked = Some(Asked { at: now, answered: false, next });
        Some(request)
    }

    /// Passes a touch to the fields, and gives the request if that finishes them.
    fn enter(&mut self, id: &str, state: &EvcState) -> Option<(Request, Next)> {
        let entry = self.front.as_mut()?;
        if !entry.touch(id) {
            return None;
        }
        match entry.window() {
            WindowId::TrainData => {
                let validation = Entry::new(WindowId::TrainDataValidation, state, self.max_speed_kmh);
                self.unvalidated = self.front.replace(validation);
                None
            }
            WindowId::TrainDataValidation if entry.says_yes() => {
                Some((self.unvalidated.as_ref()?.request()?, Next::AfterTrainData))
            }
            WindowId::TrainDataValidation => {
                self.front = self.unvalidated.take();
                None
            }
            WindowId::Level => Some((entry.request()?, Next::AfterLevel)),
            WindowId::RbcData => Some((entry.request()?, Next::Window(Some(WindowId::Main)))),
            window => Some((entry.request()?, Next::Window(window.parent()))),
        }
    }

    /// The window in front, whose buttons are added to `buttons`.
    pub(crate) fn window(&self, state: &EvcState, buttons: &mut Vec<Button>) -> Option<Window> {
        let entry = self.front.as_ref()?;
        let window = entry.window();
        let waiting = state.waiting && window == WindowId::Main;
        let mut own = window.menu(state);
        entry.add_buttons(&mut own);
        // 11.2.1.4 and its kin.
        let prompting = !state.prompts.is_empty() && !self.starting;
        if self.asked.is_some() || waiting || prompting {
            own.iter_mut().for_each(|button| button.enabled = false);
        }
        buttons.append(&mut own);
        // 11.7.2.2 and 11.7.3.2.
        let closes = self.asked.is_none() && (!self.starting || window == WindowId::RbcData);
        buttons.push(button("close", "Close", closes));
        Some(Window {
            id: window.id().to_owned(),
            title: window.title().to_owned(),
            kind: window.kind().into(),
            fields: entry.fields(),
            echoes: match window.kind() {
                Kind::DataView => windows::data_view(state),
                Kind::FullEntry | Kind::Validation => self.unvalidated.as_ref().unwrap_or(entry).echoes(),
                Kind::Menu | Kind::SingleEntry => Vec::new(),
            },
            waiting,
        })
    }
}

impl Next {
    /// Tables 50 and 51.
    fn window(self, state: &EvcState) -> Option<WindowId> {
        let in_level_2 = state.level() == Level::Two;
        match self {
            Self::Window(window) => window,
            Self::AfterLevel if in_level_2 && state.connection() == Connection::None => {
                Some(WindowId::RbcContact)
            }
            Self::AfterTrainData if !state.running_number_valid => Some(WindowId::RunningNumber),
            Self::AfterStart if state.connection() != Connection::Lost || !state.prompts.is_empty() => None,
            Self::AfterShunting if matches!(state.mode(), Mode::Sh | Mode::Tr) => None,
            _ => Some(WindowId::Main),
        }
    }
}

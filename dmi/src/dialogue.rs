//! Which window is in front: the dialogue sequences of 11.7.

mod asked;
mod window;

use etcs_proto::driver_request::{self, Request, Selection};
use etcs_proto::evc_state::StartUp;
use etcs_proto::window::Kind;
use etcs_proto::{EvcState, Mode};
use etcs_units::Tick;

use crate::entry::Entry;
use crate::fields::YES;
use crate::preferences::Preferences;
use crate::windows::WindowId;
use asked::{Asked, Next};

pub(crate) struct Dialogue {
    max_speed_kmh: u32,
    preferences: Preferences,
    front: Option<Entry>,
    /// Of the Data view.
    page: usize,
    /// The data behind a validation window.
    unvalidated: Option<Entry>,
    /// In the Start Up sequence, before S10.
    starting: bool,
    asked: Option<Asked>,
    /// The level that was entered has tripped the train, and Radio data follows the acknowledgement (table 50, D5).
    tripped_by_level: bool,
}

impl Dialogue {
    pub(crate) fn new(max_speed_kmh: u32) -> Self {
        let preferences = Preferences::default();
        Self {
            max_speed_kmh,
            preferences,
            front: None,
            page: 0,
            unvalidated: None,
            starting: false,
            asked: None,
            tripped_by_level: false,
        }
    }

    pub(crate) fn restart(&mut self, state: &EvcState) {
        *self = Self {
            starting: state.mode() == Mode::Sb,
            preferences: self.preferences,
            ..Self::new(self.max_speed_kmh)
        };
    }

    /// Notes that the EVC's state has changed.
    pub(crate) fn hear(&mut self, now: Tick) {
        self.asked.iter_mut().for_each(|asked| asked.hear(now));
    }

    pub(crate) fn deadline(&self) -> Tick {
        self.asked.as_ref().map_or(Tick::NEVER, Asked::deadline)
    }

    /// 11.7.1.8 and 11.7.1.9.
    pub(crate) fn holds_prompts(&self) -> bool {
        self.starting || self.shown().is_some_and(WindowId::takes_data)
    }

    /// The EVC brakes a train that moves during these (SUBSET-026 3.18.3.3.1 and 4.4.11.1.5.1).
    pub(crate) fn guarded_entry(&self) -> driver_request::Entry {
        match self.shown() {
            Some(WindowId::TrainData | WindowId::TrainDataValidation) => driver_request::Entry::TrainData,
            Some(WindowId::SrLimits) => driver_request::Entry::StaffResponsibleLimits,
            _ => driver_request::Entry::None,
        }
    }

    pub(crate) fn fills_display(&self) -> bool {
        self.shown().is_some_and(|window| matches!(window.kind(), Kind::FullEntry | Kind::Validation))
    }

    fn shown(&self) -> Option<WindowId> {
        self.front.as_ref().map(Entry::window)
    }

    fn open(&mut self, window: Option<WindowId>, state: &EvcState) {
        if window != self.shown() {
            self.front = window.map(|window| self.entry(window, state));
            (self.unvalidated, self.page) = (None, 0);
        }
    }

    fn entry(&self, window: WindowId, state: &EvcState) -> Entry {
        Entry::new(window, state, self.preferences, self.max_speed_kmh)
    }

    /// Moves on as far as the EVC's state allows.
    pub(crate) fn follow(&mut self, now: Tick, state: &EvcState) {
        self.starting |= state.start_up() != StartUp::None;
        if let Some(asked) = &mut self.asked {
            asked.advance(now);
            if !asked.is_answered() {
                return;
            }
            let next = asked.next;
            if asked.awaits_rbc(state) {
                return self.open(Some(WindowId::Main), state);
            }
            self.asked = None;
            self.front = None;
            self.tripped_by_level = matches!(next, Next::AfterLevel) && state.mode() == Mode::Tr;
            self.open(next.window(state), state);
        }
        if state.mode() != Mode::Tr && std::mem::take(&mut self.tripped_by_level) {
            self.open(Some(WindowId::RbcContact), state);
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
            step if self.shown().is_some_and(|window| window.is_detour_from(step)) => return,
            StartUp::DriverId => WindowId::DriverId,
            StartUp::Level => WindowId::Level,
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
        let select = |selection: Selection, next| (Request::Select(selection.into()), next);
        let (request, next) = match id {
            "start" => select(Selection::Start, Next::AfterStart),
            "shunting" => select(Selection::Shunting, Next::AfterShunting),
            "exit-shunting" => select(Selection::ExitShunting, Next::Window(Some(WindowId::Main))),
            "contact-last-rbc" => select(Selection::ContactLastRbc, Next::AfterCall),
            "short-number" => select(Selection::ShortNumber, Next::AfterCall),
            "radio-network" => select(Selection::RadioNetwork, Next::Window(Some(WindowId::RadioNetwork))),
            "train-integrity" => select(Selection::TrainIntegrity, Next::Window(None)),
            "non-leading" => select(Selection::NonLeading, Next::Window(None)),
            "maintain-shunting" => select(Selection::MaintainShunting, Next::Window(None)),
            "eoa" => select(Selection::Override, Next::Window(None)),
            "close" => {
                self.open(self.shown()?.parent(), state);
                return None;
            }
            "previous" | "next" => {
                let (page, _) = self.pages(state);
                self.page = if id == "next" { page + 1 } else { page - 1 };
                self.front.as_mut()?.turn_to(self.page);
                return None;
            }
            _ if let Some(window) = WindowId::find(id) => {
                // Table 68.
                let ends_refusal = state.shows_refusal && self.shown() == Some(WindowId::Main);
                self.open(Some(window), state);
                return ends_refusal.then_some(Request::Select(Selection::WindowUnderMain.into()));
            }
            _ => self.enter(id, state)?,
        };
        self.asked = Some(Asked::new(now, next));
        Some(request)
    }

    /// Passes a touch to the fields, and gives the request if that finishes them.
    fn enter(&mut self, id: &str, state: &EvcState) -> Option<(Request, Next)> {
        let entry = self.front.as_mut()?;
        if !entry.touch(id) {
            return None;
        }
        let window = entry.window();
        if let Some(validation) = window.validation() {
            self.unvalidated = self.front.replace(self.entry(validation, state));
            return None;
        }
        match window {
            _ if window.kind() == Kind::Validation && entry.value() != YES => {
                // Table 50, S3-1.
                self.front = self.unvalidated.take();
                self.front.as_mut()?.turn_to(0);
                None
            }
            WindowId::TrainDataValidation => {
                Some((self.unvalidated.as_ref()?.request()?, Next::AfterTrainData))
            }
            WindowId::Level => Some((entry.request()?, Next::AfterLevel)),
            WindowId::RbcData => Some((entry.request()?, Next::AfterCall)),
            // These go no further than the display.
            WindowId::Language | WindowId::Volume | WindowId::Brightness | WindowId::RadioNetwork => {
                self.preferences = self.preferences.with(window, entry.value());
                self.open(window.parent(), state);
                None
            }
            _ => Some((self.unvalidated.as_ref().unwrap_or(entry).request()?, Next::Window(window.parent()))),
        }
    }
}

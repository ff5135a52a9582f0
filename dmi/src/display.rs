//! The display as a whole: what the EVC last said, whether it still speaks, and what a touch does.

mod screen;

use std::mem::take;

use etcs_proto::driver_request::{Entry, Request, Selection};
use etcs_proto::prompt::Subject;
use etcs_proto::{Cab, EvcDisplay, EvcState, Gauge, Mode, Planning, Prompt, SpeedInfo};
use etcs_units::{Seconds, Speed, Tick};

use crate::dialogue::Dialogue;
use crate::gauge;
use crate::orders::Orders;
use crate::planning::{self, Outlook, RANGES_M};
use crate::prospect::Prospect;
use crate::symbols::tunnel_stopping_area;

/// The EVC speaks at least every second. The specification leaves this limit open.
const SILENCE_LIMIT: Seconds = Seconds::from_secs(2.0);
/// 5.4.1.9, 11.7.1.8 and 11.7.1.9.
const PROMPT_PAUSE: Seconds = Seconds::from_secs(1.0);
/// 4000 m, as in the specification's figures.
const FIRST_RANGE: usize = 2;

/// The costly parts that must be built again.
#[derive(Clone, Copy, Default)]
pub(crate) struct Changes {
    pub(crate) screen: bool,
    pub(crate) planning: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Health {
    Dark,
    Working,
    Failed,
}

pub(crate) struct Display {
    dial_kmh: u32,
    open_desk: Cab,
    powered: bool,
    health: Health,
    fails_at: Tick,
    speed: SpeedInfo,
    state: EvcState,
    planning: Planning,
    prospect: Prospect,
    orders: Orders,
    dialogue: Dialogue,
    /// What the EVC takes to be open. After a restart that is not known.
    pub(crate) told_entry: Option<Entry>,
    /// No acknowledgement is offered until then.
    prompts_paused: Option<Tick>,
    toggled_on: bool,
    tunnel_shown: bool,
    has_keys: bool,
    /// Set before the desk is opened.
    pub(crate) takes_cab_limit: bool,
    range: usize,
    first_line: usize,
    changes: Changes,
}

impl Display {
    pub(crate) fn new(max_speed: Speed) -> Self {
        let max_speed_kmh = max_speed.kmh().round() as u32;
        Self {
            dial_kmh: gauge::dial_for(max_speed_kmh),
            open_desk: Cab::None,
            powered: true,
            health: Health::Dark,
            fails_at: Tick::NEVER,
            speed: SpeedInfo::default(),
            state: EvcState::default(),
            planning: Planning::default(),
            prospect: Prospect::default(),
            orders: Orders::default(),
            dialogue: Dialogue::new(max_speed_kmh),
            told_entry: Some(Entry::None),
            prompts_paused: None,
            toggled_on: false,
            tunnel_shown: false,
            has_keys: false,
            takes_cab_limit: false,
            range: FIRST_RANGE,
            first_line: 0,
            changes: Changes::default(),
        }
    }

    pub(crate) fn open_desk(&self) -> Cab {
        self.open_desk
    }

    /// What the EVC last said.
    pub(crate) fn news(&self) -> (&SpeedInfo, &EvcState) {
        (&self.speed, &self.state)
    }

    pub(crate) fn limits(&self) -> (&SpeedInfo, &Planning) {
        (&self.speed, &self.planning)
    }

    pub(crate) fn fit_keys(&mut self, has_keys: bool) {
        self.changes.screen |= std::mem::replace(&mut self.has_keys, has_keys) != has_keys;
    }

    pub(crate) fn switch(&mut self, now: Tick, open_desk: Cab, powered: bool) {
        if (open_desk, powered) != (self.open_desk, self.powered) {
            (self.open_desk, self.powered) = (open_desk, powered);
            self.fails_at = now + SILENCE_LIMIT;
            self.changes.screen = true;
        }
    }

    pub(crate) fn hear(&mut self, now: Tick, update: &EvcDisplay) {
        if let Some(state) = update.state.as_deref().filter(|state| **state != self.state) {
            // 8.2.2.4.5.
            self.toggled_on &= state.mode == self.state.mode;
            if state.texts != self.state.texts || state.prompts != self.state.prompts {
                self.first_line = 0;
            }
            self.state.clone_from(state);
            self.orders.follow(state);
            self.dialogue.hear(now);
            self.changes.screen = true;
        }
        if let Some(planning) = update.planning.as_deref().filter(|planning| **planning != self.planning) {
            self.planning = if planning::is_sound(planning) { planning.clone() } else { Planning::default() };
            self.look_ahead();
        }
        match update.speed.as_ref().map(gauge::drawable) {
            // Nonsense counts as silence, so that an old speed does not stand for long.
            Some(None) => return,
            Some(Some(speed)) => self.speed = speed,
            None => {}
        }
        if !self.prospect.holds_for(self.speed.doubt_m) {
            self.look_ahead();
        }
        self.fails_at = now + SILENCE_LIMIT;
    }

    fn look_ahead(&mut self) {
        self.prospect = Prospect::new(&self.planning, self.speed.doubt_m);
        self.changes.planning = true;
    }

    /// Lets time and the EVC's news take effect.
    pub(crate) fn advance(&mut self, now: Tick) {
        let health = match self.open_desk {
            desk if desk == Cab::None || !self.powered => Health::Dark,
            _ if now >= self.fails_at => Health::Failed,
            desk if desk == self.state.open_desk() => Health::Working,
            _ => Health::Dark,
        };
        if health != self.health {
            self.health = health;
            self.dialogue.restart(&self.state);
            self.changes.screen = true;
        }
        self.changes.screen |= self.prompts_paused.take_if(|until| now >= *until).is_some();
        self.changes.screen |= now >= self.dialogue.deadline();
        if self.changes.screen && health == Health::Working {
            let held = self.dialogue.holds_prompts();
            self.dialogue.follow(now, &self.state);
            if held && !self.dialogue.holds_prompts() && !self.state.prompts.is_empty() {
                self.prompts_paused = Some(now + PROMPT_PAUSE);
            }
        }
    }

    pub(crate) fn deadline(&self, now: Tick) -> Tick {
        let watching = self.open_desk != Cab::None && self.powered && now < self.fails_at;
        let failure = if watching { self.fails_at } else { Tick::NEVER };
        failure.min(self.prompts_paused.unwrap_or(Tick::NEVER)).min(self.dialogue.deadline())
    }

    /// In Stand By the standstill is supervised anyway.
    pub(crate) fn entry_news(&mut self) -> Option<Request> {
        let entry = if self.state.mode() == Mode::Sb { Entry::None } else { self.dialogue.guarded_entry() };
        (self.told_entry.replace(entry) != Some(entry)).then_some(Request::Entering(entry.into()))
    }

    pub(crate) fn prefetch(&self) {
        etcs_units::prefetch(&*self.prospect.planning.speeds);
    }

    pub(crate) fn take_changes(&mut self) -> Changes {
        take(&mut self.changes)
    }

    /// Does nothing unless that button is on the screen and enabled.
    pub(crate) fn touch(&mut self, now: Tick, id: &str) -> Option<Request> {
        self.advance(now);
        self.screen(self.open_desk).buttons.iter().find(|button| button.enabled && button.id == id)?;
        self.changes.screen = true;
        match id {
            "acknowledge" => {
                let subject = self.offered();
                self.prompts_paused = Some(now + PROMPT_PAUSE);
                return Some(Request::Acknowledge(Prompt { subject }));
            }
            "track-ahead-free" => return Some(Request::Select(Selection::TrackAheadFree.into())),
            "toggle-speeds" => self.toggled_on = !self.toggled_on,
            "toggle-tunnel" => self.tunnel_shown = !self.tunnel_shown,
            "text-up" => self.first_line -= 1,
            "text-down" => self.first_line += 1,
            "scale-up" => self.range -= 1,
            "scale-down" => self.range += 1,
            _ => return self.dialogue.touch(now, id, &self.state),
        }
        None
    }

    pub(crate) fn works_in(&self, cab: Cab) -> bool {
        self.health == Health::Working && cab == self.open_desk
    }

    pub(crate) fn gauge(&self, cab: Cab) -> Gauge {
        if !self.works_in(cab) {
            return Gauge::default();
        }
        let gauge = gauge::gauge(&self.speed, self.state.mode(), self.toggled_on, self.dial_kmh);
        let indicated = self.outlook(cab).zip(gauge.indication_m.and(self.speed.indication_target_m));
        // 8.2.3.6.8.
        let tunnel = tunnel_stopping_area(&self.state).filter(|area| area.announced && self.tunnel_shown);
        Gauge {
            indicated_step: indicated.and_then(|(outlook, target_m)| outlook.step_at(target_m)),
            tunnel_distance_m: tunnel.map(|area| (area.at_m - self.speed.front_m).min(99_999.0) as u32),
            ..gauge
        }
    }

    /// 8.3.1.1.
    pub(crate) fn outlook(&self, cab: Cab) -> Option<Outlook<'_>> {
        let mode = self.state.mode();
        (self.works_in(cab) && (mode == Mode::Fs || (mode == Mode::Os && self.toggled_on))).then(|| Outlook {
            planning: &self.prospect.planning,
            doubt_m: self.prospect.doubt_m,
            front_m: self.speed.front_m,
            range_m: RANGES_M[self.range],
        })
    }

    /// In the second that follows an acknowledgement, or that comes before one that had to wait.
    pub(crate) fn is_between_prompts(&self) -> bool {
        self.prompts_paused.is_some()
    }

    /// 5.4.1.7: one at a time, the oldest first.
    pub(crate) fn offered(&self) -> Option<Subject> {
        let held = self.is_between_prompts() || self.dialogue.holds_prompts();
        self.state.prompts.iter().find_map(|prompt| prompt.subject).filter(|_| !held)
    }
}

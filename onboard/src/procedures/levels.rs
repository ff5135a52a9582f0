//! Level transitions (5.10).

use etcs_proto::{Level, Mode};
use etcs_subset026 as language;
use etcs_units::{Distance, Tick};

use crate::brakes::Reason;
use crate::intake::Buffer;
use crate::modes::{SHUNTING, T_ACK};
use crate::{Evc, words};

/// Those levels of a table of priority that this EVC has, a bit for each. Once one is selected, their order is of no use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Table(u8);

impl Table {
    /// `selected` is among them, also where it only stands in for a level that this EVC lacks.
    pub(crate) fn new(selected: Level, codes: impl Iterator<Item = language::Level>) -> Self {
        Self(codes.filter_map(words::level).chain([selected]).fold(0, |bits, level| bits | 1 << level as u8))
    }

    fn has(self, level: Level) -> bool {
        self.0 & 1 << level as u8 != 0
    }
}

#[derive(Debug, Default)]
pub(crate) struct Levels {
    current: Level,
    valid: bool,
    /// The one that applies where the train is (5.10.2.8).
    table: Option<Table>,
    order: Option<Order>,
    /// An order that waits for the end of shunting (4.4.8.1.5), and when it came.
    deferred: Option<(Level, Table, Tick)>,
    /// The level to acknowledge, and when the brake is applied.
    prompt: Option<(Level, Tick)>,
    pub(crate) buffer: Buffer,
}

#[derive(Clone, Copy, Debug)]
struct Order {
    level: Level,
    table: Table,
    border: Distance,
    /// L_ACKLEVELTR
    window: Distance,
    prompted: bool,
}

impl Levels {
    pub(crate) fn new(stored: Option<Level>, valid: bool) -> Self {
        let current = stored.unwrap_or_default();
        Self { current, valid: valid && current != Level::Unspecified, ..Self::default() }
    }

    pub(crate) fn current(&self) -> Level {
        self.current
    }

    pub(crate) fn valid(&self) -> Level {
        if self.valid { self.current } else { Level::Unspecified }
    }

    /// The driver must confirm the level.
    pub(crate) fn doubt(&mut self) {
        self.valid = false;
    }

    /// 4.11.1.1: the train may have been moved into another area.
    pub(crate) fn forget_table(&mut self) {
        self.table = None;
    }

    /// 3.18.4.2.5
    pub(crate) fn may_choose(&self, level: Level) -> bool {
        self.table.is_none_or(|table| table.has(level))
    }

    /// None without a table.
    pub(crate) fn supported(&self) -> impl Iterator<Item = Level> + Clone {
        let table = self.table;
        [Level::Zero, Level::Ntc, Level::Two]
            .into_iter()
            .filter(move |&it| table.is_some_and(|table| table.has(it)))
    }

    pub(crate) fn announced(&self) -> Option<Level> {
        self.order.map(|order| order.level).filter(|&level| level != self.current)
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.order.is_none() && self.deferred.is_none() && self.prompt.is_none()
    }

    pub(crate) fn is_bound_for(&self, level: Level) -> bool {
        self.announced() == Some(level)
    }

    pub(crate) fn prompt(&self) -> Option<Level> {
        self.prompt.map(|(level, _)| level)
    }

    /// The driver is asked again if the border is still ahead.
    pub(crate) fn withdraw_prompt(&mut self) {
        if let (Some(_), Some(order)) = (self.prompt.take(), &mut self.order) {
            order.prompted = false;
        }
    }

    pub(crate) fn cancel_announcement(&mut self) {
        (self.order, self.buffer) = Default::default();
        self.withdraw_early_prompt();
    }

    /// The prompt for a border that has been passed stays.
    fn withdraw_early_prompt(&mut self) {
        self.prompt.take_if(|(_, deadline)| *deadline == Tick::NEVER);
    }
}

impl Evc {
    pub(crate) fn announce_level(&mut self, level: Level, table: Table, border: Distance, window: Distance) {
        if SHUNTING.has(self.mode) {
            return;
        }
        let former = self.levels.order.filter(|former| former.level == level);
        if former.is_none() {
            self.levels.cancel_announcement();
        }
        // The same transition, announced again, must not ask the driver again (5.10.4.1.3).
        let is_due = self.position.front().max >= border - window;
        let same = former.filter(|it| is_due || (it.border - border).abs() <= self.position.doubt() * 2.0);
        if same.is_none() {
            self.levels.withdraw_early_prompt();
        }
        self.levels.order =
            Some(Order { level, table, border, window, prompted: same.is_some_and(|it| it.prompted) });
    }

    /// An immediate order is carried out later in the tick, so the rest of its message waits for it (4.8.1.3.1).
    pub(crate) fn order_level(&mut self, level: Level, table: Table) {
        self.levels.deferred = SHUNTING.has(self.mode).then_some((level, table, self.clock.now()));
        self.announce_level(level, table, self.position.antenna().estimated, Distance::ZERO);
    }

    /// A conditional order lists the present level (5.10.1.6.1, 5.10.3.14.4).
    pub(crate) fn keep_level(&mut self, table: Table) {
        self.levels.deferred = None;
        if self.mode != Mode::Pt && self.levels.announced().is_none() {
            self.levels.table = Some(table);
        }
    }

    /// 4.8.3 [13]: outside level 2 it counts only together with the order into level 2.
    pub(crate) fn heeds_danger_for_shunting(&self) -> bool {
        self.levels.current == Level::Two
            || matches!(self.levels.deferred, Some((Level::Two, _, at)) if at == self.clock.now())
    }

    pub(crate) fn watch_level(&mut self) {
        if let Some((level, table, _)) = self.levels.deferred.take_if(|_| !SHUNTING.has(self.mode)) {
            self.order_level(level, table);
        }
        if let Some(order) = self.levels.order {
            self.approach_border(order);
        }
        // 4.12: a trip takes the place of this brake command.
        if self.mode != Mode::Tr
            && self.levels.prompt.is_some_and(|(_, deadline)| self.clock.is_due(deadline))
        {
            self.brake_for(Reason::LevelNotAcknowledged);
        }
    }

    fn approach_border(&mut self, order: Order) {
        let (front, from) = (self.position.front(), self.levels.current);
        // 5.10.4.4: only the way from level 0 into level 2 needs no acknowledgement.
        let asks = order.level != from && (from, order.level) != (Level::Zero, Level::Two);
        let has_driver =
            self.is_desk_open() && !matches!(self.mode, Mode::Nl | Mode::Pt) && self.levels.valid;
        let passed = front.estimated >= order.border;
        // 5.10.4.1.2: in Stand By the driver is asked only when the level changes.
        let is_due = passed || (self.mode != Mode::Sb && front.max >= order.border - order.window);
        if asks && has_driver && is_due && !order.prompted {
            self.levels.order = Some(Order { prompted: true, ..order });
            self.levels.prompt = Some((order.level, Tick::NEVER));
        }
        if passed {
            if let Some((_, deadline)) = &mut self.levels.prompt {
                *deadline = self.clock.after(T_ACK).min(*deadline);
            }
            self.levels.table = Some(order.table);
            self.switch_level(order.level, order.border);
        }
    }

    pub(crate) fn acknowledge_level(&mut self, level: Level) {
        if self.levels.prompt.take_if(|(asked, _)| *asked == level).is_some() {
            self.release_brake(Reason::LevelNotAcknowledged);
        }
    }

    pub(crate) fn switch_level(&mut self, level: Level, border: Distance) {
        let buffer = std::mem::take(&mut self.levels.buffer);
        self.levels.cancel_announcement();
        self.levels.valid = true;
        let left = std::mem::replace(&mut self.levels.current, level);
        if left == level {
            return;
        }
        if self.mode == Mode::Sb {
            // What the driver's Start has set going belongs to the former level.
            self.mode_prompt = None;
            self.radio.requests.settle();
        }
        self.texts.change_level(left);
        self.report_position();
        self.leave_rbc_area_at((level != Level::Two).then_some(border));
        if level == Level::Two {
            // 3.16.3.4.1.1: in a session, the silence counts from the last message.
            if !self.radio.is_in_session() {
                self.break_silence(self.clock.now());
            }
            self.release(buffer);
        } else {
            self.track.refuses_revocable_restrictions = false;
        }
    }
}

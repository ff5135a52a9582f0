//! The modes (chapter 4).

mod conditions;
mod deletion;
mod entry;
mod prompts;
mod table;

use etcs_proto::Mode::{self, *};

pub(crate) use prompts::{ModePrompt, T_ACK};
pub(crate) use table::Condition;
use table::TRANSITIONS;

use crate::Evc;

/// The modes in which the EVC hears nothing.
pub(crate) const OUT_OF_SERVICE: Modes = Modes::of(&[Np, Sf, Is]);
/// The modes that run on a movement authority.
pub(crate) const WITH_AUTHORITY: Modes = Modes::of(&[Fs, Ls, Os]);
/// Those, and Staff Responsible.
pub(crate) const IN_LEVEL_2: Modes = WITH_AUTHORITY.and(&[Sr]);
/// The modes in which a leading engine runs its mission, in any level.
pub(crate) const RUNNING: Modes = IN_LEVEL_2.and(&[Un, Sn]);
pub(crate) const SHUNTING: Modes = Modes::of(&[Sh, Ps]);

/// A set of modes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Modes(u32);

impl Modes {
    pub(crate) const ALL: Self = Self(u32::MAX);

    #[inline(always)]
    pub(crate) const fn of(mut modes: &[Mode]) -> Self {
        let mut set = 0;
        while let [first, rest @ ..] = modes {
            (set, modes) = (set | 1 << *first as u32, rest);
        }
        Self(set)
    }

    #[inline(always)]
    pub(crate) const fn and(self, more: &[Mode]) -> Self {
        Self(self.0 | Self::of(more).0)
    }

    pub(crate) const fn except(self, fewer: &[Mode]) -> Self {
        Self(self.0 & !Self::of(fewer).0)
    }

    pub(crate) const fn has(self, mode: Mode) -> bool {
        self.0 & 1 << mode as u32 != 0
    }
}

/// A set of transition conditions.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Conditions(u128);

impl Conditions {
    const fn of(conditions: &[Condition]) -> Self {
        match conditions {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    pub(crate) fn insert(&mut self, condition: Condition) {
        self.insert_if(condition, true);
    }

    fn insert_if(&mut self, condition: Condition, holds: bool) {
        self.0 |= u128::from(holds) << condition as u32;
    }

    fn has(self, condition: Condition) -> bool {
        self.0 & 1 << condition as u32 != 0
    }
}

/// For each mode, all conditions that lead out of it, so that a steady tick need not search the table.
const EXITS: [Conditions; u32::BITS as usize] = {
    let mut exits = [Conditions(0); u32::BITS as usize];
    let mut rows = TRANSITIONS;
    while let [(from, _, _, conditions), later @ ..] = rows {
        let mut modes = *from;
        while let [mode, others @ ..] = modes {
            exits[*mode as usize].0 |= Conditions::of(conditions).0;
            modes = others;
        }
        rows = later;
    }
    exits
};

/// The transition with the highest priority among those whose condition holds.
fn transition(mode: Mode, holding: Conditions) -> Option<(Mode, Condition)> {
    if EXITS[mode as usize].0 & holding.0 == 0 {
        return None;
    }
    let rows = TRANSITIONS.iter().filter(|(from, ..)| from.contains(&mode));
    let possible = rows.filter_map(|&(_, to, priority, conditions)| {
        conditions
            .iter()
            .find(|&&condition| holding.has(condition))
            .map(|&condition| (priority, to, condition))
    });
    possible.min_by_key(|&(priority, ..)| priority).map(|(_, to, condition)| (to, condition))
}

impl Evc {
    /// At most one transition a tick, so that each mode is shown and reported.
    pub(crate) fn change_mode(&mut self) {
        let events = std::mem::take(&mut self.events);
        if let Some((mode, condition)) = transition(self.mode, self.with_states(events)) {
            self.enter(mode, condition);
            self.clock.run_on();
        }
    }
}

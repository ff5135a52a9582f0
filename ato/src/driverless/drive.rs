//! The drive controller: the thesis's six states, which turn orders into a set speed and a direction.

use etcs_proto::Cab;
use etcs_proto::remedies::Remedy;
use etcs_units::{Speed, Tick};

use super::guards::Guards;

const STEP: Speed = Speed::from_kmh(1.0);
const TICKS_PER_STEP: u64 = 4;

/// Forward is towards end A.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DriveMode {
    Forward,
    Backward,
    Emergency,
}

impl DriveMode {
    pub(super) fn towards(cab: Cab) -> Self {
        if cab == Cab::B { Self::Backward } else { Self::Forward }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum DriveOrder {
    Speed(Speed),
    Mode(DriveMode),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    NoAction,
    AccelerateForwards,
    AccelerateBackwards,
    DecelerateForwards,
    DecelerateBackwards,
    Brake,
}

#[derive(Clone, Debug)]
pub(super) struct Drive {
    pub(super) state: State,
    pub(super) set: Speed,
    /// The end that leads.
    pub(super) cab: Cab,
    pub(super) mode: DriveMode,
    desired: Speed,
    newest_order: u32,
    next_step: Tick,
}

impl Drive {
    pub(super) const IDLE: Self = Self {
        state: State::NoAction,
        set: Speed::ZERO,
        cab: Cab::A,
        mode: DriveMode::Forward,
        desired: Speed::ZERO,
        newest_order: 0,
        next_step: Tick::ZERO,
    };

    pub(super) fn obey(&mut self, number: u32, order: DriveOrder, guards: &mut Guards) {
        if guards.catches(Remedy::SequenceNumbers, number < self.newest_order) {
            return;
        }
        self.newest_order = self.newest_order.max(number);
        match order {
            DriveOrder::Mode(DriveMode::Emergency) => {
                (self.mode, self.desired) = (DriveMode::Emergency, Speed::ZERO)
            }
            DriveOrder::Mode(mode) => self.mode = mode,
            DriveOrder::Speed(speed) => {
                let is_untimely = self.mode == DriveMode::Emergency && speed > Speed::ZERO;
                if !guards.catches(Remedy::NoPowerInEmergency, is_untimely) {
                    self.desired = speed;
                }
            }
        }
    }

    pub(super) fn step(&mut self, now: Tick, measured: Speed, guards: &Guards) {
        if self.mode == DriveMode::Emergency && self.desired == Speed::ZERO {
            (self.state, self.set) = (State::Brake, Speed::ZERO);
            return;
        }
        if self.state == State::Brake {
            (self.state, self.set) = (State::NoAction, measured);
        }
        let mut must_turn = self.mode == DriveMode::towards(self.cab.opposite());
        let stands = measured == Speed::ZERO && self.set == Speed::ZERO;
        if must_turn && (stands || !guards.has(Remedy::ReverseAtRest)) {
            (self.cab, must_turn) = (self.cab.opposite(), false);
        }
        let target = if must_turn { Speed::ZERO } else { self.desired };
        // Where the EVC has braked harder than the ramp, what is left of the ramp must not bring the power back.
        self.set = self.set.min(measured.max(target));
        self.state = match (self.cab, target - self.set) {
            (_, Speed::ZERO) => State::NoAction,
            (Cab::B, change) if change > Speed::ZERO => State::AccelerateBackwards,
            (Cab::B, _) => State::DecelerateBackwards,
            (_, change) if change > Speed::ZERO => State::AccelerateForwards,
            _ => State::DecelerateForwards,
        };
        if !guards.has(Remedy::SpeedRamp) {
            self.set = target;
        } else if self.state != State::NoAction && now >= self.next_step {
            self.set = target.clamp(self.set - STEP, self.set + STEP);
            self.next_step = Tick(now.0 + TICKS_PER_STEP);
        }
    }

    pub(super) fn is_accelerating(&self) -> bool {
        matches!(self.state, State::AccelerateForwards | State::AccelerateBackwards)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// Every state that any sequence of inputs reaches. Says whether one has power in an emergency, and whether one
    /// turns in motion.
    fn explore(fitted: &[Remedy]) -> (bool, bool) {
        let speeds = || [0.0, 1.0, 2.0, 3.0, 35.0, 70.0].map(Speed::from_kmh).into_iter();
        let modes = [DriveMode::Forward, DriveMode::Backward, DriveMode::Emergency].map(DriveOrder::Mode);
        let orders: Vec<_> = speeds().map(DriveOrder::Speed).chain(modes).map(Some).chain([None]).collect();
        let mut guards = Guards::default();
        guards.fitted = fitted.to_vec();
        let (mut open, mut seen, mut states) = (vec![Drive::IDLE], BTreeSet::new(), BTreeSet::new());
        let (mut powers, mut turns) = (false, false);
        while let Some(before) = open.pop() {
            let inputs = orders.iter().flat_map(|order| speeds().map(move |measured| (order, measured)));
            for ((order, measured), next_step) in inputs.flat_map(|it| [(it, Tick::ZERO), (it, Tick::NEVER)])
            {
                let mut drive = Drive { next_step, ..before.clone() };
                order.iter().for_each(|&order| drive.obey(0, order, &mut guards));
                drive.step(Tick::ZERO, measured, &guards);
                powers |= drive.mode == DriveMode::Emergency
                    && (drive.state, drive.set) != (State::Brake, Speed::ZERO);
                turns |= drive.cab != before.cab && measured > Speed::ZERO;
                assert!(drive.set >= Speed::ZERO);
                states.insert(drive.state as u8);
                let [set, desired] = [drive.set, drive.desired].map(|speed| speed.kmh().round() as u32);
                if seen.insert((drive.state as u8, drive.mode as u8, drive.cab, set, desired)) {
                    open.push(drive);
                }
            }
        }
        assert_eq!(states.len(), 6);
        (powers, turns)
    }

    #[test]
    fn no_inputs_give_power_in_an_emergency_or_a_reversal_in_motion() {
        use Remedy::{NoPowerInEmergency, ReverseAtRest, SpeedRamp};
        assert_eq!(explore(&[SpeedRamp, NoPowerInEmergency, ReverseAtRest]), (false, false));
        assert_eq!(explore(&[SpeedRamp, ReverseAtRest]), (true, false));
        assert_eq!(explore(&[SpeedRamp, NoPowerInEmergency]), (false, true));
    }
}

//! Service brake feedback: a driver who is braking already needs less build-up time (A.3.10).

use etcs_units::Seconds;

/// p0 - p1: the train starts to brake.
const BRAKING_DROP_KPA: f64 = 30.0;
/// p0 - p2: the times are locked.
const LOCKING_DROP_KPA: f64 = 60.0;
/// p0 - p3: the full service brake.
const FULL_DROP_KPA: f64 = 150.0;
const T_BS2_LOCKED: Seconds = Seconds::from_secs(2.0);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Feedback {
    #[default]
    Idle,
    /// This share of the build-up time remains.
    Active(f64),
    Locked,
}

impl Feedback {
    pub(crate) fn after(self, drop_kpa: f64) -> Self {
        if self == Self::Locked || drop_kpa >= LOCKING_DROP_KPA {
            Self::Locked
        } else if self != Self::Idle || drop_kpa >= BRAKING_DROP_KPA {
            Self::Active((1.0 - drop_kpa / FULL_DROP_KPA).min(1.0))
        } else {
            Self::Idle
        }
    }

    pub(crate) fn remaining_share(self) -> f64 {
        match self {
            Self::Idle => 1.0,
            Self::Active(share) => share,
            Self::Locked => 0.0,
        }
    }

    /// T_bs1 and T_bs2 (3.13.9.3.3.4)
    pub(crate) fn times(self, build_up: Seconds) -> (Seconds, Seconds) {
        let remaining = build_up * self.remaining_share();
        (remaining, remaining.max(T_BS2_LOCKED))
    }
}

/// Keeps a displayed value from rising because the feedback has moved the limits (3.13.10.4.8.1).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DisplayLock<T> {
    shown: Option<T>,
    locked: bool,
}

impl<T: Copy + PartialOrd> DisplayLock<T> {
    pub(crate) fn show(&mut self, computed: T, limits_moved: bool) -> T {
        let held = self.shown.filter(|&shown| (self.locked || limits_moved) && computed >= shown);
        self.locked = held.is_some();
        *self.shown.insert(held.unwrap_or(computed))
    }
}

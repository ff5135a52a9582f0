//! What the ATO has heard from the EVC.

use etcs_proto::speed_info::Monitoring;
use etcs_proto::{AtoSupervision, Mode, Planning, SpeedInfo};
use etcs_units::{Seconds, Speed, Tick};

/// The EVC speaks at least once a second while a desk is open.
const LONGEST_SILENCE: Seconds = Seconds::from_secs(1.5);

#[derive(Default)]
pub(super) struct Link {
    pub(super) mode: Mode,
    pub(super) brake_commanded: bool,
    speed: SpeedInfo,
    limits: Planning,
    /// The edition of the limits that it holds, and the one that the EVC has last sent.
    editions: (u32, u32),
    heard: Tick,
}

fn mps(kmh: f32) -> f64 {
    Speed::from_kmh(kmh.into()).mps()
}

impl Link {
    pub(super) fn hear(&mut self, now: Tick, message: &AtoSupervision, loses_limits: bool) {
        (self.mode, self.brake_commanded, self.heard) = (message.mode(), message.brake_commanded, now);
        (self.speed, self.editions.1) = (message.speed.unwrap_or_default(), message.edition);
        if loses_limits {
            self.speed.permitted_kmh = None;
        } else if let Some(limits) = &message.limits {
            (self.limits, self.editions.0) = (limits.clone(), message.edition);
        }
    }

    pub(super) fn is_silent(&self, now: Tick) -> bool {
        now > self.heard + LONGEST_SILENCE
    }

    pub(super) fn has_missed_limits(&self) -> bool {
        self.editions.0 != self.editions.1
    }

    /// Each step of the speed profile: from and to how far ahead, and its speed.
    pub(super) fn steps(&self) -> impl Iterator<Item = (f64, f64, f64)> {
        let front_m = self.speed.front_m;
        (self.limits.speeds.windows(2))
            .map(move |pair| (pair[0].from_m - front_m, pair[1].from_m - front_m, mps(pair[0].speed_kmh)))
    }

    /// How far ahead the authority ends.
    pub(super) fn end_m(&self) -> f64 {
        self.limits.speeds.last().map_or(0.0, |end| end.from_m - self.speed.front_m)
    }

    /// The permitted speed, and whether it is on a braking curve.
    pub(super) fn permitted(&self) -> Option<(f64, bool)> {
        let permitted = self.speed.permitted_kmh?;
        let falls = self.speed.monitoring() != Monitoring::Ceiling
            && self.speed.target_kmh.is_some_and(|target| target < permitted);
        Some((mps(permitted), falls))
    }
}

//! The lights, barriers, signals and obstacle detector of one level crossing.

use etcs_proto::crossing_defect::Kind;
use etcs_proto::{CrossingCommand, CrossingDefects};
use etcs_railway::LevelCrossing;
use etcs_units::{Seconds, Tick};

/// A controller that has not answered its inputs in this time is taken for dead.
const ANSWER_TIME: Seconds = Seconds::from_secs(1.0);
/// What the equipment does without its controller.
const SAFE_SIDE: CrossingCommand =
    CrossingCommand { lights: true, barriers: true, obstacle_signal: false, indicator: false };

#[derive(Debug, Default)]
pub(super) struct Equipment {
    pub(super) defects: CrossingDefects,
    command: CrossingCommand,
    answer_due: Option<Tick>,
    /// Since when the lights, the barriers and the obstacle signal have been called for.
    called: [Option<Tick>; 3],
    /// From 0 (up) to 1 (down).
    pub(super) barriers: f64,
}

impl Equipment {
    pub(super) fn obey(&mut self, command: CrossingCommand) {
        (self.command, self.answer_due) = (command, None);
    }

    pub(super) fn await_answer(&mut self, now: Tick) {
        self.answer_due.get_or_insert(now + ANSWER_TIME);
    }

    /// Says whether it must be stepped in the next tick too.
    pub(super) fn step(&mut self, crossing: &LevelCrossing, now: Tick) -> bool {
        let is_abandoned = self.answer_due.is_some_and(|due| due <= now);
        if is_abandoned {
            // Road users get their time to clear it, as they would from the controller.
            let has_flashed = self.called[0].is_some_and(|since| now >= since + crossing.flashing);
            let barriers = self.command.barriers || has_flashed;
            self.command =
                CrossingCommand { barriers, obstacle_signal: self.command.obstacle_signal, ..SAFE_SIDE };
        }
        let CrossingCommand { lights, barriers, obstacle_signal, .. } = self.command;
        for (since, is_called) in self.called.iter_mut().zip([lights, barriers, obstacle_signal]) {
            *since = is_called.then(|| since.unwrap_or(now));
        }
        if !self.defects.has(Kind::WarningDead) {
            let travel = crossing.barrier_travel * self.defects.amount(Kind::BarriersSlow).unwrap_or(1.0);
            let step = (Tick::LENGTH / travel).min(1.0);
            let moved = if barriers { self.barriers + step } else { self.barriers - step };
            self.barriers =
                if moved > 1.0 - step / 2.0 && barriers { 1.0 } else { moved.clamp(0.0, 1.0) + 0.0 };
        }
        lights || self.barriers > 0.0 || self.answer_due.is_some()
    }

    pub(super) fn is_warning_called(&self) -> bool {
        self.command.lights
    }

    pub(super) fn lights(&self) -> bool {
        (self.command.lights || self.barriers > 0.0) && !self.defects.has(Kind::WarningDead)
    }

    pub(super) fn is_proved(&self) -> bool {
        (self.lights() && self.barriers == 1.0) || self.defects.has(Kind::ProvingStuck)
    }

    pub(super) fn indicator(&self) -> bool {
        self.command.indicator
    }

    pub(super) fn obstacle_signal(&self, now: Tick) -> bool {
        self.called[2].is_some_and(|since| now >= since + self.lag(Kind::ObstacleSignalSlow))
    }

    /// For a vehicle that has been on the crossing since then. The detector looks from when the barriers are called.
    pub(super) fn detects(&self, now: Tick, since: Tick) -> bool {
        let seen_from = |looking: Tick| since.max(looking) + self.lag(Kind::ObstacleDetectorSlow);
        !self.defects.has(Kind::ObstacleDetectorBlind)
            && self.called[1].is_some_and(|it| now >= seen_from(it))
    }

    fn lag(&self, kind: Kind) -> Seconds {
        Seconds::from_secs(self.defects.amount(kind).unwrap_or(0.0))
    }
}

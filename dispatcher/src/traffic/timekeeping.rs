//! Notes when a working's trains arrive, pass and leave, and how late they are.

use etcs_proto::console_view::Timing;
use etcs_railway::timetable::{Call, Leg, Train};
use etcs_units::Tick;

use super::progress::{Progress, Scene};

/// A delay that is still growing is shown in steps of this many seconds.
const DELAY_STEP_S: i32 = 10;

#[derive(Default)]
pub(super) struct Timekeeping {
    /// How many legs are finished.
    pub(super) legs_done: usize,
    /// The next call, once the current leg is begun.
    pub(super) next_call: Option<usize>,
    delay_s: i32,
}

fn lateness(planned: Tick, actual: Tick) -> i32 {
    (actual.elapsed() - planned.elapsed()).secs().round() as i32
}

impl Timekeeping {
    pub(super) fn keep(
        &mut self,
        scene: Scene<'_>,
        trains: &[Train],
        progress: &Progress,
        timings: &mut Vec<Timing>,
    ) {
        while let Some(leg) = scene.working.legs.get(self.legs_done) {
            let mut note = |call: usize, departure: bool, time: Tick| {
                let Call { arrival: planned_arrival, departure: planned_departure, .. } =
                    trains[leg.train].calls[call];
                if let Some(planned) = if departure { planned_departure } else { planned_arrival } {
                    self.delay_s = lateness(planned, time);
                }
                timings.push(Timing { train: leg.train as u32, call: call as u32, departure, tick: time.0 });
            };
            let mut next_call = self.next_call.unwrap_or(leg.from);
            let is_moving = progress.report.as_ref().is_some_and(|report| report.speed_kmh > 0);
            let has_left =
                progress.entered > leg.moves.start || (is_moving && progress.secured > leg.moves.start);
            if !has_left && self.next_call.is_none() {
                return;
            }
            let made = &scene.working.moves
                [leg.moves.start..progress.completed(scene).clamp(leg.moves.start, leg.moves.end)];
            while next_call < made.last().map_or(leg.from + 1, |last| last.next_call()) {
                note(next_call, true, scene.now);
                next_call += 1;
            }
            let arrival = match progress.entered.cmp(&leg.moves.end) {
                std::cmp::Ordering::Less => None,
                std::cmp::Ordering::Equal => progress.standing_since(scene),
                std::cmp::Ordering::Greater => Some(scene.now),
            };
            let Some(time) = arrival else {
                self.next_call = Some(next_call);
                return;
            };
            note(leg.to, false, time);
            (self.legs_done, self.next_call) = (self.legs_done + 1, None);
        }
    }

    /// The call that the train is running to, or is to leave for.
    pub(super) fn next_call(&self, leg: &Leg) -> usize {
        self.next_call.unwrap_or(leg.from + 1)
    }

    pub(super) fn delay_s(&self, scene: Scene<'_>, trains: &[Train]) -> i32 {
        let Some(leg) = scene.working.legs.get(self.legs_done) else { return self.delay_s };
        let call = self.next_call.map(|call| &trains[leg.train].calls[call]);
        let planned = call.map_or(Some(leg.departure), |call| call.arrival.or(call.departure));
        let overdue = planned.map_or(0, |planned| lateness(planned, scene.now)) / DELAY_STEP_S * DELAY_STEP_S;
        let so_far = if leg.from == 0 && call.is_none() { 0 } else { self.delay_s };
        if overdue > 0 { so_far.max(overdue) } else { so_far }
    }
}

//! The benchmark as separate processes, paced by the wall clock.

use std::time::{Duration, Instant};

use etcs_proto::{Placement, Role};
use etcs_units::Tick;
use serde::Serialize;

use super::pace::SPEEDS;
use super::{LiveError, start_headless};
use crate::bench::rounded;
use crate::{BenchReport, Benchmark};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BusBenchOptions {
    /// Each has an equal share of the trains. There are no more of them than trains.
    pub onboard_processes: u32,
    /// The multiple of real time.
    pub speed: f64,
}

impl Default for BusBenchOptions {
    fn default() -> Self {
        Self { onboard_processes: 4, speed: 1.0 }
    }
}

/// Its JSON is what `bench --bus --json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BusBenchReport {
    /// Its loading lasts until every process is ready.
    #[serde(flatten)]
    pub work: BenchReport,
    /// With the lab's.
    pub processes: usize,
    pub ticks: usize,
    /// Those that were finished before the next was due. The clock forgives no lag.
    pub ticks_on_time: usize,
    pub median_tick_ms: f64,
    pub p99_tick_ms: f64,
    pub longest_tick_ms: f64,
}

/// Runs the benchmark as [`super::run_on_bus`] runs a scenario, with the on-boards spread over several processes.
pub fn bench_on_bus(benchmark: &Benchmark, options: &BusBenchOptions) -> Result<BusBenchReport, LiveError> {
    if !SPEEDS.contains(&options.speed) {
        return Err(LiveError::Speed(options.speed));
    }
    let units = benchmark.scenario.railway.units.len() as u32;
    let mut coordinator = start_headless(&benchmark.scenario, &spread(units, options.onboard_processes))?;
    let mut clock = Clock::new(Duration::from_secs_f64(Tick::LENGTH.secs() / options.speed));
    let work = benchmark.run_on(&mut coordinator, || std::thread::sleep(clock.rest(Instant::now())))?;
    clock.tick_times.sort();
    Ok(BusBenchReport {
        work,
        processes: coordinator.hosts().count(),
        ticks: clock.tick_times.len(),
        ticks_on_time: clock.on_time,
        median_tick_ms: percentile_ms(&clock.tick_times, 50),
        p99_tick_ms: percentile_ms(&clock.tick_times, 99),
        longest_tick_ms: percentile_ms(&clock.tick_times, 100),
    })
}

/// The first share stays in the usual process.
fn spread(units: u32, processes: u32) -> Vec<Placement> {
    let place = |unit: u32| {
        let share = unit * processes.min(units) / units;
        let host = format!("onboard-{}", share + 1);
        (share > 0).then_some(Placement { role: Role::Onboard.into(), host, index: Some(unit) })
    };
    (0..units).filter_map(place).collect()
}

fn percentile_ms(sorted: &[Duration], percent: usize) -> f64 {
    let place = (sorted.len() * percent).div_ceil(100).saturating_sub(1);
    sorted.get(place).map_or(0.0, |time| rounded(time.as_secs_f64() * 1000.0))
}

/// Keeps to the times that it set at the start, so the ticks that catch up after a slow one are late too.
struct Clock {
    tick_length: Duration,
    /// When the present tick could begin, and when the next is due.
    present: Option<(Instant, Instant)>,
    tick_times: Vec<Duration>,
    on_time: usize,
}

impl Clock {
    fn new(tick_length: Duration) -> Self {
        Self { tick_length, present: None, tick_times: Vec::new(), on_time: 0 }
    }

    /// Ends the present tick, if there is one. Gives the time until the next.
    fn rest(&mut self, now: Instant) -> Duration {
        let due = self.present.map_or(now, |(began, due)| {
            self.tick_times.push(now - began);
            self.on_time += usize::from(now <= due);
            due
        });
        self.present = Some((due.max(now), due + self.tick_length));
        due.saturating_duration_since(now)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_tick_makes_those_late_that_catch_up() {
        let (mut clock, mut now) = (Clock::new(Duration::from_millis(100)), Instant::now());
        let mut rests = Vec::new();
        for took in [0, 10, 250, 10, 10, 10] {
            now += Duration::from_millis(took);
            let rest = clock.rest(now);
            now += rest;
            rests.push(rest.as_millis());
        }
        assert_eq!((rests, clock.on_time), (vec![0, 90, 0, 0, 30, 90], 3));
        clock.tick_times.sort();
        assert_eq!([50, 99].map(|percent| percentile_ms(&clock.tick_times, percent)), [10.0, 250.0]);
    }
}

//! When a run's drivers finish, which is all that a delay is worked out from.

use etcs_bus::{Envelope, Runner};
use etcs_proto::{Payload, Role};
use etcs_units::{Seconds, Tick};

use crate::run::{Run, local_runner};
use crate::{RunError, Scenario};

pub(crate) struct Finishes {
    /// By driver.
    done: Vec<Option<Tick>>,
    /// How far the run has come.
    now: Tick,
}

impl Finishes {
    pub(crate) fn of(run: &Run<'_>) -> Self {
        Self { done: run.observer.duties_done().to_vec(), now: run.now }
    }

    /// Those of a whole run, for less work. It ends with the last duty, and has no monitor once no fault awaits an event.
    pub(crate) fn simulate(scenario: &Scenario) -> Result<Self, RunError> {
        let (mut run, mut runner) =
            (Run::new(scenario).without_digest().without_timeline(), local_runner(scenario));
        while run.director.awaits_events() && !run.is_over() {
            run.step(&mut runner, Vec::new())?;
        }
        let (mut finishes, limit) = (Self::of(&run), Tick::ZERO + scenario.time_limit);
        while finishes.now < limit && !finishes.are_complete() {
            let mut faults = Vec::new();
            run.director.direct(finishes.now, &[], &mut faults);
            finishes.observe(runner.step(faults)?);
        }
        Ok(finishes)
    }

    fn observe(&mut self, mail: &[Envelope]) {
        for Envelope { from, payload, .. } in mail.iter().filter(|it| it.from.role == Role::DriverSeat) {
            if matches!(payload, Payload::SeatStatus(status) if status.task.is_empty())
                && let Some(done) = self.done.get_mut(from.index as usize)
            {
                done.get_or_insert(self.now);
            }
        }
        self.now = self.now.next();
    }

    pub(crate) fn are_complete(&self) -> bool {
        self.done.iter().all(Option::is_some)
    }

    /// How much later than in the other run the drivers finished. A duty that is never finished counts until the end.
    pub(crate) fn minutes_behind(&self, sound: &Self) -> f64 {
        let pairs = self.done.iter().zip(&sound.done);
        let delays = pairs.filter_map(|(here, there)| Some(here.unwrap_or(self.now) - (*there)?));
        (delays.sum::<Seconds>().secs() / 60.0 * 100.0).round() / 100.0
    }
}

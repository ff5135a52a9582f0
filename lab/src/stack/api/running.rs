//! The calls that move the clock.

use etcs_units::{Seconds, Tick};
use tokio::sync::oneshot;
use tonic::Status;

use super::messages::events_from;
use super::run_until_request::Condition;
use super::service::{Service, invalid};
use super::{Progress, RunUntilRequest};
use crate::run::Run;
use crate::scenario::LONGEST_TIME_S;
use crate::stack::attempt::Attempt;
use crate::stack::journal::Act;
use crate::stack::session::{Errand, Session};

pub(super) const WORLD_DOWN: &str = "the world process was down, so this run cannot go on: load a scenario";

/// What to run to, and the tick at which to give up.
type Goal = (Box<dyn FnMut(&Run<'_>) -> bool + Send>, Tick);

impl Service {
    /// Absent if the goal was not met.
    async fn pursue(
        &self,
        goal: impl FnOnce(&mut Attempt<'_>) -> Result<Goal, Status> + Send + 'static,
    ) -> Result<Option<Progress>, Status> {
        let (reply, outcome) = oneshot::channel();
        let begin = move |session: &mut Session, attempt: &mut Attempt<'_>| {
            if session.dash.is_some() {
                return Err(Status::failed_precondition("another call, or the trainer, is moving the clock"));
            }
            let (is_met, end) = goal(attempt)?;
            session.begin(Errand { is_met, reply }, end, attempt);
            Ok((attempt.number, attempt.run.observer.events().len()))
        };
        let (number, first) = self.ask(begin).await??;
        let outcome = outcome.await;
        self.ask(move |_, attempt| match outcome {
            _ if attempt.is_halted => Err(Status::unavailable(WORLD_DOWN)),
            Ok(is_met) if attempt.number == number => Ok(is_met.then(|| Progress {
                tick: attempt.run.now.0,
                events: events_from(attempt, first).collect(),
            })),
            _ => Err(Status::aborted("somebody else has paused, rewound or replaced the run")),
        })
        .await?
    }

    /// `end` gives the tick to stop at from the present one.
    pub(super) async fn run_to(
        &self,
        end: impl FnOnce(Tick) -> Tick + Send + 'static,
    ) -> Result<Progress, Status> {
        let goal = |attempt: &mut Attempt<'_>| {
            let end = end(attempt.run.now);
            Ok((Box::new(move |run: &Run<'_>| run.now >= end) as Box<_>, end))
        };
        Ok(self.pursue(goal).await?.unwrap_or_default())
    }

    pub(super) async fn run_until_met(&self, request: RunUntilRequest) -> Result<Progress, Status> {
        let RunUntilRequest { condition, within_s, since } = request;
        if within_s.is_some_and(|time| !(0.0..=LONGEST_TIME_S).contains(&time)) {
            return Err(invalid(format!("`within_s` must be from 0 to {LONGEST_TIME_S}")));
        }
        let event = match condition {
            Some(Condition::Event(event)) => Some(event),
            Some(Condition::Finished(true)) => None,
            _ => return Err(invalid("give an `event`, or set `finished`")),
        };
        let missed = format!(
            "{} within {}",
            event
                .as_ref()
                .map_or("the run did not finish".into(), |event| format!("`{event}` did not happen")),
            within_s.map_or("the scenario's time limit".into(), |time| format!("{time} s of simulated time")),
        );
        let goal = move |attempt: &mut Attempt<'_>| -> Result<Goal, Status> {
            let end = attempt.run.now + within_s.map_or(attempt.scenario.time_limit, Seconds::from_secs);
            let Some(event) = event else { return Ok((Box::new(|run| run.is_over()), end)) };
            let faults = attempt.faults().map(|fault| fault.name.clone()).collect();
            let (sentence, marks) = attempt.scenario.live_event(&event, faults).map_err(invalid)?;
            attempt.pending.extend((!marks.is_empty()).then_some(Act::Watch(marks)));
            let mut seen = since.map_or(attempt.run.observer.events().len(), |number| number as usize);
            let has_happened = move |run: &Run<'_>| {
                let new = run.observer.events().get(seen..).unwrap_or_default();
                seen += new.len();
                new.iter().any(|event| event.is(&sentence))
            };
            Ok((Box::new(has_happened), end))
        };
        self.pursue(goal).await?.ok_or_else(|| Status::deadline_exceeded(missed))
    }
}

//! The debrief of an attempt. It is made by running the attempt again, so the railway need not wait for it.

use std::sync::Arc;

use etcs_units::Tick;

use super::journal::Journal;
use crate::report::Purpose;
use crate::run::{Run, local_runner};
use crate::{RunError, Scenario};

/// An attempt, as far as it had come.
#[derive(Clone)]
pub(super) struct Take {
    pub(super) number: u64,
    pub(super) scenario: Arc<Scenario>,
    pub(super) journal: Journal,
    pub(super) end: Tick,
    pub(super) digest: String,
    pub(super) had_outage: bool,
}

impl Take {
    pub(super) fn debrief(&self) -> Result<String, RunError> {
        let (mut run, mut runner) = (Run::new(&self.scenario).traced(), local_runner(&self.scenario));
        while run.now < self.end {
            self.journal.play(&mut run, &mut runner)?;
        }
        let why = if self.had_outage { "A process was down" } else { "A node was not one of this program's" };
        let purpose = Purpose::Debrief { why_different: (run.digest() != self.digest).then_some(why) };
        Ok(run.report(&run.outcome()?, purpose).unwrap_or_default())
    }
}

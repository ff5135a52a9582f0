//! Plays a recording back, or runs it again to see whether the same happens.

use std::path::Path;

use etcs_bus::{Address, BusError, Digest, Envelope, Runner};
use etcs_units::Tick;
use serde::Serialize;

use super::Recording;
use crate::director::Director;
use crate::run::{Run, local_runner};
use crate::{Keep, Outcome, RunError};

/// What came of running a recording again.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    pub recorded_digest: String,
    pub repeated_digest: String,
    /// Where the two runs part. Absent if they are the same.
    pub difference: Option<String>,
}

/// One tick's mail.
struct Playback(Vec<Envelope>);

impl Runner for Playback {
    fn step(&mut self, _: Vec<Envelope>) -> Result<&[Envelope], BusError> {
        Ok(&self.0)
    }
}

impl Recording {
    /// Judges the recorded messages as a run's are judged, and writes its report if there is a path for one.
    pub fn play(&self, report: Option<&Path>) -> Result<Outcome, RunError> {
        let mut run =
            Run::new(&self.scenario).keeping(&Keep { recording: None, report: report.map(Into::into) })?;
        run.director = Director::default();
        let mut tape = self.tape()?;
        while run.now < self.end {
            run.step(&mut Playback(tape.mail_of(run.now)?), Vec::new())?;
        }
        run.judge()
    }

    /// Runs the scenario again with the recorded faults and inputs, and compares every message.
    pub fn verify(&self) -> Result<Verification, RunError> {
        let (mut runner, mut difference) = (local_runner(&self.scenario), None);
        let (mut recorded, mut repeated) = (Digest::default(), Digest::default());
        let mut tape = self.tape()?;
        // A recording that was cut short may have only a part of its last tick.
        for tick in (0..self.end.0.saturating_sub(self.is_cut_short().into())).map(Tick) {
            let then = &tape.mail_of(tick)?[..];
            let now = runner.step(then.iter().filter(|mail| mail.from == Address::LAB).cloned().collect())?;
            recorded.add(tick, then);
            repeated.add(tick, now);
            if difference.is_none() && then != now {
                let same = then.iter().zip(now).take_while(|(one, other)| one == other).count();
                difference = then.get(same).or(now.get(same)).map(|Envelope { from, to, payload }| {
                    format!("at {tick}, in a {} from {from} to {to}", payload.name())
                });
            }
        }
        let recorded_digest = self.digest.clone().unwrap_or_else(|| recorded.to_string());
        let repeated_digest = repeated.to_string();
        difference =
            difference.or((recorded_digest != repeated_digest).then(|| "in the digest alone".into()));
        if let Some(words) = difference.as_mut().filter(|_| self.program != env!("CARGO_PKG_VERSION")) {
            *words += &format!(
                ". It was recorded by version {}, and runs repeat only within one version",
                self.program
            );
        }
        Ok(Verification { recorded_digest, repeated_digest, difference })
    }
}

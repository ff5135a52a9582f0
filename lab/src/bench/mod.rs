//! The speed benchmark: an ordinary scenario, run in the ordinary way, with a count of the work that was done.

mod line;

use std::path::{Path, PathBuf};
use std::time::Instant;

use etcs_bus::{Envelope, Runner};
use etcs_proto::radio_frame::Kind;
use etcs_proto::{Payload, Role, RunSpec};
use etcs_railway::files::{Diagnostic, Diagnostics};
use serde::Serialize;

use self::line::{Line, SCENARIO};
use crate::run::{Run, local_runner};
use crate::saving::unwritable;
use crate::{RunError, Scenario, save};

/// NID_MESSAGE of a movement authority, and of one with a shifted reference (SUBSET-026 8.5.3).
const AUTHORITY_MESSAGES: [u8; 2] = [3, 33];

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BenchOptions {
    pub trains: u32,
    /// Simulated.
    pub seconds: u32,
}

impl Default for BenchOptions {
    fn default() -> Self {
        Self { trains: 100, seconds: 900 }
    }
}

/// Its JSON is what `bench --json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BenchReport {
    pub trains: u32,
    pub rbcs: usize,
    pub train_steps: u64,
    pub mean_speed_ms: f64,
    /// Those that reached a train.
    pub movement_authorities: u64,
    pub messages: u64,
    pub findings: usize,
    pub accidents: usize,
    /// With the loading.
    pub wall_s: f64,
    pub loading_s: f64,
}

/// The benchmark's scenario, loaded and checked.
pub struct Benchmark {
    pub(crate) scenario: Scenario,
    began: Instant,
}

impl Benchmark {
    pub fn load(options: &BenchOptions) -> Result<Self, Diagnostics> {
        let (began, files) = (Instant::now(), Line::new(options).files());
        let spec = RunSpec { scenario: SCENARIO.into(), files, seed: 1, ..RunSpec::default() };
        Ok(Self { scenario: Scenario::from_spec(&spec)?, began })
    }

    /// Writes its files in a folder, and gives the scenario's.
    pub fn save(options: &BenchOptions, folder: &Path) -> Result<PathBuf, Diagnostic> {
        std::fs::create_dir_all(folder).map_err(|error| unwritable(folder, error))?;
        Line::new(options).files().iter().try_for_each(|file| save(&folder.join(&file.name), &file.text))?;
        Ok(folder.join(SCENARIO))
    }

    /// In the calling thread, as fast as it goes.
    pub fn run(&self) -> Result<BenchReport, RunError> {
        self.run_on(&mut local_runner(&self.scenario), || {})
    }

    /// `pace` is called before the first tick and after each.
    pub(crate) fn run_on(
        &self,
        runner: &mut impl Runner,
        mut pace: impl FnMut(),
    ) -> Result<BenchReport, RunError> {
        let (mut run, mut work) =
            (Run::new(&self.scenario).without_digest().without_timeline(), Work::default());
        let loading = self.began.elapsed();
        pace();
        while !run.is_over() {
            work.count(run.step(runner, Vec::new())?);
            pace();
        }
        let (railway, monitor) = (&self.scenario.railway, &run.observer.monitor);
        let train_steps = railway.units.len() as u64 * run.now.0;
        Ok(BenchReport {
            trains: railway.units.len() as u32,
            rbcs: railway.layout.rbcs.len(),
            train_steps,
            mean_speed_ms: rounded(work.speeds_mps / train_steps as f64),
            movement_authorities: work.authorities,
            messages: work.messages,
            findings: monitor.findings().len(),
            accidents: monitor.accidents().len(),
            wall_s: rounded(self.began.elapsed().as_secs_f64()),
            loading_s: rounded(loading.as_secs_f64()),
        })
    }
}

pub(crate) fn rounded(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0
}

#[derive(Default)]
struct Work {
    /// Summed over the trains and the ticks. The world tells the truth of every train that moves.
    speeds_mps: f64,
    authorities: u64,
    messages: u64,
}

impl Work {
    fn count(&mut self, mail: &[Envelope]) {
        self.messages += mail.len() as u64;
        for Envelope { to, payload, .. } in mail.iter().take_while(|mail| mail.from.role <= Role::World) {
            match payload {
                Payload::Truth(truth) => {
                    self.speeds_mps += truth.units.iter().map(|unit| unit.speed_mps.abs()).sum::<f64>();
                }
                Payload::RadioFrame(frame) if to.role == Role::Onboard && frame.kind() == Kind::Data => {
                    let is_authority = frame.data.first().is_some_and(|id| AUTHORITY_MESSAGES.contains(id));
                    self.authorities += u64::from(is_authority);
                }
                _ => {}
            }
        }
    }
}

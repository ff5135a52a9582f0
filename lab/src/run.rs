//! One run of a scenario, on either runner.

use std::path::PathBuf;

use etcs_bus::{BusError, Digest, Envelope, LocalRunner, Runner};
use etcs_railway::files::Diagnostic;
use etcs_units::{Seconds, Tick};

use crate::checklist::Checklist;
use crate::director::Director;
use crate::finishes::Finishes;
use crate::observer::Observer;
use crate::recording::Recorder;
use crate::report::{Purpose, Trace};
use crate::timings::Timings;
use crate::verdict::{self, Sequence};
use crate::{AccidentReport, FindingReport, Outcome, Scenario, assemble, save};

/// A run goes on this long after its last duty and expectation, so that what they set off is seen.
const SETTLING: Seconds = Seconds::from_secs(10.0);

/// The files that a run is to leave.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Keep {
    /// An MCAP file with every message.
    pub recording: Option<PathBuf>,
    /// An HTML page with plots.
    pub report: Option<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    #[error(transparent)]
    Bus(#[from] BusError),
    #[error("{0}")]
    File(Diagnostic),
}

impl From<Diagnostic> for RunError {
    fn from(error: Diagnostic) -> Self {
        Self::File(error)
    }
}

/// Runs a scenario in this process, as fast as it goes, and checks its expectations.
pub fn run(scenario: &Scenario) -> Result<Outcome, RunError> {
    run_and_keep(scenario, &Keep::default())
}

pub fn run_and_keep(scenario: &Scenario, keep: &Keep) -> Result<Outcome, RunError> {
    Run::new(scenario).keeping(keep)?.finish(&mut local_runner(scenario))
}

pub(crate) fn local_runner(scenario: &Scenario) -> LocalRunner {
    LocalRunner::new(assemble::nodes(scenario, |_| true))
}

pub(crate) struct Run<'a> {
    scenario: &'a Scenario,
    pub(crate) director: Director,
    pub(crate) observer: Observer<'a>,
    pub(crate) timings: Timings<'a>,
    pub(crate) checklist: Checklist<'a>,
    /// Absent where nobody reads it, since it takes a good part of the time.
    digest: Option<Digest>,
    recorder: Option<Recorder>,
    /// A recording that cannot be written is given up, with a remark.
    pub(crate) outlives_its_recording: bool,
    trace: Option<Trace<'a>>,
    report_path: Option<PathBuf>,
    sequence: Sequence,
    /// The tick that comes next.
    pub(crate) now: Tick,
    /// Where a headless run ends, as far as is known.
    end: Tick,
    /// How many events the director has seen.
    directed: usize,
    keeps_timeline: bool,
}

impl<'a> Run<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            director: Director::new(scenario),
            observer: Observer::new(scenario),
            timings: Timings::new(scenario),
            checklist: Checklist::new(scenario),
            digest: Some(Digest::default()),
            recorder: None,
            outlives_its_recording: false,
            trace: None,
            report_path: None,
            sequence: Sequence::default(),
            now: Tick::ZERO,
            end: Tick::ZERO + scenario.time_limit,
            directed: 0,
            keeps_timeline: true,
        }
    }

    /// A whole run in this process, for its times and findings alone.
    pub(crate) fn quickly(scenario: &'a Scenario) -> Result<Self, RunError> {
        let mut run = Self::new(scenario).without_digest().without_timeline();
        run.run_to_end(&mut local_runner(scenario))?;
        Ok(run)
    }

    pub(crate) fn without_digest(self) -> Self {
        Self { digest: None, ..self }
    }

    /// Forgets each event once it has had its effect, so that a long run does not grow. It cannot be judged then.
    pub(crate) fn without_timeline(self) -> Self {
        Self { keeps_timeline: false, ..self }
    }

    pub(crate) fn keeping(self, keep: &Keep) -> Result<Self, Diagnostic> {
        keep.recording.iter().chain(&keep.report).try_for_each(|path| self.scenario.check_output(path))?;
        let recorder =
            keep.recording.as_deref().map(|path| Recorder::create(path, &self.scenario.spec)).transpose()?;
        let run = Self { recorder, report_path: keep.report.clone(), ..self };
        Ok(if keep.report.is_some() { run.traced() } else { run })
    }

    /// Gathers what a report needs.
    pub(crate) fn traced(self) -> Self {
        Self { trace: Some(Trace::new(self.scenario)), ..self }
    }

    /// Absent unless it is traced.
    pub(crate) fn report(&self, outcome: &Outcome, purpose: Purpose) -> Option<String> {
        Some(self.trace.as_ref()?.page(self, outcome, purpose))
    }

    /// Runs one tick, with what people did in it, and gives its mail.
    pub(crate) fn step<'r>(
        &mut self,
        runner: &'r mut impl Runner,
        mut inputs: Vec<Envelope>,
    ) -> Result<&'r [Envelope], RunError> {
        let events = self.observer.events();
        self.director.direct(self.now, &events[self.directed..], &mut inputs);
        if !self.keeps_timeline {
            self.observer.forget_events();
        }
        self.directed = self.observer.events().len();
        let mail = runner.step(inputs)?;
        self.digest.iter_mut().for_each(|digest| digest.add(self.now, mail));
        match self.recorder.iter_mut().try_for_each(|recorder| recorder.add(self.now, mail)) {
            Err(error) if self.outlives_its_recording => {
                self.observer.remark(&format!("the recording has stopped: {error}"));
                self.recorder = None;
            }
            written => written?,
        }
        if self.needs_events() {
            self.observer.observe(self.now, mail);
        } else {
            self.observer.observe_without_events(self.now, mail);
        }
        self.trace.iter_mut().for_each(|trace| trace.observe(self.now, mail, &self.observer));
        self.sequence.follow(&self.scenario.expectations.in_order, &self.observer.events()[self.directed..]);
        self.checklist.follow(self.now, &self.observer.events()[self.directed..]);
        self.timings.observe(mail);
        self.now = self.now.next();
        if self.has_seen_all_expected() && self.observer.is_all_done() && self.timings.are_complete() {
            self.end = self.end.min(self.now + SETTLING);
        }
        Ok(mail)
    }

    fn has_seen_all_expected(&self) -> bool {
        self.sequence.is_met(&self.scenario.expectations.in_order) && self.checklist.is_complete()
    }

    fn needs_events(&self) -> bool {
        self.keeps_timeline || self.director.awaits_events() || !self.has_seen_all_expected()
    }

    pub(crate) fn is_over(&self) -> bool {
        self.now >= self.end
    }

    fn run_to_end(&mut self, runner: &mut impl Runner) -> Result<(), RunError> {
        while !self.is_over() {
            self.step(runner, Vec::new())?;
        }
        Ok(())
    }

    /// Runs headless to the end, and judges.
    pub(crate) fn finish(mut self, runner: &mut impl Runner) -> Result<Outcome, RunError> {
        self.run_to_end(runner)?;
        self.judge()
    }

    pub(crate) fn digest(&self) -> String {
        self.digest.as_ref().map(Digest::to_string).unwrap_or_default()
    }

    pub(crate) fn close_recording(&mut self) -> Result<(), Diagnostic> {
        self.recorder.take().map_or(Ok(()), |recorder| recorder.finish(self.now, self.digest()))
    }

    /// Each once, in the order in which they were first raised.
    pub(crate) fn finding_ids(&self) -> Vec<String> {
        let mut ids: Vec<String> = Vec::new();
        for finding in self.observer.monitor.findings() {
            if !ids.iter().any(|id| *id == finding.id) {
                ids.push(finding.id.to_owned());
            }
        }
        ids
    }

    /// Judges the run as far as it has come, and writes its files.
    pub(crate) fn judge(mut self) -> Result<Outcome, RunError> {
        self.close_recording()?;
        let outcome = self.outcome()?;
        if let Some((path, page)) = self.report_path.as_ref().zip(self.report(&outcome, Purpose::Verdict)) {
            save(path, &page)?;
        }
        Ok(outcome)
    }

    pub(crate) fn outcome(&self) -> Result<Outcome, RunError> {
        Ok(Outcome { delay_min: self.delay()()?, ..self.outcome_but_for_delay() })
    }

    /// Works the delay out when called. That takes another run, which need not hold this one up.
    pub(crate) fn delay(&self) -> impl FnOnce() -> Result<f64, RunError> + Send + use<> {
        let sound = self.observer.is_disturbed().then(|| self.scenario.clone().without_faults());
        let finishes = Finishes::of(self);
        move || sound.map_or(Ok(0.0), |sound| Ok(finishes.minutes_behind(&Finishes::simulate(&sound)?)))
    }

    pub(crate) fn outcome_but_for_delay(&self) -> Outcome {
        let (scenario, events, monitor) = (self.scenario, self.observer.events(), &self.observer.monitor);
        let mut failures =
            verdict::failures(&scenario.expectations, &self.sequence, events, monitor, self.now);
        failures.extend(self.checklist.failures(events, self.now));
        let findings = monitor.findings().iter().map(|finding| FindingReport {
            id: finding.id.to_owned(),
            time_s: finding.tick.elapsed().secs(),
            unit: scenario.railway.units[finding.unit].name.clone(),
            description: finding.sentence.clone(),
        });
        let accidents = monitor.accidents().iter().map(|accident| AccidentReport {
            kind: accident.kind.to_string(),
            time_s: accident.tick.elapsed().secs(),
            description: accident.sentence.clone(),
        });
        Outcome {
            scenario: scenario.name().to_owned(),
            seed: scenario.spec.seed,
            passed: failures.is_empty(),
            simulated_s: self.now.elapsed().secs(),
            digest: self.digest(),
            processes: Vec::new(),
            modes: self.observer.modes(),
            findings: self.finding_ids(),
            finding_details: findings.collect(),
            accidents: accidents.collect(),
            remedies: scenario.remedies.iter().map(|remedy| remedy.name()).collect(),
            delay_min: 0.0,
            journeys: self.timings.completed,
            trains: self.timings.journeys(),
            failures,
            timeline: events.to_vec(),
        }
    }
}

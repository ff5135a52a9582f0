//! One run of a scenario, on either runner.

use etcs_bus::{BusError, Digest, Envelope, LocalRunner, Runner};
use etcs_units::{Seconds, Tick};

use crate::director::Director;
use crate::observer::Observer;
use crate::timings::Timings;
use crate::verdict::{self, Sequence};
use crate::{AccidentReport, Outcome, Scenario, assemble};

/// A run goes on this long after its last duty and expectation, so that what they set off is seen.
const SETTLING: Seconds = Seconds::from_secs(10.0);

/// Runs a scenario in this process, as fast as it goes, and checks its expectations.
pub fn run(scenario: &Scenario) -> Result<Outcome, BusError> {
    Run::new(scenario).finish(&mut LocalRunner::new(assemble::nodes(scenario, |_| true)))
}

pub(crate) struct Run<'a> {
    scenario: &'a Scenario,
    director: Director,
    pub(crate) observer: Observer<'a>,
    pub(crate) timings: Timings<'a>,
    /// Absent where nobody reads it, since it takes a good part of the time.
    digest: Option<Digest>,
    sequence: Sequence,
    /// The tick that comes next.
    pub(crate) now: Tick,
    /// How many events the director has seen.
    directed: usize,
}

impl<'a> Run<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            director: Director::new(&scenario.faults),
            observer: Observer::new(scenario),
            timings: Timings::new(scenario),
            digest: Some(Digest::default()),
            sequence: Sequence::default(),
            now: Tick::ZERO,
            directed: 0,
        }
    }

    pub(crate) fn without_digest(self) -> Self {
        Self { digest: None, ..self }
    }

    /// Runs one tick, with what people did in it, and gives its mail.
    pub(crate) fn step<'r>(
        &mut self,
        runner: &'r mut impl Runner,
        mut inputs: Vec<Envelope>,
    ) -> Result<&'r [Envelope], BusError> {
        let events = self.observer.events();
        self.director.direct(self.now, &events[self.directed..], &mut inputs);
        self.directed = events.len();
        let mail = runner.step(inputs)?;
        self.digest.iter_mut().for_each(|digest| digest.add(self.now, mail));
        self.observer.observe(self.now, mail);
        self.timings.observe(mail);
        self.now = self.now.next();
        Ok(mail)
    }

    fn run_to_end(&mut self, runner: &mut impl Runner) -> Result<(), BusError> {
        let mut end = Tick::ZERO + self.scenario.time_limit;
        while self.now < end {
            self.step(runner, Vec::new())?;
            let all_met = self.sequence.follow(&self.scenario.expectations.in_order, self.observer.events());
            if all_met && self.observer.is_all_done() && self.timings.are_complete() {
                end = end.min(self.now + SETTLING);
            }
        }
        Ok(())
    }

    /// Runs headless to the end, and judges.
    pub(crate) fn finish(mut self, runner: &mut impl Runner) -> Result<Outcome, BusError> {
        self.run_to_end(runner)?;
        let (events, monitor) = (self.observer.events(), &self.observer.monitor);
        let failures =
            verdict::failures(&self.scenario.expectations, &self.sequence, events, monitor, self.now);
        let mut findings: Vec<String> = Vec::new();
        for finding in monitor.findings() {
            if !findings.iter().any(|id| *id == finding.id) {
                findings.push(finding.id.to_string());
            }
        }
        let accidents = monitor.accidents().iter().map(|accident| AccidentReport {
            kind: accident.kind.to_string(),
            time_s: accident.tick.elapsed().secs(),
            description: accident.sentence.clone(),
        });
        Ok(Outcome {
            scenario: self.scenario.name().to_owned(),
            seed: self.scenario.spec.seed,
            passed: failures.is_empty(),
            simulated_s: self.now.elapsed().secs(),
            digest: self.digest.as_ref().map(Digest::to_string).unwrap_or_default(),
            processes: Vec::new(),
            modes: self.observer.modes(),
            findings,
            accidents: accidents.collect(),
            delay_min: self.delay_minutes()?,
            journeys: self.timings.completed,
            trains: self.timings.journeys(),
            failures,
            timeline: events.to_vec(),
        })
    }

    /// A duty that is never finished counts until the run's end.
    fn delay_minutes(&self) -> Result<f64, BusError> {
        if self.scenario.faults.is_empty() {
            return Ok(0.0);
        }
        let sound = self.scenario.clone().without_faults();
        let mut twin = Run::new(&sound).without_digest();
        twin.run_to_end(&mut LocalRunner::new(assemble::nodes(&sound, |_| true)))?;
        let pairs = self.observer.duties_done().iter().zip(twin.observer.duties_done());
        let delays =
            pairs.filter_map(|(here, there)| Some((here.unwrap_or(self.now) - (*there)?).max(Seconds::ZERO)));
        Ok((delays.sum::<Seconds>().secs() / 60.0 * 100.0).round() / 100.0)
    }
}

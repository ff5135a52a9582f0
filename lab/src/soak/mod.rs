//! Random traffic and random faults on any layout, judged from the truth for safety and progress.

mod faults;
mod progress;
mod strays;
mod traffic;

use etcs_hazards::{OPEN_CROSSING, UNPROTECTED_AUTHORITY};
use etcs_proto::RunSpec;
use etcs_proto::run_spec::File;
use etcs_railway::Layout;
use etcs_railway::files::{Diagnostic, Diagnostics, Source};
use etcs_units::Tick;
use rayon::prelude::*;
use serde::Serialize;

use self::progress::Progress;
use self::strays::Strays;
use crate::run::{Run, local_runner};
use crate::shelf::{Kind, Shelf};
use crate::{Event, Scenario};

/// A first draw may put the trains where none of them can go anywhere.
const DRAWS: u32 = 20;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SoakOptions {
    pub trains: u32,
    pub runs: u64,
    /// Of the first run. Each further run takes the next.
    pub seed: u64,
    /// A lock that the interlocking is to work without, to see whether the soak notices.
    pub defeated_lock: Option<String>,
    /// Keep the timeline of each run that fails.
    pub timelines: bool,
}

impl Default for SoakOptions {
    fn default() -> Self {
        Self { trains: 4, runs: 100, seed: 1, defeated_lock: None, timelines: false }
    }
}

/// Its JSON is what `soak --json` prints.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct SoakReport {
    pub runs: u64,
    pub train_hours: f64,
    pub journeys: usize,
    pub faults: usize,
    pub stray_commands: usize,
    pub crossing_passages: usize,
    /// Those of them that were made by instruction 8.
    pub instructed_passages: usize,
    /// These count runs. A run ends at its first failure.
    pub accidents: usize,
    pub unprotected_authorities: usize,
    pub interlocking_findings: usize,
    pub unprotected_crossings: usize,
    pub stalls: usize,
    /// In the order of their seeds.
    pub failures: Vec<SoakFailure>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SoakFailure {
    pub seed: u64,
    pub time_s: f64,
    pub description: String,
    #[serde(skip)]
    pub timeline: Vec<Event>,
}

/// Uses every core. The report does not depend on how many there are. `on_run` is called after each run.
pub fn soak(
    layout: &str,
    options: &SoakOptions,
    on_run: impl Fn() + Sync,
) -> Result<SoakReport, Diagnostics> {
    let source = Shelf::default().open(Kind::Layout, layout)?;
    let soak = Soak { layout: Layout::load(&source)?, source, options };
    let run = |number: u64| soak.run(options.seed.wrapping_add(number)).inspect(|_| on_run());
    let reports: Vec<_> = (0..options.runs).into_par_iter().map(run).collect::<Result<_, _>>()?;
    let mut total = SoakReport::default();
    reports.into_iter().for_each(|report| total.add(report));
    total.train_hours = (total.train_hours * 100.0).round() / 100.0;
    Ok(total)
}

impl SoakReport {
    fn add(&mut self, other: Self) {
        self.runs += other.runs;
        self.train_hours += other.train_hours;
        self.journeys += other.journeys;
        self.faults += other.faults;
        self.stray_commands += other.stray_commands;
        self.accidents += other.accidents;
        self.unprotected_authorities += other.unprotected_authorities;
        self.interlocking_findings += other.interlocking_findings;
        self.crossing_passages += other.crossing_passages;
        self.instructed_passages += other.instructed_passages;
        self.unprotected_crossings += other.unprotected_crossings;
        self.stalls += other.stalls;
        self.failures.extend(other.failures);
    }
}

struct Soak<'a> {
    source: Source,
    layout: Layout,
    options: &'a SoakOptions,
}

impl Soak<'_> {
    /// Written as files, so that it passes the same checks as a user's scenario.
    fn load(&self, seed: u64, body: &str, timetable: &str) -> Result<Scenario, Diagnostics> {
        let scenario = format!("kind = 'scenario'\nversion = 1\nlayout = 'layout.toml'\n{body}");
        let files = [
            ("soak.toml", scenario.as_str()),
            ("layout.toml", &self.source.text),
            ("timetable.toml", timetable),
        ];
        let files = files.map(|(name, text)| File { name: name.into(), text: text.into() }).into();
        Scenario::from_spec(&RunSpec { scenario: "soak.toml".into(), files, seed, ..RunSpec::default() })
    }

    /// Also gives the number of its faults, and when the last of them ends.
    fn scenario(&self, seed: u64) -> Result<(Scenario, usize, Tick), Diagnostics> {
        let refuse = |why: String| Diagnostic::of_file(&self.source.name, why);
        let trains = self.options.trains;
        for draw in 0..DRAWS {
            let units = traffic::place(&self.layout, trains, seed, draw)
                .map_err(|room| refuse(format!("has places to stand for {room} trains, not for {trains}")))?;
            let railway = self.load(seed, &units, "")?.railway;
            let Some((text, timetable)) = traffic::timetable(&railway, seed, draw) else { continue };
            let (faults, last_end) = faults::draw(&railway, &timetable, seed);
            let lock = self.options.defeated_lock.iter();
            let lock: String = lock
                .map(|name| {
                    format!("faults.lock.cause = {}\n", quoted(&format!("the {name} lock is defeated")))
                })
                .collect();
            let body = format!(
                "timetable = 'timetable.toml'\nstart_time = '0:00'\n{units}{lock}{}",
                faults.concat()
            );
            return Ok((self.load(seed, &body, &text)?, faults.len(), last_end));
        }
        Err(refuse(format!("leaves {trains} trains no way from one place to stand to another")).into())
    }

    fn run(&self, seed: u64) -> Result<SoakReport, Diagnostics> {
        let (scenario, faults, faults_end) = self.scenario(seed)?;
        let mut report = SoakReport { runs: 1, faults, ..SoakReport::default() };
        let mut runner = local_runner(&scenario);
        let mut run = Run::new(&scenario).without_digest();
        if !self.options.timelines {
            run = run.without_timeline();
        }
        let mut progress = Progress::new(&scenario, faults_end);
        let mut strays = Strays::new(&scenario, seed, faults_end);
        let failure = loop {
            let commands = strays.due(run.now);
            report.stray_commands += commands.len();
            let mail = run
                .step(&mut runner, commands)
                .map_err(|error| Diagnostic::of_file(&self.source.name, error.to_string()))?;
            strays.watch(mail);
            progress.watch(run.now, mail);
            let monitor = &run.observer.monitor;
            if let Some(accident) = monitor.accidents().first() {
                report.accidents = 1;
                break Some(format!("{}: {}", accident.kind, accident.sentence));
            } else if let Some(finding) = monitor.findings().iter().find(|it| it.id == UNPROTECTED_AUTHORITY)
            {
                report.unprotected_authorities = 1;
                break Some(finding.sentence.clone());
            } else if let Some(finding) =
                monitor.findings().iter().find(|it| it.id.starts_with("interlocking/"))
            {
                report.interlocking_findings = 1;
                break Some(format!("{}: {}", finding.id, finding.sentence));
            } else if let Some(finding) = monitor.findings().iter().find(|it| it.id == OPEN_CROSSING) {
                report.unprotected_crossings = 1;
                break Some(finding.sentence.clone());
            } else if progress.is_complete() && run.observer.is_all_done() {
                break None;
            } else if let Some(stall) = progress.stall(run.now) {
                report.stalls = 1;
                break Some(stall);
            }
        };
        let time_s = run.now.elapsed().secs();
        report.journeys = progress.journeys;
        let passages = run.observer.monitor.passages();
        report.crossing_passages = passages.len();
        report.instructed_passages = passages.iter().filter(|passage| passage.is_instructed).count();
        report.train_hours = f64::from(self.options.trains) * time_s / 3600.0;
        report.failures.extend(failure.map(|description| {
            let timeline = if self.options.timelines { run.observer.events().to_vec() } else { Vec::new() };
            SoakFailure { seed, time_s, description, timeline }
        }));
        Ok(report)
    }
}

/// As a TOML string. Names hold no control characters.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

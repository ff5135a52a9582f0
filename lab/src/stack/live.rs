//! The clock's thread: it runs one attempt after another against the wall clock, and shows them.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use etcs_bus::BusError;
use etcs_bus::remote::{Coordinator, Link, Patience};
use etcs_proto::Placement;

use super::attempt::Attempt;
use super::command::Command;
use super::journal::Journal;
use super::placing::{is_usual, placements};
use super::processes::Processes;
use super::session::{FIRST_VIEWS, Next, Session};
use super::show::Stage;
use crate::run::Run;
use crate::{Keep, RunError, Scenario};

/// A start that takes longer than this says whom it is waiting for.
const USUAL_START: Duration = Duration::from_secs(1);
/// What a process is allowed for building its nodes, on top of the deadline.
const SETTING_UP: Duration = Duration::from_secs(7);
/// The seats' pages get a frame at most this often, and the trainer's desk one in a few of those.
const FRAME_GAP: Duration = Duration::from_millis(40);
const DESK_GAP: Duration = Duration::from_millis(200);
/// So that a flood of commands does not hold the clock up.
const MOST_COMMANDS_AT_ONCE: usize = 64;

pub(super) struct Live {
    pub(super) link: Link,
    /// Those that differ from the usual ones.
    pub(super) placements: Vec<Placement>,
    pub(super) deadline: Duration,
    /// Absent where somebody else starts the roles.
    pub(super) processes: Arc<Mutex<Option<Processes>>>,
    pub(super) stage: Arc<Stage>,
    pub(super) commands: Receiver<Command>,
    pub(super) recording: Option<PathBuf>,
}

/// Each attempt has a file of its own, and none is replaced: `lesson.mcap`, `lesson-2.mcap` and so on.
fn unused(path: &Path) -> PathBuf {
    let numbered = (2..).map(|number| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}.mcap"));
        path.with_file_name(name)
    });
    [path.into()].into_iter().chain(numbered).find(|path: &PathBuf| !path.is_file()).unwrap_or_default()
}

impl Live {
    /// Plays until it is told to quit, or the pages' server has gone.
    pub(super) fn play(
        &self,
        first: Arc<Scenario>,
        mut session: Session,
        on_ready: impl FnOnce(),
    ) -> Result<(), RunError> {
        let (mut next, mut on_ready) = (Next::Play(first, Journal::default(), Vec::new()), Some(on_ready));
        for number in 1.. {
            let Next::Play(scenario, journal, pending) = next else { break };
            let is_first = number == 1;
            let run = self.recorded(&scenario, is_first)?;
            self.stage.set_scenario(&scenario);
            let mut attempt = Attempt::new(number, &scenario, run, self.start(&scenario, is_first)?, journal);
            attempt.pending = pending;
            on_ready.take().into_iter().for_each(|announce| announce());
            next = self.play_once(&mut attempt, &mut session)?;
            attempt.run.close_recording().unwrap_or_else(|error| tracing::error!("{error}"));
            session.shelve(&attempt);
            // One that is down may be frozen. The next attempt starts it anew.
            if let Ok(Some(own)) = self.processes.lock().as_deref_mut() {
                own.end(|name| {
                    attempt.coordinator.hosts().any(|host| host.name == name && host.pid.is_none())
                });
            }
        }
        Ok(())
    }

    /// Once a class has begun, a disk that fails costs only the recording.
    fn recorded<'a>(&self, scenario: &'a Scenario, is_first: bool) -> Result<Run<'a>, RunError> {
        let recording = self
            .recording
            .as_deref()
            .map(unused)
            .inspect(|it| tracing::info!("recording to {}", it.display()));
        let mut run = match Run::new(scenario).keeping(&Keep { recording, report: None }) {
            Err(error) if !is_first => {
                tracing::error!("{error}");
                Run::new(scenario)
            }
            run => run?,
        };
        run.outlives_its_recording = true;
        Ok(run)
    }

    /// The first attempt needs every process. A later one does without those that it can.
    fn start(&self, scenario: &Scenario, is_first: bool) -> Result<Coordinator, BusError> {
        let starting = Arc::new((self.processes.clone(), self.stage.clone(), Instant::now()));
        let (while_starting, mut told) = (Arc::downgrade(&starting), String::new());
        let (endpoint, placements) =
            (self.link.endpoint().to_owned(), placements(&self.placements, scenario));
        if let Ok(Some(own)) = self.processes.lock().as_deref_mut() {
            own.provide(&endpoint, &placements, is_usual)?;
        }
        let needed = placements.clone();
        let check = move |missing: &[&str]| {
            let Some(starting) = while_starting.upgrade() else { return Ok(()) };
            let (processes, stage, since) = &*starting;
            if since.elapsed() > USUAL_START && !missing.is_empty() {
                stage.show_waiting(missing);
                if std::mem::replace(&mut told, missing.join(", ")) != told {
                    tracing::info!("waiting for {told}");
                }
            }
            let Ok(mut own) = processes.lock() else { return Ok(()) };
            match own.as_mut().map(|own| (own.check(), own)) {
                Some((Err(error), _)) if is_first => Err(error),
                Some((Err(_), own)) => own.provide(&endpoint, &needed, is_usual),
                _ => Ok(()),
            }
        };
        let at_start = (!is_first).then_some(self.deadline + SETTING_UP);
        let patience = Patience { deadline: Some(self.deadline), at_start, check: Box::new(check) };
        let mut scenario = scenario.clone();
        scenario.spec.pictures = true;
        super::coordinate(&self.link, &scenario, placements, patience)
    }

    fn play_once(&self, attempt: &mut Attempt<'_>, session: &mut Session) -> Result<Next, RunError> {
        let (mut frame_due, mut desk_due, mut has_news) = (Instant::now(), Instant::now(), true);
        loop {
            attempt.look_after_hosts()?;
            if attempt.is_halted {
                session.review(attempt);
            } else if session.due(attempt).is_some_and(|due| due <= Instant::now()) {
                session.tick(attempt)?;
                has_news = true;
                if attempt.run.now < FIRST_VIEWS {
                    continue;
                }
            }
            let now = Instant::now();
            // Also when the clock stands, since processes come and go.
            has_news |= desk_due <= now && session.due(attempt).is_none();
            if has_news && frame_due <= now {
                self.stage.show_seats(attempt, session);
                (frame_due, has_news) = (now + FRAME_GAP, false);
            }
            if desk_due <= now {
                self.stage.show_desk(attempt, session);
                desk_due = now + DESK_GAP;
            }
            let wake = [session.due(attempt), has_news.then_some(frame_due)].into_iter().flatten();
            let wait = wake.fold(desk_due, Instant::min).saturating_duration_since(Instant::now());
            let first = match self.commands.recv_timeout(wait) {
                Ok(command) => command,
                Err(RecvTimeoutError::Timeout) => continue,
                Err(RecvTimeoutError::Disconnected) => return Ok(Next::Quit),
            };
            for command in [first].into_iter().chain(self.commands.try_iter().take(MOST_COMMANDS_AT_ONCE)) {
                // A touch changes nothing before the next tick, whose frame must not be held back for it.
                has_news |= session.paused || !matches!(command, Command::Seat(..));
                if matches!(command, Command::Malformed) {
                    self.link.count_dropped("a page");
                }
                if let Some(next) = session.obey(command, attempt) {
                    return Ok(next);
                }
            }
        }
    }
}

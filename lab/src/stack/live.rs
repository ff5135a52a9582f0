//! The clock's thread: it runs one attempt after another against the wall clock, and shows them.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use etcs_bus::BusError;
use etcs_bus::remote::{Coordinator, Link};

use super::attempt::Attempt;
use super::command::Command;
use super::journal::Journal;
use super::processes::Processes;
use super::session::{Next, Session};
use super::show::Stage;
use crate::run::Run;
use crate::{Keep, RunError, Scenario};

/// A process that has not answered by then is down.
const DEADLINE: Duration = Duration::from_secs(3);
/// The seats' pages get a frame at most this often, and the trainer's desk one in a few of those.
const FRAME_GAP: Duration = Duration::from_millis(40);
const DESK_GAP: Duration = Duration::from_millis(200);
/// So that a flood of commands does not hold the clock up.
const MOST_COMMANDS_AT_ONCE: usize = 64;

pub(super) struct Live {
    pub(super) link: Link,
    /// Absent where somebody else starts the roles.
    pub(super) processes: Arc<Mutex<Option<Processes>>>,
    pub(super) stage: Arc<Stage>,
    pub(super) commands: Receiver<Command>,
    pub(super) recording: Option<PathBuf>,
}

/// Each attempt has a file of its own: `lesson.mcap`, `lesson-2.mcap` and so on.
fn numbered(path: &Path, number: u64) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}.mcap"));
    if number == 1 { path.into() } else { path.with_file_name(name) }
}

impl Live {
    /// Plays until it is told to quit, or the pages' server has gone.
    pub(super) fn play(
        &self,
        first: Arc<Scenario>,
        mut session: Session,
        on_ready: impl FnOnce(),
    ) -> Result<(), RunError> {
        let (mut next, mut on_ready) = (Next::Play(first, Journal::default()), Some(on_ready));
        for number in 1.. {
            let Next::Play(scenario, journal) = next else { break };
            let recording = self.recording.as_deref().map(|path| numbered(path, number));
            let run = Run::new(&scenario).keeping(&Keep { recording, report: None })?;
            self.stage.set_scenario(&scenario);
            let mut attempt = Attempt::new(number, &scenario, run, self.start(&scenario)?, journal);
            on_ready.take().into_iter().for_each(|announce| announce());
            next = self.play_once(&mut attempt, &mut session)?;
            attempt.run.close_recording()?;
            session.shelve(&attempt);
        }
        Ok(())
    }

    /// A process that ends before the start is an error. One that ends later is only down.
    fn start(&self, scenario: &Scenario) -> Result<Coordinator, BusError> {
        let starting = Arc::new(self.processes.clone());
        let while_starting = Arc::downgrade(&starting);
        let check = move || {
            let Some(processes) = while_starting.upgrade() else { return Ok(()) };
            processes.lock().map_or(Ok(()), |mut own| own.as_mut().map_or(Ok(()), Processes::check))
        };
        if let Ok(Some(processes)) = self.processes.lock().as_deref_mut()
            && processes.check().is_err()
        {
            *processes = Processes::spawn(self.link.endpoint())?;
        }
        super::coordinate(&self.link, scenario, Some(DEADLINE), check)
    }

    fn play_once(&self, attempt: &mut Attempt<'_>, session: &mut Session) -> Result<Next, RunError> {
        let (mut frame_due, mut desk_due, mut has_news) = (Instant::now(), Instant::now(), true);
        loop {
            match session.due(attempt) {
                Some(due) if due <= Instant::now() => {
                    session.tick(attempt)?;
                    has_news = true;
                }
                Some(_) => {}
                None => attempt.coordinator.idle()?,
            }
            let now = Instant::now();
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
                if let Some(next) = session.obey(command, attempt) {
                    return Ok(next);
                }
            }
        }
    }
}

//! Runs a scenario against the wall clock, with people's inputs.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use etcs_bus::remote::{Coordinator, Link};
use etcs_bus::{Address, BusError, Envelope};
use etcs_proto::SeatInput;
use etcs_proto::seat_input::Input;
use etcs_units::Tick;
use serde::Deserialize;

use super::processes::Processes;
use super::stage::{Clock, Stage};
use crate::run::Run;
use crate::{Keep, RunError, Scenario};

/// The multiples of real time at which a run can be paced.
pub(super) const SPEEDS: RangeInclusive<f64> = 0.01..=1000.0;
/// A process that has not answered by then is down.
const DEADLINE: Duration = Duration::from_secs(3);
/// A run that has fallen further behind than this does not try to catch up.
const MOST_LAG: Duration = Duration::from_millis(500);
const PAUSED_GLANCE: Duration = Duration::from_millis(200);
/// More than people can do in one tick, or while it is paused.
const MOST_INPUTS: usize = 256;

/// What a page asks for. The start page sends all but the last two as JSON.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Command {
    Pause(bool),
    Speed(f64),
    Restart {},
    Inject {
        cause: String,
        for_s: Option<f64>,
    },
    /// A fault, by its id.
    End(usize),
    #[serde(skip)]
    Quit,
    #[serde(skip)]
    Seat(Address, SeatInput),
}

pub(super) struct Live {
    pub(super) scenario: Scenario,
    pub(super) link: Link,
    /// Absent where somebody else starts the roles.
    pub(super) processes: Arc<Mutex<Option<Processes>>>,
    pub(super) stage: Arc<Stage>,
    pub(super) commands: Receiver<Command>,
    pub(super) recording: Option<PathBuf>,
}

/// What lasts over a restart.
struct Session {
    clock: Clock,
    held: BTreeSet<Address>,
    lines: u64,
}

/// Each run after a restart has a file of its own: `lesson.mcap`, `lesson-2.mcap` and so on.
fn numbered(path: &Path, number: u64) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}.mcap"));
    if number == 1 { path.into() } else { path.with_file_name(name) }
}

impl Live {
    /// Plays the scenario, again after each restart, until the pages' server has gone.
    pub(super) fn play(&self, speed: f64, on_ready: impl FnOnce()) -> Result<(), RunError> {
        let mut session =
            Session { clock: Clock { speed, ..Clock::default() }, held: BTreeSet::new(), lines: 0 };
        let mut on_ready = Some(on_ready);
        for number in 1.. {
            let keep = Keep {
                recording: self.recording.as_deref().map(|path| numbered(path, number)),
                report: None,
            };
            let mut run = Run::new(&self.scenario).keeping(&keep)?;
            let mut coordinator = self.start()?;
            on_ready.take().into_iter().for_each(|announce| announce());
            self.stage.clear();
            let goes_on = self.play_once(&mut run, &mut coordinator, &mut session)?;
            run.close_recording()?;
            if !goes_on {
                break;
            }
        }
        Ok(())
    }

    /// A process that ends before the start is an error. One that ends later is only down.
    fn start(&self) -> Result<Coordinator, BusError> {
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
        super::coordinate(&self.link, &self.scenario, Some(DEADLINE), check)
    }

    /// Says whether to start again.
    fn play_once(
        &self,
        run: &mut Run<'_>,
        coordinator: &mut Coordinator,
        session: &mut Session,
    ) -> Result<bool, RunError> {
        let take_over = SeatInput { input: Some(Input::TakeOver(true)) };
        let mut inputs: Vec<Envelope> =
            session.held.iter().map(|&seat| Envelope::new(Address::LAB, seat, take_over.clone())).collect();
        let mut due = Instant::now();
        loop {
            if due <= Instant::now() {
                due = due.max(Instant::now().checked_sub(MOST_LAG).unwrap_or(due));
                due += self.advance(run, coordinator, session, &mut inputs)?;
                self.stage.show(session.clock, coordinator.hosts());
                self.stage.show_faults(run.director.active());
            }
            loop {
                match self.commands.recv_timeout(due.saturating_duration_since(Instant::now())) {
                    Ok(Command::Pause(paused)) => session.clock.paused = paused,
                    Ok(Command::Speed(speed)) if SPEEDS.contains(&speed) => {
                        (session.clock.speed, due) = (speed, Instant::now())
                    }
                    Ok(Command::Speed(_)) => {}
                    Ok(Command::Restart {}) => return Ok(true),
                    Ok(Command::Inject { cause, for_s }) => self.inject(run, &cause, for_s),
                    Ok(Command::End(fault)) => run.director.end(fault),
                    Ok(Command::Seat(seat, input)) if inputs.len() < MOST_INPUTS => {
                        if let Some(Input::TakeOver(held)) = input.input {
                            if held {
                                session.held.insert(seat)
                            } else {
                                session.held.remove(&seat)
                            };
                            self.stage.show_holder(seat, held);
                        }
                        inputs.push(Envelope::new(Address::LAB, seat, input));
                    }
                    Ok(Command::Seat(..)) | Err(RecvTimeoutError::Timeout) => break,
                    Ok(Command::Quit) | Err(RecvTimeoutError::Disconnected) => return Ok(false),
                }
            }
        }
    }

    fn inject(&self, run: &mut Run<'_>, cause: &str, for_s: Option<f64>) {
        let fault = self.scenario.live_fault(&format!("live-{}", run.director.count() + 1), cause, for_s);
        let refusal = fault.map(|fault| run.director.add(fault, run.now)).err();
        self.stage.show_refusal(refusal.map(|errors| errors.to_string()).unwrap_or_default());
    }

    /// Runs a tick unless paused. Gives the wall time until the next.
    fn advance(
        &self,
        run: &mut Run<'_>,
        coordinator: &mut Coordinator,
        session: &mut Session,
        inputs: &mut Vec<Envelope>,
    ) -> Result<Duration, RunError> {
        // The first views arrive within a few ticks, and a paused run should have something to show.
        if session.clock.paused && run.now > Tick(4) {
            coordinator.idle()?;
            return Ok(PAUSED_GLANCE);
        }
        let shown = run.observer.events().len();
        self.stage.watch(run.step(coordinator, std::mem::take(inputs))?);
        let events = &run.observer.events()[shown..];
        self.stage.add_lines(session.lines, events);
        session.lines += events.len() as u64;
        session.clock.now = run.now;
        Ok(Duration::from_secs_f64(Tick::LENGTH.secs() / session.clock.speed))
    }
}

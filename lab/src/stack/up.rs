//! Brings a live stack up, and takes it down.

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::mpsc::sync_channel;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use etcs_bus::BusError;
use etcs_bus::remote::Link;
use tokio::sync::oneshot;

use super::live::{Command, Live, SPEEDS};
use super::pages::{self, Site};
use super::processes::Processes;
use super::stage::Stage;
use crate::{RunError, Scenario};

/// Used where it is free and no port is asked for.
const USUAL_PORT: u16 = 8026;
const COMMAND_QUEUE: usize = 1024;
/// How long the railway has, after Ctrl-C, to close its recording.
const CLOSING: Duration = Duration::from_secs(5);

/// Where a live lab finds its roles.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Bus {
    /// It starts a router and a process for each role itself.
    Private,
    /// It starts a router on this endpoint, and waits for the roles.
    Listen(String),
    /// It joins the router at this endpoint, and waits for the roles.
    Connect(String),
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LiveOptions {
    pub bus: Bus,
    /// For the pages, on loopback. Zero means any free one.
    pub port: Option<u16>,
    /// The multiple of real time.
    pub speed: f64,
    /// Where to keep the run, with what people do in it.
    pub recording: Option<PathBuf>,
}

impl Default for LiveOptions {
    fn default() -> Self {
        Self { bus: Bus::Private, port: None, speed: 1.0, recording: None }
    }
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LiveError {
    #[error("the speed must be from {} to {}, not {}", SPEEDS.start(), SPEEDS.end(), .0)]
    Speed(f64),
    #[error("the pages cannot be served on port {0}: {1}")]
    Port(u16, io::Error),
    #[error(transparent)]
    Bus(#[from] BusError),
    #[error(transparent)]
    Run(#[from] RunError),
    #[error("the web server failed: {0}")]
    Server(#[from] io::Error),
}

/// Runs a scenario live until Ctrl-C. `announce` gets the start page's address once every role is up.
pub fn up(
    scenario: Scenario,
    options: &LiveOptions,
    announce: impl FnOnce(&str) + Send + 'static,
) -> Result<(), LiveError> {
    let speed =
        Some(options.speed).filter(|speed| SPEEDS.contains(speed)).ok_or(LiveError::Speed(options.speed))?;
    let listener = listen(options.port)?;
    let url = format!("http://{}/", listener.local_addr()?);
    let link = match &options.bus {
        Bus::Private => Link::private()?,
        Bus::Listen(endpoint) => Link::listen(endpoint)?,
        Bus::Connect(endpoint) => Link::connect(endpoint)?,
    };
    let own = matches!(options.bus, Bus::Private).then(|| Processes::spawn(link.endpoint())).transpose()?;
    let processes = Arc::new(Mutex::new(own));

    let (sender, commands) = sync_channel(COMMAND_QUEUE);
    let stage = Arc::new(Stage::new(&scenario));
    let diagram = Arc::new(etcs_dispatcher::diagram(&scenario.railway.layout));
    let site = Site { stage: stage.clone(), commands: sender, diagram };
    let live = Live {
        scenario,
        link,
        processes: processes.clone(),
        stage,
        commands,
        recording: options.recording.clone(),
    };
    let (report, stopped) = oneshot::channel();
    let play = move || drop(std::thread::spawn(move || report.send(live.play(speed, || announce(&url)))));

    let result = tokio::runtime::Runtime::new()?.block_on(serve(
        listener,
        site,
        play,
        options.recording.is_some(),
        stopped,
    ));
    drop(processes.lock().map(|mut own| own.take()));
    result
}

fn listen(port: Option<u16>) -> Result<TcpListener, LiveError> {
    let bind =
        |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| LiveError::Port(port, error));
    let listener = port.map_or_else(|| bind(USUAL_PORT).or_else(|_| bind(0)), bind)?;
    listener.set_nonblocking(true)?;
    Ok(listener)
}

async fn serve(
    listener: TcpListener,
    site: Site,
    play: impl FnOnce(),
    is_recorded: bool,
    mut stopped: oneshot::Receiver<Result<(), RunError>>,
) -> Result<(), LiveError> {
    let commands = site.commands.clone();
    let server = axum::serve(tokio::net::TcpListener::from_std(listener)?, pages::routes(site));
    let railway = async {
        play();
        (&mut stopped)
            .await
            .unwrap_or_else(|_| Err(BusError::Transport("the lab's clock stopped".into()).into()))
    };
    tokio::select! {
        // First, so that Ctrl-C is listened for before the address is announced.
        biased;
        interrupted = tokio::signal::ctrl_c() => interrupted?,
        played = railway => return Ok(played?),
        served = server => return Ok(served?),
    }
    if is_recorded
        && commands.try_send(Command::Quit).is_ok()
        && let Ok(Ok(closed)) = tokio::time::timeout(CLOSING, stopped).await
    {
        closed?;
    }
    Ok(())
}

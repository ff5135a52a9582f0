//! Brings a live stack up, and takes it down.

use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener, UdpSocket};
use std::path::PathBuf;
use std::sync::mpsc::sync_channel;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::serve::ListenerExt;
use etcs_bus::BusError;
use etcs_bus::remote::Link;
use tokio::sync::oneshot;

use super::access::Access;
use super::command::Command;
use super::lessons::Lessons;
use super::live::Live;
use super::pace::SPEEDS;
use super::processes::Processes;
use super::session::Session;
use super::show::Stage;
use super::web::{self, Site};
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
    /// For the pages. On any but a loopback address, their links carry keys.
    pub address: IpAddr,
    /// This machine's name, for the links.
    pub name: Option<String>,
    /// Zero means any free one.
    pub port: Option<u16>,
    pub paused: bool,
    /// A folder with the trainer's own lessons.
    pub lessons: Option<PathBuf>,
    /// The multiple of real time.
    pub speed: f64,
    /// Where to keep the run, with what people do in it.
    pub recording: Option<PathBuf>,
}

impl Default for LiveOptions {
    fn default() -> Self {
        Self {
            bus: Bus::Private,
            address: Ipv4Addr::LOCALHOST.into(),
            name: None,
            port: None,
            paused: false,
            lessons: None,
            speed: 1.0,
            recording: None,
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LiveError {
    #[error("the speed must be from {} to {}, not {}", SPEEDS.start(), SPEEDS.end(), .0)]
    Speed(f64),
    #[error("the pages cannot be served on {0}: {1}")]
    Port(SocketAddr, io::Error),
    #[error("{0}: the folder of lessons cannot be read: {1}")]
    Lessons(PathBuf, io::Error),
    #[error(transparent)]
    Bus(#[from] BusError),
    #[error(transparent)]
    Run(#[from] RunError),
    #[error("the web server failed: {0}")]
    Server(#[from] io::Error),
}

/// Runs a scenario live until Ctrl-C. `announce` gets the trainer's link once every role is up.
pub fn up(
    scenario: Scenario,
    options: &LiveOptions,
    announce: impl FnOnce(&str) + Send + 'static,
) -> Result<(), LiveError> {
    let speed =
        Some(options.speed).filter(|speed| SPEEDS.contains(speed)).ok_or(LiveError::Speed(options.speed))?;
    let lessons = Lessons::new(&scenario, options.lessons.as_deref())
        .map_err(|error| LiveError::Lessons(options.lessons.clone().unwrap_or_default(), error))?;
    let (scenario, lessons) = (Arc::new(scenario), Arc::new(lessons));
    let listener = listen(options.address, options.port)?;
    let access = Arc::new(Access::new(!options.address.is_loopback())?);
    let query = access.trainer_key().map(|key| format!("?key={key}")).unwrap_or_default();
    let url = format!("http://{}/{query}", reachable(listener.local_addr()?, options.name.as_deref()));
    let link = match &options.bus {
        Bus::Private => Link::private()?,
        Bus::Listen(endpoint) => Link::listen(endpoint)?,
        Bus::Connect(endpoint) => Link::connect(endpoint)?,
    };
    let own = matches!(options.bus, Bus::Private).then(|| Processes::spawn(link.endpoint())).transpose()?;
    let processes = Arc::new(Mutex::new(own));

    let (sender, commands) = sync_channel(COMMAND_QUEUE);
    let stage = Arc::new(Stage::new(scenario.clone(), access.clone()));
    let session = Session::new(speed, options.paused, lessons.clone());
    let name = options.name.as_deref().map(Into::into);
    let site = Site { stage: stage.clone(), commands: sender, lessons, access, name };
    let live =
        Live { link, processes: processes.clone(), stage, commands, recording: options.recording.clone() };
    let (report, stopped) = oneshot::channel();
    let play = move || {
        drop(std::thread::spawn(move || report.send(live.play(scenario, session, || announce(&url)))))
    };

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

/// What others can call a listener. For one on every address, that is the address of the default route.
fn reachable(mut own: SocketAddr, name: Option<&str>) -> String {
    // Connecting a UDP socket sends nothing, and the address is one that RFC 5737 keeps for examples.
    let routed = || {
        let probe = UdpSocket::bind((Ipv4Addr::UNSPECIFIED, 0))?;
        probe.connect((Ipv4Addr::new(192, 0, 2, 1), 9)).and_then(|()| probe.local_addr())
    };
    if name.is_none() && own.ip().is_unspecified() {
        own.set_ip(routed().map_or(Ipv4Addr::LOCALHOST.into(), |local| local.ip()));
    }
    name.map_or_else(|| own.to_string(), |name| format!("{name}:{}", own.port()))
}

fn listen(address: IpAddr, port: Option<u16>) -> Result<TcpListener, LiveError> {
    let bind = |port| {
        TcpListener::bind((address, port)).map_err(|error| LiveError::Port((address, port).into(), error))
    };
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
    // Frames are small, and would otherwise wait for the one before to be acknowledged.
    let listener =
        tokio::net::TcpListener::from_std(listener)?.tap_io(|stream| drop(stream.set_nodelay(true)));
    let server = axum::serve(listener, web::routes(site));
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

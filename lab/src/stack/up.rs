//! Brings a live stack up, and takes it down.

use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener, UdpSocket};
use std::path::PathBuf;
use std::sync::mpsc::sync_channel;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::serve::ListenerExt;
use etcs_bus::BusError;
use etcs_bus::remote::{Link, Wiring};
use etcs_proto::Placement;
use tokio::sync::oneshot;

use super::access::Access;
use super::api;
use super::command::{Command, Commands};
use super::lessons::Lessons;
use super::live::Live;
use super::pace::SPEEDS;
use super::processes::Processes;
use super::roles::told_to_stop;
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
    /// It starts a process for each usual role itself, and a router on this endpoint or else on a free loopback port.
    Own(Option<String>),
    /// It waits for the roles.
    Shared(Wiring),
}

/// How a lab is reached.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Addresses {
    /// The link to the trainer's desk.
    pub desk: String,
    /// The gRPC service, as `HOST:PORT`.
    pub api: String,
    /// The service's token, if one was generated.
    pub token: Option<String>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LiveOptions {
    pub bus: Bus,
    /// The nodes that are not in their usual process.
    pub placements: Vec<Placement>,
    /// A process that has not answered by then is down.
    pub deadline: Duration,
    /// For the gRPC service, in place of a generated one.
    pub token: Option<String>,
    /// For the pages and the gRPC service. On any but a loopback address, their links carry keys.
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
            bus: Bus::Own(None),
            placements: Vec::new(),
            deadline: Duration::from_secs(3),
            token: None,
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

/// Runs a scenario live until Ctrl-C. `announce` is called once every role is up.
pub fn up(
    scenario: Scenario,
    options: &LiveOptions,
    announce: impl FnOnce(&Addresses) + Send + 'static,
) -> Result<(), LiveError> {
    let speed =
        Some(options.speed).filter(|speed| SPEEDS.contains(speed)).ok_or(LiveError::Speed(options.speed))?;
    let lessons = Lessons::new(&scenario, options.lessons.as_deref())
        .map_err(|error| LiveError::Lessons(options.lessons.clone().unwrap_or_default(), error))?;
    let (scenario, lessons) = (Arc::new(scenario), Arc::new(lessons));
    let listener = listen(options.address, options.port)?;
    let access = Arc::new(Access::new(!options.address.is_loopback(), options.token.clone())?);
    let api = reachable(listener.local_addr()?, options.name.as_deref());
    let query = access.trainer_key().map(|key| format!("?key={key}")).unwrap_or_default();
    let token = access.api_key().filter(|_| options.token.is_none()).map(Into::into);
    let addresses = Addresses { desk: format!("http://{api}/{query}"), api, token };

    let (sender, commands) = sync_channel(COMMAND_QUEUE);
    let stage = Arc::new(Stage::new(scenario.clone(), access.clone()));
    let session = Session::new(speed, options.paused, lessons.clone());
    let name = options.name.as_deref().map(Into::into);
    let site = Site { stage: stage.clone(), commands: Commands(sender), lessons, access, name };
    let processes = Arc::new(Mutex::new(None));
    let (LiveOptions { bus, deadline, recording, placements, .. }, own) =
        (options.clone(), processes.clone());
    // A lab that is a client waits for its router, and must be able to stop meanwhile.
    let play = move || {
        let link = join(&bus)?;
        if let (Bus::Own(_), Ok(mut own)) = (bus, own.lock()) {
            *own = Some(Processes::default());
        }
        let live = Live { link, placements, deadline, processes: own, stage, commands, recording };
        live.play(scenario, session, || announce(&addresses))
    };
    let result =
        tokio::runtime::Runtime::new()?.block_on(serve(listener, site, play, options.recording.is_some()));
    drop(processes.lock().map(|mut own| own.take()));
    result
}

fn join(bus: &Bus) -> Result<Link, BusError> {
    match bus {
        Bus::Own(None) => Link::private(),
        Bus::Own(Some(endpoint)) => {
            let mut wiring = Wiring::default();
            wiring.listen.push(endpoint.clone());
            Link::open(&wiring)
        }
        Bus::Shared(wiring) => Link::open(wiring),
    }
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
    play: impl FnOnce() -> Result<(), RunError> + Send + 'static,
    is_recorded: bool,
) -> Result<(), LiveError> {
    let (commands, told_to_stop) = (site.commands.clone(), told_to_stop()?);
    // Frames are small, and would otherwise wait for the one before to be acknowledged.
    let listener =
        tokio::net::TcpListener::from_std(listener)?.tap_io(|stream| drop(stream.set_nodelay(true)));
    let server = axum::serve(listener, api::routes(site.clone())?.merge(web::routes(site)));
    let (report, mut stopped) = oneshot::channel();
    std::thread::spawn(move || drop(report.send(play())));
    tokio::select! {
        () = told_to_stop => {}
        played = &mut stopped => return Ok(played.map_err(|_| BusError::Transport("the lab's clock stopped".into()))??),
        served = server => return Ok(served?),
    }
    if is_recorded
        && commands.send(Command::Quit).is_some()
        && let Ok(Ok(closed)) = tokio::time::timeout(CLOSING, stopped).await
    {
        closed?;
    }
    Ok(())
}

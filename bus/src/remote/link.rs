//! A process's Zenoh session.

use std::fs::File;
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant, SystemTime};

use etcs_proto::bus_message::Body;
use etcs_proto::{BusMessage, Role};
use prost::Message;
use zenoh::pubsub::Subscriber;
use zenoh::qos::CongestionControl;
use zenoh::sample::{Locality, Sample};
use zenoh::{Session, Wait};

use super::Wiring;
use crate::BusError;

const PREFIX: &str = "etcs-lab/v1";
/// Messages waiting to be read. When it is full, the senders wait.
const QUEUE: usize = 1024;
/// The largest message carries a scenario's files.
pub const MOST_MESSAGE_BYTES: usize = 32 << 20;
/// Another program may take a free port before the router does.
const PORT_ATTEMPTS: usize = 10;
const PULSE: Duration = Duration::from_secs(1);

/// What is published under which key.
#[derive(Clone, Copy)]
pub(super) enum Key<'a> {
    /// `Batch` for a host.
    Mail(&'a str),
    /// `Setup` and `Advance` for a host.
    Control(&'a str),
    /// `Hello` and `Done`.
    Report,
}

impl Key<'_> {
    fn expression(self) -> String {
        match self {
            Self::Mail(host) => format!("{PREFIX}/mail/{host}"),
            Self::Control(host) => format!("{PREFIX}/control/{host}"),
            Self::Report => format!("{PREFIX}/report"),
        }
    }
}

/// A process's way onto a bus.
#[derive(Clone)]
pub struct Link {
    session: Session,
    endpoint: String,
    is_router: bool,
    dropped: Arc<AtomicU64>,
    /// With when it is next due.
    pulse: Option<Arc<(PathBuf, Mutex<Instant>)>>,
}

fn decode(sample: &Sample) -> Option<(u64, Body)> {
    let payload = Some(sample.payload()).filter(|payload| payload.len() <= MOST_MESSAGE_BYTES)?;
    let BusMessage { run, body } = BusMessage::decode(&*payload.to_bytes()).ok()?;
    Some((run, body?))
}

/// Leaves what the file holds, in case it is a user's.
fn touch(path: &Path) -> std::io::Result<()> {
    File::options().append(true).create(true).open(path)?.set_modified(SystemTime::now())
}

/// The rest of its batch is used.
fn unreadable_mail(body: &Body) -> usize {
    let Body::Batch(batch) = body else { return 0 };
    let is_known = |role| Role::try_from(role).is_ok();
    batch
        .mail
        .iter()
        .filter(|it| it.payload.is_none() || !is_known(it.from_role) || !is_known(it.to_role))
        .count()
}

impl Link {
    /// Starts a router of its own on a free loopback port.
    pub fn private() -> Result<Self, BusError> {
        let attempt = || {
            let free = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).and_then(|probe| probe.local_addr());
            let listen = vec![format!("tcp/{}", free.map_err(transport)?)];
            Self::open(&Wiring { listen, patient: true, ..Wiring::default() })
        };
        (1..PORT_ATTEMPTS).fold(attempt(), |link, _| link.or_else(|_| attempt()))
    }

    /// A client waits here for its router.
    pub fn open(wiring: &Wiring) -> Result<Self, BusError> {
        let config = wiring.zenoh_config()?;
        tracing::info!(
            listen = wiring.listen.join(" "),
            connect = wiring.connect.join(" "),
            "joining the bus"
        );
        Ok(Self {
            is_router: !wiring.listen.is_empty(),
            session: zenoh::open(config).wait().map_err(transport)?,
            endpoint: wiring.listen.iter().chain(&wiring.connect).next().cloned().unwrap_or_default(),
            dropped: Arc::default(),
            pulse: wiring.pulse.clone().map(|path| Arc::new((path, Mutex::new(Instant::now())))),
        })
    }

    /// Where the router is.
    pub fn endpoint(&self) -> &str {
        &self.endpoint
    }

    /// Counts input that this process has dropped as malformed or oversized, on the bus or elsewhere.
    pub fn count_dropped(&self, from: &str) {
        let count = self.dropped.fetch_add(1, Ordering::Relaxed) + 1;
        // A flood must not fill the log.
        if count.is_power_of_two() {
            tracing::warn!(from, count, "dropped a malformed or oversized message");
        }
    }

    pub fn dropped(&self) -> u64 {
        self.dropped.load(Ordering::Relaxed)
    }

    /// Shows that the caller is at work. See [`Wiring::pulse`].
    pub fn beat(&self) {
        let Some((path, due)) = self.pulse.as_deref() else { return };
        let Some(mut due) = due.lock().ok().filter(|due| **due <= Instant::now()) else { return };
        *due = Instant::now() + PULSE;
        if (self.is_router || self.session.info().routers_zid().wait().next().is_some())
            && let Err(error) = touch(path)
        {
            tracing::warn!("{} cannot be written: {error}", path.display());
        }
    }

    pub(super) fn publish(&self, key: Key<'_>, run: u64, body: Body) -> Result<(), BusError> {
        self.lend(key, run, body).map(drop)
    }

    /// Publishes a message, and gives it back.
    pub(super) fn lend(&self, key: Key<'_>, run: u64, body: Body) -> Result<Option<Body>, BusError> {
        let message = BusMessage { run, body: Some(body) };
        let bytes = message.encode_to_vec();
        if bytes.len() > MOST_MESSAGE_BYTES {
            return Err(transport(format!("a message is larger than {} MiB", MOST_MESSAGE_BYTES >> 20)));
        }
        let put = self.session.put(key.expression(), bytes).congestion_control(CongestionControl::Block);
        // Nobody reads a batch before the `Done` or `Advance` that follows it, so they may share a packet.
        put.express(!matches!(key, Key::Mail(_))).wait().map_err(transport)?;
        Ok(message.body)
    }

    /// Collects what other processes publish under these keys.
    pub(super) fn subscribe(&self, keys: [Key<'_>; 2]) -> Result<Inlet, BusError> {
        let (sender, messages) = sync_channel(QUEUE);
        let subscribe = |key: Key<'_>| {
            let (sender, link) = (sender.clone(), self.clone());
            let subscriber =
                self.session.declare_subscriber(key.expression()).allowed_origin(Locality::Remote);
            let forward = subscriber.callback(move |sample| match decode(&sample) {
                Some(message) => {
                    (0..unreadable_mail(&message.1)).for_each(|_| link.count_dropped(sample.key_expr()));
                    drop(sender.send(message))
                }
                None => link.count_dropped(sample.key_expr()),
            });
            forward.wait().map_err(transport)
        };
        Ok(Inlet { messages, _subscribers: keys.into_iter().map(subscribe).collect::<Result<_, _>>()? })
    }
}

pub(super) struct Inlet {
    messages: Receiver<(u64, Body)>,
    _subscribers: Vec<Subscriber<()>>,
}

impl Inlet {
    /// The next message with its run, unless none comes in time.
    pub(super) fn next(&self, within: Duration) -> Option<(u64, Body)> {
        self.messages.recv_timeout(within).ok()
    }
}

/// A number that no other process or moment gives, and never zero.
pub(super) fn unique_number() -> u64 {
    let nanos = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64;
    (nanos ^ (u64::from(std::process::id()) << 40)) | 1
}

pub(super) fn transport(error: impl std::fmt::Display) -> BusError {
    BusError::Transport(error.to_string())
}

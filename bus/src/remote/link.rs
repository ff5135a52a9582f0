//! A process's Zenoh session, set up so that nothing is dropped and nobody is invited.

use std::net::{Ipv4Addr, TcpListener};
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::{Duration, SystemTime};

use etcs_proto::BusMessage;
use etcs_proto::bus_message::Body;
use prost::Message;
use zenoh::config::EndPoint;
use zenoh::pubsub::Subscriber;
use zenoh::qos::CongestionControl;
use zenoh::sample::Locality;
use zenoh::{Config, Session, Wait};

use crate::BusError;

const PREFIX: &str = "etcs-lab/v1";
/// Messages waiting to be read. When it is full, the senders wait.
const QUEUE: usize = 4096;
/// Another program may take a free port before the router does.
const PORT_ATTEMPTS: usize = 10;

/// Zenoh would close the link of a process that a busy machine has starved, and lose mail. Who is down is for
/// the lab to say, so these times are a day (in ms and in µs).
const SETTINGS: [(&str, &str); 6] = [
    ("scouting/multicast/enabled", "false"),
    ("scouting/gossip/enabled", "false"),
    ("timestamping/enabled", "false"),
    ("transport/link/tx/lease", "86400000"),
    ("transport/link/tx/queue/congestion_control/block/wait_before_close", "86400000000"),
    ("transport/unicast/open_timeout", "120000"),
];

/// A client waits for its router, however late that comes.
const CLIENT_SETTINGS: [(&str, &str); 4] = [
    ("mode", "'client'"),
    ("connect/timeout_ms", "-1"),
    ("connect/exit_on_failure", "false"),
    ("connect/retry", "{period_init_ms: 100, period_max_ms: 1000, period_increase_factor: 2}"),
];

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
}

impl Link {
    /// Starts a router of its own on a free loopback port.
    pub fn private() -> Result<Self, BusError> {
        let attempt = || {
            let free = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).and_then(|probe| probe.local_addr());
            Self::listen(&format!("tcp/{}", free.map_err(transport)?))
        };
        (1..PORT_ATTEMPTS).fold(attempt(), |link, _| link.or_else(|_| attempt()))
    }

    /// Starts a router on this endpoint.
    pub fn listen(endpoint: &str) -> Result<Self, BusError> {
        Self::open("listen/endpoints", endpoint, &[("mode", "'router'")])
    }

    /// Joins the router at this endpoint, and waits for it if need be.
    pub fn connect(endpoint: &str) -> Result<Self, BusError> {
        Self::open("connect/endpoints", endpoint, &CLIENT_SETTINGS)
    }

    /// Where the router is.
    pub fn endpoint(&self) -> &str {
        &self.endpoint
    }

    fn open(endpoints_key: &str, endpoint: &str, settings: &[(&str, &str)]) -> Result<Self, BusError> {
        let has_port =
            |address: &str| address.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok());
        let is_tcp =
            |parsed: EndPoint| parsed.protocol().as_str() == "tcp" && has_port(parsed.address().as_str());
        if !endpoint.parse().is_ok_and(is_tcp) {
            return Err(BusError::Endpoint(endpoint.to_owned()));
        }
        let mut config = Config::default();
        let endpoints = format!("[{endpoint:?}]");
        for (key, value) in SETTINGS.iter().chain(settings).chain(&[(endpoints_key, endpoints.as_str())]) {
            config.insert_json5(key, value).map_err(transport)?;
        }
        Ok(Self { session: zenoh::open(config).wait().map_err(transport)?, endpoint: endpoint.to_owned() })
    }

    pub(super) fn publish(&self, key: Key<'_>, run: u64, body: Body) -> Result<(), BusError> {
        let bytes = BusMessage { run, body: Some(body) }.encode_to_vec();
        let put = self.session.put(key.expression(), bytes).congestion_control(CongestionControl::Block);
        put.express(true).wait().map_err(transport)
    }

    /// Collects what other processes publish under these keys.
    pub(super) fn subscribe(&self, keys: [Key<'_>; 2]) -> Result<Inlet, BusError> {
        let (sender, messages) = sync_channel(QUEUE);
        let subscribe = |key: Key<'_>| {
            let sender = sender.clone();
            let subscriber =
                self.session.declare_subscriber(key.expression()).allowed_origin(Locality::Remote);
            let forward =
                subscriber.callback(move |sample| match BusMessage::decode(&*sample.payload().to_bytes()) {
                    Ok(BusMessage { run, body: Some(body) }) => drop(sender.send((run, body))),
                    _ => tracing::warn!("dropped a malformed message under {}", sample.key_expr()),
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

fn transport(error: impl std::fmt::Display) -> BusError {
    BusError::Transport(error.to_string())
}

//! How a process joins a bus. Zenoh's defaults are changed so that nothing is dropped and nobody is invited.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use zenoh::Config;
use zenoh::config::EndPoint;

use crate::BusError;

/// Zenoh itself refuses a message of this size, and closes the link.
const MOST_BYTES_ON_A_LINK: usize = 128 << 20;
const A_DAY_MS: u64 = 86_400_000;
const HANDSHAKE_MS: u64 = 120_000;
const MOST_CONFIG_BYTES: u64 = 1 << 20;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Wiring {
    /// With any of these, the process is a router.
    pub listen: Vec<String>,
    /// The routers that it joins. They may start later.
    pub connect: Vec<String>,
    /// A Zenoh configuration in JSON5. What it sets takes the place of our settings, endpoints included.
    pub config: Option<PathBuf>,
    /// Keeps a link however long its other end is silent. That suits one machine, which may starve a process but
    /// cannot cut it off.
    pub patient: bool,
    /// A file that is touched every second while the process works and has a router.
    pub pulse: Option<PathBuf>,
}

fn check(endpoint: &str) -> Result<(), BusError> {
    let has_port =
        |address: &str| address.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok());
    let is_known = |it: EndPoint| {
        ["tcp", "tls", "quic"].contains(&it.protocol().as_str()) && has_port(it.address().as_str())
    };
    endpoint.parse().is_ok_and(is_known).then_some(()).ok_or_else(|| BusError::Endpoint(endpoint.to_owned()))
}

/// As Zenoh reads it, and as it was written.
fn read(path: &Path) -> Result<(Config, Value), BusError> {
    let refuse = |why: &dyn Display| {
        // Zenoh ends its messages with the place in its own source.
        let cause = why.to_string().split(" at /").next().unwrap_or_default().to_owned();
        BusError::Config { file: path.display().to_string(), cause }
    };
    let text = File::open(path).and_then(|file| io::read_to_string(file.take(MOST_CONFIG_BYTES + 1)));
    let text = text.map_err(|error| refuse(&error))?;
    if text.len() as u64 > MOST_CONFIG_BYTES {
        return Err(refuse(&format!("it is larger than {} MiB", MOST_CONFIG_BYTES >> 20)));
    }
    let text = text.trim_start_matches('\u{feff}');
    let written = json5::from_str(text).map_err(|error| refuse(&error))?;
    Ok((Config::from_json5(text).map_err(|error| refuse(&error))?, written))
}

/// Where it listens beyond this machine and asks for nothing. TLS alone proves only who the router is.
fn open_doors(config: &Config) -> Vec<String> {
    let get = |key| config.get_json(key).ok().and_then(|json| json.parse::<Value>().ok()).unwrap_or_default();
    let wants_password = get("transport/auth/usrpwd/dictionary_file").is_string();
    let wants_certificate = get("transport/link/tls/enable_mtls") == true;
    let is_open = |endpoint: &&str| {
        let is_local = ["/127.", "/localhost:", "/[::1]:"].iter().any(|it| endpoint.contains(it));
        !(is_local || wants_password || (wants_certificate && !endpoint.starts_with("tcp/")))
    };
    // They are one list, or a list for each mode.
    let (endpoints, mode) = (get("listen/endpoints"), get("mode"));
    let own = endpoints.get(mode.as_str().unwrap_or_default()).unwrap_or(&endpoints).as_array();
    own.into_iter().flatten().filter_map(Value::as_str).filter(is_open).map(String::from).collect()
}

impl Wiring {
    fn settings(&self) -> Vec<(&'static str, Value)> {
        let mut settings = vec![
            ("mode", json!(if self.listen.is_empty() { "client" } else { "router" })),
            ("listen/endpoints", json!(self.listen)),
            ("connect/endpoints", json!(self.connect)),
            ("connect/timeout_ms", json!(-1)),
            ("connect/exit_on_failure", json!(false)),
            (
                "connect/retry",
                json!({"period_init_ms": 100, "period_max_ms": 1000, "period_increase_factor": 2}),
            ),
            ("scouting/multicast/enabled", json!(false)),
            ("scouting/gossip/enabled", json!(false)),
            ("timestamping/enabled", json!(false)),
            ("transport/link/rx/max_message_size", json!(MOST_BYTES_ON_A_LINK)),
        ];
        if self.patient {
            settings.extend([
                ("transport/link/tx/lease", json!(A_DAY_MS)),
                (
                    "transport/link/tx/queue/congestion_control/block/wait_before_close",
                    json!(A_DAY_MS * 1000),
                ),
                // Each end of a handshake has a limit of its own.
                ("transport/unicast/open_timeout", json!(HANDSHAKE_MS)),
                ("transport/unicast/accept_timeout", json!(HANDSHAKE_MS)),
            ]);
        }
        settings
    }

    pub(super) fn zenoh_config(&self) -> Result<Config, BusError> {
        self.listen.iter().chain(&self.connect).try_for_each(|endpoint| check(endpoint))?;
        let (mut config, written) = self.config.as_deref().map(read).transpose()?.unwrap_or_default();
        for (key, value) in self.settings() {
            if written.pointer(&format!("/{key}")).is_none() {
                config.insert_json5(key, &value.to_string()).map_err(super::link::transport)?;
            }
        }
        let open = open_doors(&config);
        if !open.is_empty() {
            tracing::warn!("whoever can reach {} can join the bus", open.join(" or "));
        }
        Ok(config)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_client_neither_listens_nor_scouts() {
        let config = Wiring { connect: vec!["tcp/127.0.0.1:7447".into()], ..Wiring::default() }
            .zenoh_config()
            .unwrap();
        let keys = ["mode", "listen/endpoints", "scouting/multicast/enabled", "scouting/gossip/enabled"];
        assert_eq!(keys.map(|key| config.get_json(key).unwrap()), ["\"client\"", "[]", "false", "false"]);
    }

    #[test]
    fn a_patient_router_waits_for_a_handshake_as_long_as_its_client() {
        let config = Wiring { patient: true, ..Wiring::default() }.zenoh_config().unwrap();
        let [open, accept] = ["open", "accept"]
            .map(|end| config.get_json(&format!("transport/unicast/{end}_timeout")).unwrap());
        assert_eq!((open.as_str(), accept.as_str()), ("120000", "120000"));
    }

    #[cfg(unix)]
    #[test]
    fn a_configuration_without_end_is_refused() {
        let error = read(Path::new("/dev/zero")).unwrap_err().to_string();
        assert!(error.contains("/dev/zero") && error.contains("larger than 1 MiB"), "{error}");
    }

    #[test]
    fn a_door_is_open_unless_it_is_local_or_asks_who_comes() {
        let mutual = "transport: { link: { tls: { enable_mtls: true } } }";
        for (endpoints, rest, is_open) in [
            ("['tcp/127.0.0.1:1']", "", false),
            ("['tls/0.0.0.0:1']", "", true),
            ("{ router: ['tcp/0.0.0.0:1'] }", "", true),
            ("['tcp/0.0.0.0:1']", "transport: { auth: { usrpwd: { dictionary_file: 'users' } } }", false),
            ("['tls/0.0.0.0:1']", mutual, false),
            ("['quic/0.0.0.0:1']", "", true),
            ("['quic/0.0.0.0:1']", mutual, false),
            ("['tcp/0.0.0.0:1']", mutual, true),
        ] {
            let text = format!("{{ mode: 'router', listen: {{ endpoints: {endpoints} }}, {rest} }}");
            assert_eq!(open_doors(&Config::from_json5(&text).unwrap()).len(), usize::from(is_open), "{text}");
        }
    }
}

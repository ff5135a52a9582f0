//! How a process joins a bus. Zenoh's defaults are changed so that nothing is dropped and nobody is invited.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use zenoh::Config;
use zenoh::config::EndPoint;

use crate::BusError;

/// Zenoh itself refuses a message of this size, and closes the link.
const MOST_BYTES_ON_A_LINK: usize = 128 << 20;
const A_DAY_MS: u64 = 86_400_000;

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
    /// A file that is written every second while the process works and has a router.
    pub pulse: Option<PathBuf>,
}

fn check(endpoint: &str) -> Result<(), BusError> {
    let has_port =
        |address: &str| address.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok());
    let is_known =
        |it: EndPoint| ["tcp", "tls"].contains(&it.protocol().as_str()) && has_port(it.address().as_str());
    endpoint.parse().is_ok_and(is_known).then_some(()).ok_or_else(|| BusError::Endpoint(endpoint.to_owned()))
}

/// As Zenoh reads it, and as it was written.
fn read(path: &Path) -> Result<(Config, Value), BusError> {
    let refuse = |why: &dyn Display| {
        // Zenoh ends its messages with the place in its own source.
        let cause = why.to_string().split(" at /").next().unwrap_or_default().to_owned();
        BusError::Config { file: path.display().to_string(), cause }
    };
    let text = std::fs::read_to_string(path).map_err(|error| refuse(&error))?;
    let text = text.trim_start_matches('\u{feff}');
    let written = json5::from_str(text).map_err(|error| refuse(&error))?;
    Ok((Config::from_json5(text).map_err(|error| refuse(&error))?, written))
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
                ("transport/unicast/open_timeout", json!(120_000)),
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
        let is_local =
            |endpoint: &String| ["/127.", "/localhost:", "/[::1]:"].iter().any(|it| endpoint.contains(it));
        if self.config.is_none() && !self.listen.iter().all(is_local) {
            tracing::warn!("whoever can reach {} can join the bus", self.listen.join(" or "));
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
}

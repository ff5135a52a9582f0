//! What the lab needs of either runner.

use crate::{Address, Envelope, Node};

/// Nodes, each with its address.
pub type Nodes = Vec<(Address, Box<dyn Node>)>;

/// Drives a run's nodes tick by tick, from tick zero.
pub trait Runner {
    /// Runs one tick, in which the lab sends `injected`. Gives all of its mail, by sender and then by sequence.
    fn step(&mut self, injected: Vec<Envelope>) -> Result<&[Envelope], BusError>;
}

/// Why a run on the bus cannot go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BusError {
    #[error("`{0}` is not an endpoint: write it as tcp/HOST:PORT, quic/HOST:PORT or tls/HOST:PORT")]
    Endpoint(String),
    #[error("{file}: is no Zenoh configuration: {cause}")]
    Config { file: String, cause: String },
    #[error("the bus failed: {0}")]
    Transport(String),
    #[error("the {host} process {problem}")]
    Host { host: String, problem: String },
}

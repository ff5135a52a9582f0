//! Runs scenarios on a stack that is already up.

use std::error::Error;
use std::time::Duration;

use etcs_bus::remote::MOST_MESSAGE_BYTES;
use etcs_units::Tick;
use tokio::runtime::Runtime;
use tonic::metadata::AsciiMetadataValue;
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Channel, Endpoint};
use tonic::{Code, Request, Status};

use super::lab_client::LabClient;
use super::run_until_request::Condition;
use super::{GetVerdictRequest, LoadRequest, RunUntilRequest};
use crate::{Outcome, Scenario};

/// For the lab to answer, and for its roles to be set up.
const PATIENCE: Duration = Duration::from_secs(60);
const PING: Duration = Duration::from_secs(10);

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RemoteError {
    /// The address, the token or the scenario is wrong.
    #[error("{0}")]
    Refused(String),
    #[error("{0}")]
    Failed(String),
}

/// Adds the token to each call.
#[derive(Clone)]
pub struct Token(AsciiMetadataValue);

impl Interceptor for Token {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        request.metadata_mut().insert("authorization", self.0.clone());
        Ok(request)
    }
}

pub type Client = LabClient<InterceptedService<Channel, Token>>;

impl Client {
    /// `address` is `HOST:PORT`, or a link to the lab's pages. It connects at the first call, within a Tokio runtime.
    pub fn to(address: &str, token: &str) -> Result<Self, RemoteError> {
        let host = address.trim_start_matches("http://").split(['/', '?']).next().unwrap_or_default();
        let has_port = host.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok());
        let endpoint = Endpoint::from_shared(format!("http://{host}")).ok().filter(|_| has_port);
        let endpoint = endpoint.ok_or_else(|| {
            RemoteError::Refused(format!("`{address}` is not a lab's address: write it as HOST:PORT"))
        })?;
        let token = format!("Bearer {token}").parse();
        let token =
            token.map_err(|_| RemoteError::Refused("the token has characters that no token has".into()))?;
        let channel = endpoint.connect_timeout(PATIENCE).http2_keep_alive_interval(PING).connect_lazy();
        Ok(LabClient::with_interceptor(channel, Token(token))
            .max_decoding_message_size(4 * MOST_MESSAGE_BYTES))
    }
}

/// A lab elsewhere.
pub struct Remote {
    address: String,
    client: Client,
    runtime: Runtime,
}

impl Remote {
    pub fn new(address: &str, token: &str) -> Result<Self, RemoteError> {
        let runtime = Runtime::new().map_err(|error| RemoteError::Failed(error.to_string()))?;
        let client = runtime.block_on(async { Client::to(address, token) })?;
        Ok(Self { address: address.split('?').next().unwrap_or_default().into(), client, runtime })
    }

    /// Takes the place of whatever the lab is running.
    pub fn run(&self, scenario: &Scenario) -> Result<Outcome, RemoteError> {
        self.runtime.block_on(run(self.client.clone(), scenario)).map_err(|status| {
            let root = std::iter::successors(status.source(), |&error| error.source()).last();
            let words = format!(
                "the lab at {}: {}",
                self.address,
                root.map_or(status.message().into(), ToString::to_string)
            );
            match status.code() {
                Code::Unauthenticated => RemoteError::Refused(format!(
                    "the lab at {} needs the token that it printed: give it with --token",
                    self.address
                )),
                Code::InvalidArgument | Code::NotFound => RemoteError::Refused(words),
                _ => RemoteError::Failed(words),
            }
        })
    }
}

async fn run(mut client: Client, scenario: &Scenario) -> Result<Outcome, Status> {
    let loading = client.load(LoadRequest { spec: Some(scenario.spec.clone()), held_seats: Vec::new() });
    let late = |_| Status::unavailable(format!("its roles were not all up within {} s", PATIENCE.as_secs()));
    tokio::time::timeout(PATIENCE, loading).await.map_err(late)??;
    client
        .run_until(RunUntilRequest { condition: Some(Condition::Finished(true)), ..Default::default() })
        .await?;
    let verdict = client.get_verdict(GetVerdictRequest {}).await?.into_inner();
    if !verdict.outages.is_empty() {
        return Err(Status::unavailable(format!(
            "{} went down during the run",
            verdict.outages.join(" and ")
        )));
    }
    let timeline = verdict.timeline.into_iter().map(|it| crate::Event {
        tick: Tick(it.tick),
        what: it.what,
        detail: it.detail,
        is_remark: it.remark,
        is_typed: false,
    });
    let outcome: Outcome = serde_json::from_str(&verdict.json).map_err(super::service::internal)?;
    Ok(Outcome { timeline: timeline.collect(), ..outcome })
}

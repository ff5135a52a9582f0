//! The gRPC service for users' own tests: `proto/etcs_lab/api/v1/lab.proto`.

mod client;
mod messages;
mod routes;
mod running;
mod service;

#[allow(clippy::all)]
mod generated {
    tonic::include_proto!("etcs_lab.api.v1");
}

pub use self::client::{Client, Remote, RemoteError, Token};
pub use self::generated::*;
pub(super) use self::routes::routes;

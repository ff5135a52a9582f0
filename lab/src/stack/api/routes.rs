//! Serves the API, reflection and health on the pages' port.

use std::io;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::{StatusCode, Version, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use etcs_bus::remote::MOST_MESSAGE_BYTES;
use tonic::Status;
use tonic::server::NamedService;
use tonic_health::ServingStatus;
use tonic_reflection::server::Builder;

use super::lab_server::LabServer;
use super::service::Service;
use crate::stack::access::Need;
use crate::stack::web::Site;

const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/api.bin"));

fn path<S: NamedService>(_: &S) -> String {
    format!("/{}/{{method}}", S::NAME)
}

/// It must be called within the runtime.
pub(in crate::stack) fn routes(site: Site) -> io::Result<Router> {
    let reflection = || {
        Builder::configure()
            .register_encoded_file_descriptor_set(DESCRIPTORS)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let current = reflection().build_v1().map_err(io::Error::other)?;
    let older = reflection().build_v1alpha().map_err(io::Error::other)?;
    let lab = LabServer::new(Service(site.commands.clone())).max_decoding_message_size(MOST_MESSAGE_BYTES);

    let ((reporter, health), mut is_ready) =
        (tonic_health::server::health_reporter(), site.stage.readiness());
    tokio::spawn(async move {
        while {
            let status = if *is_ready.borrow_and_update() {
                ServingStatus::Serving
            } else {
                ServingStatus::NotServing
            };
            for service in ["", LabServer::<Service>::NAME] {
                reporter.set_service_status(service, status).await;
            }
            is_ready.changed().await.is_ok()
        } {}
    });

    Ok(Router::new()
        .route_service(&path(&lab), lab)
        .route_service(&path(&current), current)
        .route_service(&path(&older), older)
        .route_layer(middleware::from_fn_with_state(site, admit))
        .route_service(&path(&health), health))
}

async fn admit(State(site): State<Site>, request: Request, next: Next) -> Response {
    // Any web page could otherwise post to a server on loopback.
    if request.version() != Version::HTTP_2 || request.headers().contains_key(header::ORIGIN) {
        return (StatusCode::FORBIDDEN, "This is for gRPC clients, and not for browsers.").into_response();
    }
    let shown =
        request.headers().get(header::AUTHORIZATION).and_then(|it| it.to_str().ok()?.strip_prefix("Bearer "));
    if !site.access.allows(shown.unwrap_or_default(), Need::Api) {
        return Status::unauthenticated(
            "send the token that the lab printed, as `authorization: Bearer TOKEN`",
        )
        .into_http();
    }
    next.run(request).await
}

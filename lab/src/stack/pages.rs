//! The routes of the web server: the embedded pages, and their sockets.

use std::sync::Arc;
use std::sync::mpsc::SyncSender;
use std::time::Duration;

use axum::Router;
use axum::extract::ws::{Message, WebSocket, WebSocketUpgrade};
use axum::extract::{Path, Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Json, Response};
use axum::routing::get;
use etcs_bus::Address;
use etcs_proto::Diagram;
use include_dir::{Dir, include_dir};
use serde::Serialize;
use tokio::sync::watch::Receiver;

use super::live::Command;
use super::stage::Stage;

/// Served at their paths in the repository, so that the modules' imports hold on disk and here.
static FOLDERS: [(&str, Dir<'_>); 3] = [
    ("lab", include_dir!("$CARGO_MANIFEST_DIR/page")),
    ("dmi", include_dir!("$CARGO_MANIFEST_DIR/../dmi/page")),
    ("dispatcher", include_dir!("$CARGO_MANIFEST_DIR/../dispatcher/page")),
];

const SEAT_FRAME_GAP: Duration = Duration::from_millis(40);
const OVERVIEW_FRAME_GAP: Duration = Duration::from_millis(250);
const LARGEST_INPUT: usize = 16 << 10;
const POLICY: &str =
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

#[derive(Clone)]
pub(super) struct Site {
    pub(super) stage: Arc<Stage>,
    pub(super) commands: SyncSender<Command>,
    pub(super) diagram: Arc<Diagram>,
}

pub(super) fn routes(site: Site) -> Router {
    Router::new()
        .route("/", get(async || file("lab", "start.html")))
        .route("/dispatcher", get(async || file("dispatcher", "console.html")))
        .route("/driver/{driver}", get(cab))
        .route(
            "/{folder}/page/{*name}",
            get(async |Path((folder, name)): Path<(String, String)>| file(&folder, &name)),
        )
        .route("/dispatcher/page/{*name}", get(async |Path(name): Path<String>| file("dispatcher", &name)))
        .route("/favicon.ico", get(async || file("lab", "icon.svg")))
        .route("/diagram.json", get(async |State(site): State<Site>| Json(&*site.diagram).into_response()))
        .route("/faults.json", get(async || Json(crate::causes())))
        .route("/socket/", get(overview_socket))
        .route(
            "/socket/dispatcher",
            get(async |State(site), upgrade| seat_socket(site, Address::DISPATCHER_SEAT, upgrade)),
        )
        .route(
            "/socket/driver/{driver}",
            get(async |State(site), Path(driver), upgrade| {
                seat_socket(site, Address::driver_seat(driver), upgrade)
            }),
        )
        .layer(middleware::from_fn(admit))
        .with_state(site)
}

/// Other sites' pages could otherwise reach a server on loopback, or rename it as their own.
fn is_from_own_page(headers: &HeaderMap) -> bool {
    let header = |name| headers.get(name).map(|value| value.to_str().unwrap_or_default());
    let host = header(header::HOST).unwrap_or_default();
    let name =
        host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    let is_own_origin =
        header(header::ORIGIN).is_none_or(|origin| origin.strip_prefix("http://") == Some(host));
    ["127.0.0.1", "localhost", "[::1]"].contains(&name) && is_own_origin
}

async fn admit(request: Request, next: Next) -> Response {
    if !is_from_own_page(request.headers()) {
        return (StatusCode::FORBIDDEN, "Only this machine's own pages may use the lab.").into_response();
    }
    let mut response = next.run(request).await;
    response.headers_mut().insert(header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY));
    response
}

fn file(folder: &str, name: &str) -> Response {
    let found =
        FOLDERS.iter().find(|(known, _)| *known == folder).and_then(|(_, files)| files.get_file(name));
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    };
    match found {
        Some(file) => ([(header::CONTENT_TYPE, kind), (header::CACHE_CONTROL, "no-cache")], file.contents())
            .into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}

fn no_such_seat() -> Response {
    (StatusCode::NOT_FOUND, "This scenario has no such seat.").into_response()
}

async fn cab(State(site): State<Site>, Path(driver): Path<u32>) -> Response {
    if site.stage.seats.contains_key(&Address::driver_seat(driver)) {
        file("dmi", "cab.html")
    } else {
        no_such_seat()
    }
}

async fn overview_socket(State(site): State<Site>, upgrade: WebSocketUpgrade) -> Response {
    let frames = site.stage.overview.subscribe();
    let read = |text: &str| serde_json::from_str(text).ok();
    upgrade
        .max_message_size(LARGEST_INPUT)
        .on_upgrade(move |socket| relay(socket, frames, OVERVIEW_FRAME_GAP, site, read))
}

fn seat_socket(site: Site, seat: Address, upgrade: WebSocketUpgrade) -> Response {
    let Some(frames) = site.stage.seats.get(&seat).map(|frames| frames.subscribe()) else {
        return no_such_seat();
    };
    let read = move |text: &str| serde_json::from_str(text).ok().map(|input| Command::Seat(seat, input));
    upgrade
        .max_message_size(LARGEST_INPUT)
        .on_upgrade(move |socket| relay(socket, frames, SEAT_FRAME_GAP, site, read))
}

/// Sends the latest frame at most once every `gap`, and passes on what the page asks for.
async fn relay<Frame: Serialize>(
    mut socket: WebSocket,
    mut frames: Receiver<Frame>,
    gap: Duration,
    site: Site,
    read: impl Fn(&str) -> Option<Command>,
) {
    let mut pace = tokio::time::interval(gap);
    pace.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Delay);
    frames.mark_changed();
    loop {
        tokio::select! {
            _ = pace.tick() => {
                if !frames.has_changed().unwrap_or(false) {
                    continue;
                }
                let Ok(json) = serde_json::to_string(&*frames.borrow_and_update()) else { return };
                if socket.send(Message::text(json)).await.is_err() {
                    return;
                }
            }
            message = socket.recv() => match message {
                // A full queue means a flood, which is dropped.
                Some(Ok(Message::Text(text))) => {
                    if let Some(command) = read(&text) {
                        drop(site.commands.try_send(command));
                    }
                }
                Some(Ok(_)) => {}
                _ => return,
            },
        }
    }
}

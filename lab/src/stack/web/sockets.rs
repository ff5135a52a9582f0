//! The pages' web sockets: frames out, commands in.

use std::time::Duration;

use axum::extract::ws::{Message, WebSocket, WebSocketUpgrade};
use axum::extract::{Path, State};
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};

use super::Site;
use super::admission::parameter;
use crate::stack::command::Command;
use crate::stack::show::{Feed, seat_at};

const LARGEST_INPUT: usize = 16 << 10;
/// After this long without a frame, a page gets an empty message, so that it can tell a pause from a lost link.
const HEARTBEAT: Duration = Duration::from_secs(1);

pub(super) async fn desk(State(site): State<Site>, upgrade: WebSocketUpgrade) -> Response {
    accept(upgrade, site.stage.join_desk(), site, |text| serde_json::from_str(text).ok())
}

pub(super) async fn seat(
    State(site): State<Site>,
    Path(path): Path<String>,
    uri: Uri,
    upgrade: WebSocketUpgrade,
) -> Response {
    let Some(seat) = seat_at(&format!("/{path}")) else { return StatusCode::NOT_FOUND.into_response() };
    let only_watches = parameter(&uri, "watch").is_some();
    accept(upgrade, site.stage.join_seat(seat, only_watches), site, move |text| {
        let input = serde_json::from_str(text).ok()?;
        Some(if only_watches { Command::Refresh } else { Command::Seat(seat, input) })
    })
}

fn accept(
    upgrade: WebSocketUpgrade,
    feed: Feed,
    site: Site,
    read: impl Fn(&str) -> Option<Command> + Send + 'static,
) -> Response {
    let limited = upgrade.max_message_size(LARGEST_INPUT).max_frame_size(LARGEST_INPUT);
    limited.on_upgrade(move |socket| relay(socket, feed, site, read))
}

/// A page that is slow to take a frame holds up only this task, and misses the frames in between.
async fn relay(mut socket: WebSocket, mut feed: Feed, site: Site, read: impl Fn(&str) -> Option<Command>) {
    // A full queue means a flood, which is dropped.
    let pass_on = |command| site.commands.send(command).unwrap_or_default();
    pass_on(Command::Refresh);
    let mut heartbeat = tokio::time::interval(HEARTBEAT);
    loop {
        let frame = tokio::select! {
            frame = feed.next() => frame,
            _ = heartbeat.tick() => Default::default(),
            message = socket.recv() => match message {
                Some(Ok(Message::Close(_))) | None => return,
                Some(Ok(Message::Ping(_) | Message::Pong(_))) => continue,
                Some(Ok(message)) => {
                    pass_on(message.to_text().ok().and_then(&read).unwrap_or(Command::Malformed));
                    continue;
                }
                Some(Err(error)) if error.to_string().contains("too long") => return pass_on(Command::Malformed),
                Some(Err(_)) => return,
            },
        };
        if socket.send(Message::Text(frame)).await.is_err() {
            return;
        }
        heartbeat.reset();
    }
}

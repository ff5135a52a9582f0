//! The pages' web sockets: frames out, commands in.

use std::time::{Duration, Instant};

use axum::extract::ws::{CloseFrame, Message, WebSocket, WebSocketUpgrade, close_code};
use axum::extract::{Path, State};
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};

use super::Site;
use super::admission::parameter;
use crate::stack::command::Command;
use crate::stack::show::{Feed, seat_at};

const LARGEST_INPUT: usize = 16 << 10;
/// A dragged lever sends one for each frame of the screen. More would crowd other pages out of the lab's queue.
const MOST_INPUTS_A_SECOND: u32 = 1000;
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

struct Rate {
    since: Instant,
    inputs: u32,
}

impl Rate {
    fn admits(&mut self, now: Instant) -> bool {
        if now - self.since >= Duration::from_secs(1) {
            *self = Self { since: now, inputs: 0 };
        }
        self.inputs += 1;
        self.inputs <= MOST_INPUTS_A_SECOND
    }
}

/// A page that is slow to take a frame holds up only this task, and misses the frames in between.
async fn relay(mut socket: WebSocket, mut feed: Feed, site: Site, read: impl Fn(&str) -> Option<Command>) {
    // A full queue means a flood, which is dropped.
    let pass_on = |command| site.commands.send(command).unwrap_or_default();
    pass_on(Command::Refresh);
    let mut heartbeat = tokio::time::interval(HEARTBEAT);
    let mut rate = Rate { since: Instant::now(), inputs: 0 };
    loop {
        let frame = tokio::select! {
            frame = feed.next() => frame,
            _ = heartbeat.tick() => Default::default(),
            message = socket.recv() => match message {
                Some(Ok(Message::Close(_))) | None => return,
                Some(Ok(_)) if !rate.admits(Instant::now()) => {
                    pass_on(Command::Malformed);
                    let reason = format!("more than {MOST_INPUTS_A_SECOND} messages in a second").into();
                    let closing = CloseFrame { code: close_code::POLICY, reason };
                    return drop(socket.send(Message::Close(Some(closing))).await);
                }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_may_keep_up_its_most_but_not_pass_it() {
        let admitted = |gap_us: u64| {
            let since = Instant::now();
            let mut rate = Rate { since, inputs: 0 };
            (0..5000).take_while(|input| rate.admits(since + Duration::from_micros(input * gap_us))).count()
        };
        assert_eq!([admitted(1000), admitted(999)], [5000, 1000]);
    }
}

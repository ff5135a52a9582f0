//! How soon the next window follows a touch, at real time: `cargo test --bench touch`. It needs chromedriver.

#![allow(dead_code, reason = "the tests use more of their helpers than this does")]

#[path = "../tests/it/browser/page.rs"]
mod page;
#[path = "../tests/it/program.rs"]
mod program;

use std::time::Duration;

use self::page::Page;
use self::program::Running;

const ROUNDS: u64 = 30;
/// A person looks at a window before touching it.
const READING_MS: u64 = 1000;

/// Times in the page, from the finger's going up to the frame after the one that first has the new window.
const STOPWATCH: &str = "
    const display = document.querySelector('#dmi');
    let touched;
    window.delays = [];
    addEventListener('pointerup', (event) => touched = event.timeStamp, true);
    new MutationObserver(([change]) => {
        if (change.oldValue === display.dataset.window) return;
        requestAnimationFrame(() => setTimeout(() => delays.push(performance.now() - touched)));
    }).observe(display, { attributeFilter: ['data-window'], attributeOldValue: true });";

/// Touches a button, and gives the milliseconds until the window that follows.
async fn touch(cab: &Page, button: &str, window: &str) -> f64 {
    cab.script("delays.length = 0", []).await;
    cab.tap(&format!("[data-button='{button}']")).await;
    cab.wait_for(&format!("#dmi[data-window='{window}']")).await;
    cab.until("the time", async || cab.script("return delays.at(-1)", []).await.as_f64()).await
}

#[tokio::main]
async fn main() {
    let mut stack = Running::start(&["up", "combine-opposite", "--port", "0", "--paused"]);
    let url = stack.url();
    let (desk, cab) = (Page::open(&url).await, Page::open(&format!("{url}driver/0")).await);
    desk.click("[data-seat='/driver/0'] [data-give=person]").await;
    desk.click("#pause").await;
    cab.tap("#control-current").await;
    cab.tap("[data-button=key-1]").await;
    cab.script(STOPWATCH, []).await;
    touch(&cab, "field-driver-id", "main").await;

    let (mut own, mut through_evc) = (Vec::new(), Vec::new());
    for round in 0..ROUNDS {
        // So that the touches fall all over the tick.
        let shift = || tokio::time::sleep(Duration::from_millis(READING_MS + round * 100 / ROUNDS));
        shift().await;
        own.push(touch(&cab, "driver-id", "driver-id").await);
        cab.tap("[data-button=key-2]").await;
        shift().await;
        through_evc.push(touch(&cab, "field-driver-id", "main").await);
    }
    let all = [&own[..], &through_evc[..]].concat();
    for (what, mut delays) in [("opening a window", own), ("entering a value", through_evc), ("all", all)] {
        delays.sort_by(f64::total_cmp);
        let [median, high, most] =
            [50, 95, 100].map(|percent| delays[(delays.len() * percent).div_ceil(100) - 1]);
        println!(
            "{what}: {} touches, median {median:.0} ms, 95th percentile {high:.0} ms, most {most:.0} ms",
            delays.len()
        );
    }
    desk.close().await;
    cab.close().await;
}

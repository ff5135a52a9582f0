//! The pages in real Chromium: `cargo test --test it -- --ignored browser`.

mod cab;
mod console;
mod crossings;
mod desk;
mod display;
mod driverless;
mod loading;
pub(crate) mod page;
mod platforms;
mod semi_automatic;

use self::page::Page;
use crate::program::{Running, variant};

/// User process 48, with both trains already at the station's boards.
const AT_THE_BOARDS: &str = r#"
title = "<b>Combining</b> by hand"
# The test drives too roughly to be held to a plan.
combining = []
units.4074 = { track = "W1", at_m = 980 }
units.4206 = { track = "E1", at_m = 120 }
dispatcher.plan = [
  "set route A-1E",
  "wait until 4074 stands still on track 1",
  "set route B-1W on sight",
  "wait until train 2848 has started its mission",
  "set route 1W-104",
]
"#;

async fn touch(cab: &Page, window: &str, buttons: &[&str]) {
    cab.wait_for(&format!("#dmi[data-window='{window}']")).await;
    for button in buttons {
        cab.click(&format!("[data-button='{button}']")).await;
    }
}

async fn start_mission(cab: &Page) {
    cab.set("#lever", -0.5).await;
    cab.click("#control-current").await;
    touch(cab, "driver-id", &["key-4", "key-2", "field-driver-id"]).await;
    touch(cab, "main", &["train-data"]).await;
    touch(cab, "train-data", &["field-length", "field-max-speed"]).await;
    cab.photograph("train-data").await;
    touch(cab, "train-data", &["entry-complete"]).await;
    touch(cab, "train-data-validation", &["key-yes", "field-validation"]).await;
    touch(cab, "running-number", &["key-1", "key-7", "key-4", "key-5", "field-running-number"]).await;
    touch(cab, "main", &["start"]).await;
    cab.wait_for("#dmi[data-mode=FS]").await;
}

async fn set_route(console: &Page, kind: &str, boards: [&str; 2]) {
    console.click(kind).await;
    for board in boards {
        console.click(&format!("[data-board='{board}']")).await;
    }
}

/// Powers up to 30 km/h, coasts, and brakes to a stand in the platform.
async fn drive_in(cab: &Page) {
    cab.click("#reverser-forward").await;
    cab.set("#lever", 0.7).await;
    cab.until("30 km/h", async || cab.number("#dmi", "data-speed").await.filter(|&speed| speed >= 30.0))
        .await;
    cab.set("#lever", 0.0).await;
    cab.photograph("cab").await;
    let to_the_end = async || cab.number("[data-ahead=platform-end]", "data-distance").await;
    cab.until("the platform", async || to_the_end().await.filter(|&metres| metres < 270.0)).await;
    cab.set("#lever", -0.7).await;
    cab.wait_for("#dmi[data-speed='0']").await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn a_dispatcher_and_a_driver_combine_two_trains_through_the_pages() {
    let folder = tempfile::tempdir().unwrap();
    let mut stack = Running::start(&["up", &variant(&folder, AT_THE_BOARDS), "--port", "0", "--speed", "2"]);
    let url = stack.url();
    let start = Page::open(&url).await;
    start.wait_for_text("#title", "<b>Combining</b>").await;
    start.wait_for("#seats a[href='/driver/0']").await;
    let (console, cab) =
        (Page::open(&format!("{url}dispatcher")).await, Page::open(&format!("{url}driver/0")).await);
    for seat in [&console, &cab] {
        seat.wait_for_text("#task", "Simulated").await;
        seat.click("#take-over").await;
        seat.wait_for("body.held").await;
    }
    start.click("#restart").await;
    cab.wait_for("#dmi[data-state=dark]").await;
    cab.wait_for_text("#task", "Your task: start a mission").await;

    start_mission(&cab).await;
    set_route(&console, "#kind-normal", ["A", "1E"]).await;
    console.wait_for_text("[data-train-row='4074']", "1 at 390 m").await;
    drive_in(&cab).await;

    console.wait_for_text("#task", "set route B-1W on sight").await;
    set_route(&console, "#kind-on-sight", ["B", "1W"]).await;
    cab.click("[data-button=acknowledge]").await;
    cab.wait_for("#dmi[data-mode=OS]").await;
    console.wait_for_text("[data-train-row='4206']", "OS").await;
    console.photograph("console").await;

    start.set("#speed", 10.0).await;
    cab.wait_for_text("#task", "close up and couple").await;
    start.set("#speed", 2.0).await;
    cab.photograph("coupling").await;
    cab.set("#lever", 0.1).await;
    cab.wait_for("#lamp-front.lit").await;
    cab.set("#lever", -0.5).await;
    start.wait_for_text("#timeline", "4074 couples with 4206").await;

    // Handed back, the simulation finishes the procedure from where the people left it.
    for seat in [&console, &cab] {
        seat.click("#take-over").await;
    }
    start.set("#speed", 30.0).await;
    start.wait_for_text("#timeline", "4074 passes board 1W").await;
    start.photograph("start").await;
    assert_eq!(start.script("return /ACCIDENT|FINDING/.test(document.body.textContent)", []).await, false);
    for page in [start, console, cab] {
        page.close().await;
    }
}

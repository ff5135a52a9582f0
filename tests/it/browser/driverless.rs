//! Driverless vehicles on the console.

use super::page::Page;
use crate::program::Running;

const NO_PLAN: &str = "kind = 'scenario'\nversion = 1\nextends = 'docking/base'\ndispatcher.plan = []\n";

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn a_dispatcher_orders_a_docking_and_takes_a_vehicle_over() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("by-hand.toml");
    std::fs::write(&path, NO_PLAN).unwrap();
    let mut stack = Running::start(&["up", path.to_str().unwrap(), "--port", "0", "--speed", "4"]);
    let console = Page::open(&format!("{}dispatcher", stack.url())).await;
    let (own, other) = ("[data-vehicle='11']", "[data-vehicle='12']");
    let press = async |title: &str| console.click(&format!("{own} button[title^='{title}']")).await;
    console.click("#take-over").await;
    console.wait_for_text(own, "no destination").await;
    console.set("#vehicle-track", "Dreeken").await;
    console.click("#vehicle-send").await;
    console.wait_for_text(own, "to Dreeken, km 4.08: 12 is in the way").await;

    console.click("#vehicle-dock").await;
    console.click("dialog[open] #confirm").await;
    console.wait_for_text(other, "docking with 11: closing").await;
    console.wait_for_text("[data-train-row='11']", "OS").await;
    console.photograph("driverless-docking").await;
    press("Take 11").await;
    console.wait_for_text(other, "docking aborted: its partner has aborted").await;
    console.wait_for_text(own, ", 0 km/h").await;

    console.set("#vehicle-speed", "12").await;
    console.click("#vehicle-up").await;
    console.wait_for_text(own, "12 km/h up").await;
    console.photograph("driverless-remote").await;
    press("Apply the emergency brake").await;
    console.wait_for_text(own, "emergency").await;
    console.wait_for_text(own, ", 0 km/h").await;
    press("Release 11").await;
    console.wait_for_text(own, "normal").await;
    console.close().await;
}

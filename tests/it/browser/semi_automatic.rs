//! A person drives with ATO.

use super::page::Page;
use crate::program::Running;

const READY_TO_LEAVE: &str = r#"kind = "scenario"
version = 1
extends = "ato/stopping"
fitted = ["emergency-station-stop"]
units.701.ato = [{ platform = "D", arrive_s = 260 }]
drivers.1.duty = ["start a mission as train 701", "wait 3000 s"]
faults.attack = { cause = "an emergency arises in the passenger cabin of 701", when = "701 passes 600 m on track C-in" }
"#;

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn a_driver_engages_overrides_and_locks_out_the_ato() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ready.toml");
    std::fs::write(&path, READY_TO_LEAVE).unwrap();
    let mut stack = Running::start(&["up", path.to_str().unwrap(), "--port", "0", "--speed", "4"]);
    let cab = Page::open(&format!("{}driver/0", stack.url())).await;
    cab.wait_for("#dmi[data-mode=FS]").await;
    cab.click("#take-over").await;
    cab.wait_for_text("#ato-progress", "Needs Forward").await;
    cab.click("#reverser-forward").await;
    cab.wait_for_text("#ato-progress", "Needs the lever at Coast").await;
    cab.click("#coast").await;
    cab.wait_for_text("#ato-progress", "Ready").await;
    cab.click("#ato-engage").await;
    cab.wait_for_text("#ato-progress", "D in").await;

    cab.click("#more-brake").await;
    cab.wait_for("#ato[data-state=STATE_OFF]").await;
    cab.click("#coast").await;
    cab.wait_for_text("#ato-progress", "Ready").await;
    cab.press("g").await;
    cab.wait_for("#ato[data-state=STATE_INTERSTATION]").await;

    cab.wait_for_text("#ato-alarms", "Cabin emergency").await;
    let script = "return [...document.querySelectorAll('#ato-plot polyline')].filter((it) => it.points.length > 3).length";
    assert_eq!(cab.script(script, []).await, 4);
    cab.photograph("ato-cab").await;
    cab.click("#ato-emergency").await;
    cab.wait_for("#ato[data-state=STATE_LOCKED_OUT]").await;
    cab.wait_for_text("#calls", "Cabin emergency").await;
    cab.close().await;
}

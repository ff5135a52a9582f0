//! Restrictions on the console and in the cab, and a departure from platform doors.

use super::page::Page;
use crate::program::Running;

const AT_THE_MARK: &str = r#"kind = "scenario"
version = 1
extends = "ato/station-call"
fitted = ["cab-limit"]
units.701 = { track = "B", at_m = 300 }
drivers.1.duty = ["start a mission as train 9701", "wait 3000 s"]
dispatcher.plan = [
  "set restriction wind to 100 km/h on tracks B, C-in, C",
  "set restriction works to 40 km/h on track C-in",
  "instruct 701 to run at 60 km/h from board CN to board CX",
  "set route BX-CN",
]
"#;

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn people_work_a_departure_and_every_kind_of_restriction() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mark.toml");
    std::fs::write(&path, AT_THE_MARK).unwrap();
    let mut stack = Running::start(&["up", path.to_str().unwrap(), "--port", "0", "--speed", "6"]);
    let url = stack.url();
    let (console, cab) =
        (Page::open(&format!("{url}dispatcher")).await, Page::open(&format!("{url}driver/0")).await);
    cab.wait_for_text("#held-limit", "60 km/h").await;
    cab.wait_for("#dmi[data-mode=FS]").await;
    cab.click("#take-over").await;
    cab.wait_for("#doors-left.wanted").await;
    cab.wait_for_text("#alongside", "Platform B on the left").await;
    cab.photograph("platform-cab").await;
    cab.click("#doors-left").await;
    cab.wait_for("#lamp-close-doors.lit").await;
    cab.click("#doors-close").await;
    cab.wait_for("#lamp-depart.lit").await;
    cab.click("#release-limit").await;
    cab.wait_for("#held-limit[hidden]").await;
    cab.set("#cab-limit [name=speed]", "45").await;
    cab.click("#cab-limit button").await;
    cab.wait_for_text("#held-limit", "45 km/h").await;

    console.click("#take-over").await;
    console.click("[data-command=signalInstruction]").await;
    console.wait_for_text("#in-force", "instruction 1: 60 km/h").await;
    console.wait_for(".restriction[transform='translate(0 5)']").await;
    super::console::find(&console, "C-in").await;
    console.photograph("restrictions-console").await;
    console.click("#actions [data-command=clearRestrictions]").await;
    console.click("dialog[open] #confirm").await;
    console.wait_for_text("#in-force", "wind: 100 km/h on B, C").await;
    let script = "return document.querySelector('#in-force').textContent.includes('C-in')";
    console.until("C-in cleared", async || (console.script(script, []).await == false).then_some(())).await;
    for page in [console, cab] {
        page.close().await;
    }
}

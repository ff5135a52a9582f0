//! A level crossing on the console, through the windscreen and on the display.

use super::page::Page;
use crate::program::Running;

const NEAR_THE_CROSSING: &str = r#"kind = "scenario"
version = 1
extends = "closed-loop/base"
units.2401 = { track = "L", at_m = 2850 }
dispatcher.plan = []
faults.lorry = { cause = "a vehicle strands on level crossing Veenweg", until = "2401 has instruction 8 in force" }
"#;

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn a_dispatcher_gets_a_train_over_a_crossing_that_the_driver_sees() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("near.toml");
    std::fs::write(&path, NEAR_THE_CROSSING).unwrap();
    let mut stack = Running::start(&["up", path.to_str().unwrap(), "--port", "0", "--speed", "6"]);
    let url = stack.url();
    let (console, cab) =
        (Page::open(&format!("{url}dispatcher")).await, Page::open(&format!("{url}driver/0")).await);
    console.click("#take-over").await;
    console.wait_for("[data-crossing=Veenweg][aria-label$=OBSTRUCTED]").await;
    cab.wait_for_text("[data-ahead=level-crossing]", "Crossing Veenweg closed").await;
    cab.wait_for_text("[data-ahead=road-vehicle]", "Vehicle on Veenweg").await;
    console.wait_for_text("[data-train-row='2401']", "level crossing Veenweg is not reported closed").await;
    cab.photograph("crossing-cab").await;

    let act = async |words: &str| {
        let script = "const button = [...document.querySelectorAll('#actions button, #instructions button, dialog[open] button')]
            .findLast((it) => it.textContent.startsWith(arguments[0]));
            button?.click();
            return Boolean(button);";
        console
            .until(words, async || (console.script(script, [words.into()]).await == true).then_some(()))
            .await;
    };
    console.click("[data-crossing=Veenweg]").await;
    console.wait_for_text("#facts", "Decentralised control").await;
    console.photograph("crossing-console").await;
    act("Declare defective").await;
    console.click("dialog[open] #confirm").await;
    console.wait_for_text("#facts", "Declared defective").await;
    cab.wait_for("[data-symbol=level-crossing]").await;
    cab.photograph("crossing-defective").await;

    console.click("[data-train-row='2401'] .link").await;
    act("8 Pass crossing Veenweg").await;
    act("Confirm").await;
    console.wait_for("[data-state=STATE_IN_FORCE]").await;
    cab.until("the far side", async || (!cab.has("[data-ahead=level-crossing]").await).then_some(())).await;
    console.wait_for("[data-crossing=Veenweg][aria-label$=defective]").await;
    for page in [console, cab] {
        page.close().await;
    }
}

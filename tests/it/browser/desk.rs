//! The trainer's desk, lessons and debriefs.

use serde_json::Value;

use super::page::Page;
use crate::program::{Running, call, eventually, variant};

const LESSON: &str = r#"
title = "Starting <i>up</i>"
[lesson]
briefing = "Be <script>alert(1)</script> careful."
briefings."driver 1" = "You are train 1745."
steps = [
  { seat = "driver 1", do = "Switch on", done_when = "4074 has its control current switched on", within_s = 2, hint = "Press K." },
  { seat = "driver 1", do = "Name </script> yourself", done_when = "4074 has a driver ID entered", hint = "Any number." },
]
"#;

async fn text(page: &Page, selector: &str) -> String {
    let text =
        page.script("return document.querySelector(arguments[0]).textContent", [selector.into()]).await;
    text.as_str().unwrap().to_owned()
}

async fn show(desk: &Page, pane: &str) {
    desk.click(&format!("[aria-controls=pane-{pane}]")).await;
}

async fn rewind(desk: &Page, tick: u64, clock: &str) {
    desk.set("#moment", tick).await;
    desk.wait_for_text("#clock", clock).await;
    desk.until("the rewind's end", async || (text(desk, "#link").await != "Rewinding…").then_some(())).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn radio_loss_is_injected_from_the_desk_and_a_rewind_takes_it_back() {
    let folder = tempfile::tempdir().unwrap();
    let recording = folder.path().join("live.mcap").display().to_string();
    let mut stack =
        Running::start(&["up", "combine-opposite", "--port", "0", "--paused", "--record", &recording]);
    let desk = Page::open(&stack.url()).await;
    desk.wait_for_text("#clock", "00:00.5").await;
    desk.click("#step").await;
    desk.click("#step-tick").await;
    desk.wait_for_text("#clock", "00:01.6").await;
    desk.set("#speed", 10).await;
    desk.click("#pause").await;
    desk.wait_for_text("#timeline", "4074 starts moving").await;

    show(&desk, "faults").await;
    desk.wait_for("#causes optgroup[label=Odometry]").await;
    desk.set("#causes", "the radio of {unit} is lost").await;
    desk.set("#cause select", "4074").await;
    desk.click("#inject button").await;
    desk.wait_for_text("#timeline", "4074 loses its radio connection").await;
    desk.click("#pause").await;
    desk.wait_for_text("#link", "Paused").await;
    desk.photograph("desk-faults").await;
    show(&desk, "radio").await;
    desk.wait_for_text("#traffic", "3 Movement authority").await;
    let open = "[...document.querySelectorAll('#traffic details')].find((it) => it.textContent.includes('3 Movement')).open = true";
    desk.script(open, []).await;
    desk.wait_for_text("#traffic details[open]", "L_ENDSECTION").await;
    desk.click("#routine").await;
    desk.wait_for_text("#traffic", "not arrived").await;
    desk.photograph("desk-radio").await;
    show(&desk, "beliefs").await;
    desk.wait_for("#pane-beliefs .differs").await;
    desk.photograph("desk-beliefs").await;

    // Back and forth: what was done is kept until the railway runs anew.
    let (timeline, clock) = (text(&desk, "#timeline").await, text(&desk, "#clock").await);
    let end = desk.number("#moment", "max").await.unwrap() as u64;
    rewind(&desk, 50, "00:05.0").await;
    assert!(!text(&desk, "#timeline").await.contains("starts moving"));
    rewind(&desk, end, &clock).await;
    assert_eq!(text(&desk, "#timeline").await, timeline);
    show(&desk, "faults").await;
    desk.click("#faults button").await;
    desk.click("#step").await;
    desk.wait_for_text("#timeline", "fault live-1 ends").await;

    rewind(&desk, 50, "00:05.0").await;
    desk.set("#speed", 30).await;
    desk.click("#pause").await;
    desk.until("the old future", async || {
        desk.number("#moment", "max").await.filter(|&max| max > end as f64 + 50.0)
    })
    .await;
    let timeline = text(&desk, "#timeline").await;
    assert!(timeline.contains("4074 starts moving") && !timeline.contains("live-1"), "{timeline}");
    assert_eq!(desk.script("return document.querySelectorAll('#takes a').length", []).await, 2);
    desk.close().await;

    eventually("the third recording begins", || folder.path().join("live-3.mcap").exists());
    let replay = call(&["replay", &recording.replace("live.", "live-2."), "--verify"]);
    assert!(
        replay.status == 0 && replay.out.contains("fault live-1 ends") && !replay.out.contains("cut short")
    );
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn a_lesson_is_chosen_survives_a_reload_and_is_debriefed() {
    let folder = tempfile::tempdir().unwrap();
    variant(&folder, LESSON);
    std::fs::write(folder.path().join("broken.toml"), "kind = 'scenario'\nversion = 1\nlayot = 1").unwrap();
    let own = folder.path().to_str().unwrap();
    let mut stack = Running::start(&["up", "procedures/departure", "--port", "0", "--lessons", own]);
    let url = stack.url();
    let (desk, cab) = (Page::open(&url).await, Page::open(&format!("{url}driver/0")).await);
    desk.wait_for_text("[data-seat='/driver/0']", "1 page open").await;
    desk.click("[data-seat='/driver/0'] [data-give=person]").await;
    cab.wait_for("body.held").await;
    desk.click("#choose").await;
    desk.wait_for_text("#catalogue", "broken.toml:3:1: unknown key `layot`").await;
    desk.wait_for("[data-lesson='lessons/towing']").await;
    desk.photograph("desk-lessons").await;
    desk.click("[data-lesson$='mine.toml']").await;

    cab.wait_for("#show-lesson[aria-expanded=true]").await;
    for words in ["Be <script>alert(1)</script> careful.", "You are train 1745.", "Hint: Press K."] {
        cab.wait_for_text("#lesson", words).await;
    }
    desk.click("#hints").await;
    cab.until("no hints", async || (!cab.has(".hint").await).then_some(())).await;
    cab.click("#lesson button").await;
    desk.click("#pause").await;
    desk.wait_for("[data-standing=overdue]").await;
    cab.click("#control-current").await;
    cab.wait_for("#dmi[data-window=driver-id]").await;

    cab.reload().await;
    cab.wait_for("body.held #dmi[data-window=driver-id]").await;
    cab.wait_for("#control-current[aria-pressed=true]").await;
    cab.wait_for_text("#show-lesson", "1/2").await;
    cab.wait_for_text("#task", "Your task: Name </script> yourself").await;

    desk.click("[data-seat='/driver/0'] [data-watch]").await;
    let watched =
        "return document.querySelector('iframe')?.contentDocument.querySelector('#dmi')?.dataset.window";
    desk.until("the trainee's screen", async || {
        (desk.script(watched, []).await == "driver-id").then_some(())
    })
    .await;
    desk.photograph("desk-screens").await;
    desk.script("document.querySelector('iframe').contentDocument.querySelector('#take-over').click()", [])
        .await;

    show(&desk, "faults").await;
    desk.set("#causes", "the DMI of {unit} is switched off").await;
    desk.click("#inject button").await;
    cab.wait_for_text("#task", "The computer behind this screen is down").await;
    cab.wait_for("#dmi[data-state=failed]").await;

    cab.go(&format!("{url}debrief")).await;
    for words in
        ["Debrief: Starting <i>up</i>", "0 of 2 steps", "late: ", "Name </script> yourself", "not done"]
    {
        cab.wait_for_text("body", words).await;
    }
    assert_eq!(cab.script("return document.querySelector('strong')", []).await, Value::Null);
    assert!(desk.has("[data-seat='/driver/0'] [data-give=person][aria-pressed=true]").await);
    desk.close().await;
    cab.close().await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn a_saved_report_is_scrubbed_without_the_lab() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html").display().to_string();
    assert_eq!(call(&["run", "lessons/radio-loss", "--report", &path]).status, 0);
    let report = Page::open(&format!("file://{path}")).await;
    let place =
        async || report.script("return document.querySelector('.trains path').getAttribute('d')", []).await;
    let at_the_end = place().await;
    report.click("td.x button").await;
    report.wait_for_text("#latest", "commands the service brake").await;
    report.photograph("report").await;
    report.set("#moment", 10).await;
    report.wait_for_text("#states", "4074: SB, 0 km/h").await;
    assert_ne!(place().await, at_the_end);
    assert!(report.has(".cursor[data-unit='4074'][transform='translate(0)']").await);
    report.close().await;
}

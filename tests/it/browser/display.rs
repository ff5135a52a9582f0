//! The ETCS display, against ERA_ERTMS_015560 3.6.0.

use std::time::Duration;

use serde_json::json;

use super::page::Page;
use crate::program::{Running, variant};

/// Nobody touches the cab until the test does, and its EVC must be told the level and the RBC.
const COLD_CAB: &str = r#"
time_limit_s = 7200
units.4074.position = "invalid"
drivers.1.duty = ["wait 7000 s"]
drivers.2.duty = ["wait 7000 s"]
dispatcher.plan = ["set route 101-103"]
"#;

const UNDER_A_RESTRICTION: &str = r#"
time_limit_s = 7200
layout = "texts.toml"
drivers.1.duty = ["start a mission as train 1745", "wait 7000 s"]
drivers.2.duty = ["wait 7000 s"]
dispatcher.plan = ["set restriction slow to 10 km/h on track W3", "set route 101-103"]
"#;
const SCRIPT: &str = "<script>x()</script>";

/// Notes the colours of the pointer and of the gauge's last arc in each status as it is first drawn, and whether
/// a sound is then looping.
const WATCH_THE_DIAL: &str = "
    window.seen = {};
    let loops = 0;
    const { start, stop } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function () { loops += this.loop; start.call(this); };
    AudioBufferSourceNode.prototype.stop = function () { loops -= this.loop; stop.call(this); };
    const dmi = document.querySelector('#dmi');
    const style = (selector) => getComputedStyle([...dmi.querySelectorAll(selector)].at(-1));
    new MutationObserver(() => {
      seen[dmi.dataset.status] ??= [style('#pointer circle').fill, style('#gauge path').stroke, loops];
    }).observe(dmi, { attributeFilter: ['data-status'] });";

/// Gives a loudspeaker frames of this test's making, and counts what it plays after each.
const COUNT_SOUNDS: &str = "return import('/dmi/page/sound.js').then(({ Loudspeaker }) => {
    const [loudspeaker, { prototype }] = [new Loudspeaker(), AudioBufferSourceNode];
    const { start } = prototype;
    let played;
    prototype.start = () => played++;
    const hear = (tick, number) => {
      played = 0;
      loudspeaker.hear({ tick, speed: 1, sounds: [[number, 'SOUND_INFORMATION']], view: {} });
      return played;
    };
    const counts = { load: hear(500, 1), fresh: hear(501, 2), again: hear(502, 2), rewind: hear(90, 3) };
    document.body.classList.add('watching');
    counts.watching = hear(91, 4);
    document.body.classList.remove('watching');
    prototype.start = start;
    return counts;
  })";

/// Where the pointer stands 70 ms, 700 ms and a minute after a tick that takes it from 0 to 10 km/h.
const FOLLOW_THE_POINTER: &str = "return import('/dmi/page/motion.js').then(({ Motion }) => {
    let now = 0;
    performance.now = () => now;
    const motion = new Motion();
    [0, 10].forEach((speedKmh, tick) =>
      motion.aim({ tick, speed: arguments[0], view: { gauge: { dialKmh: 180, speedKmh } } }));
    const speeds = [70, 700, 60000].map((later) => (now = later, Math.round(10 * motion.gauge.speedKmh) / 10));
    delete performance.now;
    return speeds.join(' ');
  })";

/// Holds a key of the Driver ID window until it has stepped to a letter, and then a button. Notes whether each has its
/// border, and whether the cursor is under the first character.
const FOLLOW_A_FINGER: &str = "return (async () => {
    const find = (selector) => document.querySelector(selector);
    const hasBorder = (id) => getComputedStyle(find(`[data-border=${id}]`)).opacity === '1';
    const start = find('#cursor').getAttribute('x');
    const waits = () => find('#cursor').getAttribute('x') === start;
    const land = (id) => find(`[data-button=${id}]`).dispatchEvent(new PointerEvent('pointerdown', { bubbles: true }));
    const letGo = () => dispatchEvent(new Event('pointercancel'));
    const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

    const seen = { key: [hasBorder('key-7')], button: [hasBorder('settings')] };
    land('key-7');
    seen.key.push(hasBorder('key-7'));
    await wait(200);
    seen.key.push(hasBorder('key-7'));
    while (!/^Driver ID[pqrs]$/.test(find('#window').textContent)) await wait(20);
    letGo();
    seen.waits = [waits()];
    land('settings');
    await wait(2100);
    seen.waits.push(waits());
    seen.button.push(hasBorder('settings'));
    letGo();
    seen.button.push(hasBorder('settings'));
    return seen;
  })()";

async fn open_cab(stack: &mut Running) -> Page {
    let cab = Page::open(&format!("{}driver/0", stack.url())).await;
    cab.wait_for("#dmi[data-state]").await;
    cab
}

async fn tap(cab: &Page, window: &str, buttons: &str) {
    cab.wait_for(&format!("#dmi[data-state=working][data-window='{window}']")).await;
    for button in buttons.split(' ') {
        cab.tap(&format!("[data-button='{button}']")).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn a_mission_starts_from_a_cold_cab_by_touch_alone_and_goes_on_in_dutch() {
    let folder = tempfile::tempdir().unwrap();
    let mut stack = Running::start(&["up", &variant(&folder, COLD_CAB), "--port", "0", "--speed", "3"]);
    let cab = open_cab(&mut stack).await;
    cab.tap("#take-over").await;
    cab.wait_for("body.held #dmi[data-state=dark]").await;
    cab.tap("#control-current").await;
    tap(&cab, "driver-id", "key-4 key-2 field-driver-id").await;
    tap(&cab, "level", "key-level-2 field-level").await;
    tap(&cab, "rbc-contact", "short-number").await;
    tap(&cab, "main", "train-data").await;
    tap(&cab, "train-data", "key-pass-3").await;
    // Yes is barred while a value is being changed (10.3.5.9), and a finger must not land on it just then.
    cab.wait_for("[data-button=entry-complete]:is(:disabled, [aria-disabled=true])").await;
    tap(&cab, "train-data", "field-category entry-complete").await;
    cab.wait_for_text("#window", "Validate train data").await;
    cab.wait_for_text("#window", "PASS 3").await;
    tap(&cab, "train-data-validation", "field-validation").await;
    tap(&cab, "running-number", "key-1 key-7 key-4 key-5 field-running-number").await;
    tap(&cab, "main", "start").await;
    // Staff Responsible takes a touch of two seconds.
    tap(&cab, "", "acknowledge").await;
    cab.wait_for_text("body", "Hold that button for two seconds.").await;
    cab.hold("[data-button=acknowledge]", Duration::from_millis(2500)).await;
    cab.wait_for("#dmi[data-mode=SR] [data-symbol=connection-up]").await;

    cab.tap("#settings").await;
    tap(&cab, "settings", "language key-nederlands field-language").await;
    cab.wait_for_text("#window", "Instellingen").await;
    tap(&cab, "settings", "brightness key-1 field-brightness").await;
    cab.wait_for("#face[style*='brightness(0.45)']").await;
    tap(&cab, "settings", "close data-view").await;
    cab.wait_for_text("#window", "Treinnummer1745").await;
    cab.photograph("dutch").await;
    assert_eq!(cab.complaints().await, json!([]));

    drop(stack);
    cab.wait_for_text("#dmi[data-state=failed]", "Geen verbinding met de simulatie").await;
    assert!(!cab.has("#pointer").await && !cab.has("[data-button]").await);
    // The browser has logged its attempts to reach the lab.
    cab.go("about:blank").await;
    cab.complaints().await;
    cab.close().await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn overspeed_has_the_specified_colours_and_a_trackside_text_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let group = format!("balise_groups = [{{ id = 99, track = 'W3', at_m = 540, text = '{SCRIPT}' }},");
    let layout = include_str!("../../../library/layouts/station.toml").replace("balise_groups = [", &group);
    std::fs::write(folder.path().join("texts.toml"), layout).unwrap();
    let scenario = variant(&folder, UNDER_A_RESTRICTION);
    let mut stack = Running::start(&["up", &scenario, "--port", "0", "--speed", "4"]);
    let cab = open_cab(&mut stack).await;
    cab.wait_for("#dmi[data-mode=FS][data-window='']").await;
    cab.click("#take-over").await;
    cab.script(WATCH_THE_DIAL, []).await;
    cab.click("#reverser-forward").await;
    cab.set("#lever", 0.17).await;

    let has_intervened =
        async || (cab.script("return 'INTERVENTION' in seen", []).await == true).then_some(());
    cab.until("the intervention", has_intervened).await;
    // Table 4, by tables 8 and 9. S2 sounds for as long as the warning lasts.
    let [grey, dark_grey] = ["rgb(195, 195, 195)", "rgb(85, 85, 85)"];
    let [orange, red] = ["rgb(234, 145, 0)", "rgb(191, 0, 2)"];
    let specified = json!({
        "NORMAL": [grey, dark_grey, 0],
        "OVERSPEED": [orange, orange, 0],
        "WARNING": [orange, orange, 1],
        "INTERVENTION": [red, red, 0],
    });
    assert_eq!(cab.script("return seen", []).await, specified);

    cab.wait_for_text("#texts", SCRIPT).await;
    assert!(!cab.has("#dmi script").await);
    cab.tap("[data-button=acknowledge]").await;
    cab.wait_for("#dmi:not(:has([data-button=acknowledge]))").await;

    let only_the_fresh = json!({"load": 0, "fresh": 1, "again": 0, "rewind": 0, "watching": 0});
    assert_eq!(cab.script(COUNT_SOUNDS, []).await, only_the_fresh);
    assert_eq!(cab.script(FOLLOW_THE_POINTER, [1.into()]).await, "5 10 10");
    assert_eq!(cab.script(FOLLOW_THE_POINTER, [0.1.into()]).await, "0.5 5 10");
    cab.close().await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn a_pressed_button_loses_its_border_and_the_cursor_waits_under_a_letter() {
    let folder = tempfile::tempdir().unwrap();
    let mut stack = Running::start(&["up", &variant(&folder, COLD_CAB), "--port", "0"]);
    let cab = open_cab(&mut stack).await;
    cab.tap("#take-over").await;
    cab.wait_for("body.held #dmi[data-state=dark]").await;
    cab.tap("#control-current").await;
    cab.wait_for("#dmi[data-window=driver-id] [data-button=key-7]:enabled").await;
    // 5.3.2.5.3, 5.3.2.6.4 and 10.3.2.5.
    let specified =
        json!({"button": [true, false, true], "key": [true, false, true], "waits": [true, false]});
    assert_eq!(cab.script(FOLLOW_A_FINGER, []).await, specified);
    cab.close().await;
}

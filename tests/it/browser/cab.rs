//! The cab around the display: the view ahead, the desk and the radio.

use fantoccini::key::Key;

use super::page::Page;
use crate::program::Running;

const SCRIPT: &str = "<script>alert(1)</script>";

/// A unit that stands at a platform, five metres from another.
async fn take_a_cab(plan: &str, speed: &str) -> (Running, String, Page) {
    let scenario = format!(
        r#"
kind = "scenario"
version = 1
title = "At the platform"
layout = "station"
units.4074 = {{ type = "intercity", track = "1", at_m = 200, direction = "up" }}
units."{SCRIPT}" = {{ type = "intercity", track = "1", at_m = 205, direction = "down" }}
drivers.1 = {{ unit = "4074", duty = ["wait for mode SB", "run 100 m"] }}
dispatcher.plan = [{plan}]
"#
    );
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("platform.toml");
    std::fs::write(&path, scenario).unwrap();
    let mut stack = Running::start(&["up", path.to_str().unwrap(), "--port", "0", "--speed", speed]);
    let url = stack.url();
    let cab = Page::open(&format!("{url}driver/0")).await;
    cab.wait_for("[data-ahead=vehicle]").await;
    cab.click("#take-over").await;
    cab.wait_for("#controls:enabled").await;
    (stack, url, cab)
}

/// Creeps at 1 km/h and brakes at 2.3 m. It runs in the page, where a busy machine delays the keys least.
const CREEP: &str = "
    const press = (...keys) => keys.forEach((key) => document.body.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true })));
    const drive = () => {
        const slow = parseFloat(document.querySelector('#ground-speed').textContent) < 1;
        if (document.querySelector('[data-ahead=vehicle]').dataset.distance < 2.3) {
            eyes.disconnect();
            press('c', ...Array(20).fill('ArrowDown'));
        } else if (slow !== lever.value > 0) press('c', ...(slow ? ['ArrowUp', 'ArrowUp'] : []));
    };
    const eyes = new MutationObserver(drive);
    eyes.observe(windscreen, { subtree: true, childList: true, attributes: true });
    drive();";

/// A front is 2.9 m wide and 5 m further from the eye than the gap, and the focal length is 1.5 picture heights.
async fn expect_perspective(cab: &Page, gap_m: f64) {
    let script = "const { width, height } = ahead;
        const pen = new OffscreenCanvas(width, height).getContext('2d');
        pen.drawImage(ahead, 0, 0);
        const pixels = new Uint32Array(pen.getImageData(0, 0, width, height).data.buffer);
        const yellow = new Set();
        pixels.forEach((pixel, index) => pixel === 0xff00c4f5 && yellow.add(index % width));
        return yellow.size / height";
    let expected = 2.9 * 1.5 / (gap_m + 5.0);
    cab.until(&format!("a front that is {expected} picture heights wide"), async || {
        cab.script(script, []).await.as_f64().filter(|drawn| (drawn / expected - 1.0).abs() < 0.03)
    })
    .await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn a_driver_stops_two_metres_from_a_coupler_by_keyboard() {
    let (_stack, _, cab) = take_a_cab("", "1").await;
    expect_perspective(&cab, 5.0).await;
    cab.press(&format!("e{}{}{}kfc", Key::Tab.repeat(2), Key::Enter, Key::Escape)).await;
    cab.wait_for("#etcs-isolated[aria-pressed=true]").await;
    cab.script(CREEP, []).await;
    cab.wait_for_text("#lever-reading", "Brake 100%").await;
    cab.wait_for_text("#ground-speed", "0.0 km/h").await;
    let gap_m = cab.number("[data-ahead=vehicle]", "data-distance").await.unwrap();
    assert!((1.0..2.3).contains(&gap_m), "{gap_m} m");
    expect_perspective(&cab, gap_m).await;
    cab.photograph("coupler").await;
    cab.close().await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn a_driver_is_told_to_brake_before_the_desk_is_open_and_while_in_stand_by() {
    let (_stack, _, cab) = take_a_cab("", "3").await;
    cab.press("c").await;
    cab.wait_for_text("#notice", "Put the lever in Brake before you open this desk").await;
    cab.set("#lever", -0.5).await;
    cab.click("#control-current.wanted").await;
    cab.wait_for("#dmi[data-mode=SB]").await;
    assert!(!cab.has(".wanted").await);
    cab.press("c").await;
    cab.wait_for_text("#notice", "only while the train stands").await;
    cab.wait_for("#lever.wanted").await;
    cab.close().await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn doors_are_worked_by_touch_and_by_key_and_typed_words_stay_text() {
    let (_stack, url, cab) = take_a_cab("", "3").await;
    cab.wait_for_text("#alongside", "Platform 1 on the left").await;
    cab.wait_for_text("#sighted", SCRIPT).await;
    cab.tap("#control-current").await;
    cab.tap("#doors-left").await;
    cab.wait_for("#switches:has(#doors-left[aria-pressed=true]) #lamp-doors:not(.lit)").await;
    cab.press("d").await;
    cab.wait_for("#lamp-doors.lit").await;

    // Among these letters are the keys for the doors, the coupler and the control current.
    cab.press(&format!("s{SCRIPT} luk{}f", Key::Enter)).await;
    cab.wait_for_text("#calls", &format!("Driver: {SCRIPT} luk")).await;
    cab.wait_for("#reverser-forward[aria-pressed=true]").await;
    for untouched in
        ["#lamp-doors.lit", "#uncouple[aria-pressed=false]", "#control-current[aria-pressed=true]"]
    {
        assert!(cab.has(untouched).await, "{untouched}");
    }
    assert!(!cab.has("body script").await);

    let too_small = "return [...document.querySelectorAll('.panel :is(button, select, input)')]
        .filter((it) => it.checkVisibility() && Math.min(it.offsetWidth, it.offsetHeight) < 40).map((it) => it.id)";
    assert_eq!(cab.script(too_small, []).await, serde_json::json!([]));

    // The simulated driver has further to go, and so closes what a person has left open.
    cab.press("r").await;
    cab.wait_for("#doors-right[aria-pressed=true]").await;
    cab.click("#take-over").await;
    cab.wait_for("#lamp-doors.lit").await;
    cab.go(&url).await;
    for event in ["4074 has its doors released", "4074 has its doors closed"] {
        cab.wait_for_text("#timeline", event).await;
    }
    cab.close().await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn a_wrong_read_back_is_dictated_again_and_a_right_one_comes_into_force() {
    let plan = r#""wait until 4074 calls", "instruct 4074 to run at 40 km/h from board 1E to board 201""#;
    let (_stack, _, cab) = take_a_cab(plan, "4").await;
    cab.press(&format!("p{}", Key::Enter)).await;
    cab.wait_for("[data-form='1'].due").await;
    cab.press(&format!("i5{tab}1e{tab}201{tab}60{}", Key::Enter, tab = Key::Tab)).await;
    cab.wait_for_text("#calls", "from board 1E up to board 201, at no more than 60 km/h").await;
    cab.wait_for("#sheet[data-state=dictated-again]").await;
    cab.photograph("form").await;

    cab.tap("[name=speedKmh]").await;
    cab.press(&format!("{}{}40", Key::End, Key::Backspace.repeat(2))).await;
    cab.tap("#read-back").await;
    cab.wait_for("#sheet[data-state=in-force]").await;
    cab.reload().await;
    cab.wait_for_text("[data-form='1']", "in force").await;
    cab.tap("[data-form='1']").await;
    cab.wait_for("[name=speedKmh]:disabled").await;
    assert_eq!(cab.script("return document.querySelector('[name=speedKmh]').value", []).await, "40");
    cab.tap("#put-away").await;
    cab.wait_for("#forms:empty").await;
    cab.close().await;
}

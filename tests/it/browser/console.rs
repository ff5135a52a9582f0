//! The dispatcher's console.

use fantoccini::actions::{
    Actions, InputSource, MOUSE_BUTTON_LEFT, MouseActions, PointerAction, TouchActions, WheelAction,
    WheelActions,
};
use fantoccini::key::Key;
use serde_json::{Value, json};

use super::page::Page;
use crate::program::{Running, call};

const HOSTILE: &str = "<script>alert(1)</script>";
/// A place on the diagram, in the window.
const MIDDLE: [f64; 2] = [640.0, 280.0];

/// Takes over the console of a run in which each unit, `(name, track, at_m)`, starts its mission and waits.
async fn dispatch(layout: &str, units: &[(&str, &str, u32)], faults: &str) -> (Page, impl Sized + use<>) {
    let mut text = format!("kind = 'scenario'\nversion = 1\ntitle = 'Test'\nlayout = '{layout}'\n{faults}\n");
    for (number, (name, track, at_m)) in (1..).zip(units) {
        text += &format!(
            "units.'{name}' = {{ type = 'sprinter', track = '{track}', at_m = {at_m}, direction = 'up' }}
            drivers.{number} = {{ unit = '{name}', duty = ['start a mission as train 70{number}', 'wait 3000 s'] }}\n"
        );
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("console.toml");
    std::fs::write(&path, text).unwrap();
    let mut stack = Running::start(&["up", path.to_str().unwrap(), "--port", "0", "--speed", "10"]);
    let page = Page::open(&format!("{}dispatcher", stack.url())).await;
    page.wait_for(&format!("#trains tr:nth-child({})", units.len())).await;
    page.click("#take-over").await;
    page.wait_for("body.held").await;
    (page, (stack, folder))
}

pub(super) async fn find(page: &Page, name: &str) {
    page.click("#find").await;
    page.press(&format!("{name}{}", Key::Enter)).await;
    page.wait_for_text("#chosen", name).await;
}

/// Evaluates an expression once all input so far has been drawn.
async fn drawn(page: &Page, expression: &str) -> Value {
    let frame = "await new Promise(requestAnimationFrame);";
    page.script(&format!("return (async () => {{ {frame} {frame} return {expression}; }})()"), []).await
}

/// The zoom, and the left edge of what is in view.
async fn camera(page: &Page) -> [f64; 2] {
    serde_json::from_value(drawn(page, "[Number(diagram.dataset.zoom), diagram.viewBox.baseVal.x]").await)
        .unwrap()
}

/// No label covers another, and all text is of one size. Gives how many boards in view bear their names.
async fn legible(page: &Page) -> u64 {
    let expression = "(() => {
        const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
        const box = (node) => node.getBoundingClientRect();
        const shown = [...diagram.querySelectorAll('.label')].filter((it) => box(it).width && meet(box(it), box(diagram)));
        const named = shown.filter((it) => it.textContent);
        return {
            overlaps: shown.flatMap((a, i) =>
                shown.slice(0, i).filter((b) => meet(box(a), box(b))).map((b) => `${a.textContent} ${b.textContent}`)),
            sizes: [...new Set(named.map((it) => it.querySelector('text'))
                .map((it) => parseFloat(getComputedStyle(it).fontSize) * it.getScreenCTM().d))],
            boards: named.filter((it) => it.dataset.board).length,
        };
    })()";
    let found = drawn(page, expression).await;
    assert_eq!((&found["overlaps"], &found["sizes"]), (&json!([]), &json!([12])));
    found["boards"].as_u64().unwrap()
}

/// Presses down beside the middle, and moves along the line.
fn stroke<Pointer: InputSource<Action = PointerAction>>(pointer: Pointer, from: f64, to: f64) -> Pointer {
    let at = |x: f64| PointerAction::MoveTo { duration: None, x: MIDDLE[0] + x, y: MIDDLE[1] };
    pointer
        .then(at(from))
        .then(PointerAction::Down { button: MOUSE_BUTTON_LEFT })
        .then(at(to))
        .then(PointerAction::Up { button: MOUSE_BUTTON_LEFT })
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver, and a folder of OSRD networks in ETCS_TRACKS"]
async fn a_large_network_pans_and_zooms_and_no_label_covers_another() {
    let tracks = std::env::var("ETCS_TRACKS").expect("ETCS_TRACKS names the folder with small_infra.json");
    let folder = tempfile::tempdir().unwrap();
    let layout = folder.path().join("small.toml").display().to_string();
    let import = call(&["import", "railjson", &format!("{tracks}/small_infra.json"), "-o", &layout]);
    assert_eq!(import.status, 0, "{}", import.err);
    let units = [("4011", "TA0.3", 870), ("4012", "TA1.3", 1020), ("4013", "TA2.3", 1020)];
    let (page, _run) = dispatch(&layout, &units, "").await;
    for (unit, ..) in units {
        page.wait_for(&format!("[data-train='{unit}'][display=inline]")).await;
    }
    let [whole, _] = camera(&page).await;
    assert_eq!(legible(&page).await, 0);
    assert_eq!(drawn(&page, "document.documentElement.scrollHeight <= innerHeight").await, true);

    for place in ["4012", "North_East_station", "Mid_West_station"] {
        find(&page, place).await;
        assert!(legible(&page).await >= 3, "boards are named at {place}");
        for _ in 0..5 {
            page.press("-").await;
            legible(&page).await;
        }
        page.press("0").await;
        assert_eq!(camera(&page).await[0], whole);
    }

    find(&page, "SC5").await;
    let [zoom, left] = camera(&page).await;
    page.perform(stroke(MouseActions::new("mouse".into()), 0.0, 200.0)).await;
    assert_eq!(camera(&page).await, [zoom, left - 200.0]);
    page.perform(stroke(TouchActions::new("one".into()), 0.0, -150.0)).await;
    assert_eq!(camera(&page).await, [zoom, left - 50.0]);
    page.press(&Key::Right.to_string()).await;
    assert_eq!(camera(&page).await, [zoom, left + 70.0]);
    assert!(page.has("[data-board=SC5][aria-pressed=true]").await, "dragging chooses nothing");

    let finger = |name: &str, side: f64| stroke(TouchActions::new(name.into()), 50.0 * side, 100.0 * side);
    page.perform(Actions::from(finger("one", -1.0)).and(finger("two", 1.0))).await;
    assert!((camera(&page).await[0] - 2.0 * zoom).abs() < 1e-6);
    legible(&page).await;
    let [x, y] = MIDDLE.map(|at| at as i64);
    let turn = WheelAction::Scroll { duration: None, x, y, delta_x: 0, delta_y: 300 };
    page.perform(WheelActions::new("wheel".into()).then(turn)).await;
    page.until("zooming out", async || (camera(&page).await[0] < 1.5 * zoom).then_some(())).await;
    page.close().await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn a_dangerous_command_asks_first_a_refusal_gives_its_reason_and_names_stay_text() {
    let (page, _run) = dispatch("station", &[(HOSTILE, "W3", 530)], "").await;
    find(&page, "W1").await;
    page.click("#actions [data-command=blockSection]").await;
    page.wait_for_text("#in-force", "Section W1 is blocked").await;
    page.click("[data-board='103']").await;
    page.click("[data-board=A]").await;
    page.wait_for_text("#refusal:not([hidden])", "Section W1 is blocked").await;

    page.click("#tab-in-force").await;
    page.click("#in-force [data-command=blockSection]").await;
    page.wait_for_text("#confirmation[open]", "Routes may be set over it again").await;
    page.click("#go-back").await;
    // Commands are answered in order, so once these are in force, no unblocking is on its way.
    find(&page, "E1").await;
    page.click("#actions button:nth-child(2)").await;
    find(&page, "E2").await;
    page.click("#actions [data-command=emergencyStop]").await;
    page.click("#restriction [name=speed]").await;
    page.press(&format!("40{}", Key::Enter)).await;
    page.wait_for_text("#in-force", "Emergency stop: tracks E1, E2").await;
    page.wait_for_text("#in-force", "40 km/h on E1, E2").await;
    assert!(page.has("#diagram .blocked").await);
    page.click("#in-force [data-command=blockSection]").await;
    page.click("#confirm").await;
    page.wait_for_text("#log", "Unblock section W1 — Accepted").await;
    assert!(!page.has("#diagram .blocked").await);

    let call_as_the_driver = "const cab = new WebSocket(`ws://${location.host}/socket/driver/0`);
        const inputs = [{ takeOver: true }, { cab: { call: { text: arguments[0] } } }];
        cab.onopen = () => inputs.forEach((input) => cab.send(JSON.stringify(input)));";
    page.script(call_as_the_driver, [HOSTILE.into()]).await;
    page.wait_for_text("#banner.call", &format!("Call from {HOSTILE}: {HOSTILE}")).await;
    page.click("#attend").await;
    for place in ["#calls", "#trains", "#chosen"] {
        page.wait_for_text(place, HOSTILE).await;
    }
    page.wait_for_text("[data-train]", "<script>alert(1)").await;
    assert!(!page.has("body script").await && !page.has("#banner.call").await);
    page.close().await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs chromium and chromedriver"]
async fn a_wrong_read_back_is_marked_and_the_instruction_is_dictated_again() {
    let mishearing = "faults.noise.cause = 'driver 1 mishears instructions'";
    let (page, _run) = dispatch("station", &[("2401", "W3", 530)], mishearing).await;
    page.click("[data-train-row='2401'] .link").await;
    page.click("#order-kind option[value^='5 ']").await;
    page.click("#order [name=speed]").await;
    page.press(&format!("40{}", Key::Enter)).await;
    page.wait_for_text("[data-state=STATE_READ_BACK_WRONG] mark", "≠ 60").await;
    page.photograph("read-back").await;
    page.click("[data-state=STATE_READ_BACK_WRONG] button").await;
    page.click("[data-state=STATE_READ_BACK_RIGHT] button").await;
    page.wait_for_text("[data-state=STATE_IN_FORCE]", "no more than 40 km/h").await;
    page.close().await;
}

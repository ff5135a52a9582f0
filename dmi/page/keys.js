// The keyboard's shortcuts to the desk and the display.

import { byId } from "../../lab/page/link.js";

/** @import { DeskControls } from "./desk.js" */
/** @import { TouchScreen } from "./touch.js" */

/** @type {Record<string, string>} */
const DESK_KEYS = {
  k: "control-current",
  f: "reverser-forward",
  n: "reverser-neutral",
  b: "reverser-backward",
  c: "coast",
  " ": "emergency-brake",
};
/** @type {Record<string, string>} */
const DISPLAY_KEYS = {
  a: "acknowledge",
  t: "toggle-speeds",
  m: "main",
  y: "entry-complete",
  escape: "close",
  backspace: "key-delete",
};
/** @type {Record<string, number>} */
const LEVER_KEYS = { arrowup: 1, arrowdown: -1 };
/** These keep their keys. */
const TYPED_IN = "#words, #report";
const [FINE_STEP, COARSE_STEP] = [0.05, 0.25];

/**
 * @param {DeskControls} desk
 * @param {TouchScreen} screen
 */
export function listenToKeys(desk, screen) {
  /** @param {string} key */
  const displayButton = (key) =>
    key === "enter" ? screen.enterButton() : /^\d$/.test(key) ? `key-${key}` : DISPLAY_KEYS[key];

  addEventListener("keydown", (event) => {
    const key = shortcut(event);
    const button = displayButton(key);
    if (!button && !(key in DESK_KEYS) && !(key in LEVER_KEYS)) return;
    event.preventDefault();
    if (key in LEVER_KEYS) desk.moveLever(LEVER_KEYS[key] * (event.shiftKey ? COARSE_STEP : FINE_STEP));
    else if (event.repeat) return;
    else if (button) screen.press(button);
    // A second, startled press must not release the emergency brake.
    else if (key !== " " || event.shiftKey === (byId(DESK_KEYS[key]).ariaPressed === "true")) {
      byId(DESK_KEYS[key]).click();
    }
  });
  addEventListener("keyup", (event) => {
    const button = displayButton(shortcut(event));
    if (button) screen.release(button);
  });
  // A clicked button that kept the focus would take Space and Enter for itself.
  addEventListener("click", ({ detail }) => {
    const focused = document.activeElement;
    if (detail > 0 && focused instanceof HTMLElement && !focused.matches(TYPED_IN)) focused.blur();
  });
}

/**
 * The key's name, or nothing where the key is not ours to take.
 * @param {KeyboardEvent} event
 */
function shortcut({ key, ctrlKey, altKey, metaKey, target }) {
  const activates = (key === " " || key === "Enter") && target instanceof Element &&
    target.matches("button, a, summary");
  const usable = !byId("controls").hasAttribute("disabled");
  const types = target instanceof Element && target.matches(TYPED_IN);
  return usable && !(ctrlKey || altKey || metaKey || activates || types) ? key.toLowerCase() : "";
}

// The keyboard's shortcuts to the desk, the radio and the display, and their help.

import { byId, element } from "../../lab/page/link.js";

/** @import { DeskControls } from "./desk.js" */
/** @import { InstructionForms } from "./form.js" */
/** @import { TouchScreen } from "./touch.js" */

/** @type {Record<string, string>} */
const DISPLAY_KEYS = {
  a: "acknowledge",
  t: "toggle-speeds",
  m: "main",
  y: "entry-complete",
  escape: "close",
  backspace: "key-delete",
};
/** @type {Record<string, string>} */
const FOCUS_KEYS = { w: "#walks button", p: "#report", s: "#words" };
/** @type {Record<string, number>} */
const LEVER_KEYS = { arrowup: 0.05, arrowdown: -0.05, arrowright: 0.01, arrowleft: -0.01 };
const WITH_SHIFT = 5;
/** These keep their keys. */
const TYPED_IN = "input:not(#lever), select, textarea";

const HELP = {
  "↑ ↓": "Lever by 5%, or 25% with Shift",
  "→ ←": "Lever by 1%",
  "C": "Coast",
  "F N B": "Forward, neutral, back",
  "Space": "Emergency brake. Shift+Space releases it",
  "G H": "ATO on, off",
  "K": "Control current",
  "L R D": "Release the doors left or right, or close them",
  "J U": "Connect, uncouple",
  "W": "Choose a cab, then Enter to walk there",
  "E": "ETCS switches",
  "P": "Choose a report, then Enter",
  "S": "Type to the dispatcher, then Enter",
  "I": "Instruction forms: a digit picks one, Enter reads it back",
  "A": "Acknowledge",
  "M Esc": "Main window, close a window",
  "O": "Settings window",
  "T": "Show the limits in OS, SR and SH",
  "0–9 ⌫": "Type on the display, or choose in a menu",
  "Enter Y": "Accept a field, entry complete",
};

/**
 * A button with `data-key` is pressed by that key.
 * @param {DeskControls} desk
 * @param {InstructionForms} forms
 * @param {TouchScreen} screen
 */
export function listenToKeys(desk, forms, screen) {
  byId("key-list").append(
    ...Object.entries(HELP).flatMap(([keys, words]) => [element("dt", {}, keys), element("dd", {}, words)]),
  );
  /** @param {string} key */
  const displayButton = (key) =>
    key === "enter" ? screen.enterButton() : /^\d$/.test(key) ? `key-${key}` : DISPLAY_KEYS[key];

  /** @type {(key: string, shifted: boolean) => (() => void) | undefined} */
  const actionOf = (key, shifted) => {
    const control = [...document.querySelectorAll("button")].find(({ dataset }) => dataset.key === key);
    if (control) return () => control.click();
    if (key === "i") return () => forms.takeNext();
    if (byId("controls").hasAttribute("disabled")) return;
    if (key in LEVER_KEYS) return () => desk.moveLever(LEVER_KEYS[key] * (shifted ? WITH_SHIFT : 1));
    if (key in FOCUS_KEYS) {
      return () => /** @type {HTMLElement?} */ (document.querySelector(FOCUS_KEYS[key]))?.focus();
    }
    // A second, startled press must not release the emergency brake.
    if (key === " ") return () => desk.setEmergencyBrake(!shifted);
    const button = displayButton(key);
    return button ? () => screen.press(button) : undefined;
  };

  addEventListener("keydown", (event) => {
    if (
      event.key === "Escape" && (document.querySelector(":popover-open") || forms.layDown() || leaveControl())
    ) {
      return;
    }
    const key = shortcut(event);
    const action = actionOf(key, event.shiftKey);
    if (!action) return;
    event.preventDefault();
    if (!event.repeat || key in LEVER_KEYS) action();
  });
  addEventListener("keyup", (event) => {
    const key = shortcut(event);
    if (key === " ") event.preventDefault();
    if (displayButton(key)) screen.release(displayButton(key));
  });
  // A clicked button that kept the focus would take Enter for itself.
  addEventListener("click", ({ detail }) => {
    if (detail > 0 && !document.activeElement?.matches(TYPED_IN)) leaveControl();
  });
}

/** Gives the keys back to the cab, and says whether a control had them. */
export function leaveControl() {
  const focused = document.activeElement;
  if (!(focused instanceof HTMLElement) || focused === document.body) return false;
  focused.blur();
  return true;
}

/**
 * The key's name, or nothing where the key is not ours to take. On the desk, Space is always the emergency brake.
 * @param {KeyboardEvent} event
 */
function shortcut({ key = "", ctrlKey, altKey, metaKey, target }) {
  const isOn = (/** @type {string} */ selector) => target instanceof Element && target.matches(selector);
  const activates = isOn("button, a, summary") && (key === "Enter" || key === " " && !isOn("main *"));
  return ctrlKey || altKey || metaKey || activates || isOn(TYPED_IN) ? "" : key.toLowerCase();
}

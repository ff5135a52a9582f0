// Where each button of the display lies, and how it looks.

import { AREAS, centre, frame, INK, label, lifted, widthOf, within } from "./grid.js";
import { group, rect } from "./shapes.js";
import { symbol } from "./symbols.js";

/** @import { Attributes, Box } from "./shapes.js" */
/** @import { Button, Field, Screen, Window } from "./view.js" */

/** Where areas D, F and G begin. */
export const RIGHT = 334;

/** @type {Record<string, Box>} */
const OWN_PLACES = {
  "toggle-speeds": [0, 0, RIGHT, 300],
  "text-up": [288, 350, 46, 50],
  "text-down": [288, 400, 46, 50],
  "scale-down": [RIGHT, 0, 40, 30],
  "scale-up": [RIGHT, 270, 40, 30],
  "track-ahead-free": [RIGHT + 162, 50, 82, 50],
  "main": [580, 0, 60, 50],
  "override": [580, 50, 60, 50],
  "data-view": [580, 100, 60, 50],
  "special": [580, 150, 60, 50],
  "settings": [580, 200, 60, 50],
  "toggle-tunnel": AREAS["C2-C4"],
  "close": [RIGHT, 400, 82, 50],
  "previous": [RIGHT + 82, 400, 82, 50],
  "next": [RIGHT + 164, 400, 82, 50],
  "entry-complete": [0, 350, RIGHT, 100],
};
/**
 * 11.3.3.6 and 11.3.3.7.
 * @type {Record<string, Box>}
 */
const BESIDE_DRIVER_ID = {
  "running-number": [RIGHT + 142, 400, 82, 50],
  "settings": [RIGHT + 224, 400, 82, 50],
};
/** These carry the symbol of their own name. */
const PICTURED = [
  "text-up",
  "text-down",
  "close",
  "previous",
  "next",
  "settings",
  "language",
  "volume",
  "brightness",
];

/**
 * The area that flashes for an acknowledgement (5.4.1.4).
 * @param {NonNullable<Screen["prompt"]>} prompt
 */
function promptArea(prompt) {
  return prompt.brakeRelease !== undefined ? AREAS.C9 : prompt.text !== undefined ? AREAS["E5-E9"] : AREAS.C1;
}

/**
 * Tables 22 and 29, and figure 122.
 * @param {Window} window
 * @param {Field} field
 * @returns {Box}
 */
export function fieldBox(window, { row }) {
  return [RIGHT, window.kind === "KIND_SINGLE_ENTRY" ? 50 : 50 * (row - 1), 306, 50];
}

/**
 * The sensitive area, if the button has one.
 * @param {Button} button
 * @param {Screen} screen
 * @returns {Box | undefined}
 */
export function placeOf({ id, slot }, { window, prompt }) {
  // 8.2.2.3.5.
  if (id === "acknowledge" && prompt) {
    return promptArea(prompt) === AREAS.C9 ? [0, 300, 54, 75] : promptArea(prompt);
  }
  const field = window?.fields.find((field) => id === `field-${field.id}`);
  if (window && field) return fieldBox(window, field);
  if (slot === 0) return (window && BESIDE_DRIVER_ID[id]) ?? OWN_PLACES[id];
  // Tables 20 and 25.
  const [columns, top] = window?.kind === "KIND_MENU" ? [2, 50] : [3, 200];
  const width = 306 / columns;
  return [RIGHT + width * ((slot - 1) % columns), top + 50 * Math.floor((slot - 1) / columns), width, 50];
}

/**
 * @param {Button} button
 * @param {Screen} screen
 * @param {boolean} isPressed
 */
export function buttonFace(button, screen, isPressed) {
  const { id, enabled, delayed } = button;
  const box = placeOf(button, screen);
  if (!box || id.startsWith("toggle-")) return undefined;
  const fill = enabled ? INK.GREY : INK.DARK_GREY;
  const border = { "data-border": id, class: !isPressed ? "" : delayed ? "pressed delayed" : "pressed" };
  if (id.startsWith("field-")) return group(border, frame(box));
  switch (id) {
    case "acknowledge":
      // 5.1.1.3.
      return screen.prompt &&
        group(
          border,
          group({ class: isPressed ? "" : "flashing" }, frame(promptArea(screen.prompt), INK.YELLOW, 2)),
        );
    case "scale-up":
    case "scale-down":
      return symbol(id, centre(box), fill);
    case "track-ahead-free":
      return answer(box, button, border);
    case "entry-complete":
      return answer([0, 400, RIGHT, 50], button, border);
  }
  const inscription = PICTURED.includes(id)
    ? symbol(id, centre(box), fill)
    : /^key-(\d|dot)$/.test(id)
    ? keyCaption(button.label, box, fill)
    : id === "running-number" && button.slot === 0
    ? label(button.label, ...centre(box), { height: 10, fill, anchor: "middle" })
    : caption(button.label, box, fill);
  return group({}, group(border, lifted(box)), inscription);
}

/**
 * 8.2.3.3.11 and 10.3.5.10.
 * @param {Box} box
 * @param {Button} button
 * @param {Attributes} border
 */
function answer(box, button, border) {
  return group(
    {},
    rect(within(box), button.enabled ? INK.MEDIUM_GREY : INK.DARK_GREY),
    group(border, frame(box)),
    label(button.label, ...centre(box), { fill: INK.BLACK, anchor: "middle" }),
  );
}

/**
 * A label that is too wide breaks at the space or hyphen that is nearest to its middle.
 * @param {string} text
 * @param {Box} box
 * @param {string} fill
 */
function caption(text, box, fill) {
  const [x, y] = centre(box);
  const style = { fill, anchor: "middle", width: box[2] - 8 };
  /** @param {number} at */
  const offMiddle = (at) => Math.abs(at - text.length / 2);
  const [at] = [...text.matchAll(/[ -]/g)].map(({ index }) => index + 1).sort((a, b) =>
    offMiddle(a) - offMiddle(b)
  );
  const lines = at && widthOf(text) > style.width ? [text.slice(0, at), text.slice(at)] : [text];
  return group(
    {},
    ...lines.map((part, row) => label(part.trim(), x, y + 20 * row - 10 * (lines.length - 1), style)),
  );
}

/**
 * 5.1.2.1.5, and 5.1.2.2.3 a and g.
 * @param {string} text a digit and the letters under it, or the dot
 * @param {Box} box
 * @param {string} fill
 */
function keyCaption(text, box, fill) {
  const [[x, y], [digit, letters = ""]] = [centre(box), text.split(" ")];
  const shift = letters ? widthOf(letters, { height: 10 }) / 2 + 2 : 0;
  return group(
    {},
    label(digit, x - shift, y, { height: 16, fill, anchor: "middle", bold: digit === "." }),
    label(letters, x - shift + 10, y + 3, { height: 10, fill }),
  );
}

// Where each button of the display lies, and how it looks.

import { AREAS, centre, INK, label, lifted } from "./grid.js";
import { group, rect } from "./shapes.js";
import { symbol } from "./symbols.js";

/** @import { Box } from "./shapes.js" */
/** @import { Button, Screen, Window } from "./view.js" */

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
  "close": [RIGHT, 400, 82, 50],
  "entry-complete": [0, 350, RIGHT, 100],
};

/**
 * The area that flashes for an acknowledgement (5.4.1.4).
 * @param {NonNullable<Screen["prompt"]>} prompt
 */
export function promptArea(prompt) {
  return prompt.brakeRelease !== undefined ? AREAS.C9 : prompt.text !== undefined ? AREAS["E5-E9"] : AREAS.C1;
}

/**
 * Tables 22 and 29, and figure 122.
 * @param {Window} window
 * @param {number} row
 * @returns {Box}
 */
export function fieldBox(window, row) {
  return [RIGHT, window.kind === "KIND_SINGLE_ENTRY" ? 50 : 50 * row, 306, 50];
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
  if (window && id.startsWith("field-")) {
    return fieldBox(
      window,
      window.fields.findIndex((field) => id === `field-${field.id}`),
    );
  }
  if (slot === 0) return OWN_PLACES[id];
  // Tables 20 and 25.
  const [columns, top] = window?.kind === "KIND_MENU" ? [2, 50] : [3, 200];
  const width = 306 / columns;
  return [RIGHT + width * ((slot - 1) % columns), top + 50 * Math.floor((slot - 1) / columns), width, 50];
}

/**
 * @param {Button} button
 * @param {Screen} screen
 */
export function buttonFace(button, screen) {
  const { id, enabled } = button;
  const box = placeOf(button, screen);
  if (!box || id === "acknowledge" || id === "toggle-speeds" || id.startsWith("field-")) return undefined;
  const fill = enabled ? INK.GREY : INK.DARK_GREY;
  switch (id) {
    case "scale-up":
    case "scale-down":
      return symbol(id, centre(box), fill);
    case "text-up":
    case "text-down":
    case "close":
      return group({}, lifted(box), symbol(id, centre(box), fill));
    case "track-ahead-free":
      return answer(box, button);
    case "entry-complete":
      return answer([0, 400, RIGHT, 50], button);
    default:
      return group({}, lifted(box), caption(button.label, box, fill));
  }
}

/**
 * 8.2.3.3.11 and 10.3.5.10.
 * @param {Box} box
 * @param {Button} button
 */
function answer(box, button) {
  return group(
    {},
    rect(box, button.enabled ? INK.MEDIUM_GREY : INK.DARK_GREY, { stroke: INK.MEDIUM_GREY }),
    label(button.label, ...centre(box), { fill: INK.BLACK, anchor: "middle" }),
  );
}

/** About the mean width of a character. */
const CHARACTER_CELLS = 8.5;

/**
 * A label that is too wide breaks at its last space or hyphen.
 * @param {string} text
 * @param {Box} box
 * @param {string} fill
 */
function caption(text, box, fill) {
  const [x, y] = centre(box);
  const halves = text.length * CHARACTER_CELLS > box[2] ? /^(.*[ -])(.+)$/.exec(text)?.slice(1) : undefined;
  const lines = halves ?? [text];
  const style = { height: /^\d$/.test(text) ? 16 : 12, fill, anchor: "middle" };
  return group(
    {},
    ...lines.map((part, row) => label(part.trim(), x, y + 20 * row - 10 * (lines.length - 1), style)),
  );
}

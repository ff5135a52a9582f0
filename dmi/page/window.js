// A sub-level window without its buttons: title, fields and echo texts (chapter 10).

import { fieldBox, RIGHT } from "./buttons.js";
import { INK, ink, label, widthOf, within } from "./grid.js";
import { group, rect } from "./shapes.js";
import { symbol } from "./symbols.js";

/** @import { Box } from "./shapes.js" */
/** @import { Field, Window } from "./view.js" */

/** Where labels end and data begin (10.3.1.8, 10.3.3.7 and 10.5.1.7). */
const DIVIDE = 204;

/**
 * @param {Window} window
 * @param {string} [letters] those that a second tap would step through, if the keyboard types characters at all
 */
export function subWindow(window, letters) {
  const { kind, title, fields, echoes } = window;
  const full = kind === "KIND_FULL_ENTRY" || kind === "KIND_VALIDATION";
  const left = full ? 0 : RIGHT;
  let y = full ? 106 : 56;
  const echoTexts = echoes.map((echo) => {
    if (echo.newTopic) y += 24;
    const [top, fill, lines] = [y, ink(echo.colour), dataLines(echo.value)];
    y += 24 * lines.length;
    return group(
      {},
      label(echo.label, left + DIVIDE - 5, top, {
        fill: fill === INK.WHITE ? fill : INK.GREY,
        anchor: "end",
        width: DIVIDE - 8,
      }),
      ...lines.map((text, row) => label(text, left + DIVIDE + 5, top + 24 * row, { fill })),
    );
  });
  return group(
    { id: "window" },
    rect([left, 0, 640 - left, 450], INK.BACKGROUND),
    rect([left, 0, full ? RIGHT : 306, 24], INK.BLACK),
    label(title, full ? RIGHT - 3 : RIGHT + 3, 12, { anchor: full ? "end" : "start" }),
    window.waiting && group({ class: "hourglass" }, symbol("hourglass", [RIGHT + 52, 12], INK.GREY)),
    label(window.question, RIGHT / 2, 375, { anchor: "middle", width: RIGHT - 6 }),
    group({}, ...echoTexts),
    group(
      {},
      ...fields.filter(({ row }) => row > 0).map((field) =>
        inputField(field, fieldBox(window, field), kind === "KIND_FULL_ENTRY", letters)
      ),
    ),
  );
}

/**
 * Table 21. Its border is its button's.
 * @param {Field} field
 * @param {Box} box
 * @param {boolean} labelled
 * @param {string} [letters]
 */
function inputField({ label: name, text: value, selected, accepted }, box, labelled, letters) {
  const [x, y, width, height] = box;
  const dataX = labelled ? x + DIVIDE : x;
  const fill = selected ? INK.BLACK : accepted ? INK.WHITE : INK.GREY;
  const lines = value ? dataLines(value) : [""];
  /** @param {number} row */
  const middle = (row) => y + 25 + 20 * row - 10 * (lines.length - 1);
  const last = lines.length - 1;
  return group(
    {},
    rect(within(box), INK.DARK_GREY),
    labelled && label(name, dataX - 10, y + 25, { anchor: "end", width: DIVIDE - 13 }),
    selected && rect(within([dataX, y, x + width - dataX, height]), INK.MEDIUM_GREY),
    labelled && rect([dataX, y, 1, height], INK.MEDIUM_GREY),
    selected && letters !== undefined && cursor(lines[last], letters, dataX + 10, middle(last) + 8),
    ...lines.map((text, row) => label(text, dataX + 10, middle(row), { fill })),
  );
}

/**
 * 10.3.2: after the text, or under its last character while a second tap would change that.
 * @param {string} text
 * @param {string} letters
 * @param {number} x where the text begins
 * @param {number} y
 */
function cursor(text, letters, x, y) {
  const waits = text !== "" && letters.includes(text.slice(-1));
  const [before, above] = waits ? [text.slice(0, -1), text.slice(-1)] : [text, "0"];
  return rect([x + widthOf(before), y, widthOf(above), 1.5], INK.BLACK, { id: "cursor", class: "flashing" });
}

/**
 * 5.1.5: eight characters a line, in two groups once there are more than five. A choice stays as it is.
 * @param {string} value
 */
function dataLines(value) {
  if (!/^[0-9a-z]+$/.test(value)) return [value];
  return (value.match(/.{1,8}/g) ?? []).map((text) =>
    text.length > 5 ? `${text.slice(0, 4)} ${text.slice(4)}` : text
  );
}

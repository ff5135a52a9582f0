// A table whose rows end in buttons that give commands.

import { byId, element } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { keyedList, setAttributes } from "./dom.js";
import { describe, TICKS_PER_SECOND } from "./messages.js";

/** @import { ConsoleInput } from "./messages.js" */
/** @import { Controls } from "./controls.js" */

/** @typedef {[label: string, command: ConsoleInput]} Action */
/** @typedef {{key: string, cells: string[], alarm?: boolean, actions?: Action[]}} Row */

/**
 * @param {string} id
 * @param {string} hook the attribute that holds a row's key
 * @param {Controls} controls
 */
export function table(id, hook, controls) {
  return keyedList(byId(id), (row) => row.key, (/** @type {Row} */ { key, cells, actions }) => {
    const texts = cells.map(() => element("td"));
    const buttons = element("td", { class: "actions" });
    const node = element("tr", { [hook]: key }, ...texts, ...(actions ? [buttons] : []));
    const showActions = keyedList(
      buttons,
      (action) => JSON.stringify(action),
      (/** @type {Action} */ [label, command]) => {
        const button = element("button", { "aria-label": `${label}: ${describe(command)}` }, label);
        if (command.cancelRoute) button.dataset.cancel = command.cancelRoute;
        button.addEventListener("click", () => controls.give(command));
        return { node: button, show() {} };
      },
    );
    /** @param {Row} row */
    const show = (row) => {
      texts.forEach((cell, column) => setText(cell, row.cells[column]));
      setAttributes(node, { class: row.alarm ? "alarm" : "" });
      showActions(row.actions ?? []);
    };
    return { node, show };
  });
}

/** @param {number} ticks */
export function seconds(ticks) {
  return Math.floor(ticks / TICKS_PER_SECOND);
}

/** @param {number | string} tick */
export function clock(tick) {
  const time = seconds(Number(tick));
  return [Math.floor(time / 60), time % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

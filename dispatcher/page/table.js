// Buttons that give commands, and tables whose rows end in them.

import { byId, element } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { caution, describe } from "./commands.js";
import { keyedList, setAttributes } from "./dom.js";

/** @import { Controls } from "./controls.js" */
/** @import { ConsoleInput } from "./messages.js" */
/** @import { Subject } from "./places.js" */

/** @typedef {[label: string, deed: ConsoleInput | (() => void)]} Action */

/**
 * @typedef {object} Row
 * @property {string} key
 * @property {string[]} cells
 * @property {Subject} [subject] what the first cell leads to
 * @property {boolean} [alarm]
 * @property {boolean} [isNew]
 * @property {Action[]} [actions]
 */

/**
 * The label of a command that asks first ends in dots.
 * @param {Element} parent
 * @param {Controls} controls
 */
export function buttons(parent, controls) {
  return keyedList(parent, (action) => JSON.stringify(action), (/** @type {Action} */ [label, first]) => {
    let deed = first;
    const node = element("button", { type: "button" }, label);
    if (typeof first !== "function") {
      node.append(caution(first) ? "…" : "");
      setAttributes(node, { title: describe(first), "data-command": Object.keys(first)[0] });
    }
    node.addEventListener("click", () => typeof deed === "function" ? deed() : controls.give(deed));
    return { node, show: (action) => deed = action[1] };
  });
}

/**
 * @param {string} id of the table's body. An element `ID-count` gets the number of rows
 * @param {string} hook the attribute that holds a row's key
 * @param {Controls} controls
 * @returns {(rows: Row[]) => void}
 */
export function table(id, hook, controls) {
  const showRows = keyedList(byId(id), (row) => row.key, (/** @type {Row} */ first) => {
    let { subject } = first;
    const texts = first.cells.map((_, column) =>
      column === 0 && subject ? element("button", { class: "link" }) : element("span")
    );
    texts[0].addEventListener("click", () => subject && controls.show(subject));
    const last = element("td", { class: "actions" });
    const node = element("tr", { [hook]: first.key }, ...texts.map((text) => element("td", {}, text)), last);
    const showActions = buttons(last, controls);
    /** @param {Row} row */
    const show = (row) => {
      subject = row.subject;
      texts.forEach((text, column) => setText(text, row.cells[column]));
      const isChosen = subject && controls.isChosen(subject.kind, subject.name);
      const looks = [row.alarm && "alarm", row.isNew && "new", isChosen && "current"];
      setAttributes(node, { class: looks.filter(Boolean).join(" ") });
      showActions(row.actions ?? []);
    };
    return { node, show };
  });
  const count = document.getElementById(`${id}-count`);
  return (rows) => {
    showRows(rows);
    if (count) setText(count, rows.length ? String(rows.length) : "");
  };
}

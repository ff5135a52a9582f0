// The truth beside what each system believes.

import { byId, element, rebuilder } from "./link.js";

/** @import { Belief, Overview } from "./overview.js" */

/** @param {Belief} belief */
function table({ title, heads, rows }) {
  const cell = (/** @type {[string, boolean]} */ [words, differs]) =>
    differs ? element("td", { class: "differs" }, `≠ ${words}`) : element("td", {}, words);
  const head = element("tr", {}, element("td"), ...heads.map((head) => element("th", {}, head)));
  const body = rows.map(([matter, cells]) =>
    element("tr", {}, element("th", {}, matter), ...cells.map(cell))
  );
  const caption = element("caption", {}, rows.length ? title : `${title}: none`);
  return element("table", {}, caption, ...rows.length ? [head, ...body] : []);
}

const pane = byId("pane-beliefs");
const draw = rebuilder(pane, (/** @type {Belief[]} */ beliefs) => beliefs.map(table));

/** @param {Overview} overview */
export function drawBeliefs({ beliefs }) {
  if (!pane.hidden) draw(beliefs);
}

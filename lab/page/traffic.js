// The radio traffic on the trainer's desk. A message opens to show its variables.

import { keyedList } from "../../dispatcher/page/dom.js";
import { byId, clockOf, element, withKey } from "./link.js";
import { setText } from "./seat.js";

/** @import { Overview, Transmission } from "./overview.js" */

/** A message that has not arrived after this long is marked. */
const OVERDUE_TICKS = 50;

/** @returns {(overview: Overview) => void} */
export function radioTraffic() {
  const routine = /** @type {HTMLInputElement} */ (byId("routine"));
  let [attempt, now] = [0, 0];
  const keyOf = (/** @type {Transmission} */ { number }) => `${attempt} ${number}`;
  const draw = keyedList(byId("traffic"), keyOf, ({ tick, from, to, summary, hex }) => {
    const [fate, variables] = [element("span"), element("pre", {}, hex ? "" : "It carries no ETCS message.")];
    const cells = [clockOf(tick), `${from} → ${to}`, summary].map((text) => element("span", {}, text));
    const node = element("details", {}, element("summary", {}, ...cells, fate), variables);
    node.addEventListener("toggle", async () => {
      if (variables.textContent) return;
      variables.textContent = `${await (await fetch(withKey(`/decode/${hex}`))).text()}\n${hex}`;
    });
    /** @param {Transmission} transmission */
    const show = ({ arrived }) => {
      const isOverdue = arrived === null && now > tick + OVERDUE_TICKS;
      fate.className = isOverdue ? "differs" : "notice";
      setText(
        fate,
        isOverdue ? "✗ not arrived" : arrived === null ? "under way" : `${(arrived - tick) / 10} s`,
      );
    };
    return { node, show };
  });
  return (overview) => {
    if (byId("pane-radio").hidden) return;
    [attempt, now] = [overview.attempt, overview.tick];
    draw(overview.radio.filter((it) => routine.checked || !it.routine).sort((a, b) => b.number - a.number));
  };
}

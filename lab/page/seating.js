// A card for each seat on the trainer's desk: who has it, its link, and how far it has come.

import { keyedList } from "../../dispatcher/page/dom.js";
import { checklist } from "./checklist.js";
import { actionButton, byId, element, rebuilder } from "./link.js";
import { describeTask, setText } from "./seat.js";

/** @import { Step } from "./checklist.js" */
/** @import { Overview, SeatRow, Send } from "./overview.js" */

/**
 * Browsers offer the clipboard's newer interface only to pages on loopback or HTTPS.
 * @param {string} text
 */
function copy(text) {
  const write = (/** @type {ClipboardEvent} */ event) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", write, { once: true });
  return document.execCommand("copy");
}

/**
 * @param {SeatRow} seat
 * @param {Send} send
 * @param {(path: string) => void} watch
 */
function card({ path, key }, send, watch) {
  const href = key ? `${path}?key=${key}` : path;
  const [name, presence, task, steps] = [element("strong"), element("small"), element("p"), element("div")];
  const holders = [true, false].map((person) =>
    actionButton(person ? "Person" : "Simulation", () => send({ give: { seat: path, person } }), {
      "data-give": person ? "person" : "simulation",
    })
  );
  const copier = actionButton("Copy link", () => {
    setText(copier, copy(location.origin + href) ? "Copied" : "Not copied");
    setTimeout(() => setText(copier, "Copy link"), 2000);
  });
  const node = element(
    "article",
    { "data-seat": path },
    element("div", { class: "row" }, name, presence),
    element(
      "div",
      { class: "row" },
      element("span", { class: "either", role: "group", "aria-label": "Who has the seat" }, ...holders),
      element("a", { href, target: "_blank", class: "button" }, "Open"),
      copier,
      actionButton("Watch", () => watch(path), { "data-watch": "" }),
    ),
    task,
    steps,
  );
  const drawSteps = rebuilder(steps, (/** @type {Step[]} */ own) => own.length ? [checklist(own)] : []);
  /** @param {SeatRow & {steps: Step[]}} seat */
  const show = ({ status, pages, ...seat }) => {
    setText(name, seat.name);
    setText(
      presence,
      pages ? `${pages} ${pages > 1 ? "pages" : "page"} open` : status.heldByPerson ? "⚠ no page open" : "",
    );
    holders.forEach((holder, index) =>
      holder.setAttribute("aria-pressed", `${status.heldByPerson === !index}`)
    );
    setText(task, seat.steps.length ? "" : describeTask(status, "A person"));
    drawSteps(seat.steps);
  };
  return { node, show };
}

/**
 * @param {Send} send
 * @param {(path: string) => void} watch
 * @returns {(overview: Overview) => void}
 */
export function seatCards(send, watch) {
  const keyOf = (/** @type {SeatRow & {steps: Step[]}} */ { path, key }) => `${path} ${key}`;
  const draw = keyedList(byId("seats"), keyOf, (seat) => card(seat, send, watch));
  return ({ seats, lesson }) =>
    draw(
      seats.map((seat) => ({
        ...seat,
        steps: lesson?.steps.filter((step) => step.seat === seat.path) ?? [],
      })),
    );
}

// The start page: the seats, the clock, the faults, the processes and the timeline.

import { Faults } from "./faults.js";
import { byId, connect, element } from "./link.js";
import { describeTask, setText } from "./seat.js";

/**
 * @typedef {object} Overview
 * @property {string} title
 * @property {string} clock
 * @property {boolean} paused
 * @property {number} speed
 * @property {{name: string, path: string, status: import("./seat.js").SeatStatus}[]} seats
 * @property {[string, number | null][]} processes
 * @property {[number, string][]} faults
 * @property {string} refusal
 * @property {{number: number, clock: string, what: string, detail: string, remark: boolean}[]} timeline
 */

const SPEEDS = [0.5, 1, 2, 5, 10, 30];

const speed = /** @type {HTMLSelectElement} */ (byId("speed"));
let paused = false;
let shownSpeed = 0;

/** @param {Overview} overview */
function draw(overview) {
  document.body.classList.remove("offline");
  paused = overview.paused;
  setText(byId("link"), paused ? "Paused" : "Running");
  setText(byId("pause"), paused ? "Resume" : "Pause");
  setText(byId("clock"), overview.clock);
  setText(byId("title"), overview.title);
  drawSpeed(overview.speed);
  drawSeats(overview.seats);
  drawTimeline(overview.timeline);
  faults.draw(overview.faults, overview.refusal);
  byId("processes").replaceChildren(
    ...overview.processes.map(([name, pid]) =>
      pid === null
        ? element("li", { class: "down" }, `${name}: down`)
        : element("li", {}, `${name}: pid ${pid}`)
    ),
  );
}

/** @param {number} current */
function drawSpeed(current) {
  if (current === shownSpeed) return;
  shownSpeed = current;
  const choices = [...new Set([...SPEEDS, current])].sort((a, b) => a - b);
  speed.replaceChildren(...choices.map((choice) => element("option", { value: `${choice}` }, `${choice}×`)));
  speed.value = `${current}`;
}

/** @param {Overview["seats"]} seats */
function drawSeats(seats) {
  const list = byId("seats");
  if (list.children.length !== seats.length) {
    const card = () => element("a", { target: "_blank" }, element("strong"), element("span"));
    list.replaceChildren(...seats.map(card));
  }
  seats.forEach(({ name, path, status }, index) => {
    const card = list.children[index];
    card.setAttribute("href", path);
    setText(card.children[0], name);
    setText(card.children[1], describeTask(status, "A person"));
  });
}

/** @param {Overview["timeline"]} lines */
function drawTimeline(lines) {
  const list = byId("timeline");
  /** @param {Element | null} item */
  const numberOf = (item) => Number(item?.getAttribute("data-number") ?? -1);
  const [first, last] = [lines[0]?.number ?? Infinity, lines.at(-1)?.number ?? -1];
  if (numberOf(list.firstElementChild) > last) list.replaceChildren();
  while (list.lastElementChild && numberOf(list.lastElementChild) < first) list.lastElementChild.remove();
  const newest = numberOf(list.firstElementChild);
  for (const { number, clock, what, detail, remark } of lines.filter((line) => line.number > newest)) {
    list.prepend(element(
      "li",
      { "data-number": `${number}`, class: remark ? "remark" : "" },
      element("span", { class: "clock" }, clock),
      element("span", {}, detail ? `${what} (${detail})` : what),
    ));
  }
}

const send = connect("/socket/", draw, () => {
  document.body.classList.add("offline");
  setText(byId("link"), "No connection to the lab. Trying again…");
});
const faults = new Faults(send);
byId("pause").addEventListener("click", () => send({ pause: !paused }));
byId("restart").addEventListener("click", () => send({ restart: {} }));
speed.addEventListener("change", () => send({ speed: Number(speed.value) }));

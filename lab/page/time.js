// The trainer's control of time, and the timeline.

import { keyedList } from "../../dispatcher/page/dom.js";
import { actionButton, byId, clockOf, describeHalt, element, rebuilder } from "./link.js";
import { setText } from "./seat.js";

/** @import { Line, Overview, Send } from "./overview.js" */

const SPEEDS = [0.5, 1, 2, 5, 10, 30];
const BACK_TICKS = 300;

/** @param {Overview} overview */
function describeRun(overview) {
  const { paused, tick, horizon, processes } = overview;
  const down = processes.filter(([, pid]) => !pid).map(([name]) => name);
  const state = !paused ? "Running" : tick < horizon ? "Rewound. Resuming goes on from here" : "Paused";
  return describeHalt(overview) || (down.length ? `${state}, with ${down.join(" and ")} down` : state);
}

/**
 * @param {Send} send
 * @returns {(overview: Overview) => void}
 */
export function timeControls(send) {
  const speed = /** @type {HTMLSelectElement} */ (byId("speed"));
  const moment = /** @type {HTMLInputElement} */ (byId("moment"));
  let [paused, tick, isDragged] = [false, 0, false];
  const commands = {
    pause: () => ({ pause: !paused }),
    "step-tick": () => ({ step: 1 }),
    step: () => ({ step: 10 }),
    restart: () => ({ restart: {} }),
    back: () => ({ rewind: Math.max(tick - BACK_TICKS, 0) }),
  };
  for (const [id, command] of Object.entries(commands)) {
    byId(id).addEventListener("click", () => send(command()));
  }
  speed.addEventListener("change", () => send({ speed: Number(speed.value) }));
  moment.addEventListener("input", () => {
    isDragged = true;
    setText(byId("moment-reading"), `Go to ${clockOf(moment.valueAsNumber)}`);
  });
  moment.addEventListener("change", () => send({ rewind: moment.valueAsNumber }));
  for (const end of ["change", "pointerup", "blur"]) moment.addEventListener(end, () => isDragged = false);
  const drawSpeeds = rebuilder(
    speed,
    (/** @type {number} */ current) =>
      [...new Set([...SPEEDS, current])].sort((a, b) => a - b).map((choice) =>
        new Option(`${choice}×`, `${choice}`, false, choice === current)
      ),
  );

  return (overview) => {
    ({ paused, tick } = overview);
    setText(byId("link"), describeRun(overview));
    setText(byId("pause"), !paused ? "Pause" : tick < 10 ? "Start" : "Resume");
    setText(byId("clock"), overview.clock);
    drawSpeeds(overview.speed);
    if (isDragged) return;
    [moment.max, moment.value] = [`${overview.horizon}`, `${tick}`];
    setText(
      byId("moment-reading"),
      tick < overview.horizon ? `of ${clockOf(overview.horizon)}` : "Drag to rewind",
    );
  };
}

/**
 * @param {Send} send
 * @returns {(overview: Overview) => void}
 */
export function timeline(send) {
  let attempt = 0;
  const draw = keyedList(
    byId("timeline"),
    (/** @type {Line} */ { number }) => `${attempt} ${number}`,
    (line) => {
      const { tick, what, detail, remark } = line;
      const kind = /^(FINDING|ACCIDENT)/.test(what) ? "judgement" : "remark";
      const time = actionButton(clockOf(tick), () => send({ rewind: tick }), {
        class: "clock",
        title: "Rewind to here",
      });
      const words = element("span", {}, detail ? `${what} (${detail})` : what);
      return { node: element("li", { class: remark ? kind : "" }, time, words), show() {} };
    },
  );
  return (overview) => {
    attempt = overview.attempt;
    draw(overview.timeline.toReversed());
  };
}

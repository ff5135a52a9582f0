// The bar at the top of a seat's page: whose seat it is, the clock, the task, and taking over.

import { byId, connect, element } from "./link.js";

/**
 * @typedef {object} SeatStatus
 * @property {boolean} heldByPerson
 * @property {string} task
 * @property {boolean} walking
 * @property {{unit: number, unitName: string, cab: string}[]} reachable
 */

/**
 * @template View
 * @typedef {object} SeatFrame
 * @property {string} name
 * @property {number} tick
 * @property {string} clock
 * @property {boolean} paused
 * @property {SeatStatus} status
 * @property {[number, string][]} sounds the last few `Sound`s of a cab, each with a number that grows
 * @property {View} view the whole `CabView` or `ConsoleView`, in protobuf's JSON form
 */

/**
 * Fills `#seat` and joins the seat that the page's address names. The body has the class `held` while a person
 * holds the seat, and `offline` while the lab is out of reach.
 * @template View
 * @param {(frame: SeatFrame<View>) => void} draw
 * @returns {(input: object) => void} sends a `SeatInput`
 */
export function openSeat(draw) {
  const name = element("strong");
  const clock = element("span", { class: "clock" });
  const task = element("span", { id: "task", class: "task", role: "status" }, "Connecting…");
  const holder = element("button", { id: "take-over", class: "primary" }, "Take over");
  byId("seat").append(element("a", { href: "/" }, "etcs-lab"), name, clock, task, holder);

  const { classList } = document.body;
  /** @param {SeatFrame<View>} frame */
  const show = (frame) => {
    const held = frame.status.heldByPerson;
    classList.remove("offline");
    classList.toggle("held", held);
    document.title = `${frame.name} · etcs-lab`;
    setText(name, frame.name);
    setText(clock, frame.paused ? `${frame.clock} paused` : frame.clock);
    setText(task, describeTask(frame.status, "Your task"));
    setText(holder, held ? "Hand back" : "Take over");
    draw(frame);
  };
  const send = connect(`/socket${location.pathname}`, show, () => {
    classList.add("offline");
    setText(task, "No connection to the lab. Trying again…");
  });
  holder.addEventListener("click", () => send({ takeOver: !classList.contains("held") }));
  return send;
}

/**
 * Replacing unchanged text would swallow a click that began on it.
 * @param {Element} target
 * @param {string} text
 */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * @param {SeatStatus} status
 * @param {string} whenHeld the opening words while a person holds the seat
 * @returns {string}
 */
export function describeTask(status, whenHeld) {
  return `${status.heldByPerson ? whenHeld : "Simulated"}: ${status.task || "nothing more is planned"}`;
}

// The bar at the top of a seat's page: whose seat it is, the clock, the task, the lesson, and taking over.

import { setAttributes } from "../../dispatcher/page/dom.js";
import { checklist, nextStep, paragraphs, progress } from "./checklist.js";
import { actionButton, byId, connect, describeHalt, element, rebuilder } from "./link.js";

/** @import { Lesson } from "./checklist.js" */
/** @import { Clock } from "./link.js" */

/**
 * @typedef {object} SeatStatus
 * @property {boolean} heldByPerson
 * @property {string} task
 * @property {boolean} walking
 * @property {{unit: number, unitName: string, cab: string}[]} reachable
 */

/**
 * @template View
 * @typedef {object} Seat
 * @property {string} name absent, as is the rest, where the scenario has no such seat
 * @property {SeatStatus} status
 * @property {[number, string][]} sounds the last few `Sound`s of a cab, each with a number that grows
 * @property {View} view the whole `CabView` or `ConsoleView`, in protobuf's JSON form
 * @property {boolean} dead the computer from which the view comes is down
 * @property {Lesson | null} lesson
 */

/**
 * @template View
 * @typedef {Clock & Seat<View>} SeatFrame
 */

/** A lesson that has not come further than this opens with its briefing. */
const START_TICK = 10;

/**
 * Fills `#seat` and joins the seat that the page's address names. The body has the class `held` while a person
 * holds the seat, `watching` if the page only shows it, and `offline` while there is no railway to show.
 * @template View
 * @param {(frame: SeatFrame<View>) => void} draw
 * @returns {(input: object) => void} sends a `SeatInput`
 */
export function openSeat(draw) {
  const { classList } = document.body;
  const query = new URLSearchParams(location.search);
  const name = element("strong");
  const clock = element("span", { class: "clock" });
  const task = element("span", { id: "task", class: "task", role: "status" }, "Connecting…");
  const holder = actionButton("Take over", () => {
    send({ takeOver: !classList.contains("held") });
    holder.blur();
  }, { id: "take-over", class: "primary" });
  const home = element("a", query.has("key") || query.has("watch") ? {} : { href: "/" }, "etcs-lab");
  const lesson = lessonPanel();
  byId("seat").append(home, name, clock, task, ...lesson.nodes, holder);
  classList.toggle("watching", query.has("watch"));

  /** @param {string} why */
  const halt = (why) => {
    classList.add("offline");
    setText(task, why);
  };
  let edition = "";
  /** @param {SeatFrame<View>} frame */
  const show = (frame) => {
    if (!frame.name) return halt("The present lesson has no such seat. This page waits for one that has.");
    if (edition && edition !== frame.edition) {
      edition = "";
      return location.reload();
    }
    if (!edition && frame.paused && frame.tick < START_TICK && !query.has("watch")) lesson.open(true);
    edition = frame.edition;
    setText(clock, frame.paused ? `${frame.clock} paused` : frame.clock);
    if (describeHalt(frame)) return halt(describeHalt(frame));
    if (frame.dead) return halt("The computer behind this screen is down.");

    const held = frame.status.heldByPerson;
    classList.remove("offline");
    classList.toggle("held", held);
    document.title = `${frame.name} · etcs-lab`;
    setText(name, frame.name);
    const step = held && frame.lesson?.steps.length ? { task: nextStep(frame.lesson.steps) } : {};
    const hint = held && frame.lesson?.steps.find((step) => step.hint)?.hint;
    setAttributes(task, { "data-hint": hint || "", title: hint || "" });
    setText(task, describeTask({ ...frame.status, ...step }, "Your task"));
    setText(holder, held ? "Hand back" : "Take over");
    lesson.draw(frame.lesson);
    draw(frame);
  };
  const path = `/socket${location.pathname}${query.has("watch") ? "?watch" : ""}`;
  const send = connect(path, show, halt);
  return send;
}

/** The button in the bar, and what drops down from it. */
function lessonPanel() {
  const body = element("div");
  /** @param {boolean} isOpen */
  const open = (isOpen) => {
    toggle.setAttribute("aria-expanded", `${isOpen}`);
    toggle.blur();
  };
  const toggle = actionButton("Lesson", () => open(toggle.getAttribute("aria-expanded") !== "true"), {
    id: "show-lesson",
    "aria-controls": "lesson",
    "aria-expanded": "false",
    hidden: "",
  });
  const fill = rebuilder(body, (/** @type {Lesson} */ { title, briefings, steps }) => [
    element("h2", {}, title),
    ...paragraphs(briefings[0]),
    ...briefings[1] ? [element("h3", {}, "For you"), ...paragraphs(briefings[1])] : [],
    ...steps.length ? [element("h3", {}, "Checklist"), checklist(steps)] : [],
  ]);
  /** @param {Lesson | null} lesson */
  const draw = (lesson) => {
    toggle.hidden = !lesson;
    if (!lesson) return;
    setText(toggle, lesson.steps.length ? `Lesson ${progress(lesson.steps)}` : "Lesson");
    fill(lesson);
  };
  const panel = element("aside", { id: "lesson" }, body, actionButton("Close", () => open(false)));
  return { nodes: [toggle, panel], open, draw };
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

// Alarms and calls, and the banner that shows the new ones until they are acknowledged.

import { byId } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { describeCall } from "../../lab/page/voice.js";
import { setAttributes } from "./dom.js";
import { clock } from "./messages.js";
import { table } from "./table.js";

/** @import { Controls } from "./controls.js" */
/** @import { Alarm, ConsoleView } from "./messages.js" */
/** @import { Subject } from "./places.js" */
/** @import { Action, Row } from "./table.js" */

/** @typedef {Row & {tick: number, headline: string}} Notice */

const SILENT = "The interlocking does not answer. Tracks, points and routes are shown as last heard.";

/** @type {Record<string, [about: Subject["kind"], remedy?: (name: string) => Action]>} */
const ALARMS = {
  KIND_ROUTE_HELD: ["route", (route) => ["Cancel", { cancelRoute: route }]],
  KIND_RESIDUAL_ROUTE: ["route", (route) => ["Clear", { clearRoute: route }]],
  KIND_ON_SIGHT_ROUTE_NEEDED: [
    "route",
    (route) => ["Set", { setRoute: { route, kind: "ROUTE_KIND_ON_SIGHT" } }],
  ],
  KIND_ROUTE_LOST: ["route", (route) => ["Set", { setRoute: { route, kind: "ROUTE_KIND_NORMAL" } }]],
  KIND_UNEXPLAINED_OCCUPATION: ["section", (section) => ["Reset", { resetSection: section }]],
  KIND_POINTS_FAILED: ["points"],
  KIND_CROSSING_OBSTRUCTED: ["crossing"],
  KIND_CROSSING_FAILED: ["crossing"],
  KIND_RADIO_LOST: ["train"],
  KIND_TRIPPED: ["train"],
  KIND_DRIVER_REPORT: ["train"],
};

/**
 * @param {Alarm} alarm
 * @returns {Notice}
 */
function alarmNotice({ kind, subject: name, text, sinceTick }) {
  const [about, remedy] = ALARMS[kind] ?? [];
  return {
    key: `${kind} ${name} ${sinceTick}`,
    tick: Number(sinceTick),
    headline: `Alarm: ${text}`,
    // A report has come as a call already.
    isNew: kind !== "KIND_DRIVER_REPORT",
    alarm: true,
    subject: about && { kind: about, name },
    cells: [clock(sinceTick), text],
    actions: remedy ? [remedy(name)] : [],
  };
}

/**
 * A driver's call is new until it is answered, or the driver calls again.
 * @param {ConsoleView} view
 * @returns {Notice[]}
 */
function callNotices({ calls }) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  return calls.map((call) => {
    const { unitName: name, fromDriver, tick } = call;
    const moment = `${tick} ${name}`;
    counts.set(moment, (counts.get(moment) ?? 0) + 1);
    return {
      key: `${moment} ${counts.get(moment)}`,
      tick: Number(tick),
      headline: `Call from ${name}: ${describeCall(call)}`,
      isNew: fromDriver && calls.findLast((it) => it.unitName === name) === call,
      subject: { kind: "train", name },
      cells: [clock(tick), `${fromDriver ? "From" : "To"} ${name}: ${describeCall(call)}`],
    };
  });
}

/**
 * @param {Controls} controls
 * @param {() => void} redraw
 * @returns {(view: ConsoleView) => void}
 */
export function drawAttention(controls, redraw) {
  const showAlarms = table("alarms", "data-alarm", controls);
  const showCalls = table("calls", "data-call", controls);
  /** @type {Set<string>} */
  let acknowledged = new Set();
  /** @type {Notice | undefined} */
  let newest;
  const acknowledge = () => {
    if (newest) acknowledged.add(newest.key);
    redraw();
  };
  byId("acknowledge").addEventListener("click", acknowledge);
  byId("attend").addEventListener("click", () => {
    if (newest?.subject) controls.show(newest.subject);
    acknowledge();
  });

  return (view) => {
    const alarms = view.alarms.map(alarmNotice).sort((a, b) => b.tick - a.tick);
    const calls = callNotices(view).reverse();
    const all = [...alarms, ...calls];
    acknowledged = acknowledged.intersection(new Set(all.map(({ key }) => key)));
    for (const notice of all) notice.isNew &&= !acknowledged.has(notice.key);
    showAlarms(alarms);
    showCalls(calls);
    const news = all.filter((notice) => notice.isNew);
    newest = news.at(0);
    setAttributes(byId("banner"), { class: newest ? (newest.alarm ? "alarm" : "call") : "" });
    setText(byId("news"), newest?.headline ?? "");
    setText(byId("more-news"), news.length > 1 ? `and ${news.length - 1} more` : "");
    setText(byId("alarm"), view.interlockingSilent ? SILENT : "");
  };
}

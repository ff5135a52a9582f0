// The tables of traffic control: the timetable, alarms, what is in force, and calls.

import { byId } from "../../lab/page/link.js";
import { describeCall, describeInstruction } from "../../lab/page/voice.js";
import { setAttributes } from "./dom.js";
import { TICKS_PER_SECOND, WORDS } from "./messages.js";
import { clock, table } from "./table.js";

/** @import { ConsoleInput, ConsoleView, Diagram, Issued } from "./messages.js" */
/** @import { Controls } from "./controls.js" */
/** @import { Action, Row } from "./table.js" */

/** A train that is this late is marked. */
const LATE_S = 180;

/** @type {Record<string, (subject: string) => Action[]>} */
const REMEDIES = {
  KIND_ROUTE_HELD: (route) => [["Cancel", { cancelRoute: route }]],
  KIND_RESIDUAL_ROUTE: (route) => [["Clear", { clearRoute: route }]],
  KIND_ON_SIGHT_ROUTE_NEEDED: (route) => [["Set", { setRoute: { route, kind: "ROUTE_KIND_ON_SIGHT" } }]],
  KIND_UNEXPLAINED_OCCUPATION: (section) => [["Reset", { resetSection: section }]],
};

/**
 * @param {Diagram} diagram
 * @param {Controls} controls
 * @returns {(view: ConsoleView) => void}
 */
export function drawTraffic(diagram, controls) {
  const showJourneys = table("journeys", "data-journey", controls);
  const showAlarms = table("alarms", "data-alarm", controls);
  const showInForce = table("in-force", "data-order", controls);
  const showCalls = table("calls", "data-call", controls);
  const automatic = byId("automatic");
  automatic.addEventListener(
    "click",
    () => controls.give({ automatic: { unit: "", on: automatic.ariaPressed !== "true" } }),
  );

  return (view) => {
    automatic.hidden = byId("timetable").hidden = view.automatic === undefined;
    setAttributes(automatic, { "aria-pressed": view.automatic === true });
    showJourneys(view.journeys.map((it) => ({
      key: it.name,
      alarm: it.delayS >= LATE_S,
      cells: [
        it.name,
        it.runningNumber,
        it.nextCall || "finished",
        `${it.delayS < 0 ? "−" : "+"}${clock(Math.abs(it.delayS) * TICKS_PER_SECOND)}`,
        [it.nextRoute, it.waitingFor].filter(Boolean).join(": "),
      ],
      actions: view.automatic && it.nextCall
        ? [[it.automatic ? "Set by hand" : "Set automatically", {
          automatic: { unit: it.name, on: !it.automatic },
        }]]
        : [],
    })));
    showAlarms(view.alarms.map(({ kind, subject, text, sinceTick }) => ({
      key: `${kind} ${subject}`,
      alarm: true,
      cells: [clock(sinceTick), text],
      actions: REMEDIES[kind]?.(subject) ?? [],
    })));
    showInForce([...view.instructions.flatMap(instructionRow), ...orderRows(diagram, view)]);
    showCalls(
      view.calls.map((call, index) => ({
        key: String(index),
        cells: [
          clock(call.tick),
          `${call.fromDriver ? "From" : "To"} ${call.unitName}: ${describeCall(call)}`,
        ],
      })).reverse(),
    );
  };
}

/**
 * @param {Issued} issued
 * @returns {Row[]}
 */
function instructionRow({ unit: unitName, instruction, state, readBack }) {
  if (state === "STATE_REVOKED" || state === "STATE_CARRIED_OUT") return [];
  const { number } = instruction;
  const blank = { number: 0, fromBoard: "", toBoard: "", endMission: false, crossing: "", powerPercent: 0 };
  const revocation = { ...blank, kind: "KIND_REVOCATION", revokes: number };
  /** @type {Action} */
  const action = state === "STATE_IN_FORCE"
    ? ["Revoke", { call: { unitName, instruction: revocation } }]
    : state === "STATE_READ_BACK_RIGHT"
    ? ["Confirm", { call: { unitName, confirmed: number } }]
    : ["Dictate again", { call: { unitName, instruction } }];
  const wrong = state === "STATE_READ_BACK_WRONG" && readBack;
  const words = `${unitName}: ${describeInstruction(instruction)} ${WORDS[state]}`;
  const cells = [wrong ? `${words}: ${describeInstruction(wrong)}` : words];
  return [{ key: `instruction ${number}`, alarm: Boolean(wrong), cells, actions: [action] }];
}

/**
 * @param {Diagram} diagram
 * @param {ConsoleView} view
 */
function orderRows(diagram, { orders, sections, points }) {
  /** @type {(words: string, label: string, command: ConsoleInput) => Row} */
  const row = (words, label, command) => ({ key: words, cells: [words], actions: [[label, command]] });
  const stops = (orders?.emergencyStops ?? []).map(({ name }) => ({
    ...row(`Emergency stop: ${name}`, "Revoke", { revokeEmergencyStop: name }),
    alarm: true,
  }));
  const restrictions = (orders?.restrictions ?? []).map(({ name, speedKmh, stretches }) => {
    const where = stretches.map((it) => `${diagram.tracks[it.track].name} from ${it.fromM} m to ${it.toM} m`);
    return row(`Restriction ${name}: ${speedKmh} km/h on ${where.join(", ")}`, "Lift", {
      liftRestriction: name,
    });
  });
  return [
    ...stops,
    ...restrictions,
    ...sections.filter((it) => it.blocked).map(({ name }) =>
      row(`Section ${name} is blocked`, "Unblock", { blockSection: { name, blocked: false } })
    ),
    ...points.filter((it) => it.blocked).map(({ name }) =>
      row(`Points ${name} are blocked`, "Unblock", { blockPoints: { name, blocked: false } })
    ),
  ];
}

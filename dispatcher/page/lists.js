// The table of trains, and the tabs under it: the route plan, routes, orders in force, and commands.

import { byId } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { ALL_TRAINS, describe, stopTrain } from "./commands.js";
import { setAttributes } from "./dom.js";
import * as words from "./messages.js";
import { automaticSwitch, routeReleases } from "./subjects.js";
import { table } from "./table.js";

/** @import { ConsoleInput, ConsoleView, Diagram, Journey } from "./messages.js" */
/** @import { Controls } from "./controls.js" */
/** @import { Action, Row } from "./table.js" */

/** A train that is this late is marked. */
const LATE_S = 180;

/**
 * @param {Diagram} diagram
 * @param {Controls} controls
 * @returns {(view: ConsoleView, tick: number) => void}
 */
export function drawLists(diagram, controls) {
  const showTrains = table("trains", "data-train-row", controls);
  const showJourneys = table("journeys", "data-journey", controls);
  const showRoutes = table("routes", "data-route", controls);
  const showInForce = table("in-force", "data-order", controls);
  const showLog = table("log", "data-reply", controls);
  const showTabs = tabs();
  const automatic = byId("automatic");
  automatic.addEventListener(
    "click",
    () => controls.give({ automatic: { unit: "", on: automatic.ariaPressed !== "true" } }),
  );
  const everywhere = { name: ALL_TRAINS, tracks: diagram.tracks.map(({ name }) => name) };
  byId("stop-all").addEventListener("click", () => controls.give({ emergencyStop: everywhere }));

  return (view, tick) => {
    showTabs(view.automatic !== undefined);
    setAttributes(automatic, { "aria-pressed": view.automatic === true });
    setText(automatic, `Automatic route setting is ${view.automatic ? "on" : "off"}`);
    showTrains(view.trains.map((train) => ({
      key: train.name,
      subject: { kind: "train", name: train.name },
      alarm: words.isStale(train, tick),
      cells: [
        train.name,
        train.runningNumber || "–",
        words.modeOf(train),
        words.speedOf(train),
        train.connected ? "OK" : "LOST",
        `${words.ageOf(train, tick)} s`,
        words.authorityInWords(diagram, train),
      ],
      actions: [["Stop", stopTrain(train.name)]],
    })));
    showJourneys(view.journeys.map((journey) => journeyRow(view, journey)));
    showRoutes(
      words.routesSet(view).map((route) => ({
        key: route.name,
        subject: { kind: "route", name: route.name },
        alarm: route.phase === "PHASE_HELD",
        cells: [route.name, words.routeInWords(route)],
        actions: routeReleases(route).toReversed(),
      })),
    );
    showInForce(orderRows(diagram, view));
    showLog(
      view.replies.toReversed().map(({ number, tick, command, refusal }) => ({
        key: `${number}@${tick}`,
        alarm: refusal !== "",
        cells: [
          words.clock(tick),
          `${describe(command ?? {})} — ${refusal ? `Refused: ${refusal}` : "Accepted"}`,
        ],
      })),
    );
  };
}

/** @returns {(hasPlan: boolean) => void} */
function tabs() {
  const all = [...byId("tabs").children];
  /** @param {Element} chosen */
  const open = (chosen) =>
    all.forEach((tab) => {
      setAttributes(tab, { "aria-selected": tab === chosen });
      byId(tab.getAttribute("aria-controls") ?? "").hidden = tab !== chosen;
    });
  for (const tab of all) tab.addEventListener("click", () => open(tab));
  const plan = byId("tab-plan");
  return (hasPlan) => {
    if (plan.hidden !== hasPlan) return;
    plan.hidden = !hasPlan;
    open(hasPlan ? plan : byId("tab-routes"));
  };
}

/**
 * @param {ConsoleView} view
 * @param {Journey} journey
 * @returns {Row}
 */
function journeyRow(view, journey) {
  const { name, runningNumber, nextCall, delayS, nextRoute } = journey;
  /** @type {Action[]} */
  const set = nextRoute && !journey.automatic
    ? [["Set", { setRoute: { route: nextRoute, kind: "ROUTE_KIND_NORMAL" } }]]
    : [];
  return {
    key: name,
    subject: { kind: "train", name: journey.leadingUnit || name },
    alarm: delayS >= LATE_S,
    cells: [
      name,
      runningNumber,
      nextCall || "finished",
      `${delayS < 0 ? "−" : "+"}${words.clock(Math.abs(delayS) * words.TICKS_PER_SECOND)}`,
      words.planInWords(journey),
    ],
    actions: [...set, ...(view.automatic && nextCall ? [automaticSwitch(journey)] : [])],
  };
}

/**
 * @param {Diagram} diagram
 * @param {ConsoleView} view
 */
function orderRows(diagram, { orders, sections, points, levelCrossings }) {
  /** @type {(text: string, label: string, command: ConsoleInput) => Row} */
  const row = (text, label, command) => ({ key: text, cells: [text], actions: [[label, command]] });
  const stops = (orders?.emergencyStops ?? []).map(({ name }) => ({
    ...row(`Emergency stop: ${name}`, "Revoke", { revokeEmergencyStop: name }),
    alarm: true,
  }));
  const restrictions = (orders?.restrictions ?? []).map(({ name, speedKmh, stretches }) => {
    const where = stretches.map(({ track, fromM, toM }) => {
      const { name, lengthM } = diagram.tracks[track];
      return fromM === 0 && toM >= lengthM ? name : `${name} from ${fromM} m to ${toM} m`;
    });
    return row(`Restriction ${name}: ${speedKmh} km/h on ${where.join(", ")}`, "Lift", {
      liftRestriction: name,
    });
  });
  return [
    ...stops,
    ...restrictions,
    ...(orders?.defectiveCrossings ?? []).map((name) =>
      row(`Level crossing ${name} is defective`, "Return to service", { returnToService: name })
    ),
    ...levelCrossings.filter((it) => it.status?.closedByHand).map(({ name }) =>
      row(`Level crossing ${name} is closed by hand`, "Release", {
        workCrossing: { name, kind: "KIND_RELEASE" },
      })
    ),
    ...sections.filter((it) => it.blocked).map(({ name }) =>
      row(`Section ${name} is blocked`, "Unblock", { blockSection: { name, blocked: false } })
    ),
    ...points.filter((it) => it.blocked).map(({ name }) =>
      row(`Points ${name} are blocked`, "Unblock", { blockPoints: { name, blocked: false } })
    ),
  ];
}

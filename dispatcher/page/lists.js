// The tables under the diagram: trains, routes and commands.

import { byId, element } from "../../lab/page/link.js";
import { setText } from "../../lab/page/seat.js";
import { keyedList, setAttributes } from "./dom.js";
import { describe, modeOf, routesSet, speedOf, TICKS_PER_SECOND, WORDS } from "./messages.js";

/** @import { ConsoleView, Diagram, TrackPosition } from "./messages.js" */
/** @import { Controls } from "./controls.js" */

/** @typedef {{key: string, cells: string[], alarm: boolean}} Row */

/**
 * @param {Diagram} diagram
 * @param {Controls} controls
 * @returns {(view: ConsoleView, tick: number) => void}
 */
export function drawLists(diagram, controls) {
  const showTrains = table("trains", "data-train-row");
  const showLog = table("log", "data-reply");
  const showRoutes = table("routes", "data-route", (name) => {
    const cancel = element("button", { "data-cancel": name, "aria-label": `Cancel ${name}` }, "Cancel");
    cancel.addEventListener("click", () => controls.give({ cancelRoute: name }));
    return cancel;
  });
  /** @param {TrackPosition} place */
  const inWords = ({ track, atM }) => `${diagram.tracks[track].name} at ${Math.round(atM)} m`;

  return (view, tick) => {
    showTrains(view.trains.map((train) => ({
      key: train.name,
      alarm: !train.connected,
      cells: [
        train.name,
        train.runningNumber || "–",
        modeOf(train),
        speedOf(train),
        train.front ? inWords(train.front) : "unknown",
        train.endOfAuthority ? `${inWords(train.endOfAuthority)}${train.onSightFrom ? ", OS" : ""}` : "none",
        `${seconds(Math.max(0, tick - Number(train.reportedTick)))} s ago`,
        train.connected ? "connected" : "lost",
      ],
    })));
    showRoutes(
      routesSet(view).map(({ name, kind, phase }) => ({
        key: name,
        alarm: phase === "PHASE_HELD",
        cells: [name, WORDS[kind], WORDS[phase]],
      })),
    );
    showLog(
      view.replies.toReversed().map(({ number, tick, command, refusal }) => ({
        key: `${number}@${tick}`,
        alarm: refusal !== "",
        cells: [clock(Number(tick)), describe(command ?? {}), refusal ? `Refused: ${refusal}` : "Accepted"],
      })),
    );
  };
}

/**
 * @param {string} id
 * @param {string} hook the attribute that holds a row's key
 * @param {(key: string) => HTMLElement} [control] what a row ends with
 */
function table(id, hook, control) {
  return keyedList(byId(id), (row) => row.key, (/** @type {Row} */ { key, cells }) => {
    const texts = cells.map(() => element("td"));
    const node = element("tr", { [hook]: key }, ...texts);
    if (control) node.append(element("td", {}, control(key)));
    /** @param {Row} row */
    const show = (row) => {
      texts.forEach((cell, column) => setText(cell, row.cells[column]));
      setAttributes(node, { class: row.alarm ? "alarm" : "" });
    };
    return { node, show };
  });
}

/** @param {number} ticks */
function seconds(ticks) {
  return Math.floor(ticks / TICKS_PER_SECOND);
}

/** @param {number} tick */
function clock(tick) {
  return [Math.floor(seconds(tick) / 60), seconds(tick) % 60].map((part) => String(part).padStart(2, "0"))
    .join(":");
}

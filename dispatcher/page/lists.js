// The tables under the diagram: trains, routes and commands.

import { describe, modeOf, routesSet, speedOf, WORDS } from "./messages.js";
import { clock, seconds, table } from "./table.js";

/** @import { ConsoleView, Diagram, TrackPosition } from "./messages.js" */
/** @import { Controls } from "./controls.js" */

/**
 * @param {Diagram} diagram
 * @param {Controls} controls
 * @returns {(view: ConsoleView, tick: number) => void}
 */
export function drawLists(diagram, controls) {
  const showTrains = table("trains", "data-train-row", controls);
  const showLog = table("log", "data-reply", controls);
  const showRoutes = table("routes", "data-route", controls);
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
        train.heldBecause,
      ],
    })));
    showRoutes(
      routesSet(view).map(({ name, kind, phase }) => ({
        key: name,
        alarm: phase === "PHASE_HELD",
        cells: [name, WORDS[kind], WORDS[phase]],
        actions: [["Cancel", { cancelRoute: name }]],
      })),
    );
    showLog(
      view.replies.toReversed().map(({ number, tick, command, refusal }) => ({
        key: `${number}@${tick}`,
        alarm: refusal !== "",
        cells: [clock(tick), `${describe(command ?? {})} — ${refusal ? `Refused: ${refusal}` : "Accepted"}`],
      })),
    );
  };
}

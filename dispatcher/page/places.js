// The things that can be chosen, and where on the diagram they are.

import { bounds, locate } from "./geometry.js";

/** @import { ConsoleView, Diagram, Point } from "./messages.js" */

/** @typedef {{kind: "train" | "station" | "board" | "points" | "crossing" | "section" | "route", name: string}} Subject */

/**
 * @template {{name: string}} Row
 * @param {Row[]} rows
 * @param {string} name
 */
export function named(rows, name) {
  return rows.find((row) => row.name === name);
}

/**
 * The numbers of the tracks that a section, a station or a route covers.
 * @param {Diagram} diagram
 * @param {Subject} subject
 */
export function tracksOf(diagram, { kind, name }) {
  if (kind === "section" || kind === "station") {
    return diagram.tracks.flatMap((track, id) => track[kind] === name ? [id] : []);
  }
  const tracks = kind === "route" ? named(diagram.routes, name)?.tracks ?? [] : [];
  // A route's first track is the one on which its train waits.
  return tracks.length > 1 ? tracks.slice(1) : tracks;
}

/**
 * @param {Diagram} diagram
 * @param {ConsoleView} view
 * @param {Subject} subject
 * @returns {Point | undefined}
 */
export function placeOf(diagram, view, subject) {
  const { kind, name } = subject;
  const tracks = tracksOf(diagram, subject).map((id) => diagram.tracks[id]);
  if (tracks.length > 0) {
    const { left, right, top, bottom } = bounds({ ...diagram, tracks });
    return { x: (left + right) / 2, y: (top + bottom) / 2 };
  }
  const position = new Map([
    ["train", named(view.trains, name)?.front],
    ["board", named(diagram.boards, name)?.position],
    ["points", named(diagram.points, name)?.toe],
    ["crossing", named(diagram.levelCrossings, name)?.places[0]],
  ]).get(kind);
  return position && locate(diagram, position);
}

/**
 * Every unit that the console has heard of, with or without a session.
 * @param {ConsoleView} view
 */
export function unitsOf({ trains, journeys, calls }) {
  const names = [...trains, ...journeys].map(({ name }) => name);
  return [...new Set([...names, ...calls.map((call) => call.unitName)])].sort();
}

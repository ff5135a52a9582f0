// The messages of `console.proto` in protobuf's JSON form, and their values in words.

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {{track: number, atM: number, down: boolean}} TrackPosition
 *
 * @typedef {object} Track
 * @property {string} name
 * @property {string} section
 * @property {Point[]} path
 * @property {number} lengthM
 * @property {boolean} platform
 * @property {boolean} combining
 *
 * @typedef {{name: string, toe: TrackPosition, normal: TrackPosition, reverse: TrackPosition}} Points
 * @typedef {{name: string, position: TrackPosition, bufferStop: boolean}} Board
 * @typedef {{name: string, from: string, to: string, tracks: number[]}} Route
 *
 * @typedef {object} Diagram
 * @property {string} title
 * @property {Track[]} tracks
 * @property {{name: string, longestTrack: number}[]} sections
 * @property {Points[]} points
 * @property {Board[]} boards
 * @property {Route[]} routes
 * @property {TrackPosition[]} sectionEnds
 * @property {TrackPosition[]} bufferStops
 *
 * @typedef {{name: string, occupied: boolean, route: string}} SectionState
 * @typedef {{name: string, lie: string, locked: boolean}} PointsState
 * @typedef {{name: string, kind: string, phase: string}} RouteState
 *
 * @typedef {object} Train
 * @property {string} name
 * @property {string} runningNumber
 * @property {string} mode
 * @property {number} speedKmh
 * @property {boolean} standstill
 * @property {TrackPosition} [front]
 * @property {number} lengthM
 * @property {string} reportedTick
 * @property {boolean} connected
 * @property {TrackPosition} [endOfAuthority]
 * @property {number[]} authorityTracks
 * @property {TrackPosition} [onSightFrom]
 *
 * @typedef {object} ConsoleInput
 * @property {{route: string, kind: string}} [setRoute]
 * @property {string} [cancelRoute]
 * @property {{points: string, lie: string}} [movePoints]
 *
 * @typedef {{number: number, tick: string, command?: ConsoleInput, refusal: string}} Reply
 *
 * @typedef {object} ConsoleView
 * @property {SectionState[]} sections
 * @property {PointsState[]} points
 * @property {RouteState[]} routes
 * @property {Train[]} trains
 * @property {Reply[]} replies
 * @property {boolean} [interlockingSilent]
 */

export const TICKS_PER_SECOND = 10;

/** @type {Record<string, string>} */
export const WORDS = {
  ROUTE_KIND_NORMAL: "normal",
  ROUTE_KIND_ON_SIGHT: "on sight",
  PHASE_SETTING: "being set",
  PHASE_LOCKED: "locked",
  PHASE_IN_USE: "in use",
  PHASE_HELD: "held",
  LIE_NORMAL: "normal",
  LIE_REVERSE: "reverse",
  LIE_UNKNOWN: "not detected",
};

/** @param {ConsoleView} view */
export function routesSet(view) {
  return view.routes.filter((route) => route.phase !== "PHASE_FREE");
}

/** @param {Train} train */
export function modeOf(train) {
  return train.mode === "MODE_UNSPECIFIED" ? "?" : train.mode.replace("MODE_", "");
}

/** @param {Train} train */
export function speedOf(train) {
  return train.standstill ? "standstill" : `${train.speedKmh} km/h`;
}

/** @param {ConsoleInput} command */
export function describe({ setRoute, cancelRoute, movePoints }) {
  if (setRoute) return `Set ${setRoute.route}, ${WORDS[setRoute.kind]}`;
  if (movePoints) return `Move ${movePoints.points} to ${WORDS[movePoints.lie]}`;
  return cancelRoute === undefined ? "Nothing" : `Cancel ${cancelRoute}`;
}

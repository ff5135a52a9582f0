// The messages of `console.proto` in protobuf's JSON form, and their values in words.

import { clockOf } from "../../lab/page/link.js";

/** @import { Call, Instruction } from "../../lab/page/voice.js" */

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
 * @property {boolean} tunnel
 * @property {boolean} bridge
 * @property {string} level
 * @property {string} station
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
 * @property {TrackPosition[]} borders
 * @property {{name: string, control: string, places: TrackPosition[]}[]} levelCrossings
 *
 * @typedef {{name: string, occupied: boolean, route: string, overlapOf: string, blocked: boolean, unswept: boolean}} SectionState
 * @typedef {{name: string, lie: string, locked: boolean, blocked: boolean, failed: boolean}} PointsState
 * @typedef {{phase: string, obstructed: boolean, failure: string, closedByHand: boolean}} CrossingStatus
 * @typedef {{name: string, kind: string, phase: string, heldBecause: string}} RouteState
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
 * @property {string} heldBecause
 * @property {string} awaitedCrossing
 *
 * @typedef {object} VehicleCommand
 * @property {string} unit
 * @property {{track: string, atM?: number}} [sendTo]
 * @property {boolean} [cancelDestination]
 * @property {boolean} [takeOver]
 * @property {{speedKmh: number, down: boolean, emergencyStop: boolean}} [remote]
 * @property {string} [dockWith]
 * @property {boolean} [abortDocking]
 *
 * @typedef {{mode: string, atM: number, speedKmh: number, down: boolean, remote: boolean, docking: string, abortedBecause: string}} VehicleStatus
 * @typedef {{name: string, status: VehicleStatus, destination: string, partner: string, waitingFor: string, silent: boolean}} Vehicle
 *
 * @typedef {object} ConsoleInput
 * @property {VehicleCommand} [vehicle]
 * @property {{route: string, kind: string}} [setRoute]
 * @property {string} [cancelRoute]
 * @property {{points: string, lie: string}} [movePoints]
 * @property {{name: string, blocked: boolean}} [blockSection]
 * @property {{name: string, blocked: boolean}} [blockPoints]
 * @property {string} [clearRoute]
 * @property {string} [resetSection]
 * @property {{name: string, speedKmh: number, stretches: {track: string, fromM?: number, toM?: number}[]}} [setRestriction]
 * @property {string} [liftRestriction]
 * @property {{tracks: string[]}} [clearRestrictions]
 * @property {number} [signalInstruction]
 * @property {{name: string, unit?: string, board?: string, tracks?: string[]}} [emergencyStop]
 * @property {string} [revokeEmergencyStop]
 * @property {{name: string, kind: string}} [workCrossing]
 * @property {string} [declareDefective]
 * @property {string} [returnToService]
 * @property {Partial<Call>} [call]
 * @property {{unit: string, on: boolean}} [automatic]
 *
 * @typedef {{name: string, speedKmh: number, stretches: {track: number, fromM: number, toM: number}[]}} Restriction
 * @typedef {{unit: string, instruction: Instruction, state: string, readBack?: Instruction}} Issued
 * @typedef {{kind: string, subject: string, text: string, sinceTick: string, report: string, board: string, crossing: string}} Alarm
 *
 * @typedef {object} Journey
 * @property {string} name
 * @property {string} runningNumber
 * @property {string} nextCall
 * @property {number} delayS
 * @property {string} nextRoute
 * @property {string[]} laterRoutes
 * @property {string} waitingFor
 * @property {string} leadingUnit
 * @property {boolean} automatic
 *
 * @typedef {{number: number, tick: string, command?: ConsoleInput, refusal: string}} Reply
 *
 * @typedef {object} ConsoleView
 * @property {SectionState[]} sections
 * @property {PointsState[]} points
 * @property {RouteState[]} routes
 * @property {{name: string, status?: CrossingStatus}[]} levelCrossings
 * @property {Train[]} trains
 * @property {Reply[]} replies
 * @property {boolean} [interlockingSilent]
 * @property {{restrictions: Restriction[], emergencyStops: {name: string, tracks: number[]}[], defectiveCrossings: string[]}} [orders]
 * @property {Call[]} calls
 * @property {Issued[]} instructions
 * @property {Journey[]} journeys
 * @property {Vehicle[]} vehicles
 * @property {Alarm[]} alarms
 * @property {boolean} [automatic]
 */

export const TICKS_PER_SECOND = 10;
/** A train has missed a report when its last one is this old. */
const STALE_S = 15;

/** @type {Record<string, string>} */
export const WORDS = {
  ROUTE_KIND_NORMAL: "normal",
  ROUTE_KIND_ON_SIGHT: "on sight",
  ROUTE_KIND_SHUNTING: "shunting",
  STATE_DICTATED: "dictated",
  STATE_READ_BACK_WRONG: "wrong read-back",
  STATE_READ_BACK_RIGHT: "right read-back",
  STATE_IN_FORCE: "in force",
  PHASE_SETTING: "being set",
  PHASE_LOCKED: "locked",
  PHASE_IN_USE: "in use",
  PHASE_HELD: "held",
  KIND_CLOSE: "Close",
  KIND_RELEASE: "Release",
  KIND_RESET: "Reset",
  LIE_NORMAL: "normal",
  LIE_REVERSE: "reverse",
  LIE_UNKNOWN: "not detected",
  MODE_FS: "Full Supervision",
  MODE_OS: "On Sight",
  MODE_SR: "Staff Responsible",
  MODE_SH: "Shunting",
  MODE_UN: "Unfitted",
  MODE_SL: "Sleeping",
  MODE_SB: "Stand By",
  MODE_TR: "Trip",
  MODE_PT: "Post Trip",
  MODE_SF: "System Failure",
  MODE_IS: "Isolation",
  MODE_NL: "Non Leading",
  MODE_LS: "Limited Supervision",
  MODE_SN: "National System",
  MODE_RV: "Reversing",
  MODE_PS: "Passive Shunting",
  MODE_NP: "No Power",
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

/** @param {number | string} tick */
export function clock(tick) {
  return clockOf(Math.floor(Number(tick))).slice(0, -".0".length);
}

/**
 * The seconds since a train's last position report.
 * @param {Train} train
 * @param {number} tick
 */
export function ageOf(train, tick) {
  return Math.floor(Math.max(0, tick - Number(train.reportedTick)) / TICKS_PER_SECOND);
}

/**
 * Whether a train may be far from where it is shown.
 * @param {Train} train
 * @param {number} tick
 */
export function isStale(train, tick) {
  return !train.connected || ageOf(train, tick) >= STALE_S;
}

/**
 * @param {Diagram} diagram
 * @param {TrackPosition} place
 */
export function placeInWords(diagram, { track, atM }) {
  return `${diagram.tracks[track].name} at ${Math.round(atM)} m`;
}

/**
 * With the reason why it goes no further, once that holds the train.
 * @param {Diagram} diagram
 * @param {Train} train
 */
export function authorityInWords(diagram, { endOfAuthority, onSightFrom, heldBecause, standstill }) {
  const end = endOfAuthority ? placeInWords(diagram, endOfAuthority) : "none";
  return `${end}${onSightFrom ? ", OS" : ""}${standstill && heldBecause ? ` (${heldBecause})` : ""}`;
}

/** @param {SectionState} section */
export function sectionInWords({ occupied, route, overlapOf, blocked, unswept }) {
  const locks = [route && `in route ${route}`, overlapOf && `overlap of ${overlapOf}`];
  return listed([occupied ? "occupied" : "clear", ...locks, blocked && "blocked", unswept && "not swept"]);
}

/** @param {PointsState} points */
export function pointsInWords({ lie, locked, blocked, failed }) {
  return listed([WORDS[lie], locked ? "locked" : "free", blocked && "blocked", failed && "failed"]);
}

/** @param {RouteState} route */
export function routeInWords({ kind, phase, heldBecause }) {
  return `${WORDS[kind]}, ${WORDS[phase]}${heldBecause && `: ${heldBecause}`}`;
}

/** @param {Journey} journey */
export function planInWords({ nextRoute, laterRoutes, waitingFor }) {
  return [waitingFor ? `${nextRoute} (${waitingFor})` : nextRoute, ...laterRoutes].join(" › ");
}

/** @param {(string | false)[]} words */
function listed(words) {
  return words.filter(Boolean).join(", ");
}

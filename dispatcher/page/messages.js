// The messages of `console.proto` in protobuf's JSON form, and their values in words.

import { describeCall } from "../../lab/page/voice.js";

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
 *
 * @typedef {{name: string, occupied: boolean, route: string, overlapOf: string, blocked: boolean, unswept: boolean}} SectionState
 * @typedef {{name: string, lie: string, locked: boolean, blocked: boolean, failed: boolean}} PointsState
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
 * @property {string} heldBecause
 *
 * @typedef {object} ConsoleInput
 * @property {{route: string, kind: string}} [setRoute]
 * @property {string} [cancelRoute]
 * @property {{points: string, lie: string}} [movePoints]
 * @property {{name: string, blocked: boolean}} [blockSection]
 * @property {{name: string, blocked: boolean}} [blockPoints]
 * @property {string} [clearRoute]
 * @property {string} [resetSection]
 * @property {{name: string, speedKmh: number, stretches: {track: string, fromM?: number, toM?: number}[]}} [setRestriction]
 * @property {string} [liftRestriction]
 * @property {{name: string, unit?: string, board?: string, tracks?: string[]}} [emergencyStop]
 * @property {string} [revokeEmergencyStop]
 * @property {Partial<Call>} [call]
 * @property {{unit: string, on: boolean}} [automatic]
 *
 * @typedef {{name: string, speedKmh: number, stretches: {track: number, fromM: number, toM: number}[]}} Restriction
 * @typedef {{unit: string, instruction: Instruction, state: string, readBack?: Instruction}} Issued
 * @typedef {{kind: string, subject: string, text: string, sinceTick: string}} Alarm
 *
 * @typedef {object} Journey
 * @property {string} name
 * @property {string} runningNumber
 * @property {string} nextCall
 * @property {number} delayS
 * @property {string} nextRoute
 * @property {string} waitingFor
 * @property {boolean} automatic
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
 * @property {{restrictions: Restriction[], emergencyStops: {name: string, tracks: number[]}[]}} [orders]
 * @property {Call[]} calls
 * @property {Issued[]} instructions
 * @property {Journey[]} journeys
 * @property {Alarm[]} alarms
 * @property {boolean} [automatic]
 */

export const TICKS_PER_SECOND = 10;

/** @type {Record<string, string>} */
export const WORDS = {
  ROUTE_KIND_NORMAL: "normal",
  ROUTE_KIND_ON_SIGHT: "on sight",
  ROUTE_KIND_SHUNTING: "shunting",
  STATE_DICTATED: "Awaiting the read-back",
  STATE_READ_BACK_WRONG: "Read back wrongly as",
  STATE_READ_BACK_RIGHT: "Read back correctly",
  STATE_IN_FORCE: "In force",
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
export function describe(command) {
  const { setRoute, movePoints, blockSection, blockPoints, setRestriction, emergencyStop, call, automatic } =
    command;
  const block = blockSection ?? blockPoints;
  if (setRoute) return `Set ${setRoute.route}, ${WORDS[setRoute.kind]}`;
  if (movePoints) return `Move ${movePoints.points} to ${WORDS[movePoints.lie]}`;
  if (block) {
    return `${block.blocked ? "Block" : "Unblock"} ${blockSection ? "section" : "points"} ${block.name}`;
  }
  if (setRestriction) return `Set restriction ${setRestriction.name} to ${setRestriction.speedKmh} km/h`;
  if (emergencyStop) return `Emergency stop: ${emergencyStop.name}`;
  if (automatic) {
    return `Automatic route setting ${automatic.on ? "on" : "off"} for ${automatic.unit || "all trains"}`;
  }
  if (call) {
    const words = describeCall({ fromDriver: false, unitName: "", tick: "", board: "", ...call });
    // A new instruction gets its number from the console.
    return `To ${call.unitName}: ${words.replace(/^No\. 0, /, "")}`;
  }
  const named = [
    ["Cancel", command.cancelRoute],
    ["Clear route", command.clearRoute],
    ["Reset the axle counter of", command.resetSection],
    ["Lift restriction", command.liftRestriction],
    ["Revoke emergency stop", command.revokeEmergencyStop],
  ];
  return named.find(([, name]) => name !== undefined)?.join(" ") ?? "Nothing";
}

/**
 * What the dispatcher must be sure of, for a command that takes protection away.
 * @param {ConsoleInput} command
 */
export function caution(
  { clearRoute, resetSection, blockSection, blockPoints, liftRestriction, revokeEmergencyStop, call },
) {
  if (clearRoute) return "No train may be in the route or approaching it.";
  if (resetSection) return "The section will show clear, whatever stands in it.";
  if ((blockSection ?? blockPoints)?.blocked === false || liftRestriction || revokeEmergencyStop) {
    return "Whatever made this necessary must be over.";
  }
  const movesOff = [
    "KIND_PASS_END_OF_AUTHORITY",
    "KIND_PROCEED_AFTER_TRIP",
    "KIND_START_IN_STAFF_RESPONSIBLE",
  ];
  if (call?.instruction?.number === 0 && movesOff.includes(call.instruction.kind)) {
    return "The train will move without an authority. The way ahead of it must be secured.";
  }
}

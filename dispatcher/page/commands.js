// Commands in words, and what is lost by the dangerous ones.

import { describeCall } from "../../lab/page/voice.js";
import { WORDS } from "./messages.js";

/** @import { Instruction } from "../../lab/page/voice.js" */
/** @import { ConsoleInput, VehicleCommand } from "./messages.js" */

export const ALL_TRAINS = "all trains";

const WITHOUT_AUTHORITY =
  "The train will move without an authority, so ETCS will not stop it short of a danger. The way ahead must be secured.";
/** @type {Record<string, string>} */
const INSTRUCTION_CAUTIONS = {
  KIND_PASS_END_OF_AUTHORITY: WITHOUT_AUTHORITY,
  KIND_PROCEED_AFTER_TRIP: WITHOUT_AUTHORITY,
  KIND_START_IN_STAFF_RESPONSIBLE: WITHOUT_AUTHORITY,
  KIND_REVOCATION:
    "The driver will no longer be bound by that instruction. Whatever made it necessary must be over.",
};

/**
 * A new instruction. The console gives it its number.
 * @param {string} unitName
 * @param {Partial<Instruction> & {kind: string}} parts
 * @returns {ConsoleInput}
 */
export function instruct(unitName, parts) {
  const blank = {
    number: 0,
    fromBoard: "",
    toBoard: "",
    endMission: false,
    revokes: 0,
    crossing: "",
    powerPercent: 0,
  };
  return { call: { unitName, instruction: { ...blank, ...parts } } };
}

/**
 * @param {string} unit
 * @param {string} [board] where it is to stop if it can, in place of at once
 * @returns {ConsoleInput}
 */
export function stopTrain(unit, board) {
  return { emergencyStop: { name: board ? `${unit} at ${board}` : unit, unit, board } };
}

/** @param {VehicleCommand} command */
function describeForVehicle({ unit, sendTo, cancelDestination, takeOver, remote, dockWith }) {
  if (sendTo) {
    return `Send ${unit} to ${sendTo.atM === undefined ? "" : `${sendTo.atM} m on `}${sendTo.track}`;
  }
  if (cancelDestination) return `Cancel the destination of ${unit}`;
  if (takeOver !== undefined) return takeOver ? `Take ${unit} under remote control` : `Release ${unit}`;
  if (remote?.emergencyStop) return `Apply the emergency brake of ${unit}`;
  if (remote) return `Drive ${unit} ${remote.down ? "down" : "up"} at ${remote.speedKmh} km/h`;
  return dockWith === undefined ? `Abort the docking of ${unit}` : `Dock ${unit} with ${dockWith}`;
}

/** @param {ConsoleInput} command */
export function describe(command) {
  const { setRoute, movePoints, blockSection, blockPoints, setRestriction, emergencyStop, call, automatic } =
    command;
  const block = blockSection ?? blockPoints;
  if (command.vehicle) return describeForVehicle(command.vehicle);
  if (setRoute) return `Set ${setRoute.route}, ${WORDS[setRoute.kind]}`;
  if (movePoints) return `Move ${movePoints.points} to ${WORDS[movePoints.lie]}`;
  if (block) {
    return `${block.blocked ? "Block" : "Unblock"} ${blockSection ? "section" : "points"} ${block.name}`;
  }
  if (setRestriction) return `Set restriction ${setRestriction.name} to ${setRestriction.speedKmh} km/h`;
  if (command.clearRestrictions) {
    return `Clear ${command.clearRestrictions.tracks.join(", ")} of restrictions`;
  }
  if (command.signalInstruction) return `Signal instruction number ${command.signalInstruction}`;
  if (emergencyStop) return `Emergency stop: ${emergencyStop.name}`;
  if (command.workCrossing) {
    return `${WORDS[command.workCrossing.kind]} level crossing ${command.workCrossing.name}`;
  }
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
    ["Declare defective: level crossing", command.declareDefective],
    ["Return to service: level crossing", command.returnToService],
    ["Lift restriction", command.liftRestriction],
    ["Revoke emergency stop", command.revokeEmergencyStop],
  ];
  return named.find(([, name]) => name !== undefined)?.join(" ") ?? "Nothing";
}

/**
 * What is lost by a command that takes protection away or halts the railway, and what must be checked first.
 * @param {ConsoleInput} command
 */
export function caution(command) {
  const { clearRoute, resetSection, blockSection, blockPoints, liftRestriction, emergencyStop, call } =
    command;
  if (clearRoute) {
    return "Its locks are lost: its points may move, and other routes may be set over it. No train may be in the route or approaching it.";
  }
  if (resetSection) {
    return "The count of axles is lost: the section will show clear, whatever stands in it. You must know that it is empty.";
  }
  if (blockSection?.blocked === false) {
    return "Routes may be set over it again. Nobody and nothing may be left on the track.";
  }
  if (blockPoints?.blocked === false) return "They may move again. Nobody may be working on them.";
  if (liftRestriction) return "Trains may run there at line speed again. The track must be fit for that.";
  if (command.clearRestrictions) {
    return "Every restriction ends on these tracks, also one that reaches further. They must be fit for line speed.";
  }
  if (command.workCrossing?.kind === "KIND_RESET") {
    return "It forgets the trains that it expects, and opens. No train may be between its start detectors.";
  }
  if (command.vehicle?.dockWith) {
    return "Both get On Sight authorities towards each other, without routes. Only their own sensors keep the contact gentle.";
  }
  if (command.declareDefective) {
    return "Trains will get authorities over it although it is not closed. Each driver must have instruction 8.";
  }
  if (command.revokeEmergencyStop) {
    return "The trains that it holds may get authorities and move again. The danger must be over.";
  }
  if (emergencyStop?.name === ALL_TRAINS) {
    return "Every train that an RBC can reach is tripped, and must be started again. Trains outside Level 2 run on.";
  }
  if (call?.instruction?.number === 0) return INSTRUCTION_CAUTIONS[call.instruction.kind];
}

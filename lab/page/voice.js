// Calls between a driver and the dispatcher (voice.proto), in words.

/**
 * @typedef {object} Call
 * @property {boolean} fromDriver
 * @property {string} unitName
 * @property {string} tick
 * @property {string} board
 * @property {string} [crossing]
 * @property {string} [report]
 * @property {string} [text]
 * @property {Instruction} [instruction]
 * @property {number} [confirmed]
 */

/**
 * @typedef {object} Instruction
 * @property {string} kind
 * @property {number} number
 * @property {string} fromBoard
 * @property {string} toBoard
 * @property {number} [speedKmh]
 * @property {boolean} endMission
 * @property {number} revokes
 * @property {string} crossing
 * @property {number} powerPercent
 */

/** @typedef {{dictation: Instruction, written?: Instruction, state: string}} Form */

/** @type {Record<string, string>} */
export const REPORTS = {
  REPORT_AT_END_OF_AUTHORITY: "Standing at the end of authority",
  REPORT_TRIPPED: "Tripped",
  REPORT_READY_WITHOUT_AUTHORITY: "Ready, without an authority",
  REPORT_TRAIN_FAILED: "The train has failed",
  REPORT_WILL_NOT_MOVE: "The train will not move",
  REPORT_READY_TO_SHUNT: "Ready to shunt",
  REPORT_SHUNTING_DONE: "Shunting is done",
  REPORT_WRONG_ROUTE: "The route leads to the wrong track",
  REPORT_IN_DOUBT: "Nothing happens: what is to be done?",
  REPORT_CABIN_EMERGENCY: "Cabin emergency: we must stop at a station",
  REPORT_AT_LEVEL_CROSSING: "Standing at a level crossing",
  REPORT_DEBRIS: "There is debris on the line",
  REPORT_OBSTRUCTION: "The line is obstructed",
  REPORT_LINE_CLEAR: "The whole section is examined, and clear",
  REPORT_BEYOND_MARK: "Stopped beyond the platform's mark",
  REPORT_READY_TO_COUPLE: "To the other driver: ready to couple",
};

/** @param {Instruction} instruction */
const passing = ({ fromBoard }) => (fromBoard ? ` and pass board ${fromBoard}` : "");
/** @param {Instruction} instruction */
const from = ({ fromBoard }) => (fromBoard ? ` from board ${fromBoard}` : "");

/**
 * In the order of the forms' numbers.
 * @type {Record<string, (instruction: Instruction) => string>}
 */
const ORDERS = {
  KIND_PASS_END_OF_AUTHORITY: ({ fromBoard }) =>
    `pass ${fromBoard ? `board ${fromBoard}` : "the end of authority"}`,
  KIND_PROCEED_AFTER_TRIP: (it) => `proceed after the trip${passing(it)}`,
  KIND_REMAIN_AT_STANDSTILL: (it) => `remain at standstill${it.endMission ? " and end the mission" : ""}`,
  KIND_REVOCATION: (it) => `no. ${it.revokes} is revoked`,
  KIND_RUN_UNDER_RESTRICTIONS: (it) => `run under restrictions${from(it)}`,
  KIND_RUN_ON_SIGHT: (it) => `run on sight${from(it)}`,
  KIND_START_IN_STAFF_RESPONSIBLE: (it) => `start in Staff Responsible${passing(it)}`,
  KIND_PASS_DEFECTIVE_CROSSING: (it) => `pass defective crossing ${it.crossing}`,
  KIND_POWER_SUPPLY_RESTRICTIONS: (it) =>
    `${it.powerPercent ? `draw at most ${it.powerPercent}% power` : "lower the pantograph"}${from(it)}`,
};

/** The kinds of instruction, by their forms' numbers from 1. */
export const FORMS = Object.keys(ORDERS);

/** @param {Instruction} instruction */
export function describeInstruction(instruction) {
  const { kind, number, toBoard, speedKmh } = instruction;
  const to = toBoard ? ` up to board ${toBoard}` : "";
  const speed = speedKmh === undefined ? "" : `, at no more than ${speedKmh} km/h`;
  const form = FORMS.indexOf(kind) + 1;
  return `No. ${number}, European Instruction ${form}: ${ORDERS[kind]?.(instruction) ?? ""}${to}${speed}.`;
}

/** @param {Call} call */
export function describeCall({ report, board, crossing, text, instruction, confirmed }) {
  if (instruction) return describeInstruction(instruction);
  if (confirmed !== undefined) return `Correct: no. ${confirmed} is in force.`;
  if (report && crossing) return `${REPORTS[report]}: ${crossing}.`;
  if (report) return `${REPORTS[report] ?? "A report"}${board ? `, before board ${board}` : ""}.`;
  return text ?? "";
}

// The desk, the lamps and the view ahead (train.proto and ahead.proto), in protobuf's JSON form.

/**
 * @typedef {object} Lamps
 * @property {boolean} coupledAtA
 * @property {boolean} coupledAtB
 * @property {boolean} otherCabLive
 * @property {boolean} brakesApplied
 * @property {boolean} [couplingSound] absent where the cab has no such lamp
 */

/**
 * @typedef {"controlCurrent" | "emergencyBrake" | "uncouple" | "etcsPowerOff" | "etcsIsolated" | "passiveShunting"
 *   | "nonLeading"} Switch
 */
/** @typedef {Record<Switch, boolean> & {reverser: string, lever: number}} Desk */
/** @typedef {{kind: string, name: string, distanceM: number, proceed?: boolean}} Item */
/** @typedef {{groundSpeedMps: number, items: Item[]}} ViewAhead */

export {};

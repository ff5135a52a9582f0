// The desk, the lamps and the view ahead (train.proto and ahead.proto), in protobuf's JSON form.

/**
 * @typedef {object} Lamps
 * @property {boolean} coupledAtA
 * @property {boolean} coupledAtB
 * @property {boolean} otherCabLive
 * @property {boolean} brakesApplied
 * @property {boolean} [couplingSound] absent where the cab has no such lamp
 * @property {boolean} doorsLeft as seen from cab A
 * @property {boolean} doorsRight
 * @property {boolean} doorsUnlocked
 * @property {{order: string, onLeft: boolean, platformDoorsOpen: boolean, emergencyStop: boolean, doorPull: boolean}} [departure]
 */

/**
 * @typedef {"controlCurrent" | "emergencyBrake" | "uncouple" | "etcsPowerOff" | "etcsIsolated" | "passiveShunting"
 *   | "nonLeading"} Switch
 */
/** @typedef {Record<Switch, boolean> & {reverser: string, lever: number}} Desk */
/** @typedef {{kind: string, name: string, distanceM: number, proceed?: boolean}} Item */
/** @typedef {{groundSpeedMps: number, items: Item[]}} ViewAhead */

/** @typedef {{alongM: number, rightM: number}} Spot */
/** @typedef {{name: string, path: Spot[], headOn: boolean}} Train */
/** @typedef {{name: string, path: Spot[], onLeft: boolean, narrow: boolean, own: boolean}} Platform */
/** @typedef {{lights: boolean, barriers: number, vehicles: number, obstacleSignal: boolean, indicator: boolean}} CrossingState */

/**
 * @typedef {object} Fixture
 * @property {string} kind
 * @property {string} name
 * @property {Spot} spot
 * @property {boolean} own
 * @property {boolean} [proceed]
 * @property {number} [branch]
 * @property {CrossingState} [crossing]
 * @property {number} roadWidthM
 */

/**
 * @typedef {object} Scenery
 * @property {{path: Spot[]}} ownLine
 * @property {{path: Spot[]}[]} otherLines
 * @property {Platform[]} platforms
 * @property {Fixture[]} fixtures
 */

/** @typedef {{couplerM: number, scenery?: Scenery, trains: Train[]}} Surroundings */

export {};

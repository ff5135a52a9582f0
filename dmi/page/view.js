// The parts of `CabView` (cab.proto) that the page reads, in protobuf's JSON form.

/**
 * @typedef {object} CabView
 * @property {{unit: number, unitName: string, cab: string}} [place]
 * @property {Gauge} [gauge]
 * @property {Screen} [screen]
 * @property {PlanningArea} [planning]
 * @property {import("./ato.js").AtoPanel} [ato]
 * @property {Desk} [desk]
 * @property {Lamps} [lamps]
 * @property {ViewAhead} [ahead]
 * @property {import("./train.js").Surroundings} [surroundings]
 * @property {{forms: import("../../lab/page/voice.js").Form[]}} [pad]
 * @property {import("../../lab/page/voice.js").Call[]} [calls]
 */

/** @import { Desk, Lamps, ViewAhead } from "./train.js" */

/** @typedef {import("../../lab/page/seat.js").SeatFrame<CabView>} Frame */
/** @typedef {{fromKmh: number, toKmh: number, colour: string}} Segment */

/**
 * @typedef {object} Gauge
 * @property {string} status
 * @property {number} dialKmh
 * @property {number} speedKmh
 * @property {number} speedDigits
 * @property {string} pointer
 * @property {Segment} [belowTarget]
 * @property {Segment} [upToPermitted]
 * @property {Segment} [overPermitted]
 * @property {Segment} [release]
 * @property {number} [permittedKmh]
 * @property {number} [targetKmh]
 * @property {string} permittedHook
 * @property {string} targetHook
 * @property {number} [releaseDigits]
 * @property {number} [targetDistanceM]
 * @property {number} [distanceDigits]
 * @property {boolean} distanceBar
 * @property {number} [timeToIndicationCells]
 * @property {number} [indicationM]
 * @property {number} [indicatedStep]
 * @property {number} [tunnelDistanceM]
 */

/**
 * @typedef {object} Screen
 * @property {boolean} lit
 * @property {boolean} failed
 * @property {boolean} otherDeskOpen
 * @property {boolean} hasKeys
 * @property {boolean} takesCabLimit
 * @property {{speedKmh: number, sinceTick: string}} [cabLimit]
 * @property {string} language
 * @property {number} volume
 * @property {number} brightness
 * @property {string} mode
 * @property {{mode?: string, level?: string, text?: number, brakeRelease?: boolean}} [prompt]
 * @property {PlacedSymbol[]} symbols
 * @property {{tick?: string, text: string, bold: boolean}[]} lines
 * @property {Window} [window]
 * @property {Button[]} buttons
 */

/** @typedef {{id: string, label: string, enabled: boolean, slot: number, delayed: boolean}} Button */
/** @typedef {{id: string, label: string, text: string, row: number, selected: boolean, accepted: boolean}} Field */
/** @typedef {{area: string, name: string, colour: string}} PlacedSymbol */

/**
 * @typedef {object} Window
 * @property {string} id
 * @property {string} title
 * @property {string} question
 * @property {string} kind
 * @property {boolean} waiting
 * @property {Field[]} fields
 * @property {{label: string, value: string, colour: string, newTopic: boolean}[]} echoes
 */

/**
 * @typedef {object} PlanningArea
 * @property {number} rangeM
 * @property {number} frontM
 * @property {{fromM: number, speedKmh: number}[]} speeds
 * @property {number[]} quarters
 * @property {{fromM: number, permille: number}[]} gradients
 * @property {{atM: number}[]} announcements
 * @property {PlacedSymbol[]} orders
 */

export {};

// The frame of the trainer's desk.

/** @import { Lesson } from "./checklist.js" */
/** @import { Clock } from "./link.js" */
/** @import { Picture } from "./map.js" */
/** @import { SeatStatus } from "./seat.js" */

/** @typedef {{name: string, path: string, key: string | null, status: SeatStatus, pages: number}} SeatRow */
/** @typedef {{id: number, cause: string, active: boolean, when: string | null}} FaultRow */
/** @typedef {{number: number, tick: number, what: string, detail: string, remark: boolean}} Line */

/**
 * Each cell has its words, and whether they are far from the truth.
 * @typedef {{title: string, heads: string[], rows: [string, [string, boolean][]][]}} Belief
 */

/**
 * @typedef {object} Transmission
 * @property {number} number
 * @property {number} tick
 * @property {string} from
 * @property {string} to
 * @property {string} summary
 * @property {string} hex
 * @property {boolean} routine
 * @property {number | null} arrived
 */

/**
 * @typedef {object} Desk
 * @property {number} horizon the latest tick that can be gone to
 * @property {string} title
 * @property {boolean} hints
 * @property {Lesson | null} lesson
 * @property {SeatRow[]} seats
 * @property {[string, number | null, number][]} processes name, pid unless it is down, messages dropped
 * @property {FaultRow[]} faults
 * @property {string} refusal
 * @property {Line[]} timeline
 * @property {Transmission[]} radio
 * @property {Belief[]} beliefs
 * @property {Picture} picture
 * @property {[number, string, string][]} takes the earlier attempts: number, title and length
 */

/** @typedef {Clock & Desk} Overview */
/** @typedef {(command: object) => void} Send takes a `Command` of `command.rs` */

export {};

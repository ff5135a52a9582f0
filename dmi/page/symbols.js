// Our own drawings of the symbols of chapter 13, each about its centre.

import { INK, label } from "./grid.js";
import { group, line, rect, shape } from "./shapes.js";

/**
 * @typedef {object} Drawing
 * @property {string} [lines]
 * @property {string} [solid]
 * @property {[text: string, x: number, y: number]} [text]
 * @property {[value: string, unit: string]} [voltage]
 * @property {boolean} [wide] 52 by 21 cells, and not 32 by 32
 */

/** @type {(x: number, y: number, radius: number) => string} */
const ring = (x, y, radius) =>
  `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;
/** @type {(x: number, y: number) => string} */
const arrowRight = (x, y) => `M${x} ${y}l-6 -5v10z`;
/** @type {(x: number, y: number) => string} */
const arrowLeft = (x, y) => `M${x} ${y}l6 -5v10z`;

const FRAME = "M-14 -13H14V13H-14z";
const CROSS = "M-13 -13L13 13M13 -13L-13 13";
const EYE = "M-12 0Q0 -14 12 0Q0 14 -12 0z";
const SIGNAL = `M-5 -10a5 5 0 0 1 10 0V5a5 5 0 0 1 -10 0zM0 10v4M-5 14H5${ring(0, -9, 1.5)}${
  ring(0, -2, 1.5)
}${ring(0, 5, 1.5)}`;
const BAR = "M-22 3H22V9H-22z";
const TOWARDS = { lines: "M-22 -5H2", solid: arrowRight(6, -5) };
const RADIO = "M-19 -8q7 2 7 8t-7 8M18 -8V8";
const TUNNEL_WALLS = "M-12 7h7v7h-7zM5 7h7v7H5z";
/**
 * The front of a train, as an outline and a window.
 * @param {number} x of its rear edge
 * @param {number} way 1 to face right, -1 to face left
 */
const nose = (x, way) => ({
  lines: `M${x} -13h${3 * way}l${8 * way} 9V4l${-7 * way} 7`,
  solid: `M${x} -8l${6 * way} 6H${x}z`,
});
const CAR = { lines: "M-15 -13H3M-15 10H7l7 -7", solid: "M-9 10h10l-3 5h-4z" };
const CROSSED_RAIL = "M-13 14H13M-13 3H13M0 3V-14M-13 -13L13 13M13 -13L-13 13";

/** @type {Record<string, Drawing>} */
const DRAWINGS = {
  "mode-FS": { lines: FRAME + EYE },
  "mode-LS": {
    lines: FRAME,
    solid: EYE + [-5, -1, 3].map((y) => `M-1 ${y}h2v2h-2z`).join("") +
      [-11, 8].map((x) => `M${x} -10h3v3h-3zM${x} 7h3v3h-3z`).join(""),
  },
  "mode-OS": { lines: "M13 -13L-14 0L13 13M8 -10Q15 0 8 10", solid: "M9 -6Q-1 0 9 6Q13 0 9 -6z" },
  "mode-SR": { lines: FRAME + CROSS + EYE },
  "mode-SH": {
    solid:
      "M-15 -3H0V-10H10V-3h5V8H12l-2 4H6L4 8H-4l-2 4h-4l-2 -4h-3zM-13 2.5l5 -4v3h6v2h-6v3zM13 2.5l-5 -4v3H2v2H8v3z",
  },
  "mode-SB": { lines: "M-6 -10A12.5 12.5 0 1 0 6 -10M0 -15V1" },
  "mode-TR": { lines: SIGNAL },
  "mode-PT": { lines: SIGNAL },
  "mode-UN": { lines: "M-14 12L6 -12M-1 12L14 -12M-11 9H1M-7 4H4M-3 -1H7M1 -6H10" },
  "mode-NL": {
    lines: `${nose(-15, 1).lines}${nose(15, -1).lines}M-4 2H4`,
    solid: nose(-15, 1).solid + nose(15, -1).solid + ring(-11, 12, 3) + ring(11, 12, 3),
  },
  "mode-RV": {
    lines: `${nose(3, 1).lines}M-10 -2H-1`,
    solid: nose(3, 1).solid + arrowLeft(-15, -2) + ring(5, 12, 3),
  },
  "mode-SN": { lines: "M-2 -13H2L13 -2V2L2 13H-2L-13 2V-2z" },
  "mode-SF": { solid: "M0 -15L15 14H-15zM-2 -5V5H2V-5zM-2 8v4H2V8z" },
  "mode-IS": { text: ["IS", 0, 0] },
  "override": { lines: `${SIGNAL}M-15 0H-6M6 0H12`, solid: arrowRight(16, 0) },
  "level-0": { lines: BAR, text: ["0", 0, -5] },
  "level-2": { solid: BAR, text: ["2", 0, -5] },
  "level-NTC": { text: ["ATB", 0, 0] },
  "to-level-0": { ...TOWARDS, lines: TOWARDS.lines + BAR, text: ["0", 15, -5] },
  "to-level-2": { ...TOWARDS, solid: TOWARDS.solid + BAR, text: ["2", 15, -5] },
  "to-level-NTC": { lines: "M-26 0H-14", solid: arrowRight(-9, 0), text: ["ATB", 9, 0] },
  "brake": { wide: true, solid: `M-21 -10.5H21V10.5H-21z${ring(0, 0, 10.5)}${ring(0, 0, 8.5)}` },
  "slippery-rail": {
    lines: `${ring(0, -3, 6)}M-23 10H23M-12 4H12`,
    solid: arrowLeft(-18, 4) + arrowRight(18, 4),
  },
  "connection-up": { lines: `${RADIO}M-12 0H18` },
  "connection-lost": { wide: true, lines: `${RADIO}M-12 0H-3M9 0H18` },
  "reversing-permitted": {
    lines: `${nose(-15, 1).lines}M4 -5h4a6 6 0 0 1 0 12`,
    solid: nose(-15, 1).solid + arrowLeft(-2, -5),
  },
  "level-crossing": { lines: "M-12 -13L12 1M12 -13L-12 1M0 -14V14M-6 14H6" },
  "hourglass": { lines: "M-6 -8H6L-6 8H6z" },
  "track-ahead-free": {
    lines: "M-32 2L16 18M-14 2L32 16M-2 -18L22 -10L-2 -2M2 -16Q-3 -10 2 -4",
    solid: ring(4, -10, 3),
  },
  "close": { lines: "M-10 -10L10 10M10 -10L-10 10" },
  "text-up": { solid: "M0 -10L10 10H-10z" },
  "text-down": { solid: "M0 10L10 -10H-10z" },
  "previous": { solid: "M-10 0L10 -10V10z" },
  "next": { solid: "M10 0L-10 -10V10z" },
  "settings": {
    lines: "M14 -9A5.5 5.5 0 1 1 9 -14M-14 9A5.5 5.5 0 1 1 -9 14",
    solid: "M-6.5 3.5L3.5 -6.5l3 3L-3.5 6.5z",
  },
  "language": { lines: "M-12 14V-13M-12 -10q6 -5 12 0t13 0V3q-7 5 -13 0t-12 0" },
  "volume": { lines: "M-5 -4H2L12 -13V13L2 4H-5zM2 -4V4M-15 -10h8M-11 -14v8M-15 11h8" },
  "brightness": {
    lines: `${ring(0, 0, 7)}M0 -15v5M0 15v-5M-15 0h5M15 0h-5M-11 -11l4 4M11 11l-4 -4M11 -11l-4 4M-11 11l4 -4`,
  },
  "toggle-tunnel": { lines: "M-11 -3a11 11 0 0 1 22 0", solid: TUNNEL_WALLS, text: ["?", 0, 0] },
  "scale-up": { lines: "M-6 8H6M0 2V14" },
  "scale-down": { lines: "M-6 -7H6" },
  TRACK_CONDITION_NON_STOPPING_AREA: { lines: `M-6 -12L13 10M13 -12L-6 10M-14 14H14${ring(-10, -1, 4)}` },
  TRACK_CONDITION_TUNNEL_STOPPING_AREA: {
    lines: "M-10 1H-5M10 1H5",
    solid: `M-11 -4a11 10 0 0 1 22 0H5l-3 -2h-4l-3 2z${TUNNEL_WALLS}${arrowLeft(-16, 1)}${arrowRight(16, 1)}`,
  },
  TRACK_CONDITION_SOUND_HORN: { solid: "M-12 -5h8v4H0L11 -9V9L0 1H-4v4h-8z" },
  TRACK_CONDITION_LOWER_PANTOGRAPH: {
    lines: "M-13 -13H13M-9 1H9L-9 7L9 13H-13M3 -11V-6",
    solid: "M3 -1l-4 -6h8z",
  },
  "pantograph-lowered": { lines: "M-13 -13H13M-9 1H9L-9 7L9 13H-13" },
  TRACK_CONDITION_RAISE_PANTOGRAPH: {
    lines: "M-13 -13H13M-9 -9H7L-11 1L7 13H-13M9 8V2",
    solid: "M9 -3l-4 6h8z",
  },
  TRACK_CONDITION_RADIO_HOLE: {
    lines: `${CROSS}M-8 14V-2M-1 -7q5 6 0 12M5 -11q8 10 0 20`,
    solid: ring(-8, -2, 3),
  },
  TRACK_CONDITION_AIR_TIGHTNESS: {
    lines: `${CAR.lines}V-4L3 -13M-12 -7H0a4.5 4.5 0 0 1 0 9H-7`,
    solid: CAR.solid + arrowLeft(-13, 2),
  },
  TRACK_CONDITION_END_OF_AIR_TIGHTNESS: {
    lines: `${CAR.lines}V-2M3 -13l3 3M15 -8H10L3 0H-5`,
    solid: CAR.solid + arrowLeft(-11, 0),
  },
  TRACK_CONDITION_NO_REGENERATIVE_BRAKE: {
    lines: `${CROSS}${ring(0, 0, 11)}M5 -4A6 6 0 1 0 6 1H1M-14 -5V5M14 -5V5`,
  },
  TRACK_CONDITION_NO_EDDY_CURRENT_BRAKE: { lines: `${CROSSED_RAIL}M-5 10l3 -3l4 3l3 -3` },
  TRACK_CONDITION_NO_MAGNETIC_SHOE_BRAKE: { lines: CROSSED_RAIL, solid: "M-14 3H14V9H-14z" },
  TRACK_CONDITION_NEUTRAL_SECTION: { solid: "M-11 -13h5V4h-5zM6 -13h5V4h-5zM-11 8H11v5H-11z" },
  TRACK_CONDITION_END_OF_NEUTRAL_SECTION: { solid: "M-11 -13h5V8H6V-13h5V13H-11z" },
  TRACK_CONDITION_CHANGE_OF_TRACTION: { lines: "M0 -14L14 0L0 14L-14 0zM0 -7L7 0L0 7L-7 0z" },
  "traction-25000": { voltage: ["25", "kV"] },
  "traction-15000": { voltage: ["15", "kV"] },
  "traction-3000": { voltage: ["3000", "V"] },
  "traction-1500": { voltage: ["1500", "V"] },
  "traction-750": { voltage: ["750", "V"] },
};

/**
 * A red symbol stands on a grey plate, as in tables 60 and 61.
 * @param {string} name
 * @param {[number, number]} centre
 * @param {string} colour
 */
export function symbol(name, [x, y], colour, scale = 1) {
  const { lines, solid, text, voltage, wide } = DRAWINGS[name] ?? {};
  return group(
    { transform: `translate(${x} ${y}) scale(${scale})`, "data-symbol": name, "stroke-linejoin": "round" },
    colour === INK.RED && rect(wide ? [-26, -10.5, 52, 21] : [-16, -16, 32, 32], INK.GREY),
    lines !== undefined && line(lines, colour, 2),
    solid !== undefined && shape("path", { d: solid, fill: colour, "fill-rule": "evenodd" }),
    text && label(...text, { height: 11, fill: colour, anchor: "middle" }),
    voltage &&
      group(
        {},
        ...voltage.map((part, row) =>
          label(part, 0, 15 * row - 7.5, { height: 10, fill: colour, anchor: "middle" })
        ),
      ),
  );
}
